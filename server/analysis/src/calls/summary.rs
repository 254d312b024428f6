//! What goes into a call, and what comes out.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use tip_absint::{
    Abstraction, Int, Interval, Lattice, Linear, Numbers, Numeric, Scalar, Thresholds, Widener,
    Widening,
};

use crate::plan::{Interface, Plan};
use crate::state::{How, Kinds, Quantity, Shape, State};
use crate::{Settings, tuning};

/// A state over the registers of an [`Interface`], as a callee receives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Input {
    hash: u64,
    pub(crate) state: Arc<State>,
}

impl Hash for Input {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

impl From<State> for Input {
    fn from(state: State) -> Self {
        Self { hash: FxBuildHasher.hash_one(&state), state: Arc::new(state) }
    }
}

impl Input {
    /// Arguments of one shape, of which nothing else is known.
    pub(crate) fn arbitrary(interface: Interface, shape: &Shape, settings: &Settings) -> Self {
        let mut state = State::empty(settings.domain);
        for register in interface.arguments() {
            state.shapes.set(register, shape.clone());
            let _always_possible =
                state.numbers.assign(register, &Linear::unknown(), settings.width().into());
        }
        state.into()
    }

    /// A coarser input, one of few. Bounds go out to the landmarks, and of a difference
    /// only its sign remains, which is enough for `i < #a`.
    pub(crate) fn rounded(&self, callee: &Plan, landmarks: &[Int]) -> Self {
        let thresholds = Thresholds {
            values: landmarks.to_vec(),
            differences: vec![-1, 0, 1],
            ..Thresholds::default()
        };
        let widener = Widener { operator: Widening::Simple, thresholds: &thresholds, round: 0 };
        let numbers = &self.state.numbers;
        let round = |value: Scalar| {
            let rounded =
                Scalar::from(value.interval().widen(value.interval(), widener.for_value()));
            let rounded = if value.contains(0) { None } else { rounded.meet(Scalar::NONZERO) }
                .unwrap_or(rounded);
            numbers.round(rounded)
        };
        let round_offset = |offset: Interval| offset.widen(offset, widener.for_difference(None));
        let registers = callee.registers.interface.inputs();
        let mut coarse = Numbers::top(callee.settings.domain);
        for (index, x) in registers.clone().enumerate() {
            let _always_possible = coarse.assign(x, &Linear::unknown(), round(numbers.range(x)));
            for y in
                registers.clone().take(index).filter(|_| index < tuning::MOST_RELATED_ARGUMENTS)
            {
                let difference = Linear::difference(x, y);
                let offset =
                    round_offset(numbers.evaluate(&difference).unwrap_or_default().interval());
                let _always_possible = coarse.restrict(&difference, offset.into());
            }
        }
        let round_quantity = |quantity: &Quantity| {
            let mut rounded = Quantity::from(round(quantity.range));
            for anchor in registers
                .clone()
                .take(tuning::MOST_ANCHORS)
                .filter(|_| callee.settings.domain.is_relational())
            {
                rounded.relate(
                    anchor,
                    round_offset(quantity.offset_from(&anchor.into(), numbers)),
                    coarse.range(anchor),
                );
            }
            rounded
        };
        let mut heap = self.state.heap.clone();
        heap.update_each(|object| Some(object.map(Shape::clone, round_quantity)));
        State { numbers: coarse, shapes: self.state.shapes.clone(), heap }.into()
    }
}

/// What a call with one input can do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    /// The ways of returning 0, and the others. They are apart so that a caller who tests the
    /// result learns about the arguments.
    exits: [Option<Exit>; 2],
    /// Whether one of the callee's own checks can fail.
    pub(crate) has_doubts: bool,
}

/// A state over the registers of an [`Interface`] on return. Its heap has the objects that were
/// passed in, and from [`tuning::MOST_OBJECTS`] on those that the call made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Exit {
    pub(crate) state: State,
    /// The relations of `state`, listed once for all callers.
    pub(crate) relations: Vec<Linear>,
}

impl From<State> for Exit {
    fn from(state: State) -> Self {
        Self { relations: state.numbers.relations(), state }
    }
}

impl Summary {
    pub(crate) fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.exits.iter().flatten()
    }

    pub(crate) fn add(&mut self, exit: State) {
        let is_integer =
            exit.shape(Interface::RESULT).is_some_and(|shape| shape.kinds() == Kinds::INTEGER);
        let is_zero = is_integer && exit.numbers.range(Interface::RESULT).as_constant() == Some(0);
        let slot = &mut self.exits[usize::from(!is_zero)];
        *slot = Some(slot.take().map(|known| known.state.join(&exit)).unwrap_or(exit).into());
    }

    /// Whether it returns 0 or 1 without saying when.
    pub(crate) fn is_vague_condition(&self) -> bool {
        self.exits()
            .any(|exit| exit.state.numbers.range(Interface::RESULT).interval() == Interval::BOOLEAN)
    }

    pub(crate) fn leq(&self, other: &Self) -> bool {
        let is_covered = |(own, other): (&Option<Exit>, &Option<Exit>)| {
            own.as_ref()
                .is_none_or(|own| other.as_ref().is_some_and(|other| own.state.leq(&other.state)))
        };
        self.has_doubts <= other.has_doubts && self.exits.iter().zip(&other.exits).all(is_covered)
    }

    pub(crate) fn merge(&self, other: &Self, how: How<'_>) -> Self {
        let exits = [0, 1].map(|index| match (&self.exits[index], &other.exits[index]) {
            (Some(own), Some(other)) => Some(own.state.merge(&other.state, how).into()),
            (own, other) => own.clone().or_else(|| other.clone()),
        });
        Self { exits, has_doubts: self.has_doubts || other.has_doubts }
    }
}
