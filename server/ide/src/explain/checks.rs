//! Says in one sentence, with the numbers, why a check fails, what could not be shown of it, or
//! why it is safe.
//!
//! The numbers always cover every call of the function, as those of hints and hover do.

use tip_analysis::{Check, Range, Relation, Verdict, Witness};
use tip_lang::interpreter::FaultKind;
use tip_lang::{CheckKind, CheckSite, ExprId, ExprKind, Function, LoopKind};

use super::bounds::symbolic_interval;
use crate::file::AnalyzedFunction;
use crate::kinds::{Kind, Operand};
use crate::notation::{constant, counted, interval, of_width};
use crate::text::join_words;

/// The index, length, divisor or pointer that a check is about.
pub(crate) fn checked_operand(function: &Function, site: CheckSite) -> Option<ExprId> {
    match (site.kind, &function[site.expr?].kind) {
        (CheckKind::Index, ExprKind::Index(_, operand))
        | (CheckKind::Length, ExprKind::Fill(operand, _))
        | (CheckKind::Division, ExprKind::Binary(_, _, operand))
        | (CheckKind::Dereference, ExprKind::Deref(operand) | ExprKind::DerefPath(operand, _)) => {
            Some(*operand)
        }
        _ => None,
    }
}

/// The array of an index check.
pub(crate) fn indexed_array(function: &Function, site: CheckSite) -> Option<ExprId> {
    match function[site.expr?].kind {
        ExprKind::Index(array, _) => Some(array),
        _ => None,
    }
}

/// Whether the array of an index check may be a `null` that the program made.
fn may_index_null(function: AnalyzedFunction, site: CheckSite) -> bool {
    let operands = function.report.null_operands();
    indexed_array(&function, site).is_some_and(|array| operands.binary_search(&array).is_ok())
}

/// Whether nothing is in doubt of an index check but that its array may be `null`.
pub(crate) fn doubts_only_null(check: &Check) -> bool {
    check.site.kind == CheckKind::Index
        && check.verdict == Verdict::Unproved
        && !(check.below || check.above)
}

/// Whether a run stopped because an operand was `null` where another kind is needed.
pub(crate) fn met_null(witness: &Witness) -> bool {
    matches!(witness.fault, FaultKind::WrongKind { .. })
}

/// What a run has shown of a check.
pub(crate) fn describe_failure(function: AnalyzedFunction, check: &Check, run: &Witness) -> String {
    if met_null(run) {
        return format!("{} can be null", Wording::new(function, check).array());
    }
    describe_fault(function, check)
}

/// The fact that could not be shown of an unproved check, and then what is known.
pub(crate) fn describe_doubt(function: AnalyzedFunction, check: &Check) -> String {
    let it = Wording::new(function, check);
    let known = match check.site.kind {
        _ if doubts_only_null(check) => None,
        CheckKind::Index => {
            let size = it.size().filter(|_| check.above).or_else(|| {
                may_index_null(function, check.site).then(|| format!("{} may be null", it.array()))
            });
            let parts: Vec<_> = it.known_of_operand().into_iter().chain(size).collect();
            if parts.is_empty() { None } else { Some(parts.join(", and ")) }
        }
        CheckKind::Length | CheckKind::Division => it.known_of_operand(),
        CheckKind::Overflow => Some(format!("it {}, and {}", it.excess(), it.width())),
        CheckKind::Dereference | CheckKind::Error => None,
    };
    let known = known.map(|known| format!(": {known}")).unwrap_or_default();
    format!("could not show that {}{known}", it.goal())
}

/// What is wrong at a check that always fails, or that a run has failed.
pub(crate) fn describe_fault(function: AnalyzedFunction, check: &Check) -> String {
    let it = Wording::new(function, check);
    let is_certain = check.verdict == Verdict::Fails;
    match check.site.kind {
        CheckKind::Index => it.bad_index(),
        CheckKind::Length if is_certain => it.negative_operand(),
        CheckKind::Length => format!("{}, and can be negative", it.operand()),
        CheckKind::Division if is_certain => it.operand(),
        CheckKind::Division => format!("{}, and can be 0", it.operand()),
        CheckKind::Dereference if is_certain => it.no_pointer(),
        CheckKind::Dereference => format!("{} can be null", it.pointer()),
        CheckKind::Overflow => format!("{} {}, but {}", it.subject(), it.excess(), it.width()),
        CheckKind::Error => "a run reaches this `error`".to_owned(),
    }
}

/// Why a safe check cannot fail, in the runs in which its [`Provisos`](super::Provisos) hold.
pub(crate) fn describe_proof(function: AnalyzedFunction, check: &Check) -> String {
    let it = Wording::new(function, check);
    match check.site.kind {
        CheckKind::Index => {
            let size = match it.length.and_then(constant) {
                Some(length) => format!("has {}", counted(length, "element")),
                None => "is always long enough".to_owned(),
            };
            format!("{}, and {} {size}", it.operand(), it.array())
        }
        CheckKind::Length | CheckKind::Division if it.range.and_then(constant).is_some() => {
            it.operand()
        }
        CheckKind::Length => format!("{}, so it is never negative", it.operand()),
        CheckKind::Division => format!("{}, and never 0", it.operand()),
        CheckKind::Dereference => format!("{} is never null", it.pointer()),
        CheckKind::Overflow => format!("{}, and {}", it.operand(), it.width()),
        CheckKind::Error => "no run fails here".to_owned(),
    }
}

/// The phrases that sentences about one check are made of.
struct Wording<'a> {
    function: AnalyzedFunction<'a>,
    check: &'a Check,
    operand: Option<ExprId>,
    array: Option<ExprId>,
    /// The integers of the operand, and what makes a sentence with them true of its other kinds.
    range: Option<Range>,
    operand_or_else: String,
    /// The same for the lengths of the array.
    length: Option<Range>,
    array_or_else: String,
}

impl<'a> Wording<'a> {
    fn new(function: AnalyzedFunction<'a>, check: &'a Check) -> Self {
        let operand = checked_operand(&function, check.site);
        let array = indexed_array(&function, check.site);
        let numbers = |expr: Option<ExprId>, needed: Kind, of_check: Option<Range>| {
            let value = expr.and_then(|expr| Operand::read(function, expr, needed));
            let or_else = value.as_ref().map(Operand::or_else).unwrap_or_default();
            match check.verdict {
                // An unproved check has the numbers of only those calls in which it is in doubt.
                Verdict::Unproved => (value.and_then(|it| it.range_if_right()), or_else),
                // A proof starts with its provisos.
                Verdict::Safe => (of_check, String::new()),
                Verdict::Fails | Verdict::Unreachable => (of_check, or_else),
            }
        };
        let (range, operand_or_else) = numbers(operand, Kind::Integer, check.operand);
        let (length, array_or_else) = numbers(array, Kind::Array, check.length);
        Self { function, check, operand, array, range, operand_or_else, length, array_or_else }
    }

    /// What has to hold for the check to pass: "`i < #a`".
    fn goal(&self) -> String {
        let Self { function, check, .. } = self;
        let [operand, array] =
            [self.operand, self.array].map(|it| it.map(|it| function.term(it)).unwrap_or_default());
        match check.site.kind {
            _ if doubts_only_null(check) => format!("{} is not null", self.array()),
            CheckKind::Index if !check.above => format!("`{operand} ≥ 0`"),
            CheckKind::Index if operand == "0" => format!("{} is not empty", self.array()),
            CheckKind::Index if check.below => format!("`0 ≤ {operand} < #{array}`"),
            CheckKind::Index => format!("`{operand} < #{array}`"),
            CheckKind::Length => format!("`{operand} ≥ 0`"),
            CheckKind::Division => format!("`{operand} ≠ 0`"),
            CheckKind::Dereference => format!("{} is not null", self.pointer()),
            CheckKind::Overflow => format!("{} fits", self.subject()),
            CheckKind::Error => "no run reaches this `error`".to_owned(),
        }
    }

    fn bad_index(&self) -> String {
        let index = self.operand();
        let is_fixed = self.length.and_then(constant).is_some();
        let is_negative = self.range.is_some_and(|range| range.hi.is_some_and(|hi| hi < 0));
        match self.size() {
            Some(size) if is_fixed => format!("{index}, but {size}"),
            _ if is_negative => self.negative_operand(),
            _ if !self.check.above => format!("{index}, and can be negative"),
            _ => format!("{index}, but it must be below the length of {}", self.array()),
        }
    }

    /// The operand with its role and its range: "index `i` is in [0, 10]".
    fn operand(&self) -> String {
        format!("{} {}", self.subject(), self.values().as_deref().unwrap_or("has no known range"))
    }

    /// The same where all its integers are negative, which its other kinds are not.
    fn negative_operand(&self) -> String {
        match (self.integers(), self.operand_or_else.strip_prefix(" or ")) {
            (Some(integers), Some(other_kinds)) => {
                format!("{} {integers}, which is negative, or {other_kinds}", self.subject())
            }
            _ => format!("{}, which is negative", self.operand()),
        }
    }

    /// The operand with its range, unless the source says as much or nothing is known.
    fn known_of_operand(&self) -> Option<String> {
        let is_unbounded = |range: Range| (range.lo, range.hi) == (None, None);
        let is_plain = self.is_literal() || self.range.is_none();
        let is_vague = self.range.is_some_and(is_unbounded) && self.relation().is_none();
        match self.subject() {
            _ if is_plain => None,
            subject if is_vague => Some(format!("no bound is known for {subject}")),
            _ => Some(self.operand()),
        }
    }

    /// "index `i`", or "the index" for a literal.
    fn subject(&self) -> String {
        let role = match self.check.site.kind {
            CheckKind::Index => "index",
            CheckKind::Length => "length",
            CheckKind::Division => "divisor",
            _ => return self.result(),
        };
        match self.operand.filter(|_| !self.is_literal()) {
            Some(operand) => format!("{role} {}", self.function.quote(self.function[operand].span)),
            None => format!("the {role}"),
        }
    }

    /// What an overflow check is about: an operation, an `x++` or the step of a `for` loop.
    fn result(&self) -> String {
        let (function, site) = (self.function, self.check.site);
        let counter = function.cfg.loops.iter().find_map(|it| match it.kind {
            LoopKind::Range(range) if range.operator == site.operator => Some(range.target),
            _ => None,
        });
        if let Some(counter) = counter {
            return format!("the next value of {}", function.quote(function[counter].span));
        }
        // The span of a statement has its `;`.
        let operation = if site.expr.is_some() { site.span } else { site.span.to(site.operator) };
        format!("the result of {}", function.quote(operation))
    }

    fn is_literal(&self) -> bool {
        let written = self.operand.zip(self.range.and_then(constant));
        written.is_some_and(|(expr, value)| self.function.excerpt(expr) == value.to_string())
    }

    fn values(&self) -> Option<String> {
        Some(self.integers()? + &self.operand_or_else)
    }

    fn integers(&self) -> Option<String> {
        let (range, relation) = (self.range?, self.relation());
        Some(match constant(range) {
            Some(constant) => format!("is {constant}"),
            None => {
                format!("is in {}", symbolic_interval(&self.function, range, relation.as_slice()))
            }
        })
    }

    /// How an index relates to the length of its array, where that length varies.
    fn relation(&self) -> Option<Relation> {
        let array = self.function.local_of(self.array?)?;
        // A call in the index may leave another array in the variable than the one that is indexed.
        let mut has_call = false;
        self.function.walk(self.operand?, |expr| {
            has_call |= matches!(self.function[expr].kind, ExprKind::Call(..));
        });
        if self.length.and_then(constant).is_some()
            || (has_call && self.function[array].address_taken)
        {
            return None;
        }
        let relations = &self.function.report.details().read(self.operand?)?.relations;
        relations.iter().copied().find(|relation| relation.other == array)
    }

    fn array(&self) -> String {
        let quote = |array: ExprId| self.function.quote(self.function[array].span);
        self.array.map_or_else(|| "the array".to_owned(), quote)
    }

    /// "`a` has 1 to 9 elements", unless nothing is known of its length.
    fn size(&self) -> Option<String> {
        let (array, length) = (self.array(), self.length?);
        let size = match (length.lo.unwrap_or(0), length.hi) {
            (0, None) => return None,
            (0, Some(0)) => format!("{array} is empty"),
            (lo, Some(hi)) if lo == hi => format!("{array} has {}", counted(lo, "element")),
            (lo, Some(hi)) => format!("{array} has {lo} to {hi} elements"),
            (lo, None) => format!("{array} has at least {}", counted(lo, "element")),
        };
        Some(size + &self.array_or_else)
    }

    fn pointer(&self) -> String {
        let Self { function, check, .. } = self;
        match check.site.expr.map(|expr| &function[expr].kind) {
            Some(&ExprKind::Deref(operand)) => function.quote(function[operand].span),
            _ => format!("the pointer in {}", function.quote(check.site.span)),
        }
    }

    /// All that the operand of a `*` can be, where it is never a pointer.
    fn no_pointer(&self) -> String {
        let Self { function, check, .. } = *self;
        let read = |operand| Some((operand, function.report.details().read(operand)?));
        let kinds = self.operand.and_then(read).map(|(it, fact)| (it, Kind::all_of(&fact.value)));
        let is_path = |expr: ExprId| matches!(function[expr].kind, ExprKind::DerefPath(..));
        match kinds {
            // In `*r.f` with a record for `r`, the `*` applies to a field.
            Some((operand, kinds))
                if !(kinds.contains(&Kind::Record) && check.site.expr.is_some_and(is_path)) =>
            {
                let names: Vec<_> = kinds.into_iter().map(Kind::name).collect();
                format!(
                    "{} is {}",
                    function.quote(function[operand].span),
                    join_words(&names, "or")
                )
            }
            _ => format!(
                "the `*` in {} may find null, and never finds a pointer",
                function.quote(check.site.span)
            ),
        }
    }

    /// The bounds of a result that lie beyond the width. They hold in the other calls too, where
    /// the result fits.
    fn excess(&self) -> String {
        let Check { operand, below, above, verdict, .. } = *self.check;
        match operand.map(|range| (range, range.lo, range.hi)) {
            Some((range, Some(lo), _)) if verdict == Verdict::Fails && range.hi == Some(lo) => {
                format!("is {lo}")
            }
            Some((range, ..)) if verdict == Verdict::Fails || (below && above) => {
                format!("is in {}", interval(range))
            }
            Some((_, Some(lo), _)) if below => format!("is at least {lo}"),
            Some((_, _, Some(hi))) if above => format!("is at most {hi}"),
            _ => format!("has no known {} bound", if below { "lower" } else { "upper" }),
        }
    }

    fn width(&self) -> String {
        let bits = self.function.file.settings.analysis.int_bits.unwrap_or(i64::BITS);
        format!("{bits} bits hold {}", interval(of_width(bits)))
    }
}
