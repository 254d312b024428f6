//! Watches a run, and compares each event with the analysis and with the claims made of it.

use tip_analysis::{Call, Fact, FunctionReport, Range, Verdict};
use tip_ide::AnalyzedFile;
use tip_lang::interpreter::{CheckEvent, Locals, Observer, Value};
use tip_lang::{
    Cfg, CheckKind, ExprId, ExprKind, Function, FunctionId, LocalId, LoopId, LoopKind, NodeId,
    NodeKind, Span,
};

use super::claims::{Claim, Claims, Measure, Moment};
use super::frames::Frames;
use super::{Coverage, Lie, Topic};

pub(super) struct Watcher<'a> {
    file: &'a AnalyzedFile,
    claims: &'a Claims,
    coverage: &'a mut Coverage,
    /// The call sites of each function.
    calls: Vec<Vec<Call>>,
    frames: Frames,
    /// Whether the run starts at a function that only dead or broken code may call.
    may_be_guessed: bool,
    /// An operand that was just evaluated, and is said to stop every run.
    fatal_operand: Option<(FunctionId, Span)>,
    lie: Option<Lie>,
}

impl Observer for Watcher<'_> {
    const WANTS_DEFINITIONS: bool = true;

    fn node(&mut self, function: FunctionId, node: NodeId) {
        let (code, report) = (self.code(function), self.report(function));
        self.go_on();
        let at = (function, code[node].span);
        self.require(Topic::Reachability, report.is_reachable(node), at, || "was reached".into());
        self.test_claims(at, Moment::Reached(node), None);
        if node == Cfg::ENTRY {
            self.frames.enter(code);
            for local in (0..code.parameter_count).map(LocalId::new) {
                let value = self.frames.get(code, local).expect("it was just passed");
                let at = (function, code[local].span);
                self.require_fact(at, report.details().parameter(local), value);
                self.test_claims(at, Moment::Passed(local), Some(value));
            }
        }
    }

    fn branch(&mut self, function: FunctionId, test: NodeId, _: bool) {
        let code = self.code(function);
        self.go_on();
        if let NodeKind::ForTest(id) = code[test].kind
            && let LoopKind::Range(range) = code[id].kind
        {
            self.test_claims(
                (function, code[range.target].span),
                Moment::Found(range.target),
                None,
            );
        }
    }

    fn parameter(&mut self, _: FunctionId, _: LocalId, value: Value) {
        self.frames.pass(value);
    }

    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        let (code, report) = (self.code(function), self.report(function));
        self.go_on();
        let at = (function, code[expr].span);
        match &code[expr].kind {
            &ExprKind::Local(local) => self.frames.set(local, value),
            &ExprKind::AddressOf(place) => {
                self.test_claims((function, code[place].span), Moment::Found(place), None);
            }
            ExprKind::Call(..) => self.require_call(function, expr, value),
            ExprKind::Field(_, field) => {
                let is_missing = report.type_errors.iter().any(|error| error.span == field.span);
                self.require(Topic::Verdict, !is_missing, at, || "has this field".into());
            }
            _ => {}
        }
        self.require_fact(at, report.details().read(expr), value);
        self.test_claims(at, Moment::Found(expr), None);
        self.test_claims(at, Moment::Read(expr), Some(value));
        if report.type_errors.iter().any(|error| error.span == at.1) {
            self.fatal_operand = Some(at);
        }
        if code[code.cfg.exit()].kind == NodeKind::Return(expr) {
            self.frames.leave(function);
        }
    }

    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        let code = self.code(function);
        self.go_on();
        match code.local_of(target) {
            Some(local) => self.frames.set(local, value),
            None => self.frames.write_to_heap(),
        }
        let at = (function, code[target].span);
        self.require_fact(at, self.report(function).details().written(target), value);
        self.test_claims(at, Moment::Found(target), None);
        self.test_claims(at, Moment::Written(target), Some(value));
    }

    fn loop_head(&mut self, function: FunctionId, id: LoopId, locals: Locals<'_>) {
        let code = self.code(function);
        let at = (function, code[id].keyword);
        // The start and the step of a range loop write without telling.
        self.frames.write_to_heap();
        let all = (0..code.locals.len()).map(LocalId::new);
        all.clone().for_each(|local| self.frames.set(local, locals.get(local)));

        let invariant = self.report(function).details().invariant(id);
        self.require(Topic::Value, invariant.is_some(), at, || "has no invariant".into());
        for (local, fact) in invariant.iter().flat_map(|invariant| &invariant.variables) {
            self.require_fact(at, Some(fact), locals.get(*local));
        }
        all.for_each(|local| {
            self.test_claims(at, Moment::Head(id, local), Some(locals.get(local)))
        });
    }

    fn check(&mut self, function: FunctionId, event: CheckEvent) {
        if event.kind == CheckKind::Overflow && self.file.settings.analysis.int_bits.is_none() {
            return;
        }
        let (at, mut checks) = ((function, event.operator), self.report(function).checks.iter());
        let check =
            checks.find(|it| (it.site.operator, it.site.kind) == (event.operator, event.kind));
        // A doubt is described for the real calls, if there are any, and not for guessed ones.
        let may_be_guessed = self.may_be_guessed && !self.calls[function.index()].is_empty();
        let coverage = &mut *self.coverage;
        *if event.passed { &mut coverage.passed_checks } else { &mut coverage.failed_checks } += 1;
        let holds = check.is_some_and(|check| {
            let certain = if event.passed { Verdict::Safe } else { Verdict::Fails };
            let covers =
                |range: Option<Range>, seen: i128| range.is_none_or(|it| contains(it, seen));
            // The numbers of a doubtful check need only cover the calls in which it can fail.
            let has_right_numbers = (event.passed && check.verdict != Verdict::Safe)
                || matches!(event.kind, CheckKind::Dereference | CheckKind::Error)
                || (covers(check.operand, event.operand)
                    && (event.kind != CheckKind::Index
                        || covers(check.length, event.length.into())));
            let has_right_side = event.passed
                || event.kind != CheckKind::Index
                || if event.operand < 0 { check.below } else { check.above };
            [certain, Verdict::Unproved].contains(&check.verdict)
                && (may_be_guessed || (has_right_numbers && has_right_side))
        });
        self.require(Topic::Verdict, holds, at, || format!("saw {event:?}, inferred {check:?}"));

        for claim in self.claims.at(function, Moment::Checked(event.operator, event.kind)) {
            if !(may_be_guessed || (event.passed && claim.is_about_some_calls)) {
                let seen = match claim.measure {
                    Measure::Integer => event.operand,
                    Measure::Length => event.length.into(),
                };
                self.test_claim(at, claim, Some(seen));
            }
        }
    }

    /// The read proves that its definition reaches it, and that the variable was live after that.
    fn variable_read(&mut self, function: FunctionId, expr: ExprId, definition: NodeId) {
        let (code, report) = (self.code(function), self.report(function));
        let (Some(local), dataflow) = (code.local_of(expr), report.dataflow()) else { return };
        let at = (function, code[expr].span);
        let reaches = dataflow.reaching(expr).contains(&definition);
        self.require(Topic::Dataflow, reaches, at, || format!("{definition:?} reached it"));
        let is_live =
            code[definition].successors.iter().any(|&next| dataflow.is_live_before(next, local));
        self.require(Topic::Dataflow, is_live, at, || format!("was live after {definition:?}"));
        let is_unset = definition == Cfg::ENTRY
            && local.index() >= code.parameter_count
            && !code[local].address_taken;
        let is_reported = !is_unset
            || !report.limits.is_empty()
            || dataflow.uninitialized_reads().contains(&expr);
        self.require(Topic::Dataflow, is_reported, at, || "was not assigned".into());
    }
}

/// A span of a function.
type Location = (FunctionId, Span);

impl<'a> Watcher<'a> {
    pub(super) fn new(
        file: &'a AnalyzedFile,
        claims: &'a Claims,
        coverage: &'a mut Coverage,
    ) -> Self {
        let calls = file.program.function_ids().map(|id| file.analysis.calls_to(id)).collect();
        let (frames, may_be_guessed, fatal_operand, lie) = Default::default();
        Self { file, claims, coverage, calls, frames, may_be_guessed, fatal_operand, lie }
    }

    pub(super) fn start_run(&mut self, root: FunctionId) {
        (self.frames, self.fatal_operand) = (Frames::default(), None);
        let (program, name) = (&self.file.program, &self.code(root).name);
        let mut exprs = program.functions().iter().flat_map(|function| &function.exprs);
        self.may_be_guessed = name != "main"
            && exprs.any(|expr| matches!(&expr.kind, ExprKind::Global(it) if it == name));
    }

    /// The first lie of the earliest topic.
    pub(super) fn finish_run(&mut self, was_stopped: bool) -> Option<Lie> {
        self.coverage.runs += 1;
        self.coverage.returned_runs += u64::from(!was_stopped);
        self.lie.take()
    }

    fn code(&self, function: FunctionId) -> &'a Function {
        &self.file.program[function]
    }

    fn report(&self, function: FunctionId) -> &'a FunctionReport {
        self.file.analysis.report(function)
    }

    fn require(&mut self, topic: Topic, holds: bool, at: Location, seen: impl FnOnce() -> String) {
        if !holds && self.lie.as_ref().is_none_or(|known| topic < known.topic) && topic.is_wanted()
        {
            let (program, (function, span)) = (&self.file.program, at);
            let line = program.text().byte_to_line(program.range(function, span).start) + 1;
            let subject = program[function].source(span).to_owned();
            let description = format!("line {line}, `{subject}`: {}", seen());
            self.lie = Some(Lie { subject, ..Lie::new(topic, description) });
        }
    }

    fn go_on(&mut self) {
        if let Some(at) = self.fatal_operand.take() {
            self.require(Topic::Verdict, false, at, || "was of the right kind".into());
        }
    }

    /// No fact means that no run gets there.
    fn require_fact(&mut self, at: Location, fact: Option<&Fact>, seen: Value) {
        self.coverage.values += 1;
        let is_covered = fact.is_some_and(|fact| self.covers(&fact.value, seen));
        self.require(Topic::Value, is_covered, at, || format!("saw {seen:?}, inferred {fact:?}"));

        let code = self.code(at.0);
        // Of a value that can be both, the relations are those of the integer.
        let is_integer = fact.is_some_and(|fact| fact.value.integer.is_some());
        let measure = if is_integer { Measure::Integer } else { Measure::Length };
        let Some(own) = measure.of(seen) else { return };
        for relation in fact.iter().flat_map(|fact| &fact.relations) {
            let Some(other) = self.frames.get(code, relation.other) else { continue };
            self.coverage.relations += 1;
            let measure = if relation.other_is_array { Measure::Length } else { Measure::Integer };
            let holds = measure.of(other).is_some_and(|other| {
                relation.at_least.is_none_or(|least| own - other >= least.into())
                    && relation.at_most.is_none_or(|most| own - other <= most.into())
            });
            self.require(Topic::Relation, holds, at, || {
                let name = &code[relation.other].name;
                format!("saw {seen:?} while `{name}` was {other:?}, inferred {relation:?}")
            });
        }
    }

    fn covers(&self, value: &tip_analysis::Value, seen: Value) -> bool {
        match seen {
            Value::Integer(integer) => value.integer.is_some_and(|it| contains(it, integer.into())),
            Value::Array(array) => {
                value.length.is_some_and(|it| contains(it, array.length().into()))
            }
            Value::Null => value.null,
            Value::Pointer(_) => value.pointer,
            Value::Record(_) => value.record,
            Value::Function(id) => {
                value.unknown_function || value.functions.contains(&self.code(id).name)
            }
        }
    }

    /// A call that has just returned is among its callee's call sites, unless unknown code calls it.
    fn require_call(&mut self, caller: FunctionId, expr: ExprId, result: Value) {
        let Some((callee, arguments)) = self.frames.returned.take() else { return };
        let call =
            self.calls[callee.index()].iter().find(|it| (it.caller, it.expr) == (caller, expr));
        let holds = self.report(callee).is_entry_point
            || call.is_some_and(|call| {
                call.result.as_ref().is_some_and(|value| self.covers(value, result))
                    && call
                        .arguments
                        .iter()
                        .zip(&arguments)
                        .all(|(it, &seen)| self.covers(it, seen))
            });
        if !holds {
            let seen = format!("saw {arguments:?} and {result:?}, inferred {call:?}");
            self.require(Topic::Call, false, (caller, self.code(caller)[expr].span), || seen);
        }
    }

    fn test_claims(&mut self, at: Location, moment: Moment, value: Option<Value>) {
        for claim in self.claims.at(at.0, moment) {
            self.test_claim(at, claim, value.and_then(|value| claim.measure.of(value)));
        }
    }

    fn test_claim(&mut self, at: Location, claim: &Claim, seen: Option<i128>) {
        *match claim.topic {
            Topic::Hint => &mut self.coverage.hints,
            Topic::Hover => &mut self.coverage.hovers,
            _ => &mut self.coverage.messages,
        } += 1;
        let code = self.code(at.0);
        let holds = claim.test.holds(seen, |local| self.frames.get(code, local));
        self.require(claim.topic, holds, at, || {
            let seen = seen.map_or("it".to_owned(), |seen| seen.to_string());
            format!("saw {seen}, against {:?} in {:?}", claim.test, claim.text)
        });
    }
}

fn contains(range: Range, value: i128) -> bool {
    range.lo.is_none_or(|lo| i128::from(lo) <= value)
        && range.hi.is_none_or(|hi| value <= hi.into())
        && range.congruence.is_none_or(|(by, rest)| value.rem_euclid(by.into()) == rest.into())
        && !(range.skips_zero && value == 0)
}
