//! Finds out why a bound is infinite, by walking back through values that are unbounded too.

use std::collections::{BTreeSet, HashSet};
use std::iter::successors;

use tip_analysis::{Domain, Fact};
use tip_lang::{
    BinaryOp, ExprId, ExprKind, FunctionId, LocalId, LoopId, LoopKind, NodeId, NodeKind,
};

use super::contents::{self, Slot, Source};
use super::origins::assignments_reaching;
use super::terms::Side;
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::text::{excerpt, join_words};

/// The most values that one search looks at. Each function that it enters is solved again.
const MOST_STEPS: usize = 200;
const MOST_CAUSES: usize = 3;

/// Something in a function that has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    /// An expression where it is read.
    Read(ExprId),
    /// What a node stores in its target.
    Written(NodeId),
    /// A parameter on entry.
    Parameter(LocalId),
}

/// The causes of an infinite bound, each as a phrase such as "`input` (line 3)".
pub(crate) fn why_unbounded(
    function: AnalyzedFunction,
    subject: Subject,
    side: Side,
) -> Vec<String> {
    let domain = function.file.settings.analysis.domain;
    let mut search = Search::new(function.file);
    search.visit(Step { function: function.id, subject, side });

    // A value that feeds on itself is the cause only where nothing that flows in is unbounded.
    let mut causes = std::mem::take(&mut search.sources);
    if causes.is_empty() && search.seen.len() < MOST_STEPS {
        if matches!(domain, Domain::Sign | Domain::Congruence) {
            return vec!["the chosen domain, which keeps no such bound".to_owned()];
        }
        causes = search.blame_cycles();
    }
    causes.truncate(MOST_CAUSES);
    causes
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step {
    function: FunctionId,
    subject: Subject,
    side: Side,
}

/// A way for a value to depend on itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cycle {
    Loop(FunctionId, LoopId),
    Recursion(FunctionId),
}

struct Search<'a> {
    file: &'a AnalyzedFile,
    seen: HashSet<Step>,
    path: Vec<Step>,
    sources: Vec<String>,
    cycles: Vec<Cycle>,
}

impl<'a> Search<'a> {
    fn new(file: &'a AnalyzedFile) -> Self {
        let (path, sources, cycles) = Default::default();
        Self { file, seen: HashSet::new(), path, sources, cycles }
    }

    fn visit(&mut self, step: Step) {
        let function = self.file.function(step.function);
        if let Some(start) = self.path.iter().position(|earlier| *earlier == step) {
            if let Some(cycle) = cycle_through(self.file, &self.path[start..]) {
                add_new(&mut self.cycles, cycle);
            }
            return;
        }
        if self.seen.len() >= MOST_STEPS || !self.is_open(step) || !self.seen.insert(step) {
            return;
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
        let fact = fact_of(self.file.function(step.function), step.subject);
        fact.is_some_and(|fact| step.side.is_open(&fact.value))
    }

    fn read(&mut self, function: AnalyzedFunction, expr: ExprId, side: Side) {
        self.visit(Step { function: function.id, subject: Subject::Read(expr), side });
    }

    fn follow_expression(&mut self, function: AnalyzedFunction, expr: ExprId, side: Side) {
        let cited = || function.cite(function[expr].span);
        if outgrows_64_bits(function, expr) {
            return add_new(&mut self.sources, format!("{} outgrowing 64 bits", cited()));
        }
        match function[expr].kind {
            ExprKind::Input => add_new(&mut self.sources, cited()),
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
            ExprKind::Binary(operator, left, right) => {
                // No divisor makes a quotient larger than its dividend.
                let factor = (operator != BinaryOp::Divide).then_some(right);
                for operand in [left].into_iter().chain(factor) {
                    self.read(function, operand, side);
                    self.read(function, operand, side.opposite());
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
        is_explained
    }

    fn follow_variable(
        &mut self,
        function: AnalyzedFunction,
        read: ExprId,
        local: LocalId,
        side: Side,
    ) {
        let (mut is_explained, mut last_loop) = (false, None);
        for node in assignments_reaching(function, read) {
            let target = function.cfg.target(node).and_then(|target| function.local_of(target));
            let subject = match function[node].kind {
                NodeKind::Entry if function.is_parameter(local) => Subject::Parameter(local),
                NodeKind::Broken(expr) => return self.follow_expression(function, expr, side),
                _ if target == Some(local) => Subject::Written(node),
                _ => continue,
            };
            let step = Step { function: function.id, subject, side };
            is_explained |= self.is_open(step);
            last_loop = function[node].in_loop.or(last_loop);
            self.visit(step);
        }

        // Every assignment by name is bounded, so the bound was lost on the way here.
        if !is_explained && function[local].address_taken {
            let name = excerpt(&function[local].name);
            add_new(&mut self.sources, format!("what a pointer can store in `{name}`"));
        } else if !is_explained && let Some(id) = last_loop {
            add_new(&mut self.cycles, Cycle::Loop(function.id, id));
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
        if function.report.is_entry_point {
            let source = format!("the unknown argument `{parameter}` (no `main` calls `{name}`)");
            return add_new(&mut self.sources, source);
        }
        for call in self.file.analysis.calls_to(function.id) {
            let caller = self.file.function(call.caller);
            if call.arguments.get(local.index()).is_some_and(|argument| side.is_open(argument))
                && let ExprKind::Call(_, arguments) = &caller[call.expr].kind
            {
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

    /// Names what lets a cycle go round without end, or else the widening on each.
    fn blame_cycles(&self) -> Vec<String> {
        let (mut causes, mut lines) = (Vec::new(), BTreeSet::new());
        for &cycle in self.cycles.iter().take(MOST_CAUSES) {
            match cycle {
                Cycle::Loop(function, id) => {
                    let function = self.file.function(function);
                    let line = function.line(function[id].keyword);
                    if let Some(source) = self.source_of_turns(function, id) {
                        return vec![format!(
                            "{source}, which decides how often the loop on line {line} runs"
                        )];
                    }
                    lines.insert(line);
                }
                Cycle::Recursion(function) => {
                    let name = excerpt(&self.file.program[function].name);
                    causes.push(format!("widening over the recursion of `{name}`"));
                }
            }
        }
        let lines: Vec<_> = lines.iter().map(usize::to_string).collect();
        causes.extend(match lines.as_slice() {
            [] => None,
            [line] => Some(format!("widening at the loop on line {line}")),
            _ => Some(format!("widening at the loops on lines {}", join_words(&lines, "and"))),
        });
        causes
    }

    /// What leaves the turns of a loop, or of one around it, without a limit.
    fn source_of_turns(&self, function: AnalyzedFunction, id: LoopId) -> Option<String> {
        let loops = successors(Some(id), |&id| function[id].parent);
        loops.flat_map(|id| limits(function, id)).find_map(|(limit, side)| {
            let mut search = Search::new(self.file);
            search.read(function, limit, side);
            search.sources.into_iter().next()
        })
    }
}

/// The bounds that would limit the turns of a loop.
fn limits(function: AnalyzedFunction, id: LoopId) -> Vec<(ExprId, Side)> {
    let mut pending = match (&function[id].kind, &function[function[id].head].kind) {
        (LoopKind::Range(it), _) => return vec![(it.to, Side::Upper), (it.from, Side::Lower)],
        (LoopKind::Each { array, .. }, _) => return vec![(*array, Side::Upper)],
        (_, &NodeKind::Branch(test)) => vec![test],
        _ => Vec::new(),
    };
    let mut limits = Vec::new();
    while let Some(test) = pending.pop() {
        match function[test].kind {
            ExprKind::Binary(BinaryOp::Less | BinaryOp::LessOrEqual, small, large)
            | ExprKind::Binary(BinaryOp::Greater | BinaryOp::GreaterOrEqual, large, small) => {
                limits.extend([(large, Side::Upper), (small, Side::Lower)]);
            }
            ExprKind::Binary(operator, left, right) if !operator.is_arithmetic() => {
                pending.extend([right, left]);
            }
            ExprKind::Not(operand) => pending.push(operand),
            _ => limits.extend([(test, Side::Upper), (test, Side::Lower)]),
        }
    }
    limits
}

/// Whether an unbounded value is a literal, or the sum or product of bounded ones.
fn outgrows_64_bits(function: AnalyzedFunction, expr: ExprId) -> bool {
    let is_bounded = |operand| {
        let range = function.report.details().read(operand).and_then(|fact| fact.value.integer);
        range.is_some_and(|range| range.lo.and(range.hi).is_some())
    };
    match function[expr].kind {
        ExprKind::Integer(_) => true,
        ExprKind::Binary(_, left, right) => is_bounded(left) && is_bounded(right),
        _ => false,
    }
}

/// The innermost loop that repeats one function's assignments on a cycle, or else recursion. Two
/// calls of one function can also make a path look like a cycle, and that is neither.
fn cycle_through(file: &AnalyzedFile, steps: &[Step]) -> Option<Cycle> {
    let in_a_loop = steps.iter().find_map(|&Step { function, .. }| {
        let assignments = steps.iter().filter_map(|step| match step.subject {
            Subject::Written(node) if step.function == function => Some(node),
            _ => None,
        });
        let (first, last) = (assignments.clone().min()?, assignments.max()?);
        let loops = &file.program[function].cfg.loops;
        let around = loops.iter().rposition(|it| it.head <= first && last <= it.last)?;
        Some(Cycle::Loop(function, LoopId::new(around)))
    });
    let function = steps[0].function;
    in_a_loop.or_else(|| is_recursive(file, function).then_some(Cycle::Recursion(function)))
}

fn is_recursive(file: &AnalyzedFile, function: FunctionId) -> bool {
    let (mut callers, mut pending) = (HashSet::new(), vec![function]);
    while let Some(callee) = pending.pop() {
        let direct = file.analysis.calls_to(callee).into_iter().map(|call| call.caller);
        pending.extend(direct.filter(|&caller| callers.insert(caller)));
    }
    callers.contains(&function)
}

/// What the analysis knows about a subject, unless no run gets there.
pub(crate) fn fact_of(function: AnalyzedFunction<'_>, subject: Subject) -> Option<&Fact> {
    let details = function.report.details();
    match subject {
        Subject::Read(expr) => details.read(expr),
        Subject::Written(node) => details.written(function.cfg.target(node)?),
        Subject::Parameter(local) => details.parameter(local),
    }
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
