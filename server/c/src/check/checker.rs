//! The tree that is being built, and the problems that are found on the way.

use std::sync::Arc;

use crate::constant::{Constant, constant};
use crate::history::{LATEST, Time};
use crate::ids::{ExprId, LocalId, StmtId};
use crate::limits::{MAX_NESTING, MAX_TYPE_PARTS};
use crate::position::{Location, Name, Span};
use crate::problem::{Problem, ProblemCode};
use crate::scope::{BlockScope, FileScope};
use crate::target::{IntKind, Target};
use crate::tree::{Expr, ExprKind, Local, Source, Stmt, StmtKind, Storage, Tree};
use crate::types::{Type, TypeKind, Types};

/// A construct could not be read, and the reason has been reported. The statement or declaration
/// around it becomes broken text, so a tree never holds an expression with a wrong type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failed;

pub(crate) type Checked<T> = Result<T, Failed>;

pub(crate) struct Checker {
    pub(crate) target: Target,
    pub(crate) file: Arc<FileScope>,
    /// In a function, the time of the file's scope that it sees.
    pub(super) function_time: Option<Time>,
    /// The scopes that are open, innermost last.
    pub(crate) blocks: Vec<BlockScope>,
    pub(crate) tree: Tree,
    /// The height of each expression.
    heights: Vec<u16>,
    /// The declaration that is being read. Spans count from its start.
    pub(crate) home: Location,
    pub(crate) problems: Vec<Problem>,
    /// How many prototypes are open. An array's length is not evaluated in one.
    pub(crate) prototypes: usize,
    /// The locals for variable lengths that no statement declares yet.
    pub(crate) new_lengths: Vec<LocalId>,
    pub(crate) after_missing_header: bool,
    /// Whether something failed without a message of its own.
    pub(crate) has_failed_quietly: bool,
}

/// The sizes of the arenas at some moment.
pub(crate) struct Mark {
    exprs: usize,
    stmts: usize,
    locals: usize,
}

impl Checker {
    /// Outside a function, `function_time` is `None`.
    pub(crate) fn new(target: Target, file: Arc<FileScope>, function_time: Option<Time>) -> Self {
        Self {
            target,
            file,
            function_time,
            blocks: Vec::new(),
            tree: Tree::default(),
            heights: Vec::new(),
            home: Location::default(),
            problems: Vec::new(),
            prototypes: 0,
            new_lengths: Vec::new(),
            after_missing_header: false,
            has_failed_quietly: false,
        }
    }

    pub(crate) fn in_function(&self) -> bool {
        self.function_time.is_some()
    }

    pub(super) fn time(&self) -> Time {
        self.function_time.unwrap_or(LATEST)
    }

    pub(crate) fn types(&self) -> Types<'_> {
        let (of_file, local) = (&self.file.records, &self.tree.records);
        Types { target: self.target, of_file, local, time: self.time() }
    }

    pub(crate) fn ty(&self, id: ExprId) -> &Type {
        &self.tree[id].ty
    }

    /// Where all of an expression is, for a message about it or a conversion of it.
    pub(crate) fn source(&self, id: ExprId) -> Source {
        let source = self.tree[id].source;
        Source { operator: source.span, ..source }
    }

    pub(super) fn spell(&self, ty: &Type) -> String {
        self.types().spell(ty)
    }

    pub(crate) fn add(&mut self, kind: ExprKind, ty: Type, source: Source) -> Checked<ExprId> {
        if ty.kind == TypeKind::Unknown {
            return Err(self.fail_quietly());
        }
        let below = kind.operands().iter().map(|operand| self.heights[operand.index()]).max();
        let height = below.unwrap_or(0) + 1;
        if usize::from(height) > MAX_NESTING || ty.parts() > MAX_TYPE_PARTS {
            let message = format!("this expression nests more than {MAX_NESTING} levels deep");
            return Err(self.report(ProblemCode::Limit, source.operator, message));
        }
        self.heights.push(height);
        self.tree.exprs.push(Expr { kind, ty, source });
        Ok(ExprId::new(self.tree.exprs.len() - 1))
    }

    pub(crate) fn integer(&mut self, value: i128, kind: IntKind, at: Source) -> Checked<ExprId> {
        self.add(ExprKind::Int(self.target.wrap(value, kind)), kind.into(), at)
    }

    pub(crate) fn add_stmt(&mut self, kind: StmtKind, source: Source) -> StmtId {
        self.tree.stmts.push(Stmt { kind, source });
        StmtId::new(self.tree.stmts.len() - 1)
    }

    pub(crate) fn add_local(
        &mut self,
        name: Option<Name>,
        ty: Type,
        storage: Storage,
        source: Source,
    ) -> LocalId {
        self.tree.locals.push(Local {
            name,
            ty,
            storage,
            source,
            initializer: None,
            cleanup: None,
            alignment: None,
        });
        LocalId::new(self.tree.locals.len() - 1)
    }

    pub(crate) fn local_mut(&mut self, id: LocalId) -> &mut Local {
        &mut self.tree.locals[id.index()]
    }

    pub(crate) fn mark(&self) -> Mark {
        let tree = &self.tree;
        Mark { exprs: tree.exprs.len(), stmts: tree.stmts.len(), locals: tree.locals.len() }
    }

    /// Drops the nodes that were made since the mark.
    pub(crate) fn rewind(&mut self, mark: Mark) {
        self.tree.exprs.truncate(mark.exprs);
        self.heights.truncate(mark.exprs);
        self.tree.stmts.truncate(mark.stmts);
        self.tree.locals.truncate(mark.locals);
    }

    pub(crate) fn take_tree(&mut self) -> Tree {
        self.heights.clear();
        std::mem::take(&mut self.tree)
    }

    pub(crate) fn constant(&self, id: ExprId) -> Option<Constant> {
        constant(&self.tree, self.types(), id)
    }

    /// The value of an expression that must be an integer constant. `what` names its role.
    pub(crate) fn integer_constant(&mut self, id: ExprId, what: &str) -> Checked<i128> {
        match self.constant(id) {
            Some(Constant::Int(value)) if self.ty(id).is_integer() => Ok(value),
            _ => Err(self.error(self.source(id), format!("{what} must be an integer constant"))),
        }
    }

    pub(crate) fn report(&mut self, code: ProblemCode, span: Span, message: String) -> Failed {
        let base = self.home.span.start;
        let span = Span { start: base + span.start, end: base + span.end };
        let location = Location { file: self.home.file, span };
        self.problems.push(Problem { location, code, message });
        Failed
    }

    /// Reports a `type` problem at an operator, or at a whole node that has none.
    pub(crate) fn error(&mut self, at: Source, message: impl Into<String>) -> Failed {
        self.report(ProblemCode::Type, at.operator, message.into())
    }

    /// Fails because of something that has a message already.
    pub(crate) fn fail_quietly(&mut self) -> Failed {
        self.has_failed_quietly = true;
        Failed
    }

    /// `what` says which thing has the type, as in "this variable".
    pub(crate) fn require_complete(&mut self, ty: &Type, what: &str, at: Source) -> Checked<()> {
        if self.types().is_complete(ty) {
            return Ok(());
        }
        if self.types().is_damaged(ty) || (self.after_missing_header && ty.as_record().is_some()) {
            return Err(self.fail_quietly());
        }
        Err(self.error(
            at,
            format!("{what} has the type `{}`, whose size is not known", self.spell(ty)),
        ))
    }
}
