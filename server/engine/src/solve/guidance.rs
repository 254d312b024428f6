//! What one attempt tells the next: the invariants that it found, which loops are short, and which
//! variables are the state of a state machine.

use smallvec::{SmallVec, smallvec};
use tip_absint::{Int, Linear, Numeric, Scalar, Var};
use tip_ir::{Arithmetic, CursorKind, Expr, NodeId, Statement};

use super::partitions::Token;
use super::unrolling::Unrolled;

use crate::dataflow::LoopId;
use crate::effort;
use crate::memory::{Kinds, State};
use crate::plan::{Plan, update_at};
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
            state.for_each_variable(|var, _| {
                ranges.extend(is_known(var).then(|| (var, state.numbers().range(var))));
            });
            let mut facts = state.numbers().facts().to_vec();
            facts.retain(|fact| fact.terms().iter().all(|term| is_known(term.0)));
            let tested =
                landmarks.tested_by(id).map(|it| (state.numbers().range(it.0), it.1)).collect();
            Invariant { ranges, facts, tested }
        };
        let loops = plan.loops();
        Self(loops.ids().map(|id| Some(invariant(id, state_at(loops.head(id))?))).collect())
    }

    /// Keeps the part of a state that satisfies the invariant of a loop.
    pub(super) fn impose(&self, id: LoopId, state: &mut State) -> Option<()> {
        let Invariant { ranges, facts, .. } = self.0[id.index()].as_ref()?;
        let is_known =
            |state: &State, var: Var| state.shape(var).is_some_and(|it| it.has_one_measure());
        for &(variable, range) in ranges {
            if is_known(state, variable) {
                state.restrict(&variable.into(), range)?;
            }
        }
        for fact in facts {
            if fact.terms().iter().all(|term| is_known(state, term.0)) {
                state.restrict(fact, Scalar::constant(0))?;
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
        let ids = plan.loops().ids();
        let mut wishes: Vec<_> = ids.filter_map(|id| Some((id, self.turns(plan, id)?))).collect();
        // No linear fact describes a variable that doubles, so those loops come first.
        wishes.sort_by_key(|&(id, (is_geometric, _))| (!is_geometric, std::cmp::Reverse(id)));
        Unrolled::new(plan, wishes.into_iter().map(|(id, (_, turns))| (id, turns)))
    }

    /// About how many turns a loop takes if those are few, and whether it multiplies or divides.
    fn turns(&self, plan: &Plan, id: LoopId) -> Option<(bool, usize)> {
        let tested = &self.0[id.index()].as_ref()?.tested;
        let few = |turns: Int| {
            usize::try_from(turns).ok().filter(|it| (1..=effort::UNROLLED_TURNS).contains(it))
        };
        let factor = geometric_factor(plan, id);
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
        let body = &*plan.body;
        let mut splits: Vec<Option<Split>> = Vec::new();
        for id in plan.loops().ids() {
            let head = plan.loops().head(id);
            let around =
                || plan.loops().around(head).skip(1).filter_map(|it| splits[it.index()].as_ref());
            let mut split = Split { level: around().count(), variables: Vec::new() };
            let mut room =
                around().fold(effort::VALUES_OF_A_NEST, |room, outer| room / outer.size());
            let mut assigned: Vec<_> =
                plan.loops().nodes(id).filter_map(|it| body.assigned_local(it)).collect();
            assigned.sort_unstable();
            assigned.dedup();
            for local in assigned {
                let register = plan.registers.of_local(local);
                let is_live = plan.flow.liveness.before(head).contains(local.index());
                let is_target = matches!(body[head].statement, Statement::Next(cursor)
    if matches!(body[cursor].kind, CursorKind::Elements(_)) || body.local_of(body[cursor].target) == Some(local));
                let Some(range) = self.range(id, register).filter(|_| is_live && !is_target) else {
                    continue;
                };
                if (2..=room.min(effort::VALUES_OF_A_VARIABLE) as Int).contains(&range.count()) {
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
                let is_integer = state.kinds_of(variable) == Kinds::INTEGER;
                let values = range.members_in_order().enumerate().take(if is_integer {
                    usize::MAX
                } else {
                    1
                });
                values.filter_map(move |(index, value)| {
                    let mut part = state.clone();
                    if is_integer {
                        part.restrict(&variable.into(), Scalar::constant(value))?;
                    }
                    Some((number * range.count() as usize + index, part))
                })
            };
            parts = parts.into_iter().flat_map(with_each_value).collect();
        }
        parts
    }
}

/// The constant by which a loop multiplies or divides something that its head tests.
fn geometric_factor(plan: &Plan, id: LoopId) -> Option<Int> {
    let body = &*plan.body;
    plan.loops().nodes(id).find_map(|node| {
        let (Arithmetic::Multiply | Arithmetic::Divide, operand) = update_at(body, node)? else {
            return None;
        };
        let Expr::Integer(factor @ 2..) = body[operand] else { return None };
        let (target, mut is_tested) = (body.target(node)?, false);
        body.walk_node(plan.loops().head(id), |expr| is_tested |= body.is_same_term(expr, target));
        is_tested.then_some(factor)
    })
}
