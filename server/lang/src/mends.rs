//! The edits that mend a problem. Those that reach across a function, or search the whole file,
//! are worked out only when someone asks.

use std::ops::Range;

use crate::layout::{break_before, line_end, with_its_space};
use crate::slip::{Declared, Slip, SlipKind};
use crate::{
    ExprKind, Function, FunctionId, KEYWORDS, NodeKind, Problem, ProblemCode, Program, Replacement,
    Span, TokenKind, tokens,
};

/// The most names that are suggested for a misspelt one.
const MOST_SUGGESTIONS: usize = 3;

impl Program {
    /// The edits that may mend one of [`Program::problems`], the likeliest first.
    /// [`Problem::fix`] is among them.
    pub fn mends(&self, problem: &Problem) -> Vec<Replacement> {
        let mut mends = Vec::new();
        if let Some(id) = self.function_at(problem.range.start) {
            mends.extend(self.respellings(id, problem));
            let start = problem.range.start - self.offset(id);
            let slip = self[id].slips.iter().find(|slip| slip.reported_at == start);
            let slip = slip.filter(|_| problem.code == ProblemCode::Syntax);
            mends.extend(slip.and_then(|slip| self.mend_slip(id, slip)));
        }
        mends.extend(problem.fix.clone());
        mends
    }

    /// The words that an unknown name may be a misspelling of.
    fn respellings(&self, id: FunctionId, problem: &Problem) -> Vec<Replacement> {
        let written = self.text().byte_slice(problem.range.clone()).to_string();
        let locals = self[id].locals.iter().map(|local| local.name.as_str());
        let functions = self.functions().iter().map(|function| function.name.as_str());
        let rest = &self[id].text[(problem.range.end - self.offset(id)).min(self[id].text.len())..];
        let next = tokens(rest).code().next().map_or("", |token| token.text);
        let words: Vec<&str> = match (problem.code, next) {
            (ProblemCode::Undeclared, "(") => functions.chain(locals).chain(["output"]).collect(),
            (ProblemCode::Undeclared, "=" | "++") => locals.collect(),
            (ProblemCode::Undeclared, _) => {
                locals.chain(["input", "null", "true", "false"]).chain(functions).collect()
            }
            (ProblemCode::Syntax, _) if problem.fix.is_none() && self.is_unknown(id, &written) => {
                KEYWORDS.to_vec()
            }
            _ => Vec::new(),
        };
        let respelling = |word: &str| Replacement {
            range: problem.range.clone(),
            text: word.to_owned(),
            title: format!("Did you mean `{word}`?"),
        };
        nearest(&written, words).into_iter().map(respelling).collect()
    }

    /// Whether a text is a name that stands for nothing.
    fn is_unknown(&self, id: FunctionId, text: &str) -> bool {
        tokens(text).next().is_some_and(|it| it.kind == TokenKind::Name && it.text == text)
            && self.resolve(text).is_none()
            && self[id].locals.iter().all(|local| local.name != text)
    }

    fn mend_slip(&self, id: FunctionId, slip: &Slip) -> Option<Replacement> {
        let function = &self[id];
        let (statement, written) = (slip.statement.range(), function.source(slip.statement));
        let (title, names, replaced, text) = match &slip.kind {
            SlipKind::Call if self.is_unknown(id, tokens(written).next()?.text) => return None,
            SlipKind::Call => {
                let name = self.spare_name(id);
                let text = format!("{name} = {written}");
                (format!("Assign the result to `{name}`"), vec![name], statement, text)
            }
            SlipKind::Declaration(items) if loses_a_comment(function, slip, items) => return None,
            SlipKind::Declaration(items) => {
                let names = items.iter().map(|item| function.source(item.name).to_owned());
                let assignments = items.iter().filter_map(|item| item.assignment);
                let assignments: Vec<_> =
                    assignments.map(|span| format!("{};", function.source(span))).collect();
                let (title, replaced) = match assignments[..] {
                    [] => (
                        "Move the declaration to the top",
                        with_its_space(&function.text, statement),
                    ),
                    _ => ("Declare at the top, and assign here", statement),
                };
                (title.to_owned(), names.collect(), replaced, assignments.join(" "))
            }
        };
        let (point, declaration) = declare(function, &names);
        let Range { start, end } = replaced;
        let between = &function.text[point.min(start)..start];
        let (start, text) = match declaration.is_empty() {
            true => (start, text),
            false => (point.min(start), [&declaration, between, &text].concat()),
        };
        Some(Replacement { range: self.range(id, Span::from(start..end)), text, title })
    }

    /// A name for a variable that takes what nobody reads. One that the function has will do if it is
    /// only ever on the left of `=`: the counter of a loop and the target of `++` are read.
    fn spare_name(&self, id: FunctionId) -> String {
        let function = &self[id];
        let is_read = |name: &str| {
            let is_named = |kind: &ExprKind| match kind {
                ExprKind::Local(local) => function[*local].name == name,
                ExprKind::Global(global) => global == name,
                _ => false,
            };
            let mentions = function.exprs.iter().filter(|expr| is_named(&expr.kind));
            let assignments = function.cfg.nodes.iter().filter(|node| {
                matches!(node.kind, NodeKind::Assign { target, .. } if is_named(&function[target].kind))
            });
            mentions.count() > assignments.count()
        };
        let mut names =
            ["ignored".to_owned()].into_iter().chain((2..).map(|n| format!("ignored{n}")));
        let is_spare = |name: &String| self.resolve(name).is_none() && !is_read(name);
        names.find(is_spare).expect("there is no end of names")
    }
}

/// Whether a `var` has a comment outside its assignments, which are all that stays of it.
fn loses_a_comment(function: &Function, slip: &Slip, items: &[Declared]) -> bool {
    let comments_in = |span: Span| {
        let source = function.source(span);
        tokens(source).count() - tokens(source).code().count()
    };
    let kept: usize = items.iter().filter_map(|item| item.assignment).map(comments_in).sum();
    comments_in(slip.statement) > kept
}

/// The words that take the fewest slips of the finger to become the one written, if those are few
/// for its length. Another case is no slip.
fn nearest<'a>(written: &str, words: Vec<&'a str>) -> Vec<&'a str> {
    const LONGEST_WORD: usize = 64;
    let (lowercase, allowed) = (written.to_ascii_lowercase(), written.len() / 3);
    let is_close =
        |word: &&str| word.len() <= LONGEST_WORD && word.len().abs_diff(written.len()) <= allowed;
    let distance = |word: &str| strsim::osa_distance(&lowercase, &word.to_ascii_lowercase());
    let near: Vec<_> = words.into_iter().filter(is_close).map(|it| (distance(it), it)).collect();
    let least = near.iter().map(|&(distance, _)| distance).min().filter(|&it| it <= allowed);
    let nearest = near.into_iter().filter(|&(distance, _)| Some(distance) == least);
    nearest.map(|(_, word)| word).take(MOST_SUGGESTIONS).collect()
}

/// Where to insert what, so that the `var` lines at the top of a function declare some names. A name
/// that they or the header declare already is left out.
pub(crate) fn declare(function: &Function, names: &[impl AsRef<str>]) -> (usize, String) {
    let text = &*function.text;
    let mut code = tokens(text).code().skip_while(|it| it.start < function.header.end as usize);
    let brace = (!function.is_fragment()).then(|| code.by_ref().take(2).find(|it| it.text == "{"));
    let mut first = None;
    // The end of the last name in the intact declarations, and in the one at hand.
    let (mut last_name, mut pending, mut previous) = (None, None, ";");
    for token in code {
        first.get_or_insert(token.start);
        match (previous, token.text) {
            (";", "var") => {}
            ("var" | ",", _) if token.kind == TokenKind::Name => pending = Some(token.end()),
            ("var" | "," | ";", _) => break,
            (_, ",") => {}
            (_, ";") => last_name = pending,
            _ => break,
        }
        previous = token.text;
    }

    let top = last_name.unwrap_or(function.header.end as usize);
    let is_new = |name: &&str| {
        !function.locals.iter().any(|local| local.name == *name && local.span.end as usize <= top)
    };
    let list = names.iter().map(AsRef::as_ref).filter(is_new).collect::<Vec<_>>().join(", ");
    let first = first.unwrap_or(text.len());
    // A new line copies the line break and indentation of the first statement.
    let space = break_before(text, first).unwrap_or(" ");
    match (last_name, brace) {
        _ if list.is_empty() => (top, list),
        (Some(end), _) => (end, format!(", {list}")),
        (None, None) => (first, format!("var {list};{}{}", line_end(text.bytes()), &text[..first])),
        (None, Some(brace)) => (brace.map_or(top, |it| it.end()), format!("{space}var {list};")),
    }
}
