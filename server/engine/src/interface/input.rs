//! What goes into a call.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use tip_absint::{
    Abstraction, Int, Interval, Lattice, Linear, Numbers, Numeric, Scalar, Thresholds, Var,
    Widener, Widening,
};

use tip_ir::Type;

use super::Signature;
use crate::memory::{
    Copy, Flags, Grouping, How, Kinds, Names, Object, ObjectId, Operand, Origin, Precision,
    Renumbering, Segment, State, reserved,
};
use crate::plan::Plan;

/// A state as a callee receives it. Its objects are numbered from 1.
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
    fn from(mut state: State) -> Self {
        state.understate();
        Self { hash: FxBuildHasher.hash_one(&state), state: Arc::new(state) }
    }
}

/// What the names of an input stand for in the caller.
pub(crate) struct Handover {
    grouping: Grouping,
    variables: Renumbering,
}

impl Handover {
    /// The caller's objects that were passed under a name.
    pub(crate) fn originals(&self, name: ObjectId) -> &[ObjectId] {
        let group = name.0.checked_sub(1).map(|group| self.grouping.groups.get(group as usize));
        group.map_or(&[ObjectId::UNKNOWN], |group| group.map_or(&[], SmallVec::as_slice))
    }

    /// The caller's variables that were passed along, each with its name in the callee.
    pub(crate) fn passed_along(&self) -> impl Iterator<Item = (Var, Var)> {
        self.variables.pairs().iter().copied().filter(|pair| reserved::CALLERS.contains(&pair.1.0))
    }
}

impl Input {
    /// The input for a call with these arguments.
    pub(crate) fn of_call(
        caller: &Plan,
        state: &State,
        arguments: &[Operand],
        callee: Signature,
        names: &mut Names,
    ) -> Option<(Self, Handover)> {
        let mut source = state.clone();
        let mut homes: SmallVec<[Option<Var>; 4]> = SmallVec::new();
        for Operand { shape, number, .. } in arguments {
            let is_related = shape.is_measured()
                && !number.is_opaque()
                && state.precision.domain.is_relational();
            homes.push(match number.form.as_shifted_variable() {
                _ if !is_related => None,
                Some((own, 0)) if caller.registers.contains(own) && !homes.contains(&Some(own)) => {
                    Some(own)
                }
                _ => {
                    let scratch = names.scratch(homes.len());
                    source.assign_measure(scratch, Some(number))?;
                    Some(scratch)
                }
            });
        }
        let capacities = state.capacities();
        let mut grouping = Grouping::new(if callee.is_crowded {
            capacities.crowded_input_objects
        } else {
            capacities.input_objects
        });
        arguments.iter().for_each(|argument| grouping.visit(&source, &argument.shape, None));
        grouping.visit_reachable(&source);

        let name =
            |id| grouping.group_of(id).map_or(ObjectId::UNKNOWN, |it| ObjectId(it as u32 + 1));
        let precision = Precision { domain: caller.settings.domain, ..state.precision };
        let mut copy = Copy::new(&source, precision, &name);
        for (index, (argument, home)) in arguments.iter().zip(homes).enumerate() {
            copy.value(argument, home, reserved::argument(index));
        }
        let mut cells = (reserved::argument(arguments.len()).0..).step_by(2).map(Var);
        for group in &grouping.groups {
            let passed = |flags| flags | Flags::PASSED | Flags::PINNED;
            copy.object(group, passed, false, |_| cells.next().unwrap_or(reserved::RESULT));
        }
        copy.dependencies(reserved::CALLERS);
        let rank = |earlier: &[Origin]| earlier.len().min(capacities.input_segments) as u32;
        let (input, variables) = copy.finish(|_, earlier| Origin::Initial(rank(earlier)))?;
        Some((input.into(), Handover { grouping, variables }))
    }

    /// Arguments of which nothing but the types are known.
    pub(crate) fn arbitrary(precision: Precision, types: &[Type], guess: Kinds) -> Self {
        let mut state = State::empty(precision);
        for (index, &ty) in types.iter().enumerate() {
            let _always_possible =
                state.assign(reserved::argument(index), &Operand::any_of(ty, guess));
        }
        state.into()
    }

    /// An input that covers both, or `None` if this one does.
    pub(crate) fn grown(&self, other: &Self, callee: &Plan, how: How<'_>) -> Option<Self> {
        let mut own = State::clone(&self.state);
        own.set_thorough(own.precision.is_thorough || other.state.precision.is_thorough);
        let other = other.state.numbered_like(&own, callee.body.parameter_count)?;
        let grown = (!other.leq(&own)).then(|| Self::from(own.merge(&other, how)));
        // `leq` may fail to see that nothing is new. The widening then changes nothing.
        grown.filter(|grown| grown != self)
    }

    /// A coarser input, one of few. Bounds go out to the constants, and of a relation only the sign
    /// of each side remains, which is enough for `i < #a`.
    pub(crate) fn rounded(&self, constants: &[Int]) -> Self {
        let thresholds = Thresholds {
            values: constants.to_vec(),
            differences: vec![-1, 0, 1],
            ..Thresholds::default()
        };
        let widener = Widener { operator: Widening::Simple, thresholds: &thresholds, round: 0 };
        let (old, mut state) = (&*self.state, State::clone(&self.state));
        let round = |value: Scalar| {
            let bounds =
                Scalar::from(value.interval().widen(value.interval(), widener.for_value()));
            let nonzero = bounds.meet(Scalar::NONZERO).filter(|_| !value.contains(0));
            old.numbers().round(nonzero.unwrap_or(bounds))
        };
        let round_relation = |it: &Linear| {
            it.with_offset(it.offset().widen(it.offset(), widener.for_difference(None)))
        };
        state.weaken_numbers(rounded_numbers(old, round, round_relation));
        for id in old.heap.ids() {
            let object = old.heap.get(id);
            let length = object.length.and_then(|it| round(it).within(Interval::NATURAL));
            state.heap_mut().insert(id, Object { length, ..object.clone() });
            for &(_, cell) in object.cells.iter() {
                let segments = old.heap.segments(cell).iter().cloned();
                let Some(all) = segments.reduce(|all, it| all.union(&it, old.numbers())) else {
                    continue;
                };
                let position =
                    if object.length.is_some() { Interval::NATURAL } else { all.position };
                let rounded = Segment {
                    origin: Origin::Initial(0),
                    value: round(all.value),
                    position,
                    ..all
                };
                let relations = rounded.relations.iter().map(round_relation).collect();
                state.replace_segments(cell, [rounded.with_relations(relations)].into_iter());
            }
        }
        state.into()
    }
}

fn rounded_numbers(
    state: &State,
    round: impl Fn(Scalar) -> Scalar,
    round_relation: impl Fn(&Linear) -> Linear,
) -> Numbers {
    let mut numbers = State::empty(state.precision).numbers().clone();
    let mut relations: Vec<Linear> = Vec::new();
    let mut first: SmallVec<[Var; 8]> = SmallVec::new();
    state.for_each_variable(|variable, shape| {
        if shape.is_measured() {
            let range = round(state.numbers().range(variable));
            let _always_possible = numbers.assign(variable, &Linear::unknown(), range);
            if first.len() < state.capacities().rounded_variables
                && state.precision.domain.is_relational()
            {
                for difference in first.iter().map(|&other| Linear::difference(variable, other)) {
                    relations.push(difference.with_offset(-state.numbers().estimate(&difference)));
                }
                first.push(variable);
            }
        }
    });
    for relation in relations.iter().chain(state.numbers().facts()) {
        let _always_possible = numbers.restrict(&round_relation(relation), Scalar::constant(0));
    }
    numbers
}
