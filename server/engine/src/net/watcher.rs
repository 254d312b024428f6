//! Following a run, and the activations that speak for each call.
//!
//! An activation speaks for every call that its input covers, whoever asked for it. So on entry each
//! activation of the function is a candidate, and follows the run from vertex to vertex. One that
//! certainly covered the entry must cover the whole call. Of the others, it is enough that one does.

use std::cell::OnceCell;
use std::fmt::Write;
use std::ops::AddAssign;

use rustc_hash::FxHashMap;
use tip_ir::interpreter::{Interpreter, Limits, Locals, Observer, Records, Stop, Value, World};
use tip_ir::{Body, ExprId, FunctionId, NodeId, Program, Statement};

use super::claims::Claims;
use super::laws::Law;
use super::matching::cover;
use super::real::{Arrays, History, Real};
use super::verdict::Fit;
use crate::report::Analysis;

/// How often one run is held against one vertex. A long loop seldom shows anything new.
const MOST_VISITS: u32 = 16;
/// How often it is held against the lattice laws there.
const MOST_VISITS_FOR_LAWS: u32 = 3;

/// Holds runs against the whole states of an analysis.
pub struct Net<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    /// By function and activation. They are found when a run first calls the function.
    claims: Vec<OnceCell<Vec<Option<Claims<'a>>>>>,
}

/// A real state that the analysis ruled out.
#[derive(Clone, Debug)]
pub struct Breach {
    /// Where the run was.
    pub function: FunctionId,
    /// The node that was about to run.
    pub node: NodeId,
    /// Each state that might have covered it, and why it does not, in the engine's own terms.
    pub explanation: String,
}

/// How much was compared, so that a test can show that it compared something.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// The states that were found to cover a real one.
    pub states: u64,
    /// How many of them had a ghost.
    pub with_ghosts: u64,
    /// How many had a segment with a relation.
    pub with_relations: u64,
    /// The joins, widenings and comparisons that were found to obey the lattice laws.
    pub laws: u64,
    /// The states that got the benefit of the doubt, as the search for a matching took too long.
    pub undecided: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.states += other.states;
        self.with_ghosts += other.with_ghosts;
        self.with_relations += other.with_relations;
        self.laws += other.laws;
        self.undecided += other.undecided;
    }
}

impl<'a> Net<'a> {
    /// A net under an analysis of this program.
    pub fn new(program: &'a Program, analysis: &'a Analysis) -> Self {
        Self {
            program,
            analysis,
            claims: program.function_ids().map(|_| OnceCell::new()).collect(),
        }
    }

    /// Makes one run, from the entry of the program or from a function that is analysed for any
    /// arguments. It gives how the run ended, unless a state failed to cover it.
    pub fn run(
        &self,
        (function, arguments): (FunctionId, &[i64]),
        records: Records,
        limits: Limits,
        world: &mut dyn World,
        tally: &mut Tally,
    ) -> Result<Result<Value, Stop>, Breach> {
        let mut watcher = Watcher {
            net: self,
            records,
            tally,
            arrays: Arrays::default(),
            calls: Vec::new(),
            visits: FxHashMap::default(),
            breach: None,
        };
        let end = Interpreter::new(self.program, records, limits, world, &mut watcher)
            .call(function, arguments);
        watcher.breach.map_or(Ok(end), Err)
    }

    fn claims_of(&self, function: FunctionId) -> &[Option<Claims<'a>>] {
        let activations = self.analysis.report(function).activations();
        self.claims[function.index()].get_or_init(|| activations.map(Claims::of).collect())
    }
}

struct Watcher<'a, 'n> {
    net: &'n Net<'a>,
    records: Records,
    tally: &'n mut Tally,
    arrays: Arrays,
    /// The calls in progress, innermost last.
    calls: Vec<Call>,
    /// By function, activation and vertex.
    visits: FxHashMap<(FunctionId, usize, usize), u32>,
    breach: Option<Breach>,
}

struct Call {
    node: NodeId,
    history: History,
    candidates: Vec<Candidate>,
}

/// An activation that has covered a call so far.
struct Candidate {
    activation: usize,
    vertex: usize,
    /// Whether its input certainly covers the call.
    is_liable: bool,
}

impl Observer for Watcher<'_, '_> {
    fn node(&mut self, function: FunctionId, node: NodeId, locals: Locals<'_>) {
        if self.breach.is_some() {
            return;
        }
        let body = &self.net.program[function];
        let mut call = if node == Body::ENTRY {
            let activations = 0..self.net.claims_of(function).len();
            let candidate = |activation| Candidate { activation, vertex: 0, is_liable: false };
            let history = History::on_entry(body, locals, &self.arrays);
            Call { node, history, candidates: activations.map(candidate).collect() }
        } else {
            Call { node, ..self.calls.pop().expect("a call starts at its entry") }
        };
        call.history.arrive_at(body, node);
        if let Err(explanation) = self.check(function, &mut call, locals) {
            self.breach = Some(Breach { function, node, explanation });
        }
        self.calls.push(call);
    }

    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        if let Value::Array(array) = value {
            self.arrays.add(array);
        }
        if self.breach.is_none()
            && let Some(call) = self.calls.last()
            && self.net.program[function][call.node].statement == Statement::Return(expr)
        {
            self.calls.pop();
        }
    }
}

impl Watcher<'_, '_> {
    /// Moves each candidate on to the node of a call, and drops those that do not cover it there.
    fn check(
        &mut self,
        function: FunctionId,
        call: &mut Call,
        locals: Locals<'_>,
    ) -> Result<(), String> {
        let (program, records, node) = (self.net.program, self.records, call.node);
        let real =
            Real { program, records, arrays: &self.arrays, history: &call.history, locals, node };
        let (all, mut dropped) = (self.net.claims_of(function), Vec::new());
        for mut candidate in std::mem::take(&mut call.candidates) {
            let Some(claims) = &all[candidate.activation] else {
                call.candidates.push(candidate);
                continue;
            };
            if node != Body::ENTRY {
                candidate.vertex = claims.step(candidate.vertex, node);
                let visits = self
                    .visits
                    .entry((function, candidate.activation, candidate.vertex))
                    .or_default();
                *visits += 1;
                if *visits <= MOST_VISITS_FOR_LAWS {
                    check_laws(claims, candidate.vertex, &real, self.tally)?;
                }
                if *visits > MOST_VISITS {
                    call.candidates.push(candidate);
                    continue;
                }
            }
            match fit_at(claims, candidate.vertex, &real, self.tally) {
                Some(fit) => {
                    candidate.is_liable |= node == Body::ENTRY && fit == Fit::Certain;
                    call.candidates.push(candidate);
                }
                None if candidate.is_liable => {
                    return Err(explain(claims, candidate.vertex, &real));
                }
                None => dropped.push((claims, candidate.vertex)),
            }
        }
        if call.candidates.is_empty() {
            return Err(dropped.iter().map(|&(claims, it)| explain(claims, it, &real)).collect());
        }
        Ok(())
    }
}

/// How well the first partition of a vertex fits that does.
fn fit_at(claims: &Claims<'_>, vertex: usize, real: &Real<'_>, tally: &mut Tally) -> Option<Fit> {
    let mut partitions = claims.vertices[vertex].partitions.iter();
    let (claim, fit) = partitions.find_map(|it| Some((it, cover(claims, it, real).ok()?)))?;
    if fit == Fit::Undecided {
        tally.undecided += 1;
    } else {
        tally.states += 1;
        tally.with_ghosts += u64::from(!claim.state.ghosts().is_empty());
        tally.with_relations += u64::from(claim.state.has_related_segments());
    }
    Some(fit)
}

fn check_laws(
    claims: &Claims<'_>,
    vertex: usize,
    real: &Real<'_>,
    tally: &mut Tally,
) -> Result<(), String> {
    for Law { premise, conclusions } in &claims.vertices[vertex].laws {
        if !matches!(cover(claims, premise, real), Ok(Fit::Certain)) {
            continue;
        }
        for (name, conclusion) in conclusions {
            if let Err(mismatch) = cover(claims, conclusion, real) {
                return Err(format!(
                    "this state does\n{premise}  but in {name}, {mismatch}\n{conclusion}"
                ));
            }
            tally.laws += 1;
        }
    }
    Ok(())
}

fn explain(claims: &Claims<'_>, vertex: usize, real: &Real<'_>) -> String {
    let mut text = String::new();
    for register in real.registers(claims.plan) {
        _ = write!(text, "{:?} = {:?}; ", register.variable, register.value);
    }
    text.push('\n');
    let partitions = &claims.vertices[vertex].partitions;
    if partitions.is_empty() {
        text.push_str("  an activation has no state here\n");
    }
    for claim in partitions {
        if let Err(mismatch) = cover(claims, claim, real) {
            _ = write!(text, "  {mismatch}, in\n{claim}");
        }
    }
    text
}
