//! What the analysis finds, as plain data that names no abstract domain.

use tip_absint::Scalar;
use tip_lang::{CheckSite, ExprId, FunctionId, LocalId, Name, Span};

/// A set of integers that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    /// The lower bound, or `None` for -∞.
    pub lo: Option<i64>,
    /// The upper bound, or `None` for +∞.
    pub hi: Option<i64>,
    /// `(m, r)` with `m >= 2`, when every member is `r` modulo `m` and there are several.
    pub congruence: Option<(i64, i64)>,
    /// Whether 0 lies between the bounds and yet is no member.
    pub skips_zero: bool,
}

impl From<Scalar> for Range {
    /// Bounds beyond 64 bits round outward.
    fn from(scalar: Scalar) -> Self {
        let (bounds, class) = (scalar.interval(), scalar.congruence());
        let lo = i64::try_from(bounds.lo().min(i64::MAX.into())).ok();
        let hi = i64::try_from(bounds.hi().max(i64::MIN.into())).ok();
        let congruence =
            i64::try_from(class.modulus()).ok().zip(i64::try_from(class.residue()).ok());
        Self {
            lo,
            hi,
            congruence: congruence.filter(|class| class.0 >= 2),
            skips_zero: bounds.contains(0) && !scalar.contains(0),
        }
    }
}

/// What an expression or a variable can hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value {
    /// The integers, if it can be an integer.
    pub integer: Option<Range>,
    /// The lengths, if it can be an array.
    pub length: Option<Range>,
    /// Whether it can be `null`.
    pub null: bool,
    /// Whether it can be a pointer other than `null`.
    pub pointer: bool,
    /// Whether it can be a record.
    pub record: bool,
    /// The functions that it can be, by name.
    pub functions: Vec<Name>,
    /// Whether it can be a function that the analysis cannot name.
    pub unknown_function: bool,
}

impl Value {
    /// A value that covers both, without congruences.
    pub fn or(&self, other: &Self) -> Self {
        let hull = |own: Option<Range>, other: Option<Range>| match (own, other) {
            (Some(own), Some(other)) if own != other => Some(Range {
                lo: own.lo.min(other.lo),
                hi: own.hi.zip(other.hi).map(|(own, other)| own.max(other)),
                congruence: None,
                skips_zero: false,
            }),
            _ => own.or(other),
        };
        let mut functions = [&self.functions[..], &other.functions].concat();
        functions.sort_unstable();
        functions.dedup();
        Self {
            integer: hull(self.integer, other.integer),
            length: hull(self.length, other.length),
            null: self.null || other.null,
            pointer: self.pointer || other.pointer,
            record: self.record || other.record,
            functions,
            unknown_function: self.unknown_function || other.unknown_function,
        }
    }
}

/// How far a subject lies from a variable. An array stands for its length on either side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The variable.
    pub other: LocalId,
    /// Whether the variable is an array, so that the relation is to its length.
    pub other_is_array: bool,
    /// The least that subject minus other can be, when the two ranges alone do not say so.
    pub at_least: Option<i64>,
    /// The most that subject minus other can be, when the two ranges alone do not say so.
    pub at_most: Option<i64>,
}

/// A value with its relations to variables, over all calling contexts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fact {
    /// The value.
    pub value: Value,
    /// Its relations, ordered by variable.
    pub relations: Vec<Relation>,
}

/// What holds just before a loop's test.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invariant {
    /// Every variable that the loop mentions, live or not, in order of declaration.
    pub variables: Vec<(LocalId, Fact)>,
}

/// What the analysis concludes about a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// It cannot fail.
    Safe,
    /// No run gets here.
    Unreachable,
    /// Every run that gets here fails.
    Fails,
    /// It may or may not fail.
    Unproved,
}

/// A check with its verdict over all calling contexts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    /// The operation.
    pub site: CheckSite,
    /// The verdict.
    pub verdict: Verdict,
    /// The index, length, divisor or result that is checked. Where the check can fail, this covers
    /// only the calling contexts in which it can.
    pub operand: Option<Range>,
    /// For an index, the length of the array in the same cases.
    pub length: Option<Range>,
    /// Whether an index or a result can be too small.
    pub below: bool,
    /// Whether an index or a result can be too large.
    pub above: bool,
    /// Whether all doubt comes from text with errors in it, so that a warning would be noise.
    pub blames_broken_code: bool,
}

/// An operand that is of the wrong kind whenever it is evaluated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    /// The operand, or the name of a missing field.
    pub span: Span,
    /// What it has to be, such as "an integer" or "a record with the field `f`".
    pub expected: String,
    /// What it is.
    pub found: Value,
}

/// A budget that ran out, so that a function's results are sound but coarser than asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Limit {
    /// Iteration without widening did not end, so classic widening was used.
    Diverged,
    /// The chosen solver took too many steps, so a cheaper one was used.
    Steps,
    /// Even the cheapest solver took too many steps, so every value is unknown.
    Abandoned,
    /// The function is reached along too many call paths, so its arguments were rounded.
    Contexts,
}

/// One call site of a function, over all contexts of the caller.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The function that holds the call.
    pub caller: FunctionId,
    /// The call expression.
    pub expr: ExprId,
    /// The arguments.
    pub arguments: Vec<Value>,
    /// The result, unless the call never returns.
    pub result: Option<Value>,
    /// The callee's checks that can fail when it is called from here.
    pub doubts: Vec<CheckSite>,
}
