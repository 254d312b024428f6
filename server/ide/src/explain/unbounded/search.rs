//! The walk back from an infinite bound, through values that are unbounded too.

use std::collections::HashSet;

use tip_analysis::Limit;
use tip_lang::{BinaryOp, ExprId, ExprKind, LocalId, LoopKind, NodeId, NodeKind};

use super::causes::add_new;
use super::contents::{self, Slot, Source};
use super::cycles::{self, Cycle};
use super::steps::{Step, Subject};
use crate::explain::origins::assignments_reaching;
use crate::explain::terms::Side;
use crate::explain::unknown_caller;
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::kinds::integers_of;
use crate::text::excerpt;

/// The most values that one search looks at. Each function that it enters is solved again.
pub(super) const MOST_STEPS: usize = 200;

pub(super) struct Search<'a> {
    file: &'a AnalyzedFile,
    pub(super) seen: HashSet<Step>,
    path: Vec<Step>,
    pub(super) sources: Vec<String>,
    pub(super) cycles: Vec<Cycle>,
    /// Whether it went through memory, or left a function by another call than it came in by.
    pub(super) has_guessed: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(file: &'a AnalyzedFile) -> Self {
        Self {
            file,
            seen: HashSet::new(),
            path: Vec::new(),
            sources: Vec::new(),
            cycles: Vec::new(),
            has_guessed: false,
        }
    }

    pub(super) fn visit(&mut self, step: Step) {
        let function = self.file.function(step.function);
        if let Some(start) = self.path.iter().position(|earlier| *earlier == step) {
            if let Some(cycle) = cycles::through(self.file, &self.path[start..]) {
                add_new(&mut self.cycles, cycle);
            }
            return;
        }
        if self.seen.len() >= MOST_STEPS || !self.is_open(step) || !self.seen.insert(step) {
            return;
        }
        if function.report.limits.contains(&Limit::Abandoned) {
            let name = excerpt(&function.name);
            return add_new(&mut self.sources, format!("the limit on the work for `{name}`"));
        }
        self.path.push(step);
        match step.subject {
            Subject::Read(expr) => self.follow_expression(function, expr, step.side),
            Subject::Written(node) => self.follow_assignment(function, node, step.side),
            Subject::Parameter(local) => self.follow_parameter(function, local, step.side),
        }
        self.path.pop();
    }

    fn is_open(&self, step: Step) -> bool {
        let fact = step.subject.fact(self.file.function(step.function));
        fact.is_some_and(|fact| step.side.is_open(&fact.value))
    }

    pub(super) fn read(&mut self, function: AnalyzedFunction, expr: ExprId, side: Side) {
        self.visit(Step { function: function.id, subject: Subject::Read(expr), side });
    }

    fn follow_expression(&mut self, function: AnalyzedFunction, expr: ExprId, side: Side) {
        let cited = || function.cite(function[expr].span);
        if outgrows_64_bits(function, expr, side) {
            return add_new(&mut self.sources, format!("{} outgrowing 64 bits", cited()));
        }
        match function[expr].kind {
            ExprKind::Input => add_new(&mut self.sources, cited()),
            // Only the domain can leave one of these unbounded.
            ExprKind::Integer(_) | ExprKind::Not(_) => {}
            ExprKind::Binary(operator, ..) if !operator.is_arithmetic() => {}
            ExprKind::Local(local) => self.follow_variable(function, expr, local, side),
            ExprKind::Negate(operand) => self.read(function, operand, side.opposite()),
            ExprKind::Length(operand) | ExprKind::Fill(operand, _) => {
                self.read(function, operand, side)
            }
            ExprKind::Binary(BinaryOp::Add, left, right)
            | ExprKind::Conditional(_, left, right) => {
                self.read(function, left, side);
                self.read(function, right, side);
            }
            ExprKind::Binary(BinaryOp::Subtract, left, right) => {
                self.read(function, left, side);
                self.read(function, right, side.opposite());
            }
            ExprKind::Binary(BinaryOp::Remainder, left, right) => {
                self.read(function, left, side);
                self.read(function, right, side);
                self.read(function, right, side.opposite());
            }
            ExprKind::Binary(operator, left, right) => {
                self.follow_factor(function, left, right, side);
                // No divisor makes a quotient larger than its dividend.
                if operator == BinaryOp::Multiply {
                    self.follow_factor(function, right, left, side);
                }
            }
            ExprKind::Call(callee, _) => self.follow_call(function, expr, callee, side),
            ExprKind::Broken(_) | ExprKind::Global(_) => {
                let line = function.line(function[expr].span);
                add_new(&mut self.sources, format!("the error on line {line}"));
            }
            _ => {
                let place = contents::split_place(&function, expr);
                if !place.is_some_and(|(base, slot)| self.follow_memory(function, base, slot, side))
                {
                    add_new(&mut self.sources, format!("what memory can hold at {}", cited()));
                }
            }
        }
    }

    /// The signs of the other operand decide which bounds of a factor matter.
    fn follow_factor(
        &mut self,
        function: AnalyzedFunction,
        factor: ExprId,
        by: ExprId,
        side: Side,
    ) {
        let Some(by) = integers_of(function, by) else { return };
        if by.hi.is_none_or(|hi| hi > 0) {
            self.read(function, factor, side);
        }
        if by.lo.is_none_or(|lo| lo < 0) {
            self.read(function, factor, side.opposite());
        }
    }

    /// Follows a part of a container to what was put there. Says whether any of that is unbounded.
    fn follow_memory(
        &mut self,
        function: AnalyzedFunction,
        container: ExprId,
        slot: Slot,
        side: Side,
    ) -> bool {
        let mut is_explained = false;
        for source in contents::sources(function, container, slot) {
            let (function, subject) = match source {
                Source::Store(function, node) => (function, Subject::Written(node)),
                Source::Initial(function, value) => (function, Subject::Read(value)),
            };
            let step = Step { function, subject, side };
            is_explained |= self.is_open(step);
            self.visit(step);
        }
        self.has_guessed |= is_explained;
        is_explained
    }

    fn follow_variable(
        &mut self,
        function: AnalyzedFunction,
        read: ExprId,
        local: LocalId,
        side: Side,
    ) {
        let (mut is_explained, mut may_be_stored, mut last_loop) = (false, false, None);
        for node in assignments_reaching(function, read) {
            let target = function.cfg.target(node).and_then(|target| function.local_of(target));
            let subject = match function[node].kind {
                NodeKind::Entry if function.is_parameter(local) => Subject::Parameter(local),
                NodeKind::Broken(expr) => return self.follow_expression(function, expr, side),
                _ if target == Some(local) => Subject::Written(node),
                NodeKind::Entry => continue,
                _ => {
                    may_be_stored = true;
                    continue;
                }
            };
            let step = Step { function: function.id, subject, side };
            is_explained |= self.is_open(step);
            last_loop = function[node].in_loop.or(last_loop);
            self.visit(step);
        }

        // Every assignment by name is bounded, so the bound was lost on the way here.
        if !is_explained && may_be_stored {
            let name = excerpt(&function[local].name);
            add_new(&mut self.sources, format!("what a pointer can store in `{name}`"));
        } else if !is_explained && let Some(id) = last_loop {
            add_new(&mut self.cycles, Cycle::Widened(function.id, id));
        }
    }

    fn follow_assignment(&mut self, function: AnalyzedFunction, node: NodeId, side: Side) {
        match function[node].kind {
            NodeKind::Assign { value, .. } => self.read(function, value, side),
            NodeKind::Increment { target, .. } => self.read(function, target, side),
            NodeKind::ForStart(id) | NodeKind::ForTest(id) | NodeKind::ForStep(id) => {
                match function[id].kind {
                    // The test bounds the counter, so it is the end that can leave it unbounded.
                    LoopKind::Range(range) if side == Side::Upper => {
                        self.read(function, range.to, side)
                    }
                    LoopKind::Range(range) => self.read(function, range.from, side),
                    LoopKind::Each { array, .. } => {
                        if !self.follow_memory(function, array, Slot::Element, side) {
                            let array = function.cite(function[array].span);
                            add_new(&mut self.sources, format!("the elements of {array}"));
                        }
                    }
                    LoopKind::While => {}
                }
            }
            _ => {}
        }
    }

    fn follow_parameter(&mut self, function: AnalyzedFunction, local: LocalId, side: Side) {
        let (parameter, name) = (excerpt(&function[local].name), excerpt(&function.name));
        if function.name == "main" {
            let source = format!("the parameter `{parameter}` of `main`");
            return add_new(&mut self.sources, source);
        }
        if let Some(why) = unknown_caller(function) {
            let source = format!("the unknown argument `{parameter}` ({why} `{name}`)");
            return add_new(&mut self.sources, source);
        }
        let mut calls = self.file.analysis.calls_to(function.id);
        calls.retain(|call| call.arguments.get(local.index()).is_some_and(|it| side.is_open(it)));
        let came_by_a_call = self.path.iter().any(|step| step.function != function.id);
        self.has_guessed |=
            came_by_a_call && calls.iter().filter(|it| it.caller != function.id).count() > 1;
        for call in calls {
            let caller = self.file.function(call.caller);
            if let ExprKind::Call(_, arguments) = &caller[call.expr].kind {
                self.read(caller, arguments[local.index()], side);
            }
        }
    }

    fn follow_call(
        &mut self,
        function: AnalyzedFunction,
        call: ExprId,
        callee: ExprId,
        side: Side,
    ) {
        let names = match &function[callee].kind {
            ExprKind::Global(name) => std::slice::from_ref(name),
            _ => function.report.details().read(callee).map_or(&[][..], |it| &it.value.functions),
        };
        let callees: Vec<_> =
            names.iter().filter_map(|name| self.file.program.resolve(name)).collect();
        if callees.is_empty() {
            let call = function.cite(function[call].span);
            add_new(&mut self.sources, format!("the unknown function in {call}"));
        }
        for callee in callees.into_iter().map(|id| self.file.function(id)) {
            self.read(callee, callee.cfg.returned(), side);
        }
    }
}

/// Whether a bound is that of a huge literal, or follows from finite ones and does not fit 64 bits.
fn outgrows_64_bits(function: AnalyzedFunction, expr: ExprId, side: Side) -> bool {
    let ends = |operand| {
        let range = integers_of(function, operand)?;
        Some([i128::from(range.lo?), i128::from(range.hi?)])
    };
    let results = || match function[expr].kind {
        ExprKind::Integer(value) => Some(vec![value]),
        ExprKind::Negate(operand) => Some(ends(operand)?.map(|end| -end).to_vec()),
        ExprKind::Binary(operator, left, right) => {
            let ([a, b], [c, d]) = (ends(left)?, ends(right)?);
            match operator {
                BinaryOp::Add => Some(vec![a + c, b + d]),
                BinaryOp::Subtract => Some(vec![a - d, b - c]),
                BinaryOp::Multiply => Some(vec![a * c, a * d, b * c, b * d]),
                BinaryOp::Divide if c <= -1 && -1 <= d => Some(vec![-a]),
                _ => None,
            }
        }
        _ => None,
    };
    let is_beyond = |result: i128| match side {
        Side::Lower => result < i64::MIN.into(),
        Side::Upper => result > i64::MAX.into(),
    };
    results().is_some_and(|results| results.into_iter().any(is_beyond))
}
