//! Exact execution. Making *all* the runs of a function computes its collecting semantics, which is
//! an analysis with no loss at all. A sample of them would prove nothing, so this gives up as soon
//! as one run reads input, takes too long, or stops for any reason but a failed check.

mod collector;
mod start;

use std::cell::RefCell;
use std::sync::Arc;

use tip_absint::{BitSet, Lattice, Scalar};
use tip_lang::interpreter::{Console, FaultKind, Interpreter, Options, Records, Shown, Value};
use tip_lang::{Cfg, ExprId, Function, NodeId};

use self::collector::Collector;
pub(crate) use self::start::Start;
use crate::budget::{self, Fuel};
use crate::findings::{CheckNote, Recorder};
use crate::interface::{Doubts, Oracle};
use crate::plan::Plan;

/// The interpreter takes this many steps in the time of one unit of fuel.
const STEPS_PER_FUEL: u64 = 3;

/// All the runs of one activation from some node on.
pub(crate) struct Execution {
    from: NodeId,
    /// Where the text that they cover starts in the function.
    pub(crate) first_byte: u32,
    /// Each function that a run got to.
    pub(crate) functions: Vec<Arc<Executed>>,
    /// What the runs returned, as long as all that is integers.
    results: Option<Option<Scalar>>,
}

/// What the runs did in one function.
pub(crate) struct Executed {
    pub(crate) function: Arc<Function>,
    pub(crate) reachable: BitSet,
    pub(crate) checks: Vec<CheckNote>,
    pub(crate) values: Recorder,
    /// The reads of a variable that no assignment came before.
    pub(crate) unset_reads: Vec<ExprId>,
}

impl Execution {
    /// Makes the runs, and says how much work that was.
    pub(crate) fn of(plan: &Plan, start: &Start, oracle: &mut dyn Oracle) -> (Option<Self>, Fuel) {
        let Some(program) = oracle.program() else { return (None, 0) };
        let Some(id) = program.resolve(&plan.function.name) else { return (None, 0) };
        let allowed = budget::EXECUTION_STEPS / if plan.function.name == "main" { 1 } else { 10 };
        let mut collector = Collector::new(&program, plan.settings.int_bits.is_some());
        let (mut steps, mut results) = (0, Some(None));
        let mut run =
            |records: Records, locals: &[Value], runs_left: u64, collector: &mut Collector| {
                // The later runs are taken to be no shorter than a third of this one.
                let max_steps = (allowed - steps) / runs_left.div_ceil(3);
                let options = Options {
                    records,
                    int_bits: plan.settings.int_bits,
                    max_steps,
                    max_depth: 5_000,
                    max_cells: 1 << 20,
                };
                let mut console = Closed { oracle: RefCell::new(&mut *oracle) };
                let mut interpreter = Interpreter::new(&program, options, &mut console, collector);
                let outcome = if start.node == Cfg::ENTRY {
                    interpreter.call(id, &locals[..plan.function.parameter_count])
                } else {
                    interpreter.resume(id, start.node, locals)
                };
                steps = (steps + interpreter.steps() + 20).min(allowed);
                match outcome.map_err(|fault| fault.kind) {
                    Ok(Value::Integer(it)) => {
                        results = results.map(|all| Some(Scalar::constant(it.into())).join(&all))
                    }
                    Ok(_) => results = None,
                    Err(FaultKind::Overflow { .. })
                        if plan.settings.int_bits.is_some_and(|it| it < 64) => {}
                    Err(
                        FaultKind::Index { .. }
                        | FaultKind::Length(_)
                        | FaultKind::Division
                        | FaultKind::Dereference
                        | FaultKind::Error(_),
                    ) => {}
                    Err(_) => return None,
                }
                Some(())
            };
        let is_the_one = Arc::ptr_eq(&program.functions()[id.index()], &plan.function);
        let mut run_all = |records, collector: &mut Collector| {
            let mut runs = (1..=start.locals.len() as u64).rev().zip(start.locals.iter().rev());
            runs.try_for_each(|(left, locals)| run(records, locals, left, collector))
        };
        let is_complete = is_the_one
            && run_all(Records::Reference, &mut collector).is_some()
            && (!collector.has_seen_a_record()
                || run_all(Records::Value, &mut collector).is_some());
        oracle.depend_on(&plan.function.name);
        for function in collector.functions() {
            function.globals.iter().for_each(|name| oracle.depend_on(name));
        }
        let execution = is_complete.then(|| Self {
            from: start.node,
            first_byte: start::first_byte(&plan.function, start.node),
            functions: collector.finish(),
            results,
        });
        (execution, steps / STEPS_PER_FUEL)
    }

    pub(crate) fn starts_at_entry(&self) -> bool {
        self.from == Cfg::ENTRY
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

/// A console with no input.
struct Closed<'a> {
    oracle: RefCell<&'a mut dyn Oracle>,
}

impl Console for Closed<'_> {
    fn input(&mut self) -> Result<i64, String> {
        Err(String::new())
    }

    fn output(&mut self, _value: Shown<'_>) {}

    fn is_cancelled(&self) -> bool {
        // It is asked at the start of each run, and then after some thousands of steps.
        self.oracle.borrow_mut().is_interrupted(2048 / STEPS_PER_FUEL)
    }
}
