//! One definition of a function, read from its own tokens alone.
//!
//! This is the only way in which a body is ever read, in a fresh file and after an edit. It sees the
//! file's scope as that was at the function's header, and changes nothing in it.

use std::sync::Arc;

use super::declarator::Naming;
use super::extent::Braces;
use super::parser::Parser;
use crate::check::{Checked, Checker};
use crate::history::Time;
use crate::ids::{LabelId, StmtId};
use crate::position::{Location, Name};
use crate::preprocess::Token;
use crate::problem::{Problem, ProblemCode};
use crate::scope::{Entity, FileScope};
use crate::target::{IntKind, Target};
use crate::tree::{Body, Broken, ExprKind, Parameter, Source, StmtKind, Storage};
use crate::types::Type;

/// What the file's parser has learnt from the text before a body. Indices count from the function's
/// first token.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) name: Name,
    pub(crate) result: Type,
    /// The time of the file's scope, with the function itself declared.
    pub(crate) time: Time,
    /// The `(` of the parameters.
    pub(crate) parameters: usize,
    /// The token after the declarator, where old-style parameters are declared.
    pub(crate) after_declarator: usize,
    /// The `{` of the body.
    pub(crate) open: usize,
    pub(crate) after_missing_header: bool,
}

pub(crate) fn parse_function(
    tokens: &[Token],
    header: &Header,
    braces: Braces,
    scope: &Arc<FileScope>,
    target: Target,
) -> (Body, Vec<Problem>) {
    let mut check = Checker::new(target, scope.clone(), Some(header.time));
    check.home = Location { file: tokens[0].file, span: tokens[0].call };
    check.after_missing_header = header.after_missing_header;
    let mut parser = Parser::new(tokens, check);
    (parser.function, parser.result) = (header.name.clone(), header.result.clone());
    let (parameters, root) = parser.in_scope(|parser| parser.definition(header, braces));
    parser.report_missing_labels();
    let body = Body {
        tree: parser.check.take_tree(),
        parameters,
        root,
        has_unmatched_brace: braces != Braces::Match,
        needs_missing_header: header.after_missing_header && parser.check.has_failed_quietly,
    };
    (body, parser.check.problems)
}

impl Parser<'_> {
    fn definition(&mut self, header: &Header, braces: Braces) -> (Vec<Parameter>, StmtId) {
        self.at = header.parameters;
        let parameters = match self.old_style_names() {
            Some(count) => self.old_style_parameters(count, header),
            // The file's parser has read this list already, so it has few ways left to fail.
            None => self.parameter_list().map(|(parameters, _)| parameters).unwrap_or_default(),
        };
        for parameter in &parameters {
            let local = self.check.tree[parameter.local].clone();
            _ = self.check.require_complete(&local.ty, "this parameter", local.source);
        }
        let mut statements = self.check.declare_lengths(0);
        self.at = header.open + 1;
        if braces == Braces::Unclosed {
            self.syntax_error(header.open, "a `{` in this function is never closed");
        }
        loop {
            self.block_items(&mut statements);
            if !self.eat("}") || self.is_at_end() {
                break;
            }
            self.syntax_error(self.at - 1, "this `}` ends the function, but more of it follows");
        }
        (parameters, self.check.add_stmt(StmtKind::Block(statements), self.source(header.open)))
    }

    /// `f(a, b) char *b; {`. A parameter that is not declared is an `int`.
    fn old_style_parameters(&mut self, count: usize, header: &Header) -> Vec<Parameter> {
        self.at = header.after_declarator;
        let mut declared = Vec::new();
        while self.at < header.open && self.old_style_declaration(&mut declared).is_ok() {}
        let mut parameters = Vec::new();
        for index in (0..count).map(|number| header.parameters + 1 + 2 * number) {
            let (name, at) =
                (&self.tokens[index].text, self.source_of(&self.tokens[index..=index]));
            let local = match self.check.lookup(name) {
                Some(Entity::Local(local)) => *local,
                _ => self.check.declare_local(
                    Some(name),
                    IntKind::Int.into(),
                    Storage::Parameter,
                    at,
                ),
            };
            let found = declared.iter().find(|parameter| parameter.local == local).copied();
            parameters.push(found.unwrap_or(Parameter { local, length: None, is_static: false }));
        }
        for extra in declared.iter().filter(|parameter| !parameters.contains(parameter)) {
            self.check
                .error(self.check.tree[extra.local].source, "this is not one of the parameters");
        }
        parameters
    }

    fn old_style_declaration(&mut self, declared: &mut Vec<Parameter>) -> Checked<()> {
        let specifiers = self.specifiers(false)?;
        loop {
            let declarator = self.declarator(&specifiers, Naming::Named)?;
            declared.push(self.declare_parameter(declarator));
            if !self.has_next_declarator()? {
                return Ok(());
            }
        }
    }

    /// A jump to a label that stands nowhere becomes broken text.
    fn report_missing_labels(&mut self) {
        let tree = &mut self.check.tree;
        let is_missing = |label: &LabelId| tree.labels[label.index()].definition.is_none();
        let mut missing: Vec<(LabelId, Source)> = Vec::new();
        for stmt in &mut tree.stmts {
            match &mut stmt.kind {
                StmtKind::Goto(label) if is_missing(label) => {
                    missing.push((*label, stmt.source));
                    stmt.kind = StmtKind::Broken(Box::new(Broken {
                        may_return: true,
                        ..Broken::default()
                    }));
                }
                StmtKind::Asm { labels, .. } => {
                    missing.extend(
                        labels.extract_if(.., |label| is_missing(label)).map(|l| (l, stmt.source)),
                    );
                }
                StmtKind::Broken(broken) => broken.gotos.retain(|label| !is_missing(label)),
                _ => {}
            }
        }
        for expr in &mut tree.exprs {
            match &mut expr.kind {
                ExprKind::LabelAddress(label) if is_missing(label) => {
                    missing.push((*label, expr.source))
                }
                ExprKind::Broken(broken) => broken.gotos.retain(|label| !is_missing(label)),
                _ => {}
            }
        }
        for (label, at) in missing {
            let message = format!("this function has no label `{}`", self.check.tree[label].name);
            self.check.report(ProblemCode::Undeclared, at.span, message);
        }
    }
}
