//! Where names stand, and what each stands for.

use std::collections::HashSet;

use tip_lang::{ExprKind, Function, FunctionId, LocalId, Program, Span, TokenKind, tokens};

use crate::TextRange;

/// One mention of a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// Where it stands.
    pub range: TextRange,
    /// What kind of thing it names.
    pub kind: NameKind,
    /// What it does to that thing.
    pub role: Role,
}

/// The things that have names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum NameKind {
    Function,
    Parameter,
    Variable,
    Field,
}

/// What a mention does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It declares the name. For a field, it is a label in a record.
    Declaration,
    /// It is assigned.
    Write,
    /// Anything else.
    Read,
}

/// What a name stands for. Records have no types, so fields with one name are one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol<'a> {
    Function(FunctionId),
    Local(FunctionId, LocalId),
    Field(&'a str),
}

impl<'a> Symbol<'a> {
    /// The symbol whose name holds an offset or ends just there.
    pub(super) fn at(program: &'a Program, offset: usize) -> Option<(Self, Occurrence)> {
        let mut all = occurrences(program, program.function_at(offset)?).into_iter();
        all.find(|(_, it)| it.range.start <= offset && offset <= it.range.end)
    }

    /// Its occurrences, in source order.
    pub(super) fn occurrences(self, program: &Program) -> Vec<Occurrence> {
        let may_mention = |&id: &FunctionId| match self {
            Self::Local(owner, _) => id == owner,
            Self::Function(named) => {
                id == named || program[id].globals.contains(&program[named].name)
            }
            Self::Field(name) => program[id].text.contains(name),
        };
        let all =
            program.function_ids().filter(may_mention).flat_map(|id| occurrences(program, id));
        all.filter(|(symbol, _)| *symbol == self).map(|(_, occurrence)| occurrence).collect()
    }

    fn kind(self, program: &Program) -> NameKind {
        match self {
            Self::Function(_) => NameKind::Function,
            Self::Local(owner, local) => local_kind(&program[owner], local),
            Self::Field(_) => NameKind::Field,
        }
    }
}

pub(super) fn local_kind(function: &Function, local: LocalId) -> NameKind {
    if function.is_parameter(local) { NameKind::Parameter } else { NameKind::Variable }
}

/// The names in a function that stand for something, in source order.
pub(super) fn occurrences(program: &Program, id: FunctionId) -> Vec<(Symbol<'_>, Occurrence)> {
    let function = &program[id];
    let written = ends_of_targets(function);
    let use_at = |span: Span| if written.contains(&span.end) { Role::Write } else { Role::Read };

    let name = (function.name_span, Symbol::Function(id), Role::Declaration);
    let mut found = Vec::from_iter((!function.is_fragment()).then_some(name));
    found.extend(function.locals.iter().enumerate().map(|(index, local)| {
        (local.span, Symbol::Local(id, LocalId::new(index)), Role::Declaration)
    }));
    found.extend(fields(function).map(|(span, is_label)| {
        let role = if is_label { Role::Declaration } else { use_at(span) };
        (span, Symbol::Field(function.source(span)), role)
    }));
    found.extend(function.exprs.iter().filter_map(|expr| {
        let symbol = match &expr.kind {
            ExprKind::Local(local) => Symbol::Local(id, *local),
            ExprKind::Global(name) => Symbol::Function(program.resolve(name)?),
            _ => return None,
        };
        Some((expr.span, symbol, use_at(expr.span)))
    }));

    // Broken text mentions every name in it, even a declaration or a label. Those came first.
    found.sort_by_key(|&(span, ..)| span);
    found.dedup_by_key(|&mut (span, ..)| span);
    let locate = |(span, symbol, role): (Span, Symbol<'_>, Role)| Occurrence {
        range: program.range(id, span),
        kind: symbol.kind(program),
        role,
    };
    found.into_iter().map(|item| (item.1, locate(item))).collect()
}

/// A name is assigned when a target ends with it, unless the target is the `*p` of that name.
fn ends_of_targets(function: &Function) -> HashSet<u32> {
    let nodes = function.cfg.node_ids();
    let targets = nodes.filter_map(|node| function.cfg.target(node)).map(|id| &function[id]);
    targets.filter(|it| !matches!(it.kind, ExprKind::Deref(_))).map(|it| it.span.end).collect()
}

/// Each field name, and whether it is a label in a record. Tokens tell this even in broken text.
pub(super) fn fields(function: &Function) -> impl Iterator<Item = (Span, bool)> {
    let mut rest = tokens(&function.text).code().peekable();
    let mut previous = "";
    std::iter::from_fn(move || {
        while let Some(token) = rest.next() {
            let before = std::mem::replace(&mut previous, token.text);
            let is_label =
                matches!(before, "{" | ",") && rest.peek().is_some_and(|it| it.text == ":");
            // After a half-typed `r.`, the name that starts the next statement is no field.
            let is_access = before == "."
                && !(function.is_broken
                    && is_assigned_on_a_new_line(&function.text, token.range()));
            if token.kind == TokenKind::Name && (is_label || is_access) {
                return Some((token.range().into(), is_label));
            }
        }
        None
    })
}

fn is_assigned_on_a_new_line(text: &str, name: TextRange) -> bool {
    text[..name.start].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
        && tokens(&text[name.end..]).code().next().is_some_and(|next| next.text == "=")
}
