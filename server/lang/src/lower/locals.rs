//! The header and the declarations, which give a function its name and its locals.

use rustc_hash::FxHashSet;

use super::{Lowering, implicit, ungrammatical};
use crate::syntax::tree::{Kind, Syntax, SyntaxTree};
use crate::{Local, LocalId, Problem, ProblemCode, Span};

impl<'a> Lowering<'a> {
    /// Reads the header and the declarations. Gives the start of the body, and its statements.
    pub(super) fn declare_function(&mut self) -> (u32, &'a [Syntax]) {
        let tree = self.tree;
        let [name, parameters, .., body] = tree.children(tree.function()) else { ungrammatical() };
        let [_, inside @ .., _] = tree.children(body) else { ungrammatical() };
        let (variables, statements) = split_declarations(tree, inside);

        self.function.name = self.text[name.span.range()].into();
        self.function.name_span = name.span;
        self.function.header = name.span.to(parameters.span);
        tree.items(parameters).for_each(|parameter| self.declare(parameter.span));
        self.function.parameter_count = self.function.locals.len();
        variables.for_each(|variable| self.declare(variable));
        self.function.declared_locals = 0..self.function.locals.len();
        (body.span.start, statements)
    }

    /// The same for a fragment, where the statements say what the header would.
    pub(super) fn declare_fragment(&mut self) -> (u32, &'a [Syntax]) {
        let (text, tree) = (self.text, self.tree);
        let (declared, statements) = split_declarations(tree, tree.children(tree.function()));
        let declared: Vec<Span> = declared.collect();
        let mut taken: FxHashSet<&str> = declared.iter().map(|span| &text[span.range()]).collect();
        taken.extend(tree.has(Kind::Assert).then_some("assert"));
        let (parameters, variables): (Vec<_>, Vec<_>) = implicit::variables(text, tree, statements)
            .into_iter()
            .filter(|variable| !taken.contains(&text[variable.first_mention.range()]))
            .partition(|variable| variable.is_read_unassigned);

        self.function.name = "main".into();
        self.function.parameter_count = parameters.len();
        self.function.declared_locals = parameters.len()..parameters.len() + declared.len();
        parameters.iter().for_each(|parameter| self.declare(parameter.first_mention));
        declared.into_iter().for_each(|variable| self.declare(variable));
        variables.iter().for_each(|variable| self.declare(variable.first_mention));
        (0, statements)
    }

    /// Adds a local. Of two with one name, every mention means the first.
    fn declare(&mut self, span: Span) {
        let name = &self.text[span.range()];
        let id = LocalId::new(self.function.locals.len());
        let first = *self.scope.entry(name).or_insert(id);
        if first != id {
            let message = format!("`{name}` is already declared in this function");
            let problem = Problem::new(ProblemCode::Duplicate, span.range(), message)
                .with_related(self.function[first].span.range(), "first declared here");
            self.function.problems.push(problem);
        }
        self.function.locals.push(Local { name: name.into(), span, address_taken: false });
    }
}

/// The names that the declarations at the start of a body declare, and the statements after them.
fn split_declarations<'a>(
    tree: &'a SyntaxTree,
    body: &'a [Syntax],
) -> (impl Iterator<Item = Span>, &'a [Syntax]) {
    let count = body.partition_point(|node| node.kind == Kind::Declaration);
    let variables = body[..count].iter().flat_map(|declaration| tree.items(declaration));
    (variables.map(|variable| variable.span), &body[count..])
}
