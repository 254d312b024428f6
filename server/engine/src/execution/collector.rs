//! Gathering what the runs of an exact execution do.

use std::sync::Arc;

use tip_absint::{BitSet, Congruence, Int, Interval, Scalar};
use tip_ir::interpreter::{CheckEvent, Locals, Observer, Value};
use tip_ir::{
    Body, CheckId, CheckKind, Expr, ExprId, FunctionId, LocalId, NodeId, Program, Statement,
    WatchId,
};

use crate::findings::{CheckNote, Observation, Recorder, Subject};
use crate::interface::Doubts;
use crate::memory::{Kinds, ObjectId, Shape, Slot, Target};

/// What the runs did in one function.
pub(crate) struct Executed {
    pub(crate) body: Arc<Body>,
    pub(crate) reachable: BitSet,
    pub(crate) checks: Vec<CheckNote>,
    pub(crate) values: Recorder,
    /// The reads of a variable that no assignment came before.
    pub(crate) unset_reads: Vec<ExprId>,
}

pub(super) struct Collector<'a> {
    program: &'a Program,

    /// By function, once a run has got to it.
    logs: Vec<Option<Box<Log>>>,
}

/// What has happened in one function.
struct Log {
    reached: Vec<bool>,
    /// By expression.
    read: Vec<Seen>,
    written: Vec<Seen>,
    is_read_unset: Vec<bool>,
    parameters: Vec<Seen>,
    /// By watch, and then by its locals.
    watched: Vec<Vec<Seen>>,
    checks: Vec<Checked>,
}

#[derive(Clone, Default)]
struct Checked {
    passed: bool,
    failed: bool,
    below: bool,
    above: bool,
    operand: Integers,
    length: Integers,
}

/// A set of integers that is quick to add to.
#[derive(Clone, Copy)]
struct Integers {
    lo: i64,
    hi: i64,
    /// It divides the distance between any two.
    step: u64,
    has_zero: bool,
}

#[derive(Clone, Default)]
struct Seen {
    integers: Integers,
    lengths: Integers,
    others: Kinds,
    functions: Vec<FunctionId>,
}

impl Default for Integers {
    fn default() -> Self {
        Self { lo: i64::MAX, hi: i64::MIN, step: 0, has_zero: false }
    }
}

impl Integers {
    #[inline]
    fn add(&mut self, value: i64) {
        if self.step != 1 && self.lo <= self.hi {
            let mut distance = value.abs_diff(self.lo);
            while distance != 0 {
                (self.step, distance) = (distance, self.step % distance);
            }
        }
        (self.lo, self.hi) = (self.lo.min(value), self.hi.max(value));
        self.has_zero |= value == 0;
    }

    fn as_scalar(self) -> Option<Scalar> {
        let class = Scalar::from(Congruence::new(self.step.into(), self.lo.into()));
        let set = class.within(Interval::new(self.lo.into(), self.hi.into())?)?;
        if self.has_zero { Some(set) } else { set.meet(Scalar::NONZERO) }
    }
}

impl Seen {
    #[inline]
    fn add(&mut self, value: Value) {
        match value {
            Value::Integer(integer) => self.integers.add(integer),
            Value::Array(array) => self.lengths.add(array.length()),
            Value::Null => self.others |= Kinds::NULL,
            Value::Pointer(_) => self.others |= Kinds::POINTER,
            Value::Record(_) => self.others |= Kinds::RECORD,
            Value::Function(id) if self.functions.contains(&id) => {}
            Value::Function(id) => self.functions.push(id),
        }
    }

    fn observation(&self, program: &Program) -> Option<Observation> {
        let (integer, length, id) =
            (self.integers.as_scalar(), self.lengths.as_scalar(), ObjectId::UNKNOWN);
        let objects = [
            length.map(|_| Target::Array(id)),
            self.others.contains(Kinds::POINTER).then_some(Target::Pointer(id, Slot::Unknown)),
            self.others.contains(Kinds::RECORD).then_some(Target::Record(id)),
        ];
        let functions =
            self.functions.iter().map(|&it| Target::Function(Some(program[it].name.clone())));
        let kinds = self.others | integer.map_or(Kinds::empty(), |_| Kinds::INTEGER);
        let shape = Shape::new(kinds, objects.into_iter().flatten().chain(functions));
        (!shape.is_empty()).then(|| Observation::of_parts(&shape, integer, length))
    }
}

impl Log {
    fn new(body: &Body) -> Self {
        let exprs = body.exprs.len();
        Self {
            reached: vec![false; body.nodes.len()],
            read: vec![Seen::default(); exprs],
            written: vec![Seen::default(); exprs],
            is_read_unset: vec![false; exprs],
            parameters: vec![Seen::default(); body.parameter_count],
            watched: body.watches.iter().map(|it| vec![Seen::default(); it.locals.len()]).collect(),
            checks: vec![Checked::default(); body.checks.len()],
        }
    }

    fn finish(self, body: &Arc<Body>, program: &Program) -> Executed {
        let checked = CheckId::all(body.checks.len()).zip(&self.checks);
        let mut checks: Vec<CheckNote> =
            checked.filter_map(|(check, it)| it.note(check, body[check].kind)).collect();
        let reached = body.node_ids().filter(|node| self.reached[node.index()]);
        for node in reached.clone() {
            if let Statement::Fail { check, .. } = body[node].statement {
                checks.push(CheckNote::of_failure(check, Doubts::LESSER, Kinds::empty()));
            }
        }
        let exprs = ExprId::all(body.exprs.len());
        Executed {
            body: Arc::clone(body),
            reachable: reached.map(NodeId::index).collect(),
            checks,
            values: self.values(body, program),
            unset_reads: exprs.filter(|expr| self.is_read_unset[expr.index()]).collect(),
        }
    }

    fn values(&self, body: &Body, program: &Program) -> Recorder {
        let mut values = Recorder::default();
        let mut add = |subject, seen: &Seen| {
            if let Some(observation) = seen.observation(program) {
                values.add(subject, observation);
            }
        };
        for expr in ExprId::all(body.exprs.len()) {
            add(Subject::Read(expr), &self.read[expr.index()]);
            add(Subject::Written(expr), &self.written[expr.index()]);
        }
        for (parameter, seen) in body.parameters().zip(&self.parameters) {
            add(Subject::Parameter(parameter), seen);
        }
        let watches = WatchId::all(body.watches.len());
        for watch in watches.clone() {
            for (&local, seen) in body[watch].locals.iter().zip(&self.watched[watch.index()]) {
                add(Subject::Watched(watch, local), seen);
            }
        }
        for watch in watches.filter(|&watch| self.reached[body[watch].node.index()]) {
            values.add(Subject::Watch(watch), Observation::unknown());
        }
        values
    }
}

impl Checked {
    fn note(&self, check: CheckId, kind: CheckKind) -> Option<CheckNote> {
        let operand = match kind {
            CheckKind::Failure => return None,
            CheckKind::Dereference => None,
            // A result that overflows may not fit the 64 bits that are collected.
            CheckKind::Overflow if self.failed => Some(Scalar::TOP),
            _ => self.operand.as_scalar(),
        };
        let length = if kind == CheckKind::Index { self.length.as_scalar() } else { None };
        (self.passed || self.failed).then(|| CheckNote {
            may_pass: self.passed,
            below: self.below,
            above: self.above,
            operand,
            length: length.map(Scalar::interval),
            ..CheckNote::new(check, self.failed, Kinds::empty())
        })
    }
}

impl<'a> Collector<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, logs: Vec::new() }
    }

    #[inline]
    fn log(&mut self, function: FunctionId) -> &mut Log {
        if self.logs.len() <= function.index() {
            self.logs.resize_with(function.index() + 1, || None);
        }
        self.logs[function.index()]
            .get_or_insert_with(|| Box::new(Log::new(&self.program[function])))
    }

    /// The functions that a run has got to.
    pub(super) fn bodies(&self) -> impl Iterator<Item = &Arc<Body>> {
        let logs = self.program.bodies().iter().zip(&self.logs);
        logs.filter_map(|(body, log)| log.as_ref().map(|_| body))
    }

    pub(super) fn has_seen_a_record(&self) -> bool {
        self.bodies().flat_map(|body| &body.exprs).any(|expr| matches!(expr, Expr::Record(_)))
    }

    pub(super) fn finish(self) -> Vec<Arc<Executed>> {
        let logs = self.program.bodies().iter().zip(self.logs);
        logs.filter_map(|(body, log)| Some(Arc::new(log?.finish(body, self.program)))).collect()
    }
}

impl Observer for Collector<'_> {
    const WANTS_UNSET_READS: bool = true;

    #[inline]
    fn node(&mut self, function: FunctionId, node: NodeId, locals: Locals<'_>) {
        let body = &self.program[function];
        let log = self.log(function);
        log.reached[node.index()] = true;
        if node == Body::ENTRY {
            for (index, seen) in log.parameters.iter_mut().enumerate() {
                seen.add(locals.get(LocalId::new(index)));
            }
        }
        if let Some(watch) = body[node].watch {
            for (&local, seen) in body[watch].locals.iter().zip(&mut log.watched[watch.index()]) {
                seen.add(locals.get(local));
            }
        }
    }

    #[inline]
    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        self.log(function).read[expr.index()].add(value);
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        self.log(function).written[target.index()].add(value);
    }

    #[inline]
    fn check(&mut self, function: FunctionId, event: CheckEvent) {
        let kind = self.program[function][event.check].kind;
        let check = &mut self.log(function).checks[event.check.index()];
        check.operand.add(event.operand.clamp(Int::from(i64::MIN), i64::MAX.into()) as i64);
        check.length.add(event.length);
        check.passed |= event.passed;
        if !event.passed {
            check.failed = true;
            check.below |= event.operand < 0;
            check.above |=
                event.operand >= 0 && matches!(kind, CheckKind::Index | CheckKind::Overflow);
        }
    }

    #[inline]
    fn unset_read(&mut self, function: FunctionId, expr: ExprId) {
        self.log(function).is_read_unset[expr.index()] = true;
    }
}
