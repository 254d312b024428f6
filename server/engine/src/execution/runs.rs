//! Making the runs.

use std::sync::Arc;

use tip_absint::{Lattice, Scalar};
use tip_ir::interpreter::{Interpreter, Limits, Records, Stop, Value, World};
use tip_ir::{Body, FunctionId, NodeId, Program};

use super::collector::{Collector, Executed};
use super::start::Start;
use crate::budget::{self, Fuel};
use crate::interface::{Doubts, Oracle};
use crate::plan::Plan;

/// The interpreter takes this many steps in the time of one unit of fuel.
const STEPS_PER_FUEL: u64 = 3;
/// What starting a run counts for.
const STEPS_TO_START: u64 = 20;
/// How deep the calls of a run may go, and how many cells it may make.
const DEEPEST_CALL: usize = 5_000;
const MOST_CELLS: usize = 1 << 20;

/// All the runs of one activation from some node on.
pub(crate) struct Execution {
    /// They cover this node and all that are listed after it.
    pub(crate) from: NodeId,
    /// Each function that a run got to.
    pub(crate) functions: Vec<Arc<Executed>>,
    /// What the runs returned, as long as all that is integers.
    results: Option<Option<Scalar>>,
}

impl Execution {
    /// Makes the runs, and says how much work that was.
    pub(crate) fn of(plan: &Plan, start: &Start, oracle: &mut dyn Oracle) -> (Option<Self>, Fuel) {
        let Some(program) = oracle.program() else { return (None, 0) };
        let Some(function) = program.resolve(&plan.body.name) else { return (None, 0) };
        oracle.depend_on(&plan.body.name);
        if !Arc::ptr_eq(program.body(function), &plan.body) {
            return (None, 0);
        }
        let mut runs = Runs {
            program: &program,
            function,
            start,
            world: Closed { oracle },
            collector: Collector::new(&program),
            allowed: budget::EXECUTION_STEPS / if plan.is_entry() { 1 } else { 10 },
            steps: 0,
            results: Some(None),
        };
        let is_complete = runs.make_all(Records::Shared)
            && (!runs.collector.has_seen_a_record() || runs.make_all(Records::Copied));
        let Runs { world, collector, steps, results, .. } = runs;
        for name in collector.bodies().flat_map(|body| body.mentioned_functions()) {
            world.oracle.depend_on(name);
        }
        let execution =
            is_complete.then(|| Self { from: start.node, functions: collector.finish(), results });
        (execution, steps / STEPS_PER_FUEL)
    }

    pub(crate) fn starts_at_entry(&self) -> bool {
        self.from == Body::ENTRY
    }

    /// The integers that the runs returned, which may be none, unless one returned something else.
    pub(crate) fn integer_results(&self) -> Option<Option<Scalar>> {
        self.results
    }

    /// The checks that a run failed. A caller who knows its arguments better may avoid them.
    pub(crate) fn doubts(&self) -> Doubts {
        let failed = self.functions.iter().flat_map(|it| &it.checks).filter(|check| check.may_fail);
        failed.fold(Doubts::default(), |all, check| all.plus(check.weight))
    }
}

/// An execution under way.
struct Runs<'a> {
    program: &'a Program,
    function: FunctionId,
    start: &'a Start,
    world: Closed<'a>,
    collector: Collector<'a>,
    /// The steps that all the runs may take, and those that they have taken.
    allowed: u64,
    steps: u64,
    results: Option<Option<Scalar>>,
}

impl Runs<'_> {
    /// Says whether every run came to a proper end.
    fn make_all(&mut self, records: Records) -> bool {
        let mut runs = self.start.locals.iter().enumerate().rev();
        runs.all(|(later_runs, locals)| self.make(records, locals, later_runs as u64))
    }

    fn make(&mut self, records: Records, locals: &[i64], later_runs: u64) -> bool {
        // The later runs are taken to be no shorter than a third of this one.
        let steps = (self.allowed - self.steps) / (later_runs + 1).div_ceil(3);
        let limits = Limits { steps, depth: DEEPEST_CALL, cells: MOST_CELLS };
        let mut interpreter =
            Interpreter::new(self.program, records, limits, &mut self.world, &mut self.collector);
        let outcome = interpreter.resume(self.function, self.start.node, locals);
        self.steps = self.allowed.min(self.steps + interpreter.steps() + STEPS_TO_START);
        match outcome {
            Ok(Value::Integer(result)) => {
                let result = Some(Scalar::constant(result.into()));
                self.results = self.results.map(|all| result.join(&all));
            }
            Ok(_) => self.results = None,
            Err(Stop::Failed(..)) => {}
            Err(_) => return false,
        }
        true
    }
}

/// A world with no input.
struct Closed<'a> {
    oracle: &'a mut dyn Oracle,
}

impl World for Closed<'_> {
    fn input(&mut self) -> Option<i64> {
        None
    }

    fn is_cancelled(&mut self) -> bool {
        // It is asked at the start of each run, and then after some thousands of steps.
        self.oracle.is_interrupted(2048 / STEPS_PER_FUEL)
    }
}
