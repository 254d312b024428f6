//! The states that real runs visit, which every region has to contain in the end.

use std::collections::{BTreeSet, HashSet};

use serde::Serialize;
use tip_analysis::Range;
use tip_lang::interpreter::{Console, Interpreter, Locals, Observer, Options, Shown, Value};
use tip_lang::{Cfg, FunctionId, LocalId, NodeId};

use crate::file::AnalyzedFunction;
use crate::run_start::RunStart;
use crate::views::iteration::{Context, Iteration, State};

const MOST_RUNS: u64 = 60;
const STEPS_OF_ONE_RUN: u64 = 50_000;
const STEPS_OF_ALL_RUNS: u64 = 300_000;
const CELLS_OF_ONE_RUN: usize = 1 << 20;

/// The most states that are kept of one point, and of all points in all contexts.
const MOST_STATES_AT_A_POINT: usize = 400;
const MOST_STATES: usize = 8000;

/// The value on each axis, or `None` for what is neither an integer nor an array.
type Sample = Vec<Option<i64>>;

/// For each point, the states that runs had after its statement, or else before it.
#[derive(Serialize)]
pub(super) struct Samples(Vec<BTreeSet<Sample>>);

/// Runs the program on some inputs that are always the same. Gives the samples of each context.
pub(super) fn sample(iteration: &Iteration, axes: &[LocalId], points: usize) -> Vec<Samples> {
    let (function, contexts) = (iteration.function, &iteration.contexts);
    let room = (MOST_STATES / (points * contexts.len()).max(1)).min(MOST_STATES_AT_A_POINT);
    let reservoirs = contexts.iter().map(|_| vec![Reservoir::default(); points]).collect();
    let mut sampler = Sampler { iteration, axes, room, calls: Vec::new(), reservoirs };
    if !axes.is_empty() && !contexts.is_empty() {
        run_often(function, &mut sampler);
    }
    let samples =
        |points: Vec<Reservoir>| Samples(points.into_iter().map(Reservoir::kept).collect());
    sampler.reservoirs.into_iter().map(samples).collect()
}

fn run_often(function: AnalyzedFunction, sampler: &mut Sampler) {
    let (program, start) = (&function.file.program, RunStart::towards(function));
    let options = Options {
        int_bits: function.file.settings.analysis.int_bits,
        max_steps: STEPS_OF_ONE_RUN,
        max_cells: CELLS_OF_ONE_RUN,
        ..Options::default()
    };
    let mut steps = 0;
    for seed in 0..MOST_RUNS {
        let mut inputs = RandomInputs::new(seed);
        let numbers: Vec<_> = start.takes_array.iter().map(|_| inputs.draw()).collect();
        let elements: Vec<_> = (0..seed % 8).map(|_| Value::Integer(inputs.draw())).collect();
        sampler.calls.clear();
        let mut interpreter = Interpreter::new(program, options, &mut inputs, sampler);
        let arguments = numbers.into_iter().zip(&start.takes_array).map(|(number, &is_array)| {
            if is_array { interpreter.new_array(&elements) } else { Value::Integer(number) }
        });
        let arguments: Vec<_> = arguments.collect();
        // A run that fails has visited real states until then.
        _ = interpreter.call(start.function, &arguments);
        steps += interpreter.steps();
        if steps > STEPS_OF_ALL_RUNS || (arguments.is_empty() && !inputs.is_used) {
            break;
        }
    }
}

/// The inputs of one run. Each run keeps to one span, so that some pass any simple test of them.
struct RandomInputs {
    random: fastrand::Rng,
    span: (i64, i64),
    is_used: bool,
}

impl RandomInputs {
    fn new(seed: u64) -> Self {
        const SPANS: [(i64, i64); 6] = [(0, 3), (0, 9), (1, 30), (-10, 10), (0, 99), (-20, 120)];
        let span = SPANS[seed as usize % SPANS.len()];
        Self { random: fastrand::Rng::with_seed(seed), span, is_used: false }
    }

    fn draw(&mut self) -> i64 {
        self.random.i64(self.span.0..=self.span.1)
    }
}

impl Console for RandomInputs {
    fn input(&mut self) -> Result<i64, String> {
        self.is_used = true;
        Ok(self.draw())
    }

    fn output(&mut self, _: Shown<'_>) {}
}

/// Keeps the values on the axes at each point that a run passes.
struct Sampler<'a> {
    iteration: &'a Iteration<'a>,
    axes: &'a [LocalId],
    room: usize,
    /// The calls of the function that are in progress.
    calls: Vec<Call>,
    /// By context and then by point.
    reservoirs: Vec<Vec<Reservoir>>,
}

struct Call {
    /// The contexts whose arguments it has.
    contexts: Vec<usize>,
    /// The last point that it ran.
    last: Option<NodeId>,
}

impl Observer for Sampler<'_> {
    fn state(&mut self, id: FunctionId, node: NodeId, locals: Locals<'_>) {
        let Iteration { function, contexts, context_count, .. } = self.iteration;
        if id != function.id {
            return;
        }
        // Nothing tells which context stands for a call, but that its results cover the call.
        let fits = |context: &Context| *context_count == 1 || covers(context.result(node), locals);
        if node == Cfg::ENTRY {
            self.calls.push(Call { contexts: (0..contexts.len()).collect(), last: None });
        }
        let Some(call) = self.calls.last_mut() else { return };
        call.contexts.retain(|&index| fits(&contexts[index]));

        let leads_on = |node: &NodeId| function[*node].successors.len() == 1;
        let places =
            [call.last.replace(node).filter(leads_on), Some(node).filter(|it| !leads_on(it))];
        let sample: Sample = self.axes.iter().map(|&local| measure(locals.get(local))).collect();
        for (&context, place) in
            call.contexts.iter().flat_map(|it| places.iter().flatten().map(move |at| (it, at)))
        {
            if let Some(reservoir) = self.reservoirs[context].get_mut(place.index()) {
                reservoir.offer(&sample, self.room);
            }
        }
        if node == function.cfg.exit() {
            self.calls.pop();
        }
    }
}

fn measure(value: Value) -> Option<i64> {
    match value {
        Value::Integer(integer) => Some(integer),
        Value::Array(array) => Some(array.length()),
        _ => None,
    }
}

/// Whether the numbers of a run are within the ranges and the constraints of a state.
fn covers(state: Option<State>, locals: Locals) -> bool {
    let Some(state) = state else { return false };
    let is_between = |number: i128, lo: Option<i64>, hi: Option<i64>| {
        lo.is_none_or(|lo| number >= lo.into()) && hi.is_none_or(|hi| number <= hi.into())
    };
    let is_within = |number: i64, it: Range| is_between(number.into(), it.lo, it.hi);
    let ranges_hold =
        state.snapshot.variables.iter().all(|(local, value)| match locals.get(*local) {
            Value::Integer(integer) => value.integer.is_none_or(|it| is_within(integer, it)),
            Value::Array(array) => value.length.is_none_or(|it| is_within(array.length(), it)),
            _ => true,
        });
    ranges_hold
        && state.details.constraints.iter().all(|it| {
            let term = |&(local, k): &(_, i64)| {
                Some(i128::from(measure(locals.get(local))?) * i128::from(k))
            };
            it.terms
                .iter()
                .map(term)
                .sum::<Option<i128>>()
                .is_none_or(|sum| is_between(sum, it.lo, it.hi))
        })
}

/// The different states at a point. When there are too many, every second one goes, so that those
/// that stay are spread over the whole of a long loop.
#[derive(Clone, Default)]
struct Reservoir {
    seen: HashSet<Sample>,
    kept: Vec<Sample>,
    /// How often the kept ones have been halved.
    halvings: u32,
    latest: Option<Sample>,
}

impl Reservoir {
    fn offer(&mut self, sample: &Sample, room: usize) {
        if self.seen.contains(sample) {
            return;
        }
        if self.seen.len().is_multiple_of(1 << self.halvings) {
            self.kept.push(sample.clone());
        }
        self.seen.insert(sample.clone());
        self.latest = Some(sample.clone());
        if self.kept.len() > room.max(1) {
            self.kept = self.kept.iter().step_by(2).cloned().collect();
            self.halvings += 1;
        }
    }

    fn kept(self) -> BTreeSet<Sample> {
        self.kept.into_iter().chain(self.latest).collect()
    }
}
