//! One function, built from its own text.

use std::ops::{Index, Range};

use crate::slip::Slip;
use crate::{
    Cfg, Expr, ExprId, ExprKind, LocalId, Loop, LoopId, Name, Node, NodeId, Problem, Span,
};

/// A function with its local names resolved and its control-flow graph. It depends on nothing but
/// [`Function::text`], on whether the file is a fragment, and on whether it has functions named
/// `assert` and `malloc`. So it is shared between versions of a file until one of those changes.
///
/// A file of bare statements is a *fragment*. It has one function, `main`, whose name, header and
/// missing `return` have empty spans.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// The text, from the function's name to its closing brace. Every [`Span`] counts from here.
    pub text: Box<str>,
    /// The name.
    pub name: Name,
    /// Where the name stands.
    pub name_span: Span,
    /// From the name to the `)` after the parameters.
    pub header: Span,
    /// The parameters, then the variables, indexed by [`LocalId`].
    pub locals: Vec<Local>,
    /// How many of the locals are parameters.
    pub parameter_count: usize,
    /// Every expression, indexed by [`ExprId`]. Operands come before the expression that uses them.
    pub exprs: Vec<Expr>,
    /// The control-flow graph.
    pub cfg: Cfg,
    /// Whether the text has a syntax error or nests beyond the limit.
    pub is_broken: bool,
    /// Whether the header has a syntax error, so that the parameters are a guess.
    pub has_broken_header: bool,
    /// The distinct names of its [`crate::ExprKind::Global`] expressions, in source order.
    pub globals: Vec<Name>,
    /// Each of those expressions, in order.
    pub(crate) global_uses: Vec<GlobalUse>,
    /// The locals that the text declares, which is all of them except in a fragment.
    pub(crate) declared_locals: Range<usize>,
    /// Each expression or statement that is not standard TIP, ordered by span.
    pub(crate) other_spellings: Vec<(Span, Form)>,
    /// The statements whose mends are worked out only when someone asks.
    pub(crate) slips: Vec<Slip>,
    /// The problems that its own text shows, with ranges counted from its start.
    pub(crate) problems: Vec<Problem>,
}

/// One mention of a name that is not local.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GlobalUse {
    pub(crate) expr: ExprId,
    pub(crate) usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Read,
    Called { argument_count: usize },
    AsPlace,
    InBrokenText,
}

/// The spellings that are not standard TIP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Fragment,
    /// `malloc`, or `alloc` without an operand.
    Allocation,
    BracedArray,
    Assertion {
        condition: ExprId,
    },
}

/// A parameter or variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    /// The name.
    pub name: Name,
    /// Where it is declared, or else first mentioned.
    pub span: Span,
    /// Whether `&` is applied to the variable itself. If not, no call or store can change it.
    pub address_taken: bool,
}

impl Function {
    /// The source text of a span.
    pub fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// Whether it is the `main` that a file of bare statements stands for.
    pub fn is_fragment(&self) -> bool {
        self.name_span.range().is_empty()
    }

    /// The id of each parameter, in order.
    pub fn parameters(&self) -> impl Iterator<Item = LocalId> + use<> {
        (0..self.parameter_count).map(LocalId::new)
    }

    /// Whether a local is a parameter, and not a variable.
    pub fn is_parameter(&self, local: LocalId) -> bool {
        local.index() < self.parameter_count
    }

    /// Whether the header or a `var` declares a local. In a fragment, a mention is enough.
    pub fn declares(&self, local: LocalId) -> bool {
        self.declared_locals.contains(&local.index())
    }

    /// The parameter or variable that an expression is, if it is one.
    pub fn local_of(&self, expr: ExprId) -> Option<LocalId> {
        if let ExprKind::Local(local) = self[expr].kind { Some(local) } else { None }
    }

    /// Calls `visit` on an expression and on everything inside it, outermost first.
    pub fn walk(&self, root: ExprId, mut visit: impl FnMut(ExprId)) {
        let mut pending: smallvec::SmallVec<[ExprId; 16]> = smallvec::smallvec![root];
        while let Some(id) = pending.pop() {
            visit(id);
            self[id].kind.for_each_operand(|operand| pending.push(operand));
        }
    }
}

macro_rules! index_by {
    ($($id:ty => $element:ty, $($list:ident).+;)*) => {$(
        impl Index<$id> for Function {
            type Output = $element;

            fn index(&self, id: $id) -> &$element {
                &self.$($list).+[id.index()]
            }
        }
    )*};
}

index_by! {
    LocalId => Local, locals;
    ExprId => Expr, exprs;
    NodeId => Node, cfg.nodes;
    LoopId => Loop, cfg.loops;
}
