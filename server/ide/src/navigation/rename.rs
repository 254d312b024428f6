//! Renames a function, a local or a field, unless that would change what the program means.

use tip_lang::{FunctionId, Program, Replacement, TokenKind, tokens};

use super::meaning::difference;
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
    if program.text().byte_slice(here.range.clone()) != new_name
        && let Some(owner) = clash(program, symbol, new_name)
    {
        return Err(format!("`{new_name}` is already {owner}"));
    }
    let old_name = program.text().byte_slice(here.range).to_string();
    if !matches!(symbol, Symbol::Local(..))
        && let Some(line) = stray_mention(program, &old_name)
    {
        let name = excerpt(&old_name);
        return Err(format!(
            "`{name}` also stands outside any function, on line {line}; mend that first"
        ));
    }
    let ranges: Vec<_> = symbol.occurrences(program).into_iter().map(|it| it.range).collect();
    let edit = |range: &TextRange| Replacement {
        range: range.clone(),
        text: new_name.to_owned(),
        title: String::new(),
    };
    let renamed = program.with_edits(&ranges.iter().map(edit).collect::<Vec<_>>());
    match difference(program, &renamed) {
        Some(change) => Err(format!("the name `{}` would {change}", excerpt(new_name))),
        None => Ok(ranges),
    }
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

/// The first line with a name in text that belongs to no function, where a rename would miss it.
fn stray_mention(program: &Program, name: &str) -> Option<usize> {
    let text = program.text().to_string();
    let mut mentions = tokens(&text).filter(|it| it.kind == TokenKind::Name && it.text == name);
    let stray = mentions.find(|it| program.function_at(it.start + 1).is_none())?;
    Some(program.text().byte_to_line(stray.start) + 1)
}

/// What has the name already, where the symbol would meet it.
fn clash(program: &Program, symbol: Symbol, name: &str) -> Option<String> {
    match symbol {
        Symbol::Field(_) => {
            let is_taken = !Symbol::Field(name).occurrences(program).is_empty();
            is_taken.then(|| "a field".to_owned())
        }
        _ if program.resolve(name).is_some() => Some("a function".to_owned()),
        Symbol::Local(owner, _) => variable_in(program, owner, name),
        Symbol::Function(_) => program.function_ids().find_map(|id| variable_in(program, id, name)),
    }
}

fn variable_in(program: &Program, id: FunctionId, name: &str) -> Option<String> {
    let function = &program[id];
    let is_taken = function.locals.iter().any(|local| local.name == name);
    is_taken.then(|| format!("a variable of `{}`", function.name))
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
        assert_eq!(renamed(source, "malloc"), "the name `malloc` would change the meaning of `f`");
        assert!(renamed(source, "assert").starts_with("f(assert)"));
        let source = format!("${}", source.replace('$', ""));
        assert_eq!(renamed(&source, "assert"), "the name `assert` would change the meaning of `g`");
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

    #[test]
    fn runs_start_at_the_same_function() {
        let refusal =
            |name| format!("the name `{name}` would change where a run starts, which is at `main`");
        assert_eq!(renamed("$main() { return 1; }", "start"), refusal("start"));
        assert_eq!(renamed("$start() { return 1; }", "main"), refusal("main"));
    }

    #[test]
    fn a_variable_of_a_fragment_does_not_become_a_word_of_the_language() {
        let fragment = "if ($n == 0) output 1; else output 2;";
        assert_eq!(
            renamed(fragment, "malloc"),
            "the name `malloc` would change the meaning of `main`"
        );
        assert_eq!(renamed(fragment, "k"), "if (k == 0) output 1; else output 2;");
    }

    #[test]
    fn an_undeclared_name_is_not_captured() {
        let refusal = "the name `y` would change the meaning of `f`";
        assert_eq!(renamed("f($x) { return x + y; }", "y"), refusal);
        assert_eq!(renamed("$g() { return 0; } f() { return y(); }", "y"), refusal);
    }

    #[test]
    fn a_mistake_elsewhere_does_not_stand_in_the_way() {
        assert_eq!(renamed("f($x) { x = ; return x + y; }", "z"), "f(z) { z = ; return z + y; }");
        assert_eq!(
            renamed("f() { return 1; } $f() { return 2; }", "g"),
            "f() { return 1; } g() { return 2; }"
        );
    }

    #[test]
    fn no_mention_outside_the_functions_is_left_behind() {
        assert_eq!(
            renamed("$f(x) { return x; }\noutput f(1);\nmain() { return f(2); }", "g"),
            "`f` also stands outside any function, on line 2; mend that first"
        );
        assert_eq!(renamed("// f\n$f() { return 1; }", "g"), "// f\ng() { return 1; }");
    }
}
