//! Making the runs.

use std::sync::Arc;

use tip_absint::{Lattice, Scalar};
use tip_ir::interpreter::{Interpreter, Limits, Records, Stop, Value, World};
use tip_ir::{FunctionId, NodeId, Program};

use super::collector::{Collector, Executed};
use super::start::Start;
use crate::effort::{self, Fuel};
use crate::findings::CheckNote;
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
    /// If the runs were of a slice, what they did at its checks. It is then not among the functions.
    pub(crate) checks_of_slice: Vec<CheckNote>,
}

impl Execution {
    /// Makes the runs, and says how much work that was.
    pub(crate) fn of(
        plan: &Plan,
        start: &Start,
        budget: effort::Runs,
        oracle: &mut dyn Oracle,
    ) -> (Option<Self>, Fuel) {
        let Some((program, function)) = program_with(plan, oracle) else { return (None, 0) };
        let Some(valuations) = start.valuations() else { return (None, 0) };
        let mut runs = Runs {
            program: &program,
            function,
            from: start.node,
            valuations: &valuations,
            world: Closed { oracle },
            collector: Collector::new(&program),
            allowed: budget.steps,
            steps: 0,
            results: Some(None),
        };
        let is_complete = runs.make_all(Records::Shared)
            && (!runs.collector.has_seen_a_record() || runs.make_all(Records::Copied));
        let Runs { world, collector, steps, results, .. } = runs;
        for name in collector.bodies().flat_map(|body| body.mentioned_functions()) {
            world.oracle.depend_on(name);
        }
        let execution = is_complete.then(|| {
            let mut functions = collector.finish();
            let slice = functions.pop_if(|_| plan.is_slice);
            let checks_of_slice = slice.map(|it| it.checks.clone()).unwrap_or_default();
            Self { from: start.node, functions, results, checks_of_slice }
        });
        (execution, steps / STEPS_PER_FUEL)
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

/// A program that has the body of a plan, and which of its functions that is.
fn program_with(plan: &Plan, oracle: &mut dyn Oracle) -> Option<(Program, FunctionId)> {
    let program = oracle.program()?;
    if plan.is_slice {
        return Some(program.with_unnamed(Arc::clone(&plan.body)));
    }
    oracle.depend_on(&plan.body.name);
    let function = program.resolve(&plan.body.name)?;
    Arc::ptr_eq(program.body(function), &plan.body).then_some((program, function))
}

/// An execution under way.
struct Runs<'a> {
    program: &'a Program,
    function: FunctionId,
    from: NodeId,
    valuations: &'a [Vec<i64>],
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
        let mut runs = self.valuations.iter().enumerate().rev();
        runs.all(|(later_runs, locals)| self.make(records, locals, later_runs as u64))
    }

    fn make(&mut self, records: Records, locals: &[i64], later_runs: u64) -> bool {
        // The later runs are taken to be no shorter than a third of this one.
        let steps = (self.allowed - self.steps) / (later_runs + 1).div_ceil(3);
        let limits = Limits { steps, depth: DEEPEST_CALL, cells: MOST_CELLS };
        let mut interpreter =
            Interpreter::new(self.program, records, limits, &mut self.world, &mut self.collector);
        let outcome = interpreter.resume(self.function, self.from, locals);
        self.steps = self.allowed.min(self.steps + interpreter.steps() + STEPS_TO_START);
        match outcome {
            Ok(Value::Integer(result)) => {
                let result = Some(Scalar::constant(result.into()));
                self.results = self.results.map(|all| result.join(&all));
            }
            Ok(_) => self.results = None,
            Err(Stop::Failed(..) | Stop::Halted) => {}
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
