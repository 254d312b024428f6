//! What goes into a call.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use tip_absint::{Lattice, Var};
use tip_ir::Type;

use crate::memory::{
    Copy, Flags, Grouping, How, Kinds, Names, ObjectId, Operand, Origin, Precision, Renumbering,
    State, reserved,
};
use crate::plan::Plan;

/// What a caller has to know of a function to prepare a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) parameter_count: usize,
    /// Whether it has so many contexts that the heap passed to it should be kept small.
    pub(crate) is_crowded: bool,
}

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

    /// Any arguments that a function can be given.
    pub(crate) fn unknown(callee: &Plan, guess: Kinds) -> Self {
        let types: Vec<Type> = callee.body.parameters().map(|it| callee.body[it].ty).collect();
        Self::arbitrary(callee.precision(), &types, guess)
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
}
