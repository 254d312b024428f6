//! Finds out why a bound is infinite, by walking back through values that are unbounded too.
//!
//! The walk ends at a source such as `input`. It gets through memory with [`contents`], and where it
//! finds no source but comes round to itself, [`cycles`] names the cause.

mod contents;
mod cycles;

use std::collections::HashSet;

use tip_analysis::{Domain, Fact};
use tip_lang::{BinaryOp, ExprId, ExprKind, FunctionId, LocalId, LoopKind, NodeId, NodeKind};

use self::contents::{Slot, Source};
use self::cycles::Cycle;
use super::origins::assignments_reaching;
use super::terms::Side;
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::text::excerpt;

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

impl Subject {
    /// What the analysis knows about it, unless no run gets there.
    pub(crate) fn fact(self, function: AnalyzedFunction<'_>) -> Option<&Fact> {
        let details = function.report.details();
        match self {
            Self::Read(expr) => details.read(expr),
            Self::Written(node) => details.written(function.cfg.target(node)?),
            Self::Parameter(local) => details.parameter(local),
        }
    }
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
        causes = cycles::blame(function.file, &search.cycles);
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
            if let Some(cycle) = cycles::through(self.file, &self.path[start..]) {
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
        let fact = step.subject.fact(self.file.function(step.function));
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
        if let Some(why) = super::unknown_caller(function) {
            let source = format!("the unknown argument `{parameter}` ({why} `{name}`)");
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
}

/// Whether an unbounded value is a huge literal, or the sum or product of bounded ones.
fn outgrows_64_bits(function: AnalyzedFunction, expr: ExprId) -> bool {
    let is_bounded = |operand| {
        let range = function.report.details().read(operand).and_then(|fact| fact.value.integer);
        range.is_some_and(|range| range.lo.and(range.hi).is_some())
    };
    match function[expr].kind {
        ExprKind::Integer(value) => i64::try_from(value).is_err(),
        ExprKind::Binary(_, left, right) => is_bounded(left) && is_bounded(right),
        _ => false,
    }
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_hover;

    #[test]
    fn an_input_is_followed_through_calls() {
        check_hover(
            "next(n) { return $n + 1; }\nread() { return input; }\nmain() { return next(read()); }",
            expect![[r#"
                ```text
                n ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 2).

                Its value comes from the argument (line 1).
            "#]],
        );
    }

    #[test]
    fn an_element_is_followed_to_its_store() {
        check_hover(
            "main() {\n  var a, x;\n  a = [3 of 0];\n  a[1] = input;\n  x = a[1];\n  return $x;\n}",
            expect![[r#"
                ```text
                x ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 4).

                Its value comes from `x = a[1];` (line 5).
            "#]],
        );
    }

    #[test]
    fn a_product_can_outgrow_64_bits() {
        check_hover(
            "main(n) { var x; x = n % 4000000000; return x $* x; }",
            expect![[r#"
            ```text
            x * x ∈ [0, +∞]
            ```

            No upper bound because of `x * x` (line 1) outgrowing 64 bits.
        "#]],
        );
    }

    #[test]
    fn a_counter_is_as_unbounded_as_its_limit() {
        check_hover(
            "f(a) {\n  var i;\n  for (i : 0 .. #a) output $i;\n  return 0;\n}",
            expect![[r#"
                ```text
                i ∈ [0, +∞]
                i ≤ #a - 1
                ```

                No upper bound because of the unknown argument `a` (no `main` calls `f`).

                Its value comes from `for (i : 0 .. #a)` (line 3).
            "#]],
        );
    }

    #[test]
    fn an_input_is_found_behind_a_sum_over_memory() {
        check_hover(
            "
fill(r) { var i; for (i : 0 .. 9) r.data[i] = input; return r; }
sum(a) { var s, x; s = 0; for (x : a) s = s + x; return $s; }
main() { return sum(fill({data: [9 of 0]}).data); }",
            expect![[r#"
                ```text
                s ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 2).

                Its value can come from:
                - `s = 0;` (line 3)
                - `s = s + x;` (line 3)
            "#]],
        );
        check_hover(
            "
set(a) { a[0] = input; return 0; }
main() {
  var a, i, s;
  a = [9 of 0]; s = set(a);
  for (i : 0 .. 9) s = s + a[i];
  return $s;
}",
            expect![[r#"
                ```text
                s ∈ [-∞, +∞]
                ```

                Unbounded because of `input` (line 2).

                Its value can come from:
                - `s = set(a);` (line 5)
                - `s = s + a[i];` (line 6)
            "#]],
        );
    }

    #[test]
    fn a_small_value_is_unbounded_only_by_the_domain() {
        check_hover(
            "// tip: domain=sign\nmain() { var x; $x = 5; return x; }",
            expect![[r#"
                ```text
                x ∈ [1, +∞]
                ```

                Its sign is positive.

                No upper bound because of the chosen domain, which keeps no such bound.
            "#]],
        );
        check_hover(
            "// tip: domain=congruence\nmain() { var x; $x = input > 0; return x; }",
            expect![[r#"
                ```text
                x ∈ [-∞, +∞]
                ```

                Unbounded because of the chosen domain, which keeps no such bound.
            "#]],
        );
    }
}
