//! One step of the solver, and what it changed.

use tip_analysis::{Operator, Range, Snapshot, StateDetails, Step, StepDetails, Value};
use tip_lang::LocalId;

/// A state that is not ⊥.
#[derive(Clone, Copy)]
pub(in crate::views) struct State<'a> {
    pub(in crate::views) snapshot: &'a Snapshot,
    pub(in crate::views) details: &'a StateDetails,
}

/// The states around a point after one step there.
#[derive(Clone, Copy)]
pub(in crate::views) struct Moment<'a> {
    pub(in crate::views) step: &'a Step,
    pub(in crate::views) details: &'a StepDetails,
}

/// One step, beside the last one at the same point.
#[derive(Clone, Copy)]
pub(in crate::views) struct Visit<'a> {
    /// Counted from 1.
    pub(in crate::views) number: usize,
    pub(in crate::views) now: Moment<'a>,
    pub(in crate::views) previous: Option<Moment<'a>>,
    /// A sentence on the stage or the ascent that starts with it, if one does.
    pub(in crate::views) announcement: Option<&'a str>,
    /// Whether every state was set back to ⊥ before it.
    pub(in crate::views) starts_afresh: bool,
}

/// What a step did to the state before its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::views) enum Effect {
    Transfer,
    Join,
    Widen,
    Narrow,
    /// A loop forgot its invariant and began again from what enters it.
    Restart,
    /// The pilot of lookahead widening took the main state's place.
    Promote,
    /// Guided analysis brought an edge into play, from a state that stays the same.
    Open,
    NoChange,
    /// The state was ⊥ and stays so.
    NotReached,
}

impl<'a> State<'a> {
    pub(in crate::views) fn of((snapshot, details): &'a (Snapshot, StateDetails)) -> Self {
        Self { snapshot, details }
    }

    pub(in crate::views) fn value(self, local: LocalId) -> &'a Value {
        &self.snapshot.variables[local.index()].1
    }

    /// What an element can be, if the variable is an array.
    pub(in crate::views) fn elements(self, local: LocalId) -> Option<&'a Value> {
        self.details.elements.iter().find(|entry| entry.0 == local).map(|entry| &entry.1)
    }
}

impl<'a> Moment<'a> {
    pub(in crate::views) fn before(self) -> Option<State<'a>> {
        Some(State { snapshot: self.step.before.as_ref()?, details: &self.details.before })
    }

    /// The state on the edge to a successor.
    pub(in crate::views) fn after(self, slot: usize) -> Option<State<'a>> {
        Some(State {
            snapshot: self.step.after[slot].as_ref()?,
            details: &self.details.after[slot],
        })
    }

    /// The state after a statement that leads on. For any other point, the state before it.
    pub(in crate::views) fn outcome(self) -> Option<State<'a>> {
        if self.step.after.len() == 1 { self.after(0) } else { self.before() }
    }

    /// The pilot beside [`Self::outcome`], unless it is the same.
    pub(in crate::views) fn pilot(self) -> Option<State<'a>> {
        let pilot = self.details.pilot.as_ref()?;
        let state = if let [only] = &pilot.after[..] { only } else { &pilot.before };
        state.as_ref().map(State::of)
    }

    /// The pilot, or the main state where that serves as one.
    pub(in crate::views) fn pilot_or_outcome(self) -> Option<State<'a>> {
        self.pilot().or(self.outcome())
    }

    /// The state before the point, and then that on each edge.
    pub(in crate::views) fn states(self) -> impl Iterator<Item = Option<State<'a>>> {
        [self.before()].into_iter().chain((0..self.step.after.len()).map(move |it| self.after(it)))
    }
}

impl<'a> Visit<'a> {
    pub(in crate::views) fn is_at_head(&self) -> bool {
        self.now.step.component == Some(self.now.step.node)
    }

    pub(in crate::views) fn effect(&self) -> Effect {
        let Moment { step, details } = self.now;
        let pilot_before = |details: &'a StepDetails| details.pilot.as_ref().map(|it| &it.before);
        let has_changed = match self.previous {
            None => step.before.is_some(),
            Some(previous) => {
                let is_ascending = details.pilot.is_some();
                step.changed
                    || (is_ascending && pilot_before(details) != pilot_before(previous.details))
            }
        };
        let has_new_edge =
            details.stage.is_some() && self.previous.is_some_and(|it| it.step.after != step.after);
        match step.operator {
            _ if details.pilot.as_ref().is_some_and(|pilot| pilot.is_promoted) => Effect::Promote,
            _ if !has_changed && has_new_edge => Effect::Open,
            _ if !has_changed && step.before.is_none() => Effect::NotReached,
            _ if !has_changed => Effect::NoChange,
            Operator::Join if self.is_at_head() && self.shrinks() => Effect::Restart,
            Operator::Transfer => Effect::Transfer,
            Operator::Join => Effect::Join,
            Operator::Widen => Effect::Widen,
            Operator::Narrow => Effect::Narrow,
        }
    }

    /// Whether the step narrowed a pilot before it promoted it.
    pub(in crate::views) fn narrows_a_pilot(&self) -> bool {
        self.effect() == Effect::Promote && self.now.step.operator == Operator::Narrow
    }

    /// The symbol and the name of all that the step did.
    pub(in crate::views) fn label(&self) -> &'static str {
        if self.narrows_a_pilot() { "Δ narrow, ↑ promote" } else { self.effect().label() }
    }

    /// Whether some integer of the old state is missing from the new, which no join can cause.
    fn shrinks(&self) -> bool {
        let Some(old) = self.previous.and_then(Moment::before) else { return false };
        let Some(new) = self.now.before() else { return true };
        let bounds = |range: Range| (range.lo.unwrap_or(i64::MIN), range.hi.unwrap_or(i64::MAX));
        let pairs = old.snapshot.variables.iter().zip(&new.snapshot.variables);
        pairs
            .filter_map(|(old, new)| old.1.integer.zip(new.1.integer))
            .any(|(old, new)| bounds(old).0 < bounds(new).0 || bounds(new).1 < bounds(old).1)
    }
}

impl Effect {
    /// Its symbol and its name.
    fn label(self) -> &'static str {
        match self {
            Self::Transfer => "transfer",
            Self::Join => "⊔ join",
            Self::Widen => "∇ widen",
            Self::Narrow => "Δ narrow",
            Self::Restart => "↺ restart",
            Self::Promote => "↑ promote",
            Self::Open => "+ edge",
            Self::NoChange => "no change",
            Self::NotReached => "unreached",
        }
    }

    /// Its name alone.
    pub(in crate::views) fn name(self) -> &'static str {
        self.label().trim_start_matches(|it: char| !it.is_ascii_alphabetic())
    }
}
