//! Expressions. Every conversion that C makes is a node.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::ids::{ExprId, LabelId, LocalId, StmtId};
use crate::operator::BinaryOp;
use crate::position::{Name, Origin, Span};
use crate::types::Type;

/// Where a node is written, counted from the start of the declaration that holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// All of it. For a node from a macro's body, that is the macro call.
    pub span: Span,
    /// Its operator, such as the `[` of an index or the `(` of a call. Without one it is `span`.
    pub operator: Span,
    /// Whether it lies wholly inside one macro call, and how.
    pub origin: Origin,
}

/// An expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// What it does.
    pub kind: ExprKind,
    /// Its type. Only a place has qualifiers.
    pub ty: Type,
    /// Where it is. An implicit conversion is where its operand is.
    pub source: Source,
}

/// The kinds of [`Expr`]. An operand is a value, unless it is called a place.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum ExprKind {
    /// A literal, an enumerator or a `sizeof`. The upper half of `unsigned __int128` is negative.
    Int(i128),
    /// A floating literal, rounded to a `double` if its type is wider. With a complex type it is
    /// the imaginary part.
    Float(f64),
    /// The place of a string literal: the bits of each element, with the terminator.
    String(Arc<[u32]>),
    /// The place of a local.
    Local(LocalId),
    /// The place of a variable outside all functions.
    Global(Name),
    /// A function. Its type is the one declared here, which the definition need not share.
    Function(Name),
    /// Runs the initialiser of a nameless local, and is its place.
    CompoundLiteral(LocalId),
    /// The member at `index` of the layout. It is a place if `record` is. `p->m` has a `Deref`.
    Member { record: ExprId, index: u32 },
    /// `*pointer`: a place or a function.
    Deref(ExprId),
    /// The place `pointer[index]`, in whichever order they were written. An array has decayed.
    Index { pointer: ExprId, index: ExprId },
    /// `&`, on a place or a function.
    AddressOf(ExprId),
    /// The operand, converted to the type of this node.
    Convert(Conversion, ExprId),
    /// An operator on one operand.
    Unary(UnaryOp, ExprId),
    /// Two numbers or two pointers of one type. The operands of a shift may differ in type.
    Binary(BinaryOp, ExprId, ExprId),
    /// A pointer plus or minus a number of elements.
    PointerOffset { op: BinaryOp, pointer: ExprId, offset: ExprId },
    /// The number of elements from the second pointer to the first.
    PointerDifference(ExprId, ExprId),
    /// `&&`. Like every condition, each operand is a scalar that is compared with zero.
    And(ExprId, ExprId),
    /// `||`.
    Or(ExprId, ExprId),
    /// `?:`. Without `then`, the condition's own value is converted to the type of this node.
    Conditional { condition: ExprId, then: Option<ExprId>, otherwise: ExprId },
    /// `,`.
    Comma(ExprId, ExprId),
    /// Stores a value of the place's type. A bit-field cuts it, and the result is what was stored.
    Assign { place: ExprId, value: ExprId },
    /// `+=` and its kin, and `++` and `--` with a `value` of 1. It loads the place, converts that to
    /// `operation`, applies `op` as `Binary` or `PointerOffset` would, converts back and stores.
    Update { op: BinaryOp, place: ExprId, value: ExprId, operation: Type, gives_old_value: bool },
    /// A call through a pointer to a function. A function's name has decayed.
    Call { callee: ExprId, arguments: Vec<ExprId> },
    /// `({ ... })`, or the variable lengths that a cast or a `sizeof` declares, and then a value.
    Block { statements: Vec<StmtId>, value: Option<ExprId> },
    /// `va_arg`, with the place of the list, or the pointer that it decays to.
    VaArg(ExprId),
    /// `&&label`.
    LabelAddress(LabelId),
    /// A condition that could not be read. It is any `int`.
    Broken(Box<Broken>),
}

/// Why a value is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// A place is read.
    Load,
    /// An array becomes a pointer to its first element.
    ArrayDecay,
    /// A function becomes a pointer to it.
    FunctionDecay,
    /// An integer promotion.
    Promotion,
    /// Two operands are brought to one type.
    Usual,
    /// A value is assigned, returned or used to initialise.
    Assignment,
    /// A value is passed to a function.
    Argument,
    /// A cast that is written.
    Cast,
}

/// The operators on one operand. A unary `+` is a promotion, even if it changes no type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `-`.
    Negate,
    /// `~`, which on a complex number is the conjugate.
    Complement,
    /// `!`, on any scalar.
    Not,
    /// `__real__` of a complex place or value.
    Real,
    /// `__imag__` of a complex place or value.
    Imaginary,
}

/// Text that could not be read, and what it mentions. It may do to these whatever unknown code
/// could, and may call any function that it cannot name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Broken {
    /// Whether part of it is hidden, by an unclosed quote or a macro that could not be expanded.
    /// Then it may name any variable or function.
    pub has_lost_text: bool,
    /// The locals that it names.
    pub locals: Vec<LocalId>,
    /// The variables outside all functions that it names.
    pub globals: Vec<Name>,
    /// The functions that it names.
    pub functions: Vec<Name>,
    /// The labels that it may jump to.
    pub gotos: Vec<LabelId>,
    /// The labels that stand in it.
    pub labels: Vec<LabelId>,
    /// Whether `case` or `default` stands in it.
    pub has_case: bool,
    /// Whether it may leave by `return`.
    pub may_return: bool,
    /// Whether it may leave by `break`.
    pub may_break: bool,
    /// Whether it may leave by `continue`.
    pub may_continue: bool,
}

impl ExprKind {
    /// The operands, without what a block's statements or a compound literal's initialiser hold.
    pub fn operands(&self) -> SmallVec<[ExprId; 4]> {
        match *self {
            Self::Int(_) | Self::Float(_) | Self::String(_) | Self::LabelAddress(_) => smallvec![],
            Self::Local(_) | Self::Global(_) | Self::Function(_) => smallvec![],
            Self::CompoundLiteral(_) | Self::Broken(_) => smallvec![],
            Self::Member { record: a, .. } | Self::Deref(a) | Self::AddressOf(a) => smallvec![a],
            Self::Convert(_, a) | Self::Unary(_, a) | Self::VaArg(a) => smallvec![a],
            Self::Index { pointer: a, index: b }
            | Self::Binary(_, a, b)
            | Self::PointerOffset { pointer: a, offset: b, .. }
            | Self::PointerDifference(a, b)
            | Self::And(a, b)
            | Self::Or(a, b)
            | Self::Comma(a, b)
            | Self::Assign { place: a, value: b }
            | Self::Update { place: a, value: b, .. } => smallvec![a, b],
            Self::Conditional { condition, then, otherwise } => {
                [Some(condition), then, Some(otherwise)].into_iter().flatten().collect()
            }
            Self::Call { callee, ref arguments } => {
                [callee].iter().chain(arguments).copied().collect()
            }
            Self::Block { value, .. } => value.into_iter().collect(),
        }
    }
}
