//! Where exact execution can take over: a node after which nothing is read from the input, and before
//! which the locals can have few values.

use tip_absint::{Int, Numbers, Numeric, Scalar, Var};
use tip_ir::{Arithmetic, Body, CursorKind, Expr, LocalId, NodeId, Predicate, Statement};

use crate::dataflow::LoopId;
use crate::effort::{self, Runs};
use crate::memory::{Kinds, State};
use crate::plan::{Plan, update_at};

/// A cut that every run passes before it returns, and what the locals can be there.
pub(crate) struct Start {
    pub(super) node: NodeId,
    /// By local, with 0 for those that are open or do not matter.
    fixed: Vec<i64>,
    open: Vec<(LocalId, Var)>,
    numbers: Numbers,
    /// The most runs that there are from here, and about the fewest steps of the longest.
    runs: usize,
    steps: u64,
}

impl Start {
    /// The earliest start with few runs, after the earliest with no more than can ever be made.
    pub(crate) fn find(
        plan: &Plan,
        mut state_before: impl FnMut(NodeId) -> Option<State>,
    ) -> Vec<Self> {
        let mut starts: Vec<Self> = Vec::new();
        for node in candidates(plan) {
            let Some(mut start) = state_before(node).and_then(|state| Self::at(plan, node, &state))
            else {
                continue;
            };
            let has_few_runs = start.runs <= effort::SHORT_RUNS.count;
            if has_few_runs || starts.is_empty() {
                start.steps = foreseeable_steps(plan, node, &mut state_before);
                starts.push(start);
            }
            if has_few_runs {
                break;
            }
        }
        starts
    }

    pub(crate) fn fits(&self, budget: Runs) -> bool {
        self.runs <= budget.count && self.steps <= budget.steps
    }

    /// `None` means that the locals that matter are not a few integers.
    fn at(plan: &Plan, node: NodeId, state: &State) -> Option<Self> {
        let body = &*plan.body;
        let mut matters = vec![false; body.locals.len()];
        if node == Body::ENTRY {
            matters[..body.parameter_count].fill(!plan.is_slice);
        }
        for later in body.node_ids().skip(node.index()) {
            body.for_each_read(later, |_, local| matters[local.index()] = true);
            if let Some(local) = body.assigned_local(later) {
                matters[local.index()] = true;
            }
            if let Some(watch) = body[later].watch {
                body[watch].locals.iter().for_each(|local| matters[local.index()] = true);
            }
        }
        let (mut runs, mut open, mut fixed) = (1, Vec::new(), vec![0; body.locals.len()]);
        for local in body.local_ids().filter(|local| matters[local.index()]) {
            // No value of a slice is shown, so it can do without that of a local that is dead.
            if plan.is_slice && !plan.flow.liveness.before(node).contains(local.index()) {
                continue;
            }
            let register = plan.registers.of_local(local);
            let range = state.numbers().range(register);
            let room = (effort::LONG_RUNS.count / runs) as Int;
            if state.shape(register)?.kinds() != Kinds::INTEGER || range.count() > room {
                return None;
            }
            runs *= range.count() as usize;
            match range.as_constant() {
                Some(value) => fixed[local.index()] = value.try_into().ok()?,
                None => open.push((local, register)),
            }
        }
        Some(Self { node, fixed, open, numbers: state.numbers().clone(), runs, steps: 0 })
    }

    /// Each way of giving values to the locals that the state allows.
    pub(super) fn valuations(&self) -> Option<Vec<Vec<i64>>> {
        let mut all = vec![(self.fixed.clone(), self.numbers.clone())];
        for &(local, register) in &self.open {
            let mut longer = Vec::new();
            for (locals, numbers) in &all {
                for value in self.numbers.range(register).members_in_order() {
                    let (mut locals, mut numbers) = (locals.clone(), numbers.clone());
                    locals[local.index()] = value.try_into().ok()?;
                    if numbers.restrict(&register.into(), Scalar::constant(value)).is_some() {
                        longer.push((locals, numbers));
                    }
                }
            }
            all = longer;
        }
        Some(all.into_iter().map(|valuation| valuation.0).collect())
    }
}

/// The cuts after which the function reads no input and before which it does not return, as long as
/// there is a call or a loop left, in which the equations might lose precision.
fn candidates(plan: &Plan) -> Vec<NodeId> {
    let body = &*plan.body;
    if body.is_guessed {
        return Vec::new();
    }
    let (mut last_input, mut last_hard) = (None, plan.is_entry().then_some(Body::ENTRY));
    for node in body.node_ids() {
        body.walk_node(node, |expr| match body[expr] {
            Expr::Input(_) => last_input = Some(node),
            Expr::Call(..) => last_hard = Some(node),
            _ => {}
        });
        if plan.loops().headed_by(node).is_some() {
            last_hard = Some(node);
        }
    }
    let first_return =
        body.node_ids().find(|&it| matches!(body[it].statement, Statement::Return(_)));
    let is_useful = |&node: &NodeId| {
        last_input < Some(node)
            && Some(node) <= last_hard
            && first_return.is_none_or(|it| node <= it)
    };
    plan.flow.cuts().filter(is_useful).take(effort::STARTS).collect()
}

/// The steps of the loops from a node on that count up to a constant. Runs that are sure to be too
/// long are then not even started.
fn foreseeable_steps(
    plan: &Plan,
    from: NodeId,
    state_before: &mut impl FnMut(NodeId) -> Option<State>,
) -> u64 {
    let loops = plan.loops();
    let turns: Vec<u64> =
        loops.ids().map(|id| counted_turns(plan, id, state_before).unwrap_or(1)).collect();
    let steps_of = |id: LoopId| {
        let nest = loops.around(loops.head(id)).map(|it| turns[it.index()]);
        nest.fold(steps_of_a_turn(plan, id), u64::saturating_mul)
    };
    loops.ids().filter(|&id| loops.head(id) >= from).map(steps_of).fold(0, u64::saturating_add)
}

/// How often a loop turns, if it adds a constant to a local until that gets to another.
fn counted_turns(
    plan: &Plan,
    id: LoopId,
    state_before: &mut impl FnMut(NodeId) -> Option<State>,
) -> Option<u64> {
    let (body, head) = (&*plan.body, plan.loops().head(id));
    let (counter, end) = match body[head].statement {
        Statement::Next(cursor) => match body[cursor].kind {
            CursorKind::Count(count) => (body[cursor].target, count.to),
            CursorKind::Elements(_) => return None,
        },
        Statement::Branch(test) => match body[test] {
            Expr::Predicate(Predicate::Less | Predicate::LessOrEqual, counter, end) => {
                (counter, end)
            }
            _ => return None,
        },
        _ => return None,
    };
    let (Expr::Integer(_), Expr::Local(counter)) = (&body[end], &body[counter]) else {
        return None;
    };
    let is_constant = |step| matches!(body[step], Expr::Integer(_));
    let adds_a_constant = |node: NodeId| match body[node].statement {
        Statement::Increment { .. } => true,
        Statement::Step(cursor) => {
            matches!(body[cursor].kind, CursorKind::Count(it) if it.step.is_none_or(is_constant))
        }
        _ => matches!(update_at(body, node), Some((Arithmetic::Add, step)) if is_constant(step)),
    };
    let mut updates =
        plan.loops().nodes(id).filter(|&it| body.assigned_local(it) == Some(*counter));
    if !adds_a_constant(updates.next()?) || updates.next().is_some() {
        return None;
    }
    let values = state_before(head)?.numbers().range(plan.registers.of_local(*counter));
    u64::try_from(values.count() - 1).ok()
}

/// The statements and operations that every turn of a loop starts with.
fn steps_of_a_turn(plan: &Plan, id: LoopId) -> u64 {
    let (body, head) = (&*plan.body, plan.loops().head(id));
    let (mut node, mut steps) = (head, 0);
    loop {
        steps += 1;
        body.walk_node(node, |it| {
            steps += u64::from(!matches!(body[it], Expr::Integer(_) | Expr::Local(_)))
        });
        match body[node].successors[..] {
            [next] if next != head && plan.loops().innermost(next) == Some(id) => node = next,
            [next, _] if node == head && next != head => node = next,
            _ => return steps,
        }
    }
}
