//! What one attempt tells the next: the invariants that it found, which loops are short, and which
//! variables are the state of a state machine.

use smallvec::{SmallVec, smallvec};
use tip_absint::{Int, Linear, Numeric, Scalar, Var};
use tip_lang::{BinaryOp, ExprKind, LoopId, LoopKind, NodeId};

use super::partitions::Token;
use super::unrolling::Unrolled;
use crate::budget;
use crate::dataflow::assigned_local;
use crate::memory::{Kinds, State};
use crate::plan::Plan;
use crate::transfer::Landmarks;

/// What holds at the head of each loop. `None` means that no run gets there.
#[derive(Debug)]
pub(crate) struct Invariants(Vec<Option<Invariant>>);

/// Its variables are registers, as other variables mean something within one attempt only.
#[derive(Debug)]
struct Invariant {
    ranges: Vec<(Var, Scalar)>,
    facts: Vec<Linear>,
    /// The values of what the loop tests, each with whether it feeds on itself.
    tested: Vec<(Scalar, bool)>,
}

impl Invariants {
    pub(super) fn new(
        plan: &Plan,
        landmarks: &Landmarks<'_>,
        mut state_at: impl FnMut(NodeId) -> Option<State>,
    ) -> Self {
        let invariant = |id: LoopId, state: State| {
            let is_known = |var: Var| {
                plan.registers.contains(var)
                    && state.shape(var).is_some_and(|it| it.has_one_measure())
            };
            let mut ranges = Vec::new();
            state.shapes.for_each(|var, _| {
                ranges.extend(is_known(var).then(|| (var, state.numbers.range(var))));
            });
            let mut facts = state.numbers.facts().to_vec();
            facts.retain(|fact| fact.terms().iter().all(|term| is_known(term.0)));
            let tested =
                landmarks.tested_by(id).map(|it| (state.numbers.range(it.0), it.1)).collect();
            Invariant { ranges, facts, tested }
        };
        let loops = (0..).map(LoopId::new).zip(&plan.function.cfg.loops);
        Self(loops.map(|(id, each)| Some(invariant(id, state_at(each.head)?))).collect())
    }

    /// Keeps the part of a state that satisfies the invariant of a loop.
    pub(super) fn impose(&self, id: LoopId, state: &mut State) -> Option<()> {
        let Invariant { ranges, facts, .. } = self.0[id.index()].as_ref()?;
        let is_known =
            |state: &State, var: Var| state.shape(var).is_some_and(|it| it.has_one_measure());
        for &(variable, range) in ranges {
            if is_known(state, variable) {
                state.numbers.restrict(&variable.into(), range)?;
            }
        }
        for fact in facts {
            if fact.terms().iter().all(|term| is_known(state, term.0)) {
                state.numbers.restrict(fact, Scalar::constant(0))?;
            }
        }
        Some(())
    }

    fn range(&self, id: LoopId, variable: Var) -> Option<Scalar> {
        let ranges = &self.0[id.index()].as_ref()?.ranges;
        ranges.iter().find(|entry| entry.0 == variable).map(|entry| entry.1)
    }

    /// The function with its short loops unrolled, if it has any.
    pub(super) fn unrolled(&self, plan: &Plan) -> Option<Unrolled> {
        let ids = plan.function.cfg.loop_ids();
        let mut wishes: Vec<_> = ids.filter_map(|id| Some((id, self.turns(plan, id)?))).collect();
        // No linear fact describes a variable that doubles, so those loops come first.
        wishes.sort_by_key(|&(id, (is_geometric, _))| (!is_geometric, std::cmp::Reverse(id)));
        Unrolled::new(plan, wishes.into_iter().map(|(id, (_, turns))| (id, turns)))
    }

    /// About how many turns a loop takes if those are few, and whether it multiplies or divides.
    fn turns(&self, plan: &Plan, id: LoopId) -> Option<(bool, usize)> {
        let (function, tested) = (&*plan.function, &self.0[id.index()].as_ref()?.tested);
        let few = |turns: Int| {
            usize::try_from(turns).ok().filter(|it| (1..=budget::PARTITIONS).contains(it))
        };
        let test = function.source(function[function[id].head].span);
        let factor = nodes_of(plan, id).find_map(|node| match plan.update_at(node)? {
            (BinaryOp::Multiply | BinaryOp::Divide, operand) => {
                let ExprKind::Integer(factor @ 2..) = function[operand].kind else { return None };
                test.contains(function.source(function[function.cfg.target(node)?].span))
                    .then_some(factor)
            }
            _ => None,
        });
        let changing = tested.iter().filter(|it| it.0.as_constant().is_none());
        let turns = changing.filter_map(|&(range, is_counter)| {
            let size = range.interval().lo().abs().max(range.interval().hi().abs());
            match factor {
                Some(factor) => few(Int::from(size.ilog(factor)) + 1),
                None => few(range.count() - 1).filter(|_| is_counter),
            }
        });
        Some((factor.is_some(), turns.max()?))
    }

    /// For each loop, the values that its states are kept apart by.
    pub(super) fn state_variables(&self, plan: &Plan) -> Vec<Option<Split>> {
        let function = &*plan.function;
        let mut splits: Vec<Option<Split>> = Vec::new();
        for (id, each) in (0..).map(LoopId::new).zip(&function.cfg.loops) {
            let around = || {
                plan.loops_around(each.head).skip(1).filter_map(|it| splits[it.index()].as_ref())
            };
            let mut split = Split { level: around().count(), variables: Vec::new() };
            let mut room = around().fold(2 * budget::PARTITIONS, |room, outer| room / outer.size());
            let mut assigned: Vec<_> =
                nodes_of(plan, id).filter_map(|it| assigned_local(function, it)).collect();
            assigned.sort_unstable();
            assigned.dedup();
            for local in assigned {
                let register = plan.registers.of_local(local);
                let is_live = plan.flow.liveness.before(each.head).contains(local.index());
                let is_target = function.cfg.target(each.head).is_some()
                    || matches!(each.kind, LoopKind::Range(it) if function.local_of(it.target) == Some(local));
                let Some(range) = self.range(id, register).filter(|_| is_live && !is_target) else {
                    continue;
                };
                if (2..=room.min(budget::PARTITIONS / 2) as Int).contains(&range.count()) {
                    room /= range.count() as usize;
                    split.variables.push((register, range));
                }
            }
            splits
                .push(Some(split).filter(|it| !it.variables.is_empty() && it.level < Token::LOOPS));
        }
        splits
    }
}

/// The variables that take few values at the head of one loop.
#[derive(Debug)]
pub(crate) struct Split {
    /// How many loops around it are split too.
    pub(super) level: usize,
    variables: Vec<(Var, Scalar)>,
}

impl Split {
    fn size(&self) -> usize {
        self.variables.iter().map(|variable| variable.1.count() as usize).product()
    }

    /// The parts of a state that satisfies the invariant, each with the number of its values.
    pub(super) fn apply(&self, state: State) -> SmallVec<[(usize, State); 2]> {
        let mut parts: SmallVec<[(usize, State); 2]> = smallvec![(0, state)];
        for &(variable, range) in &self.variables {
            let with_each_value = |(number, state): (usize, State)| {
                let is_integer = state.shapes.get(variable).kinds() == Kinds::INTEGER;
                let values = range.members_in_order().enumerate().take(if is_integer {
                    usize::MAX
                } else {
                    1
                });
                values.filter_map(move |(index, value)| {
                    let mut part = state.clone();
                    if is_integer {
                        part.numbers.restrict(&variable.into(), Scalar::constant(value))?;
                    }
                    Some((number * range.count() as usize + index, part))
                })
            };
            parts = parts.into_iter().flat_map(with_each_value).collect();
        }
        parts
    }
}

fn nodes_of(plan: &Plan, id: LoopId) -> impl Iterator<Item = NodeId> + use<> {
    (plan.function[id].head.index()..=plan.function[id].last.index()).map(NodeId::new)
}
