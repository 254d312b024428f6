//! Integers in the heap.
//!
//! One cell can stand for many integers, or for none yet, so it cannot be a variable of the
//! numeric domain: from `x ≤ cell ≤ y` nothing follows for `x` and `y` when the array is empty.
//! A cell therefore carries its own relations, to a few registers that seldom change, the
//! *anchors*. That is enough for "every row has `columns` elements" and "every parent is below `n`".

use tip_absint::{
    Abstraction, Interval, Lattice, Linear, Narrowing, Numbers, Numeric, Scalar, Var, Widener,
};

use crate::tuning;

/// A set of integers, each within the same distances of some anchors.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Quantity {
    pub(crate) range: Scalar,
    /// In order of anchor: where the integer minus the anchor lies.
    pub(crate) offsets: Vec<(Var, Interval)>,
}

/// A way to combine the parts of two states, with the numbers that each side's anchors have.
#[derive(Clone, Copy)]
pub(crate) struct Merge<'a> {
    pub(crate) left: &'a Numbers,
    pub(crate) right: &'a Numbers,
    pub(crate) how: How<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum How<'a> {
    Join,
    Widen(Widener<'a>),
    Narrow(Narrowing),
}

impl<'a> Merge<'a> {
    /// The join of two things in one state.
    pub(crate) fn within(numbers: &'a Numbers) -> Self {
        Self { left: numbers, right: numbers, how: How::Join }
    }
}

impl From<Scalar> for Quantity {
    fn from(range: Scalar) -> Self {
        Self { range, offsets: Vec::new() }
    }
}

impl Quantity {
    /// Where the integer minus `form` lies.
    pub(crate) fn offset_from(&self, form: &Linear, numbers: &Numbers) -> Interval {
        let by_range = self.range.interval() - numbers.estimate(form);
        self.offsets.iter().fold(by_range, |best, &(anchor, offset)| {
            // Bounds that cross mean that the cell stands for no integer, so either is true.
            best.meet(offset + numbers.estimate(&Linear::from(anchor).minus(form))).unwrap_or(best)
        })
    }

    /// Records an offset from an anchor that has none yet, unless the ranges imply it.
    pub(crate) fn relate(&mut self, anchor: Var, offset: Interval, anchor_range: Scalar) {
        if !(self.range.interval() - anchor_range.interval()).leq(&offset) {
            self.record(anchor, offset);
        }
    }

    /// Records the offset from an anchor even if the ranges imply it, as they may not after a join.
    pub(crate) fn pin(&mut self, anchor: Var, numbers: &Numbers) {
        self.record(anchor, self.range.interval() - numbers.range(anchor).interval());
    }

    fn record(&mut self, anchor: Var, offset: Interval) {
        if let Err(position) = self.offsets.binary_search_by_key(&anchor, |known| known.0)
            && offset != Interval::TOP
        {
            self.offsets.insert(position, (anchor, offset));
        }
    }

    /// What both say of one set of integers.
    pub(crate) fn refined_by(&self, other: &Self) -> Self {
        let mut both = other.clone();
        both.range = self.range.meet(other.range).unwrap_or(self.range);
        for &(anchor, offset) in &self.offsets {
            match both.offsets.binary_search_by_key(&anchor, |known| known.0) {
                Ok(index) => {
                    both.offsets[index].1 = offset.meet(both.offsets[index].1).unwrap_or(offset)
                }
                Err(index) => both.offsets.insert(index, (anchor, offset)),
            }
        }
        both
    }

    pub(crate) fn leq(&self, other: &Self, numbers: &Numbers) -> bool {
        let is_within = |&(anchor, offset): &(Var, Interval)| {
            self.offsets.contains(&(anchor, offset))
                || self.offset_from(&anchor.into(), numbers).leq(&offset)
        };
        self.range.leq(&other.range) && other.offsets.iter().all(is_within)
    }

    pub(crate) fn merge(&self, other: &Self, merge: Merge<'_>) -> Self {
        let range = match merge.how {
            How::Join => self.range.join(&other.range),
            How::Widen(widener) => self.range.widen(other.range, widener.for_value()),
            How::Narrow(narrowing) => {
                return Self { range: self.range.narrow(other.range, narrowing), ..self.clone() };
            }
        };
        let mut merged = Self::from(merge.left.round(range));
        for &(anchor, _) in self.offsets.iter().chain(&other.offsets) {
            if merged.offsets.iter().any(|known| known.0 == anchor) {
                continue;
            }
            let own = || self.offset_from(&anchor.into(), merge.left);
            let other = other.offset_from(&anchor.into(), merge.right);
            let offset = match merge.how {
                How::Widen(widener) => {
                    // Two offsets that are each deduced from the other could climb for ever.
                    let recorded = self.offsets.iter().find(|known| known.0 == anchor);
                    let own = match widener.round {
                        round if round < tuning::ROUNDS_WITH_NEW_OFFSETS => own(),
                        _ => recorded.map_or(Interval::TOP, |known| known.1),
                    };
                    own.widen(other, widener.for_difference(None))
                }
                _ => own().join(&other),
            };
            merged.record(anchor, offset);
        }
        merged
    }
}

/// [`Quantity::leq`], where `None` stands for no integer.
pub(crate) fn optional_leq(
    own: &Option<Quantity>,
    other: &Option<Quantity>,
    numbers: &Numbers,
) -> bool {
    own.as_ref().is_none_or(|own| other.as_ref().is_some_and(|other| own.leq(other, numbers)))
}

/// [`Quantity::merge`], where `None` stands for no integer.
pub(crate) fn optional_merge(
    own: &Option<Quantity>,
    other: &Option<Quantity>,
    merge: Merge<'_>,
) -> Option<Quantity> {
    match (own, other) {
        (Some(own), Some(other)) if own != other => Some(own.merge(other, merge)),
        _ => own.as_ref().or(other.as_ref()).cloned(),
    }
}
