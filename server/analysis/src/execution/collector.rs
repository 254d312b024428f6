//! Gathering what the runs of an exact execution do.

use std::sync::Arc;

use tip_absint::{Congruence, Int, Interval, Scalar};
use tip_lang::interpreter::{CheckEvent, Locals, Observer, Value};
use tip_lang::{
    Cfg, CheckKind, ExprId, ExprKind, Function, FunctionId, LocalId, LoopId, NodeId, Program, Span,
};

use super::Executed;
use crate::dataflow::mentioned_in;
use crate::findings::{CheckNote, Observation, Recorder, Subject};
use crate::memory::{Kinds, ObjectId, Shape, Slot, Target};

pub(super) struct Collector<'a> {
    program: &'a Program,
    checks_overflow: bool,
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
    /// By loop: the locals that it mentions.
    heads: Vec<Vec<(LocalId, Seen)>>,
    /// In order of operator and kind.
    checks: Vec<Checked>,
}

struct Checked {
    site: (Span, CheckKind),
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
    fn new(function: &Function) -> Self {
        let exprs = function.exprs.len();
        let head =
            |id| mentioned_in(function, id).into_iter().map(|it| (it, Seen::default())).collect();
        let check = |site: tip_lang::CheckSite| {
            let (passed, failed, below, above, operand, length) = Default::default();
            Checked {
                site: (site.operator, site.kind),
                passed,
                failed,
                below,
                above,
                operand,
                length,
            }
        };
        Self {
            reached: vec![false; function.cfg.nodes.len()],
            read: vec![Seen::default(); exprs],
            written: vec![Seen::default(); exprs],
            is_read_unset: vec![false; exprs],
            parameters: vec![Seen::default(); function.parameter_count],
            heads: function.cfg.loop_ids().map(head).collect(),
            checks: function.checks().into_iter().map(check).collect(),
        }
    }

    fn finish(self, function: &Arc<Function>, program: &Program) -> Executed {
        let mut values = Recorder::default();
        let mut add =
            |subject, seen: &Seen| seen.observation(program).map(|it| values.add(subject, it));
        for (expr, (read, written)) in
            (0..).map(ExprId::new).zip(self.read.iter().zip(&self.written))
        {
            add(Subject::Read(expr), read);
            add(Subject::Written(expr), written);
        }
        for (local, seen) in (0..).map(LocalId::new).zip(&self.parameters) {
            add(Subject::Parameter(local), seen);
        }
        for (id, locals) in (0..).map(LoopId::new).zip(&self.heads) {
            for (local, seen) in locals {
                add(Subject::AtLoopHead(id, *local), seen);
            }
        }
        for (id, each) in (0..).map(LoopId::new).zip(&function.cfg.loops) {
            if self.reached[each.head.index()] {
                values.add(Subject::Loop(id), Observation::unknown());
            }
        }
        let mut checks: Vec<CheckNote> = self.checks.iter().filter_map(Checked::note).collect();
        // Whether an `error` statement is reached does not wait on whether its value can be computed.
        let reached = function.cfg.node_ids().filter(|node| self.reached[node.index()]);
        let sites = reached.clone().filter_map(|node| function.statement_check(node));
        checks.extend(sites.filter(|site| site.kind == CheckKind::Error).map(|site| CheckNote {
            may_pass: true,
            ..CheckNote::new(site.operator, site.kind, true, Kinds::empty())
        }));
        let unset = self.is_read_unset.iter().enumerate().filter(|entry| *entry.1);
        Executed {
            function: Arc::clone(function),
            reachable: reached.map(NodeId::index).collect(),
            checks,
            values,
            unset_reads: unset.map(|entry| ExprId::new(entry.0)).collect(),
        }
    }
}

impl Checked {
    fn note(&self) -> Option<CheckNote> {
        let (operator, kind) = self.site;
        // A result that overflows may not fit the 64 bits that are collected.
        let is_cut = kind == CheckKind::Overflow && self.failed;
        let operand = if is_cut { Some(Scalar::TOP) } else { self.operand.as_scalar() };
        ((self.passed || self.failed) && kind != CheckKind::Error).then(|| CheckNote {
            may_pass: self.passed,
            below: self.below,
            above: self.above,
            operand: operand.filter(|_| kind != CheckKind::Dereference),
            length: self
                .length
                .as_scalar()
                .map(Scalar::interval)
                .filter(|_| kind == CheckKind::Index),
            ..CheckNote::new(operator, kind, self.failed, Kinds::empty())
        })
    }
}

impl<'a> Collector<'a> {
    pub(super) fn new(program: &'a Program, checks_overflow: bool) -> Self {
        Self { program, checks_overflow, logs: Vec::new() }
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
    pub(super) fn functions(&self) -> impl Iterator<Item = &Arc<Function>> {
        self.program
            .functions()
            .iter()
            .zip(&self.logs)
            .filter_map(|(it, log)| log.as_ref().map(|_| it))
    }

    pub(super) fn has_seen_a_record(&self) -> bool {
        let is_record = |expr: &tip_lang::Expr| matches!(expr.kind, ExprKind::Record(_));
        self.functions().any(|function| function.exprs.iter().any(is_record))
    }

    pub(super) fn finish(self) -> Vec<Arc<Executed>> {
        let logs = self.program.functions().iter().zip(self.logs);
        logs.filter_map(|(function, log)| Some(Arc::new(log?.finish(function, self.program))))
            .collect()
    }
}

impl Observer for Collector<'_> {
    const WANTS_DEFINITIONS: bool = true;

    fn node(&mut self, function: FunctionId, node: NodeId) {
        self.log(function).reached[node.index()] = true;
    }

    fn parameter(&mut self, function: FunctionId, parameter: LocalId, value: Value) {
        self.log(function).parameters[parameter.index()].add(value);
    }

    #[inline]
    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        self.log(function).read[expr.index()].add(value);
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        self.log(function).written[target.index()].add(value);
    }

    fn loop_head(&mut self, function: FunctionId, id: LoopId, locals: Locals<'_>) {
        for (local, seen) in &mut self.log(function).heads[id.index()] {
            seen.add(locals.get(*local));
        }
    }

    #[inline]
    fn check(&mut self, function: FunctionId, event: CheckEvent) {
        if event.kind == CheckKind::Overflow && !self.checks_overflow {
            return;
        }
        let checks = &mut self.log(function).checks;
        let Ok(index) = checks.binary_search_by_key(&(event.operator, event.kind), |it| it.site)
        else {
            return;
        };
        let check = &mut checks[index];
        check.operand.add(event.operand.clamp(Int::from(i64::MIN), i64::MAX.into()) as i64);
        check.length.add(event.length);
        check.passed |= event.passed;
        if !event.passed {
            check.failed = true;
            check.below |= event.operand < 0;
            check.above |=
                event.operand >= 0 && matches!(event.kind, CheckKind::Index | CheckKind::Overflow);
        }
    }

    #[inline]
    fn variable_read(&mut self, function: FunctionId, expr: ExprId, definition: NodeId) {
        if definition == Cfg::ENTRY {
            self.log(function).is_read_unset[expr.index()] = true;
        }
    }
}
