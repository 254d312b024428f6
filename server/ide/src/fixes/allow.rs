//! Silences a diagnostic with a `// tip: allow(code)` comment above its line.

use ropey::Rope;
use tip_lang::Replacement;

use crate::{Code, Diagnostic, line_range};

pub(super) fn edit(text: &Rope, diagnostic: &Diagnostic) -> Option<Replacement> {
    use Code::{Arity, Duplicate, NotAssignable, Setting, Syntax, Undeclared};
    // Such mistakes are never meant.
    if matches!(diagnostic.code, Syntax | Undeclared | Duplicate | Arity | NotAssignable | Setting)
    {
        return None;
    }
    let code = diagnostic.code.name();
    let title = format!("Allow `{code}` on this line");
    let line = text.byte_to_line(diagnostic.range.start);
    if let Some(offset) = line.checked_sub(1).and_then(|above| end_of_allow_list(text, above)) {
        return Some(Replacement { range: offset..offset, text: format!(", {code}"), title });
    }

    let indent: String = text.line(line).chars().take_while(|c| matches!(c, ' ' | '\t')).collect();
    let start = text.line_to_byte(line);
    let text = format!("{indent}// tip: allow({code}){}", line_end(text));
    Some(Replacement { range: start..start, text, title })
}

/// Where the `)` stands on a line that is nothing but an `allow` comment. A second comment would
/// push that one too far from the code.
fn end_of_allow_list(text: &Rope, line: usize) -> Option<usize> {
    let range = line_range(text, line);
    let content = text.byte_slice(range.clone()).to_string();
    let is_allow = content.trim_start().starts_with("// tip: allow(");
    content.find(')').filter(|_| is_allow).map(|offset| range.start + offset)
}

/// The line end that the file uses.
fn line_end(text: &Rope) -> String {
    let end = text.byte_slice(line_range(text, 0).end..text.line_to_byte(1));
    if end.len_bytes() == 0 { "\n".to_owned() } else { end.to_string() }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_fixes;

    #[test]
    fn adds_a_comment_or_extends_the_one_above() {
        check_fixes(
            "f(n) {\n  return $1 / n;\n}",
            expect![[r#"
            Allow `division-by-zero` on this line «  // tip: allow(division-by-zero)»
        "#]],
        );
        check_fixes(
            "f(n) {\n  // tip: allow(overflow)\n  return $1 / n;\n}",
            expect![[r#"
            Allow `division-by-zero` on this line «  // tip: allow(overflow, division-by-zero)»
        "#]],
        );
    }
}
