//! Finds out why a bound is infinite, by walking back through values that are unbounded too.
//!
//! The walk ends at a source such as `input`. It gets through memory with [`contents`], and where it
//! finds no source but comes round to itself, [`cycles`] names the cause.

mod contents;
mod cycles;
mod turns;

use std::collections::HashSet;

use tip_analysis::{Domain, Fact, Limit};
use tip_lang::{BinaryOp, ExprId, ExprKind, FunctionId, LocalId, LoopKind, NodeId, NodeKind};

use self::contents::{Slot, Source};
use self::cycles::Cycle;
use super::origins::assignments_reaching;
use super::terms::Side;
use crate::file::{AnalyzedFile, AnalyzedFunction};
use crate::kinds::integers_of;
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

/// Why a bound is infinite.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Causes {
    /// Each a phrase such as "`input` (line 3)".
    phrases: Vec<String>,
    /// Whether the search took a step that the value itself may not take.
    are_guessed: bool,
}

impl Causes {
    /// The sentence that starts with what is lacking, if any cause was found.
    pub(crate) fn explain(&self, lack: &str) -> Option<String> {
        let link = if self.are_guessed { ", perhaps because of" } else { " because of" };
        let causes = join_words(&self.phrases, "and");
        (!causes.is_empty()).then(|| format!("{lack}{link} {causes}."))
    }
}

pub(crate) fn why_unbounded(function: AnalyzedFunction, subject: Subject, side: Side) -> Causes {
    let domain = function.file.settings.analysis.domain;
    let mut search = Search::new(function.file);
    search.visit(Step { function: function.id, subject, side });

    // A value that feeds on itself is the cause only where nothing that flows in is unbounded.
    let mut causes = Causes { phrases: search.sources, are_guessed: search.has_guessed };
    if causes.phrases.is_empty() && search.seen.len() < MOST_STEPS {
        if matches!(domain, Domain::Sign | Domain::Congruence) {
            let phrase = "the chosen domain, which keeps no such bound".to_owned();
            return Causes { phrases: vec![phrase], are_guessed: false };
        }
        let blamed = cycles::blame(function.file, &search.cycles);
        causes = Causes { are_guessed: causes.are_guessed || blamed.are_guessed, ..blamed };
    }
    causes.phrases.truncate(MOST_CAUSES);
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
    /// Whether it went through memory, or left a function by another call than it came in by.
    has_guessed: bool,
}

impl<'a> Search<'a> {
    fn new(file: &'a AnalyzedFile) -> Self {
        Self {
            file,
            seen: HashSet::new(),
            path: Vec::new(),
            sources: Vec::new(),
            cycles: Vec::new(),
            has_guessed: false,
        }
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

    fn read(&mut self, function: AnalyzedFunction, expr: ExprId, side: Side) {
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
        if let Some(why) = super::unknown_caller(function) {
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

                Unbounded, perhaps because of `input` (line 4).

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

                Unbounded, perhaps because of `input` (line 2).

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

                Unbounded, perhaps because of `input` (line 2).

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

    #[test]
    fn a_comparison_does_not_outgrow_64_bits() {
        check_hover(
            "// tip: domain=sign\nmain() { var x, y; x = 0; $y = x == 0; return y; }",
            expect![[r#"
                ```text
                y ∈ [1, +∞]
                ```

                Its sign is positive.

                No upper bound because of the chosen domain, which keeps no such bound.
            "#]],
        );
    }

    #[test]
    fn only_the_bounds_of_a_factor_that_matter_are_followed() {
        check_hover(
            "main(n) {\n  var x;\n  x = input;\n  if (x > 5 or n < 1) error 0;\n  return x $* n;\n}",
            expect![[r#"
                ```text
                x * n ∈ [-∞, +∞]
                ```

                No lower bound because of `input` (line 3) and the parameter `n` of `main`.

                No upper bound because of the parameter `n` of `main`.
            "#]],
        );
    }

    #[test]
    fn a_source_behind_another_call_is_only_a_guess() {
        check_hover(
            "same(v) { return v; }\nmain(n) { output same(input); return same$(n); }",
            expect![[r#"
                ```text
                same(n) ∈ [-∞, +∞]
                same(n) = n
                ```

                Unbounded, perhaps because of `input` (line 2) and the parameter `n` of `main`.
            "#]],
        );
    }
}
