//! The stretches of several lines that an editor can fold away.

use tip_lang::{Program, TokenKind, tokens};

use crate::TextRange;

/// One such stretch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fold {
    /// Its text. A closing bracket is left out, so that `} else {` stays in view.
    pub range: TextRange,
    /// What it holds.
    pub kind: FoldKind,
}

/// What a fold holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    /// A body, a block, a record or an array.
    Code,
    /// A comment, or several on lines of their own with no gap.
    Comment,
}

/// The folds of a file, ordered by their starts.
pub fn folds(program: &Program) -> Vec<Fold> {
    let text = program.text().to_string();
    let mut folds = comment_folds(&text);
    for id in program.function_ids() {
        let offset = program.offset(id);
        let (mut open, mut previous_end) = (Vec::new(), 0);
        for token in tokens(&program[id].text) {
            match token.text {
                "{" | "[" => open.push(offset + token.start),
                "}" | "]" => folds.extend(
                    open.pop()
                        .map(|start| Fold { range: start..previous_end, kind: FoldKind::Code }),
                ),
                _ => {}
            }
            previous_end = offset + token.end();
        }
    }
    let line = |offset| program.text().byte_to_line(offset);
    folds.retain(|fold| line(fold.range.start) < line(fold.range.end));
    folds.sort_by_key(|fold| fold.range.start);
    folds
}

fn comment_folds(text: &str) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    let mut last_starts_line = false;
    for comment in tokens(text).filter(|token| token.kind == TokenKind::Comment) {
        let before = text[..comment.start].trim_end_matches([' ', '\t']);
        let line_before = before.strip_suffix("\r\n").or(before.strip_suffix(['\r', '\n']));
        match folds.last_mut() {
            Some(last) if last_starts_line && line_before.map(str::len) == Some(last.range.end) => {
                last.range.end = comment.end();
            }
            _ => folds.push(Fold { range: comment.range(), kind: FoldKind::Comment }),
        }
        last_starts_line = line_before.is_some() || before.is_empty();
    }
    folds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_and_comments_of_several_lines_fold() {
        let program = Program::parse(
            "// One.
             // Two.
             f(x) { // Three.
               // Four.
               if (x) {
                 x = [1];
               } else {
                 /* Five,
                    six. */
               }
               return x;
             }
             unclosed() {
               output 1;",
        );
        let line = |offset| program.text().byte_to_line(offset) + 1;
        let found: Vec<_> = folds(&program)
            .iter()
            .map(|it| (line(it.range.start), line(it.range.end), it.kind))
            .collect();
        let (code, comment) = (FoldKind::Code, FoldKind::Comment);
        assert_eq!(
            found,
            [(1, 2, comment), (3, 11, code), (5, 6, code), (7, 9, code), (8, 9, comment)]
        );
    }
}
