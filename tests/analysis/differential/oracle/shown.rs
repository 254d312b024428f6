//! Collects the claims in what a user reads: hints, hovers and messages.

use tip_analysis::Check;
use tip_ide::{AnalyzedFile, Code, Hover, Witnesses};
use tip_lang::{
    CheckKind, ExprId, ExprKind, Function, FunctionId, LocalId, LoopId, LoopKind, NodeId, NodeKind,
    Span,
};

use super::claims::{
    Bound, Claim, Claims, Measure, Moment, Test, formulas, inequalities, sentence,
};
use super::{Effort, Topic};

/// How a hover without a value says that there is none, of an expression and of a variable.
const NEVER_EVALUATED: &[&str] = &["never has a value", "unreachable"];
const NEVER_NAMED: &[&str] = &["no run"];
const NEVER_STORED: &[&str] = &["no run stores"];

/// What stands for a target whose text may name another place after the store.
const STORED: [&str; 2] = ["stored value", "(stored array)"];

/// The hovers on declarations and loops solve nothing again, so many more of them are read.
const CHEAP_HOVERS_FOR_EACH: usize = 10;

impl Claims {
    pub(super) fn shown_for(file: &AnalyzedFile, effort: &Effort) -> Self {
        let mut claims = Self::default();
        if effort.includes(Topic::Hint) {
            read_hints(file, &mut claims);
        }
        if effort.includes(Topic::Hover) {
            read_hovers(file, effort, &mut claims);
        }
        if effort.includes(Topic::Message) {
            read_diagnostics(file, &mut claims);
        }
        claims
    }
}

/// Reads one text about one function.
struct Reader<'a> {
    claims: &'a mut Claims,
    function: FunctionId,
    code: &'a Function,
    topic: Topic,
    text: &'a str,
}

impl Reader<'_> {
    fn add(&mut self, moment: Moment, tests: impl IntoIterator<Item = (Measure, Test)>) {
        for (measure, test) in tests {
            let is_about_some_calls = self.text.split('`').step_by(2).any(|it| it.contains("call"));
            let (topic, text) = (self.topic, self.text.into());
            let claim = Claim { topic, text, measure, test, is_about_some_calls };
            self.claims.add(self.function, moment, claim);
        }
    }

    fn deny(&mut self, moment: Moment) {
        self.add(moment, [(Measure::Integer, Test::Never)]);
    }

    fn formulas(&mut self, moment: Moment, subject: &str) {
        self.add(moment, formulas(self.text, subject, self.code));
    }

    fn invariant(&mut self, id: LoopId) {
        for (index, local) in self.code.locals.iter().enumerate() {
            self.formulas(Moment::Head(id, LocalId::new(index)), &local.name);
        }
    }

    /// What is said of a statement or a header at the end of its line.
    fn hint(&mut self, node: NodeId) {
        let code = self.code;
        match (&code[node].kind, code.cfg.target(node)) {
            (_, Some(target)) => {
                for name in STORED.into_iter().chain([code.source(code[target].span)]) {
                    self.formulas(Moment::Written(target), name);
                }
            }
            (NodeKind::Branch(_), _) => self.invariant(code[node].in_loop.expect("it is a loop")),
            (&NodeKind::Return(result), _) => {
                let tests = formulas(&format!("result {}", self.text), "result", code);
                self.add(Moment::Read(result), tests);
                // This is its name where a variable is called `result`.
                self.formulas(Moment::Read(result), "return");
            }
            _ => {
                for (index, local) in code.locals[..code.parameter_count].iter().enumerate() {
                    self.formulas(Moment::Passed(LocalId::new(index)), &local.name);
                }
            }
        }
    }

    /// What is said of the operand of a check, and of the array of an index.
    fn check(&mut self, check: &Check) {
        let (code, site) = (self.code, check.site);
        let about = |span: Span, measure: Measure| {
            let tests = sentence(self.text, code.source(span), code);
            tests.into_iter().filter(move |it| it.0 == measure)
        };
        let tests: Vec<_> = match (site.kind, site.expr.map(|expr| &code[expr].kind)) {
            (CheckKind::Overflow, _) => about(site.span, Measure::Integer).collect(),
            (_, Some(&ExprKind::Index(array, index))) => about(code[index].span, Measure::Integer)
                .chain(about(code[array].span, Measure::Length))
                .collect(),
            (_, Some(&ExprKind::Fill(operand, _) | &ExprKind::Binary(_, _, operand))) => {
                about(code[operand].span, Measure::Integer).collect()
            }
            _ => Vec::new(),
        };
        self.add(Moment::Checked(site.operator, site.kind), tests);
    }

    /// A hover on an expression, with its formulas as the text.
    fn expression(&mut self, expr: ExprId, hover: &Hover) {
        let code = self.code;
        let node = code.cfg.node_ids().find(|&node| code.cfg.target(node) == Some(expr));
        let moment = if node.is_some() { Moment::Written(expr) } else { Moment::Read(expr) };
        let source = code.source(code[expr].span);
        self.formulas(moment, source);
        self.formulas(moment, &format!("({source})"));
        for name in STORED {
            self.formulas(moment, name);
        }

        let notes = hover.notes.join("\n");
        let mut reader = Reader { text: &notes, claims: self.claims, ..*self };
        reader.add(moment, machine_type(&notes));
        // The type of a counter must hold its last value too.
        if let Some(NodeKind::ForStart(id)) = node.map(|node| &code[node].kind)
            && let Some(local) = code.local_of(expr)
        {
            reader.add(Moment::Head(*id, local), machine_type(&notes));
        }
        if denies(hover, NEVER_EVALUATED) {
            reader.deny(Moment::Found(expr));
        }
        if denies(hover, NEVER_STORED) {
            reader.deny(Moment::Written(expr));
        }
    }

    /// A hover on the declaration of a variable is about each place that names it.
    fn variable(&mut self, local: LocalId, hover: &Hover) {
        let code = self.code;
        for expr in (0..code.exprs.len()).map(ExprId::new) {
            if code.local_of(expr) == Some(local) {
                for moment in [Moment::Read(expr), Moment::Written(expr)] {
                    self.formulas(moment, &code[local].name);
                    denies(hover, NEVER_NAMED).then(|| self.deny(moment));
                }
            }
        }
        for (index, each) in code.cfg.loops.iter().enumerate() {
            if matches!(each.kind, LoopKind::Range(it) if code.local_of(it.target) == Some(local)) {
                self.formulas(Moment::Head(LoopId::new(index), local), &code[local].name);
            }
        }
    }
}

fn denies(hover: &Hover, denials: &[&str]) -> bool {
    let last = hover.notes.last().map(|note| note.to_lowercase()).unwrap_or_default();
    hover.facts.is_empty() && denials.iter().any(|denial| last.contains(denial))
}

/// The range of the first type such as `u8` that a text names.
fn machine_type(text: &str) -> Vec<(Measure, Test)> {
    let mut named = text.lines().filter(|line| line.contains("type")).flat_map(|it| it.split('`'));
    let range = named.find_map(|name| match name.split_at_checked(1)? {
        ("u", bits @ ("8" | "16" | "32" | "64")) => Some((0, 1_i128 << bits.parse::<u32>().ok()?)),
        ("i", bits @ ("8" | "16" | "32" | "64")) => {
            let half = 1_i128 << (bits.parse::<u32>().ok()? - 1);
            Some((-half, half))
        }
        _ => None,
    });
    let tests = range.map(|(lo, end)| {
        [Test::AtLeast(Bound(Vec::new(), lo)), Test::AtMost(Bound(Vec::new(), end - 1))]
    });
    tests.into_iter().flatten().map(|test| (Measure::Integer, test)).collect()
}

/// A line with several statements has one hint for them all, and is left out.
fn read_hints(file: &AnalyzedFile, claims: &mut Claims) {
    let (program, text) = (&file.program, file.program.text());
    let mut hinted = Vec::new();
    for function in program.function_ids() {
        let code = &program[function];
        for node in code.cfg.node_ids() {
            let is_head = code[node].in_loop.is_some_and(|id| code[id].head == node);
            let span = match code[node].kind {
                NodeKind::Entry => code.header,
                NodeKind::Assign { .. } | NodeKind::Increment { .. } | NodeKind::Return(_) => {
                    code[node].span
                }
                NodeKind::Branch(_) if is_head => code[node].span,
                NodeKind::ForStart(_) | NodeKind::ForTest(_) if code.cfg.target(node).is_some() => {
                    code[node].span
                }
                _ => continue,
            };
            hinted.push((text.byte_to_line(program.range(function, span).end), function, node));
        }
    }
    hinted.sort_unstable();
    let lines: Vec<_> = hinted.chunk_by(|one, other| one.0 == other.0).collect();
    for hint in file.hints(0..text.len_bytes()) {
        let line = lines.binary_search_by_key(&text.byte_to_line(hint.offset), |it| it[0].0);
        if let Ok(&[(_, function, node)]) = line.map(|index| lines[index]) {
            let text = &format!("{}\n{}", hint.label, hint.tooltip);
            Reader { claims, function, code: &program[function], topic: Topic::Hint, text }
                .hint(node);
        }
    }
}

fn read_hovers(file: &AnalyzedFile, effort: &Effort, claims: &mut Claims) {
    let program = &file.program;
    for (function, span) in cursors(file, effort) {
        let Some(hover) = file.hover(program.range(function, span).start) else { continue };
        let (code, text) = (&program[function], &hover.facts.join("\n"));
        let is_about = |span: Span| program.range(function, span) == hover.range;
        let mut reader = Reader { claims, function, code, topic: Topic::Hover, text };
        if let Some(index) = code.exprs.iter().position(|it| is_about(it.span)) {
            if !matches!(code.exprs[index].kind, ExprKind::Global(_)) {
                reader.expression(ExprId::new(index), &hover);
            }
        } else if let Some(index) = code.cfg.loops.iter().position(|it| is_about(it.keyword)) {
            reader.invariant(LoopId::new(index));
            reader.add(Moment::Head(LoopId::new(index), LocalId::new(0)), inequalities(text, code));
            denies(&hover, NEVER_EVALUATED)
                .then(|| reader.deny(Moment::Reached(code.cfg.loops[index].head)));
        } else if let Some(index) = code.locals.iter().position(|it| is_about(it.span)) {
            match LocalId::new(index) {
                local if index >= code.parameter_count => reader.variable(local, &hover),
                local => reader.formulas(Moment::Passed(local), &code[local].name),
            }
        }

        // A division has two checks, and one note on each.
        let checks = file.analysis.report(function).checks.iter();
        for check in checks.filter(|check| check.site.operator == span) {
            for text in &hover.notes {
                Reader { claims, function, code, topic: Topic::Message, text }.check(check);
            }
        }
    }
}

/// Where to hover. Targets and the operands of `&` are not simply read, so they are favoured.
fn cursors(file: &AnalyzedFile, effort: &Effort) -> Vec<(FunctionId, Span)> {
    let (mut random, mut chosen) = (fastrand::Rng::with_seed(effort.seed), Vec::new());
    let (mut usual, mut unusual, mut cheap) = (Vec::new(), Vec::new(), Vec::new());
    for function in file.program.function_ids() {
        let code = &file.program[function];
        let of_lead =
            |span: Span| effort.lead.as_ref().is_some_and(|it| it.subject == code.source(span));
        for expr in &code.exprs {
            let is_lead = of_lead(expr.span) || of_lead(expr.operator);
            if is_lead { &mut chosen } else { &mut usual }.push((function, expr.operator));
            if let ExprKind::AddressOf(place) = expr.kind {
                unusual.push((function, code[place].operator));
            }
        }
        for each in &code.cfg.loops {
            let node = NodeId::new(each.head.index() - 1);
            let targets = [each.head, node].into_iter().filter_map(|node| code.cfg.target(node));
            unusual.extend(targets.map(|target| (function, code[target].operator)));
        }
        cheap.extend(code.cfg.loops.iter().map(|it| (function, it.keyword)));
        cheap.extend(code.locals.iter().map(|it| (function, it.span)));
    }
    let (half, many) = (effort.hovers / 2, effort.hovers * CHEAP_HOVERS_FOR_EACH);
    for (mut group, count) in [(usual, half), (unusual, half), (cheap, many)] {
        random.shuffle(&mut group);
        chosen.extend(group.into_iter().take(count));
    }
    chosen
}

fn read_diagnostics(file: &AnalyzedFile, claims: &mut Claims) {
    let program = &file.program;
    for diagnostic in file.diagnostics(&Witnesses::default()) {
        let Some(function) = program.function_at(diagnostic.range.start) else { continue };
        let (code, text) = (&program[function], &diagnostic.message);
        let mut reader = Reader { claims, function, code, topic: Topic::Message, text };
        for check in &file.analysis.report(function).checks {
            let is_meant = program.range(function, check.site.span) == diagnostic.range;
            if is_meant && Code::from(check.site.kind) == diagnostic.code {
                reader.check(check);
            }
        }
        for node in code.cfg.node_ids().filter(|_| diagnostic.code == Code::Unreachable) {
            let range = program.range(function, code[node].span);
            // The header of a `for` loop is several nodes, of which the first ones may be reached.
            let is_header = matches!(code[node].kind, NodeKind::ForStart(_) | NodeKind::ForTest(_));
            let first = diagnostic.range.start + usize::from(is_header);
            if first <= range.start && range.end <= diagnostic.range.end {
                reader.deny(Moment::Reached(node));
            }
        }
    }
}
