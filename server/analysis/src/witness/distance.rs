//! Measures how near a run comes to each thing that it might have done.
//!
//! `x == 1234` is at distance 4 from holding when `x` is 1230, and `a[i]` at distance 1 from
//! failing when `i` is the last index. A conjunction is as far from holding as its sides together.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tip_lang::interpreter::{CheckEvent, Observer, Value};
use tip_lang::{
    BinaryOp, Cfg, CheckKind, ExprId, ExprKind, Function, FunctionId, NodeId, NodeKind, Program,
};

use super::goal::GoalIndex;
use super::runner::{Progress, Runner};
use super::sources::Statement;

/// Something that a run might do. Goal `g` has the objectives `2g` and `2g + 1`, for its operand to
/// be too small and too large. After those, each condition has one to hold and one not to.
pub(super) type Objective = usize;

/// The nearest that a run came to an objective.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    /// Zero if it got there.
    pub(super) distance: u64,
    /// How many numbers it had taken by then. Later ones cannot matter.
    pub(super) taken: usize,
    /// How many statements it had started.
    pub(super) time: u64,
}

/// The observer of every run of a search.
pub(super) struct Meter<'a> {
    program: &'a Program,
    goal_index: Rc<GoalIndex>,
    progress: Rc<Progress>,
    /// What [`Progress::statements`] was at each call in progress.
    callers: Vec<[Statement; 2]>,
    time: u64,
    largest_integer: Option<i64>,
    /// For each function that has run, the latest reading of each of its expressions.
    readings: Vec<Vec<Reading>>,
    /// The first objective of the test of each `for` loop that has run.
    loop_tests: FxHashMap<Statement, Objective>,
    /// For each objective, how near this run has come.
    approaches: Vec<Option<Approach>>,
    /// The objectives that have an approach, in the order in which the run met them.
    met: Vec<Objective>,
}

#[derive(Clone, Copy, Default)]
struct Reading {
    value: i64,
    /// Its distances from holding and from not holding.
    distances: [u64; 2],
    /// If it is a condition, the first of its two objectives.
    objective: Option<Objective>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(runner: &Runner<'a>) -> Self {
        Self {
            program: runner.program,
            goal_index: Rc::clone(&runner.goal_index),
            progress: Rc::clone(&runner.progress),
            callers: Vec::new(),
            time: 0,
            loop_tests: FxHashMap::default(),
            largest_integer: runner.int_bits.map(|_| runner.largest_integer()),
            readings: vec![Vec::new(); runner.program.functions().len()],
            approaches: vec![None; 2 * runner.goals.len()],
            met: Vec::new(),
        }
    }

    /// Gives what the last run measured, and gets ready for the next.
    pub(super) fn finish_run(&mut self) -> impl Iterator<Item = (Objective, Approach)> {
        self.callers.first().into_iter().for_each(|&start| self.progress.statements.set(start));
        self.callers.clear();
        self.time = 0;
        let approaches = &mut self.approaches;
        self.met.drain(..).filter_map(|objective| Some((objective, approaches[objective].take()?)))
    }

    fn note(&mut self, first: Objective, distances: [u64; 2]) {
        for (objective, distance) in (first..).zip(distances) {
            let approach = &mut self.approaches[objective];
            if approach.is_none() {
                self.met.push(objective);
            }
            if approach.is_none_or(|nearest| distance < nearest.distance) {
                *approach =
                    Some(Approach { distance, taken: self.progress.taken.get(), time: self.time });
            }
        }
    }

    /// Makes room for a function's readings, and gives objectives to its conditions.
    #[cold]
    fn meet(&mut self, id: FunctionId) {
        let function = &self.program[id];
        let mut readings = vec![Reading::default(); function.exprs.len()];
        for condition in conditions(function) {
            readings[condition.index()].objective.get_or_insert_with(|| {
                self.approaches.extend([None, None]);
                self.approaches.len() - 2
            });
        }
        self.readings[id.index()] = readings;
    }
}

/// The expressions that are tested, and the comparisons, whose results may be tested later.
fn conditions(function: &Function) -> impl Iterator<Item = ExprId> {
    let tested = function.cfg.nodes.iter().filter_map(|node| match node.kind {
        NodeKind::Branch(condition) => Some(condition),
        _ => None,
    });
    let inner = function.exprs.iter().enumerate().filter_map(|(index, expr)| match expr.kind {
        ExprKind::Conditional(condition, ..) => Some(condition),
        ExprKind::Binary(op, ..) if !op.is_arithmetic() => Some(ExprId::new(index)),
        _ => None,
    });
    tested.chain(inner)
}

impl Observer for Meter<'_> {
    fn node(&mut self, function: FunctionId, node: NodeId) {
        self.time += 1;
        let [running, mut caller] = self.progress.statements.get();
        if node == Cfg::ENTRY {
            self.callers.push([running, caller]);
            caller = running;
        }
        self.progress.statements.set([(function, node), caller]);
    }

    fn branch(&mut self, function: FunctionId, test: NodeId, holds: bool) {
        if let NodeKind::ForTest(_) = self.program[function][test].kind {
            let objective = *self.loop_tests.entry((function, test)).or_insert_with(|| {
                self.approaches.extend([None, None]);
                self.approaches.len() - 2
            });
            self.note(objective, [!holds, holds].map(u64::from));
        }
    }

    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        if self.readings[function.index()].is_empty() {
            self.meet(function);
        }
        let readings = &mut self.readings[function.index()];
        let value = if let Value::Integer(integer) = value { integer } else { 0 };
        let measured = match self.program[function][expr].kind {
            ExprKind::Not(operand) => flipped(readings[operand.index()].distances),
            ExprKind::Binary(op, left, right) if !op.is_arithmetic() => {
                distances_of(op, readings[left.index()], readings[right.index()])
            }
            ExprKind::Call(..) => {
                self.callers.pop().into_iter().for_each(|it| self.progress.statements.set(it));
                [1, value.unsigned_abs()]
            }
            _ => [1, value.unsigned_abs()],
        };
        // The value has the last word: references have no distance, and a recursive call may have
        // overwritten the readings of the operands.
        let distances = if value != 0 { [0, measured[1].max(1)] } else { [measured[0].max(1), 0] };

        let reading = &mut readings[expr.index()];
        (reading.value, reading.distances) = (value, distances);
        if let Some(objective) = reading.objective {
            self.note(objective, distances);
        }
    }

    fn check(&mut self, function: FunctionId, event: CheckEvent) {
        let operand = event.operand;
        let distances = match (event.kind, self.largest_integer.map(i128::from)) {
            (CheckKind::Index, _) => [operand + 1, i128::from(event.length) - operand],
            (CheckKind::Length, _) => [operand + 1, 0],
            (CheckKind::Division, _) => [operand.abs(), 0],
            (CheckKind::Overflow, Some(largest)) => [operand + largest + 2, largest + 1 - operand],
            _ => return,
        };
        if let Some(goal) = self.goal_index.of_check(function, event.operator, event.kind) {
            self.note(2 * goal, distances.map(clamped));
        }
    }
}

/// The distances of a comparison or a connective from holding and from not holding.
fn distances_of(op: BinaryOp, left: Reading, right: Reading) -> [u64; 2] {
    let difference = i128::from(left.value) - i128::from(right.value);
    let negative = |number: i128| [number + 1, -number].map(clamped);
    let zero = [clamped(difference.abs()), 1];
    let both =
        |left: [u64; 2], right: [u64; 2]| [left[0].saturating_add(right[0]), left[1].min(right[1])];
    match op {
        BinaryOp::Less => negative(difference),
        BinaryOp::Greater => negative(-difference),
        BinaryOp::GreaterOrEqual => flipped(negative(difference)),
        BinaryOp::LessOrEqual => flipped(negative(-difference)),
        BinaryOp::Equal => zero,
        BinaryOp::And => both(left.distances, right.distances),
        BinaryOp::Or => flipped(both(flipped(left.distances), flipped(right.distances))),
        _ => flipped(zero),
    }
}

fn flipped([to_hold, to_fail]: [u64; 2]) -> [u64; 2] {
    [to_fail, to_hold]
}

fn clamped(distance: i128) -> u64 {
    distance.clamp(0, u64::MAX.into()) as u64
}
