//! Go to definition, find references, and highlight the name under the cursor.

use tip_lang::Program;

use super::occurrences::Symbol;
use super::{Occurrence, Role};
use crate::TextRange;

/// Where the name at an offset is declared. A field is declared by each record that has it.
pub fn definitions(program: &Program, offset: usize) -> Vec<TextRange> {
    if let Some((Symbol::Function(id), _)) = Symbol::at(program, offset) {
        return vec![program.range(id, program[id].name_span)];
    }
    let all = references(program, offset).into_iter();
    all.filter(|it| it.role == Role::Declaration).map(|it| it.range).collect()
}

/// Every mention of what the name at an offset stands for, declarations included.
pub fn references(program: &Program, offset: usize) -> Vec<Occurrence> {
    Symbol::at(program, offset).map(|(symbol, _)| symbol.occurrences(program)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{at_cursor, marked};
    use super::*;

    /// Each reference with the initial of its role.
    fn found(source: &str) -> String {
        let (program, offset) = at_cursor(source);
        let all = references(&program, offset).into_iter();
        marked(&program, all.map(|it| (it.range, format!("{:?}", it.role)[..1].to_owned())))
    }

    #[test]
    fn a_local_is_found_in_its_own_function() {
        assert_eq!(
            found("f(x) { x++; *x = {x: x$}; for (x : x[0]) {} return 0; } g(x) { return x; }"),
            "f(‹x:D›) { ‹x:W›++; *‹x:R› = {x: ‹x:R›}; for (‹x:W› : ‹x:R›[0]) {} return 0; } \
             g(x) { return x; }"
        );
    }

    #[test]
    fn functions_and_fields_are_found_in_the_whole_file() {
        assert_eq!(
            found("f() { return $g; } g() { return g().g; }"),
            "f() { return ‹g:R›; } ‹g:D›() { return ‹g:R›().g; }"
        );
        assert_eq!(
            found("f(r) { *r.$n = r.n.m; return r; } g(n) { return {m: n, n: 1}; }"),
            "f(r) { *r.‹n:W› = r.‹n:R›.m; return r; } g(n) { return {m: n, ‹n:D›: 1}; }"
        );
    }

    #[test]
    fn broken_text_has_references_too() {
        assert_eq!(
            found("f() { var x$ = 1; x = {x: x. +; return x; }"),
            "f() { var ‹x:D› = 1; ‹x:R› = {x: ‹x:R›. +; return ‹x:R›; }"
        );
    }

    #[test]
    fn a_definition_is_the_declaration() {
        let defined = |source| {
            let (program, offset) = at_cursor(source);
            definitions(&program, offset).iter().map(|range| range.start).collect::<Vec<_>>()
        };
        assert_eq!(defined("f(a) { return a$; }"), [2]);
        assert_eq!(defined("f() { return $f(); }"), [0]);
        assert_eq!(defined("f() { return {a: {a: 1}}.$a; }"), [14, 18]);
        assert_eq!(defined("f() { return $missing; }"), [0; 0]);
    }
}
