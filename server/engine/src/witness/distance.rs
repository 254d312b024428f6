//! Measures how near a run comes to each thing that it might have done.
//!
//! `x == 1234` is at distance 4 from holding when `x` is 1230, and `a[i]` at distance 1 from
//! failing when `i` is the last index. A conjunction is as far from holding as its sides together.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tip_ir::interpreter::{CheckEvent, Locals, Observer, Value};
use tip_ir::{Body, CheckKind, Expr, ExprId, FunctionId, NodeId, Predicate, Program, Statement};

use super::goal::{Failure, GoalIndex};
use super::sources::Point;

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

/// What the run in progress and its meter tell each other.
pub(super) struct Progress {
    /// How many numbers the run has taken.
    pub(super) taken: Cell<usize>,
    /// The statement that is running, and the one that called its function.
    pub(super) statements: Cell<[Point; 2]>,
}

/// The observer of every run of a search.
pub(super) struct Meter<'a> {
    program: &'a Program,
    goal_index: Rc<GoalIndex>,
    progress: Rc<Progress>,
    /// What [`Progress::statements`] was at each call in progress.
    callers: Vec<[Point; 2]>,
    time: u64,

    /// For each function that has run, the latest reading of each of its expressions.
    readings: Vec<Vec<Reading>>,
    /// The first objective of the test of each cursor that has run.
    loop_tests: FxHashMap<Point, Objective>,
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
    pub(super) fn new(
        program: &'a Program,
        goal_count: usize,
        goal_index: Rc<GoalIndex>,
        progress: Rc<Progress>,
    ) -> Self {
        Self {
            program,
            goal_index,
            progress,
            callers: Vec::new(),
            time: 0,
            loop_tests: FxHashMap::default(),
            readings: vec![Vec::new(); program.bodies().len()],
            approaches: vec![None; 2 * goal_count],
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
fn conditions(function: &Body) -> impl Iterator<Item = ExprId> {
    let tested = function.nodes.iter().filter_map(|node| match node.statement {
        Statement::Branch(condition) => Some(condition),
        _ => None,
    });
    let inner = function.exprs.iter().enumerate().filter_map(|(index, expr)| match *expr {
        Expr::Conditional(condition, ..) => Some(condition),
        Expr::Predicate(..) => Some(ExprId::new(index)),
        _ => None,
    });
    tested.chain(inner)
}

impl Observer for Meter<'_> {
    fn node(&mut self, function: FunctionId, node: NodeId, _: Locals<'_>) {
        self.time += 1;
        let [running, mut caller] = self.progress.statements.get();
        if node == Body::ENTRY {
            self.callers.push([running, caller]);
            caller = running;
        }
        self.progress.statements.set([(function, node), caller]);
    }

    fn branch(&mut self, function: FunctionId, test: NodeId, holds: bool) {
        if let Statement::Next(_) = self.program[function][test].statement {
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
        let measured = match self.program[function][expr] {
            Expr::Not(operand) => flipped(readings[operand.index()].distances),
            Expr::Predicate(op, left, right) => {
                distances_of(op, readings[left.index()], readings[right.index()])
            }
            Expr::Call(..) => {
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
        let distances = match (self.program[function][event.check].kind, event.width.limits()) {
            (CheckKind::Index, _) => [operand + 1, i128::from(event.length) - operand],
            (CheckKind::Length, _) => [operand + 1, 0],
            (CheckKind::Division, _) => [operand.abs(), 0],
            (CheckKind::Overflow, Some((least, greatest))) => {
                [operand - least + 1, greatest + 1 - operand]
            }
            _ => return,
        };
        if let Some(&goal) = self.goal_index.get(&Failure::Check(function, event.check)) {
            self.note(2 * goal, distances.map(clamped));
        }
    }
}

/// The distances of a comparison or a connective from holding and from not holding.
fn distances_of(op: Predicate, left: Reading, right: Reading) -> [u64; 2] {
    let difference = i128::from(left.value) - i128::from(right.value);
    let negative = |number: i128| [number + 1, -number].map(clamped);
    let zero = [clamped(difference.abs()), 1];
    let both =
        |left: [u64; 2], right: [u64; 2]| [left[0].saturating_add(right[0]), left[1].min(right[1])];
    match op {
        Predicate::Less => negative(difference),
        Predicate::Greater => negative(-difference),
        Predicate::GreaterOrEqual => flipped(negative(difference)),
        Predicate::LessOrEqual => flipped(negative(-difference)),
        Predicate::Equal => zero,
        Predicate::And => both(left.distances, right.distances),
        Predicate::Or => flipped(both(flipped(left.distances), flipped(right.distances))),
        _ => flipped(zero),
    }
}

fn flipped([to_hold, to_fail]: [u64; 2]) -> [u64; 2] {
    [to_fail, to_hold]
}

fn clamped(distance: i128) -> u64 {
    distance.clamp(0, u64::MAX.into()) as u64
}
