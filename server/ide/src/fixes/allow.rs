//! Silences a diagnostic with a `// tip: allow(code)` comment.

use ropey::Rope;
use tip_lang::Replacement;

use crate::settings::Comments;
use crate::{AnalyzedFile, Code, Diagnostic, line_range};

/// The comment goes above the line, or to its end if it would not work there.
pub(super) fn edit(file: &AnalyzedFile, diagnostic: &Diagnostic) -> Option<Replacement> {
    use Code::{Arity, Duplicate, NotAssignable, Setting, Syntax, Undeclared};
    // Such mistakes are never meant.
    if matches!(diagnostic.code, Syntax | Undeclared | Duplicate | Arity | NotAssignable | Setting)
    {
        return None;
    }
    let (text, code) = (file.program.text(), diagnostic.code.name());
    let line = text.byte_to_line(diagnostic.range.start);
    let title = format!("Allow `{code}` on this line");
    let end = line_range(text, line).end;
    let after = Replacement {
        range: end..end,
        text: format!(" // tip: allow({code})"),
        title: format!("{title} and the next"),
    };
    [above(text, line, code, title), after].into_iter().find(|edit| works(file, diagnostic, edit))
}

/// Whether an edit silences a diagnostic, and all else that was silenced on its line. One above may
/// land in a block comment, or part the line from an earlier `allow`.
fn works(file: &AnalyzedFile, diagnostic: &Diagnostic, edit: &Replacement) -> bool {
    let start = diagnostic.range.start;
    let moved = if edit.range.start <= start { start + edit.text.len() } else { start };
    let edited = file.program.with_edits(std::slice::from_ref(edit));
    let comments = Comments::read(&edited, &mut file.settings.clone());
    let line = edited.text().byte_to_line(moved);
    let mut wanted =
        Code::ALL.into_iter().filter(|&it| it == diagnostic.code || file.is_allowed(it, start));
    wanted.all(|code| comments.allows(line, code))
}

fn above(text: &Rope, line: usize, code: &str, title: String) -> Replacement {
    if let Some(offset) = line.checked_sub(1).and_then(|above| end_of_allow_list(text, above)) {
        return Replacement { range: offset..offset, text: format!(", {code}"), title };
    }

    let indent: String = text.line(line).chars().take_while(|c| matches!(c, ' ' | '\t')).collect();
    let start = text.line_to_byte(line);
    let text = format!("{indent}// tip: allow({code}){}", line_end(text));
    Replacement { range: start..start, text, title }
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

    #[test]
    fn the_comment_goes_where_it_works_and_undoes_no_other() {
        check_fixes(
            "f(n) { /* a\n b */ return $1 / n;\n}",
            expect![[r#"
                Allow `division-by-zero` on this line and the next « b */ return 1 / n; // tip: allow(division-by-zero)»
            "#]],
        );
        check_fixes(
            "f(n) { output 1; // tip: allow(division-by-zero)\n return $[1][n] / input;\n}",
            expect![[r#"
                Allow `out-of-bounds` on this line and the next « return [1][n] / input; // tip: allow(out-of-bounds)»
            "#]],
        );
    }
}
