//! Renames a function, a local or a field, unless that would change what the program means.

use tip_lang::{FunctionId, Program, TokenKind, tokens};

use super::occurrences::Symbol;
use crate::TextRange;
use crate::text::excerpt;

/// The name at an offset, if it can be renamed.
pub fn prepare_rename(program: &Program, offset: usize) -> Option<TextRange> {
    Symbol::at(program, offset).map(|(_, occurrence)| occurrence.range)
}

/// The ranges to replace by the new name, or the reason for refusing.
pub fn rename(program: &Program, offset: usize, new_name: &str) -> Result<Vec<TextRange>, String> {
    let (symbol, here) = Symbol::at(program, offset).ok_or("there is no name here to rename")?;
    require_name(new_name)?;
    if program.text().byte_slice(here.range) != new_name
        && let Some(owner) = clash(program, symbol, new_name)
    {
        return Err(format!("`{new_name}` is already {owner}"));
    }
    Ok(symbol.occurrences(program).into_iter().map(|occurrence| occurrence.range).collect())
}

fn require_name(text: &str) -> Result<(), String> {
    match tokens(text).next().filter(|token| token.text == text).map(|token| token.kind) {
        Some(TokenKind::Name) => Ok(()),
        Some(TokenKind::Keyword) => Err(format!("`{text}` is a keyword")),
        _ => Err(format!(
            "`{}` is not a name: use ASCII letters, digits and `_`, and start with no digit",
            excerpt(text)
        )),
    }
}

/// What has the name already, where the symbol would meet it.
fn clash(program: &Program, symbol: Symbol, name: &str) -> Option<String> {
    match symbol {
        Symbol::Field(_) => {
            let is_taken = !Symbol::Field(name).occurrences(program).is_empty();
            is_taken.then(|| "a field".to_owned())
        }
        _ if program.resolve(name).is_some() => Some("a function".to_owned()),
        Symbol::Local(owner, _) => meaning_in(program, owner, name),
        Symbol::Function(_) => program.function_ids().find_map(|id| meaning_in(program, id, name)),
    }
}

/// What a name means in one function alone. `assert` and `malloc` keep their meaning only while
/// nothing is named so.
fn meaning_in(program: &Program, id: FunctionId, name: &str) -> Option<String> {
    let function = &program[id];
    if function.locals.iter().any(|local| local.name == name) {
        return Some(format!("a variable of `{}`", function.name));
    }
    let is_used = matches!(name, "assert" | "malloc")
        && program.other_spellings(id).any(|it| program.text().byte_slice(it.range) == name);
    is_used.then(|| format!("in use in `{}`", function.name))
}

#[cfg(test)]
mod tests {
    use super::super::fixture::at_cursor;
    use super::*;

    fn renamed(source: &str, new_name: &str) -> String {
        let (program, offset) = at_cursor(source);
        let mut text = program.text().to_string();
        match rename(&program, offset, new_name) {
            Ok(ranges) => ranges.into_iter().rev().for_each(|it| text.replace_range(it, new_name)),
            Err(reason) => return reason,
        }
        text
    }

    #[test]
    fn every_mention_is_renamed_and_no_comment_is() {
        assert_eq!(
            renamed("f(a$) { /* a */ return a.a; }", "by"),
            "f(by) { /* a */ return by.a; }"
        );
        assert_eq!(renamed("f(a) { return $f(a); }", "g"), "g(a) { return g(a); }");
        assert_eq!(renamed("f(a) { return {b: 1}.b$; }", "a"), "f(a) { return {a: 1}.a; }");
        assert_eq!(renamed("f(a$) { return a; }", "a"), "f(a) { return a; }");
    }

    #[test]
    fn a_clash_is_refused() {
        assert_eq!(renamed("f(a$, b) { return 0; }", "b"), "`b` is already a variable of `f`");
        assert_eq!(renamed("f(a$) { return 0; }", "f"), "`f` is already a function");
        assert_eq!(
            renamed("$f() { return 0; } g(x) { return x; }", "x"),
            "`x` is already a variable of `g`"
        );
        assert_eq!(renamed("f() { return {a$: 1, b: 2}; }", "b"), "`b` is already a field");
    }

    #[test]
    fn assert_and_malloc_are_free_only_where_they_are_not_used() {
        let source = "f(p$) { p = malloc; return p; } g() { assert 1; return 0; }";
        assert_eq!(renamed(source, "malloc"), "`malloc` is already in use in `f`");
        assert!(renamed(source, "assert").starts_with("f(assert)"));
        let source = format!("${}", source.replace('$', ""));
        assert_eq!(renamed(&source, "assert"), "`assert` is already in use in `g`");
    }

    #[test]
    fn the_new_name_must_be_a_name() {
        assert_eq!(renamed("f(a$) { return 0; }", "while"), "`while` is a keyword");
        for text in ["", "1a", "a b", " a", "é"] {
            assert!(renamed("f(a$) { return 0; }", text).contains("is not a name"), "{text}");
        }
    }

    #[test]
    fn only_a_name_can_be_renamed() {
        let (program, offset) = at_cursor("f(abc) { ret$urn abc; }");
        assert_eq!(prepare_rename(&program, offset), None);
        assert_eq!(prepare_rename(&program, 3), Some(2..5));
    }
}
