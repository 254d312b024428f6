//! Finds out why a bound is infinite, by walking back through values that are unbounded too.

use std::collections::HashSet;

use tip_analysis::{Domain, Fact, Value};
use tip_lang::{
    BinaryOp, ExprId, ExprKind, FunctionId, LocalId, LoopId, LoopKind, NodeId, NodeKind,
};

use super::origins::{assignments_reaching, stores_reaching};
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::text::excerpt;

/// The most values that one search looks at. Each function that it enters is solved again.
const MOST_STEPS: usize = 200;
const MOST_CAUSES: usize = 3;

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Whether a value, or else its length, lacks this bound.
    pub(crate) fn is_open(self, value: &Value) -> bool {
        let range = value.integer.or(value.length);
        range.is_some_and(|range| if self == Self::Lower { range.lo } else { range.hi }.is_none())
    }
}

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
    let mut search = Search {
        file: function.file,
        seen: HashSet::new(),
        path: Vec::new(),
        sources: Vec::new(),
        cycles: Vec::new(),
    };
    search.visit(Step { function: function.id, subject, side });

    // Widening is to blame only where nothing that flows in is unbounded already.
    let mut causes = Vec::new();
    if search.sources.is_empty() && search.seen.len() < MOST_STEPS {
        if matches!(domain, Domain::Sign | Domain::Congruence) {
            return vec!["the chosen domain, which keeps no such bound".to_owned()];
        }
        for cycle in std::mem::take(&mut search.cycles) {
            add_new(&mut causes, search.blame_widening(cycle));
        }
    }
    causes.append(&mut search.sources);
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
    Loop(FunctionId, LoopId, Side),
    Recursion(FunctionId),
}

struct Search<'a> {
    file: &'a AnalyzedFile,
    seen: HashSet<Step>,
    path: Vec<Step>,
    sources: Vec<String>,
    cycles: Vec<Cycle>,
}

impl Search<'_> {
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
            _ => self.follow_memory(function, expr, side),
        }
    }

    /// Follows an element, a field or a pointer's target to what this function put there.
    fn follow_memory(&mut self, function: AnalyzedFunction, place: ExprId, side: Side) {
        let (stores, contents) = stores_reaching(function, place);
        for node in stores {
            self.visit(Step { function: function.id, subject: Subject::Written(node), side });
        }
        contents.into_iter().for_each(|content| self.read(function, content, side));
        if self.sources.is_empty() && self.cycles.is_empty() {
            let place = function.cite(function[place].span);
            self.sources.push(format!("what memory can hold at {place}"));
        }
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
                NodeKind::Entry if local.index() < function.parameter_count => {
                    Subject::Parameter(local)
                }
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
            add_new(&mut self.cycles, Cycle::Loop(function.id, id, side));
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
                        let array = function.cite(function[array].span);
                        add_new(&mut self.sources, format!("the elements of {array}"));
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
            if let NodeKind::Return(result) = callee[callee.cfg.exit()].kind {
                self.read(callee, result, side);
            }
        }
    }

    /// Names the widening on a cycle, and looks for what keeps the loop's test from bounding it.
    fn blame_widening(&mut self, cycle: Cycle) -> String {
        match cycle {
            Cycle::Loop(function, id, side) => {
                let function = self.file.function(function);
                let mut limits = Vec::new();
                match (&function[id].kind, &function[function[id].head].kind) {
                    (LoopKind::Range(range), _) => limits.push((range.to, Side::Upper)),
                    (LoopKind::Each { array, .. }, _) => limits.push((*array, Side::Upper)),
                    (_, &NodeKind::Branch(test)) => {
                        if let ExprKind::Binary(_, left, right) = function[test].kind {
                            limits.extend([(left, side), (right, side)]);
                        }
                    }
                    _ => {}
                }
                limits.into_iter().for_each(|(limit, side)| self.read(function, limit, side));
                format!("widening at the loop on line {}", function.line(function[id].keyword))
            }
            Cycle::Recursion(function) => {
                let name = excerpt(&self.file.program[function].name);
                format!("widening over the recursion of `{name}`")
            }
        }
    }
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
    let in_a_loop = steps.iter().find_map(|&Step { function, side, .. }| {
        let assignments = steps.iter().filter_map(|step| match step.subject {
            Subject::Written(node) if step.function == function => Some(node),
            _ => None,
        });
        let (first, last) = (assignments.clone().min()?, assignments.max()?);
        let loops = &file.program[function].cfg.loops;
        let around = loops.iter().rposition(|it| it.head <= first && last <= it.last)?;
        Some(Cycle::Loop(function, LoopId::new(around), side))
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
