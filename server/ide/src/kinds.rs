//! The ways in which wording may look at a value. None gives the numbers of one kind without the
//! other kinds that the value can be of, so that no sentence takes a part for the whole.

use tip_analysis::{Range, Value};
use tip_lang::{BinaryOp, ExprId, ExprKind};

use crate::file::AnalyzedFunction;
use crate::text::join_words;

/// A kind of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    Integer,
    Array,
    Pointer,
    Record,
    Function,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Integer => "an integer",
            Self::Array => "an array",
            Self::Pointer => "a pointer",
            Self::Record => "a record",
            Self::Function => "a function",
        }
    }

    /// Every kind that a value can be of.
    pub(crate) fn all_of(value: &Value) -> Vec<Self> {
        let kinds = [
            (Self::Null, value.null),
            (Self::Integer, value.integer.is_some()),
            (Self::Array, value.length.is_some()),
            (Self::Pointer, value.pointer),
            (Self::Record, value.record),
            (Self::Function, value.unknown_function || !value.functions.is_empty()),
        ];
        kinds.into_iter().filter(|(_, can_be)| *can_be).map(|(kind, _)| kind).collect()
    }
}

/// A value where one kind is needed.
pub(crate) struct Operand {
    pub(crate) needed: Kind,
    /// The integers or the lengths, if that kind has any and the value can be of it.
    range: Option<Range>,
    others: Vec<Kind>,
    is_unknown: bool,
}

impl Operand {
    pub(crate) fn new(value: &Value, needed: Kind) -> Self {
        let range = match needed {
            Kind::Integer => value.integer,
            Kind::Array => value.length,
            _ => None,
        };
        let mut others = Kind::all_of(value);
        others.retain(|&kind| kind != needed);
        Self { needed, range, others, is_unknown: value.unknown_function }
    }

    /// The value of an expression, unless no run evaluates it.
    pub(crate) fn read(function: AnalyzedFunction, expr: ExprId, needed: Kind) -> Option<Self> {
        Some(Self::new(&function.report.details().read(expr)?.value, needed))
    }

    /// The integers or lengths in the runs that get past the operation. A sentence with these needs
    /// [`Self::or_else`], or has to say that it is only about those runs.
    pub(crate) fn range_if_right(&self) -> Option<Range> {
        self.range
    }

    /// Whether it can be of no other kind.
    pub(crate) fn is_right(&self) -> bool {
        self.others.is_empty()
    }

    /// The other kinds, such as "null or an integer", if the program gives a reason to expect any.
    /// An unknown argument gives none.
    pub(crate) fn suspected_kinds(&self) -> Option<String> {
        let names: Vec<_> = self.others.iter().map(|kind| kind.name()).collect();
        (!names.is_empty() && !self.is_unknown).then(|| join_words(&names, "or"))
    }

    /// What has to follow "is in [0, 9]" or "has 3 elements" to make that true.
    pub(crate) fn or_else(&self) -> String {
        match self.suspected_kinds() {
            _ if self.is_right() => String::new(),
            Some(kinds) => format!(" or is {kinds}"),
            None => format!(" if it is {}", self.needed.name()),
        }
    }
}

/// The operands of an expression that can be of a kind that stops the run, each with its value.
pub(crate) fn doubtful_operands(
    function: AnalyzedFunction,
    expr: ExprId,
) -> Vec<(ExprId, Operand)> {
    let needs = match function[expr].kind {
        ExprKind::Index(array, index) => vec![(array, Kind::Array), (index, Kind::Integer)],
        ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => Vec::new(),
        ExprKind::Binary(_, left, right) => vec![(left, Kind::Integer), (right, Kind::Integer)],
        ExprKind::Negate(operand)
        | ExprKind::Not(operand)
        | ExprKind::Fill(operand, _)
        | ExprKind::Conditional(operand, ..) => vec![(operand, Kind::Integer)],
        ExprKind::Length(array) => vec![(array, Kind::Array)],
        ExprKind::Deref(pointer) => vec![(pointer, Kind::Pointer)],
        ExprKind::Field(record, _) => vec![(record, Kind::Record)],
        ExprKind::Call(callee, _) => vec![(callee, Kind::Function)],
        _ => Vec::new(),
    };
    needs.into_iter().filter_map(|(operand, kind)| doubtful(function, operand, kind)).collect()
}

/// The same for a test and for everything in it.
pub(crate) fn doubtful_in_test(function: AnalyzedFunction, test: ExprId) -> Vec<(ExprId, Operand)> {
    let mut operands = Vec::from_iter(doubtful(function, test, Kind::Integer));
    function.walk(test, |expr| operands.extend(doubtful_operands(function, expr)));
    operands
}

pub(crate) fn doubtful(
    function: AnalyzedFunction,
    expr: ExprId,
    needed: Kind,
) -> Option<(ExprId, Operand)> {
    let operand = Operand::read(function, expr, needed)?;
    (!operand.is_right()).then_some((expr, operand))
}

/// The integers of an expression in the runs that compute with it, for reasoning and not for show.
pub(crate) fn integers_of(function: AnalyzedFunction, expr: ExprId) -> Option<Range> {
    Operand::read(function, expr, Kind::Integer)?.range
}
