//! From the syntax tree of a function to its locals, expressions and control-flow graph.

mod expressions;
mod implicit;
mod locals;
mod statements;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tree_sitter::Tree;

use crate::function::{Form, GlobalUse, Usage};
use crate::surroundings::Surroundings;
use crate::syntax::repair::{Repaired, repair};
use crate::syntax::tree::{Kind, Syntax, SyntaxTree};
use crate::syntax::with_enough_stack;
use crate::{
    Cfg, ExprId, ExprKind, Function, LocalId, LoopId, MAX_NESTING, Name, NodeId, NodeKind, Problem,
    ProblemCode, Span,
};

/// Builds a function from its text and its tree, which is `None` if the text does not parse.
pub(crate) fn lower(text: &str, tree: Option<&Tree>, surroundings: Surroundings) -> Function {
    // The grammar sees only this text, and so takes some things that the whole file rules out.
    let is_valid = |tree: &SyntaxTree| {
        (tree.function().kind == Kind::Fragment) == surroundings.is_fragment
            && !(tree.has(Kind::Assert) && surroundings.is_assert_a_name_in(text))
    };
    match tree.map(SyntaxTree::new).filter(is_valid) {
        Some(tree) => Lowering::new(text, &tree, Vec::new(), surroundings).finish(None),
        None => lower_repaired(text, None, surroundings),
    }
}

/// Builds a function that has passed [`MAX_NESTING`] by an offset, and parses nothing beyond it.
pub(crate) fn lower_too_deep(text: &str, offset: usize, surroundings: Surroundings) -> Function {
    lower_repaired(text, Some(offset), surroundings)
}

fn lower_repaired(text: &str, cut: Option<usize>, surroundings: Surroundings) -> Function {
    let Repaired { tree, problems, slips, has_broken_header } = repair(text, cut, surroundings);
    let too_deep = cut.map(|offset| TooDeep(Span::from(offset..offset)));
    let function = Lowering::new(text, &tree, problems, surroundings).finish(too_deep);
    Function { slips, has_broken_header, ..function }
}

/// A function under construction.
struct Lowering<'a> {
    text: &'a str,
    tree: &'a SyntaxTree,
    surroundings: Surroundings,
    function: Function,
    scope: FxHashMap<&'a str, LocalId>,
    /// The edges that lead to whichever node comes next.
    loose_edges: SmallVec<[Edge; 4]>,
    current_loop: Option<LoopId>,
}

/// A node, and which of its successors.
type Edge = (NodeId, usize);

/// The text here nests beyond [`MAX_NESTING`].
struct TooDeep(Span);

impl<'a> Lowering<'a> {
    fn new(
        text: &'a str,
        tree: &'a SyntaxTree,
        problems: Vec<Problem>,
        surroundings: Surroundings,
    ) -> Self {
        let function = Function {
            text: text.into(),
            name: Name::default(),
            name_span: Span::default(),
            header: Span::default(),
            locals: Vec::new(),
            parameter_count: 0,
            exprs: Vec::new(),
            cfg: Cfg::default(),
            globals: Vec::new(),
            is_broken: !problems.is_empty(),
            has_broken_header: false,
            global_uses: Vec::new(),
            declared_locals: 0..0,
            other_spellings: Vec::new(),
            slips: Vec::new(),
            problems,
        };
        let scope = FxHashMap::default();
        Self {
            text,
            tree,
            surroundings,
            function,
            scope,
            loose_edges: SmallVec::new(),
            current_loop: None,
        }
    }

    fn finish(mut self, too_deep: Option<TooDeep>) -> Function {
        let (body_start, statements) = if self.surroundings.is_fragment {
            self.declare_fragment()
        } else {
            self.declare_function()
        };
        let end = self.text.len() as u32;

        self.add_node(NodeKind::Entry, self.function.header);
        if let Some(TooDeep(span)) = self.statements(statements, 0).err().or(too_deep) {
            self.abandon_body(Span { start: body_start, end }, span);
        } else if statements.last().is_none_or(|last| last.kind != Kind::Return) {
            let zero = self.zero_at(end);
            self.add_node(NodeKind::Return(zero), Span { start: end, end });
        }
        if self.surroundings.is_fragment {
            self.function.other_spellings.insert(0, (Span { start: 0, end }, Form::Fragment));
        }
        self.function.other_spellings.sort_by_key(|&(span, _)| span);
        self.list_globals();
        self.function.exprs.shrink_to_fit();
        self.function.cfg.nodes.shrink_to_fit();
        self.function
    }

    /// Replaces all that is built so far by one broken `return`.
    fn abandon_body(&mut self, body: Span, too_deep: Span) {
        self.function.exprs.clear();
        self.function.global_uses.clear();
        self.function.other_spellings.clear();
        self.function.cfg = Cfg::default();
        self.loose_edges.clear();
        self.current_loop = None;
        self.add_node(NodeKind::Entry, self.function.header);
        let value = self.broken(body);
        self.add_node(NodeKind::Return(value), body);

        let message = format!(
            "`{}` nests more than {MAX_NESTING} levels deep, so it is not analysed",
            self.function.name
        );
        let start = too_deep.start as usize;
        let problem = Problem::new(ProblemCode::Limit, self.function.name_span.range(), message)
            .with_related(start..start, "it is past the limit here");
        self.function.problems.push(problem);
        self.function.is_broken = true;
    }

    fn list_globals(&mut self) {
        let Function { exprs, globals, global_uses, .. } = &mut self.function;
        let mut seen = FxHashSet::default();
        for global in global_uses {
            if let ExprKind::Global(name) = &exprs[global.expr.index()].kind
                && seen.insert(name)
            {
                globals.push(name.clone());
            }
        }
    }

    /// Records how an expression is used, if it is a name that is not local.
    fn note_usage(&mut self, expr: ExprId, usage: Usage) {
        let uses = &mut self.function.global_uses;
        if let Ok(position) = uses.binary_search_by_key(&expr, |global| global.expr) {
            uses[position] = GlobalUse { expr, usage };
        }
    }
}

/// Lowers one level further down, unless that is past the limit.
fn descend<T>(
    node: &Syntax,
    depth: usize,
    lower: impl FnOnce() -> Result<T, TooDeep>,
) -> Result<T, TooDeep> {
    if depth > MAX_NESTING {
        return Err(TooDeep(node.span));
    }
    with_enough_stack(lower)
}

fn ungrammatical() -> ! {
    unreachable!("a tree without errors has the shape that the grammar gives it")
}
