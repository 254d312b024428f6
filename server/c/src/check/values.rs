//! The values of one initialiser, in which a later one replaces those that it overlaps.

use std::collections::BTreeMap;

use crate::limits::MAX_REPEATED_VALUES;
use crate::tree::{InitialValue, PartPath, Step};

/// The values that have been found. In the order of paths, those of one part lie together.
#[derive(Default)]
pub(crate) struct Values {
    by_path: BTreeMap<PartPath, InitialValue>,
    /// How many elements the whole object needs, if it is an array.
    pub(super) length: u64,
    /// How many values the ranges have added.
    repeated: usize,
}

impl Values {
    fn within(&self, path: &[Step]) -> impl Iterator<Item = &InitialValue> {
        let after = self.by_path.range(PartPath::from(path)..).map(|(_, value)| value);
        after.take_while(move |value| value.path.starts_with(path))
    }

    fn remove_within(&mut self, path: &[Step]) {
        for path in self.within(path).map(|value| value.path.clone()).collect::<Vec<PartPath>>() {
            self.by_path.remove(&path);
        }
    }

    /// Forgets the values of a part that is initialised again, and of the members it overlaps.
    pub(super) fn make_room(&mut self, path: &[Step]) {
        for (depth, step) in path.iter().enumerate() {
            if matches!(step, Step::UnionMember(_))
                && self
                    .within(&path[..depth])
                    .next()
                    .is_some_and(|v| v.path.get(depth) != Some(step))
            {
                self.remove_within(&path[..depth]);
            }
        }
        self.remove_within(path);
        if let [Step::Element(index), ..] = path {
            self.length = self.length.max(index.saturating_add(1));
        }
    }

    pub(super) fn set(&mut self, value: InitialValue) {
        self.make_room(&value.path);
        self.by_path.insert(value.path.clone(), value);
    }

    /// Copies the values of a part over the ranges that led to it. It is false past the limit.
    pub(super) fn repeat(&mut self, part: &PartPath, ranges: &[Range]) -> bool {
        let originals: Vec<InitialValue> = self.within(part).cloned().collect();
        let size =
            |range: &Range| usize::try_from(range.last - range.first + 1).unwrap_or(usize::MAX);
        let count = ranges.iter().map(size).fold(originals.len().max(1), usize::saturating_mul);
        self.repeated = self.repeated.saturating_add(count);
        if self.repeated > MAX_REPEATED_VALUES {
            return false;
        }
        for (path, bytes_before) in copies(part, ranges) {
            self.make_room(&path);
            for mut copy in originals.iter().cloned() {
                copy.path[..path.len()].copy_from_slice(&path);
                copy.offset = copy.offset.saturating_sub(bytes_before);
                self.set(copy);
            }
        }
        true
    }

    pub(super) fn into_list(self) -> Vec<InitialValue> {
        self.by_path.into_values().collect()
    }
}

/// A designator `[first ... last]`, over elements of `stride` bytes.
pub(super) struct Range {
    /// The index of its step in a path.
    pub(super) depth: usize,
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) stride: u64,
}

/// Every path that the ranges stand for, with how many bytes it lies before `last`.
fn copies(last: &PartPath, ranges: &[Range]) -> Vec<(PartPath, u64)> {
    let mut copies = vec![(last.clone(), 0_u64)];
    for range in ranges {
        for (mut path, bytes) in std::mem::take(&mut copies) {
            for index in range.first..=range.last {
                path[range.depth] = Step::Element(index);
                let more = (range.last - index).saturating_mul(range.stride);
                copies.push((path.clone(), bytes.saturating_add(more)));
            }
        }
    }
    copies
}
