//! Lays a program out in one style, and changes nothing but white space.
//!
//! [`printer`] decides what belongs between each two tokens, with the combinators of Wadler's "A
//! prettier printer" (2003). [`gaps`] fits the comments and blank lines in, and edits the white
//! space that differs. No token or comment is ever copied, so none can be lost.

mod gaps;
mod printer;
mod white_space;

use std::ops::Range;

use self::gaps::{Gaps, Spacing};
pub use self::white_space::{Indent, Respacing};
use crate::syntax::parser::parse;
use crate::syntax::tree::SyntaxTree;
use crate::{FunctionId, MAX_FILE_SIZE, Program, tokens};

impl Program {
    /// The edits that format the lines of a range, in source order. A function with a syntax error
    /// is left as it is, and so is the text around it and text that belongs to no function.
    ///
    /// ```
    /// use tip_lang::{Indent, Program};
    ///
    /// let mut text = "main(){return 1+2;}".to_owned();
    /// for edit in Program::parse(&text).format(0..text.len(), Indent::default()).iter().rev() {
    ///     text.replace_range(edit.range.clone(), &edit.text);
    /// }
    /// assert_eq!(text, "main() {\n  return 1 + 2;\n}\n");
    /// ```
    pub fn format(&self, range: Range<usize>, indent: Indent) -> Vec<Respacing> {
        if self.text().len_bytes() > MAX_FILE_SIZE {
            return Vec::new();
        }
        let text = self.text().to_string();
        let lines = whole_lines(&text, range);
        let mut gaps = Gaps::new(&text, &self.directives, indent);

        // The end of the function before, unless that is broken.
        let mut previous_end = Some(if text.starts_with('\u{feff}') { 3 } else { 0 });
        for id in self.function_ids() {
            let (extent, is_intact) = (self.extent(id), !self[id].is_broken);
            if let Some(start) = previous_end.filter(|_| is_intact) {
                respace_between_functions(&text, start..extent.start, &mut gaps);
            }
            if is_intact
                && (extent.start <= lines.end && lines.start <= extent.end)
                && let Some(tree) = parse(&self[id].text, None)
            {
                printer::print(&SyntaxTree::new(&tree), self.offset(id), &mut gaps);
            }
            previous_end = is_intact.then_some(extent.end);
        }
        if let Some(start) = previous_end {
            respace_between_functions(&text, start..text.len(), &mut gaps);
        }
        gaps.edits.into_iter().filter_map(|edit| confined(edit, &lines, &text)).collect()
    }

    /// From the first token of a function to its last.
    fn extent(&self, id: FunctionId) -> Range<usize> {
        let (text, offset) = (&self[id].text, self.offset(id));
        offset + tokens(text).next().map_or(0, |first| first.start)..offset + text.len()
    }
}

fn respace_between_functions(text: &str, gap: Range<usize>, gaps: &mut Gaps) {
    if tokens(&text[gap.clone()]).code().next().is_none() {
        gaps.respace(gap, Spacing::BetweenFunctions);
    }
}

/// From the start of the first line of a range to the end of the last. A range that stops at the
/// start of a line does not take that line in.
fn whole_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let is_line_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let (bytes, end) = (text.as_bytes(), range.end.min(text.len()));
    let start = bytes[..range.start.min(end)].iter().rposition(is_line_end).map_or(0, |at| at + 1);
    if range.start < end && is_line_end(&bytes[end - 1]) {
        return start..end;
    }
    start..bytes[end..].iter().position(is_line_end).map_or(text.len(), |length| end + length)
}

/// What an edit does to some lines alone. One that reaches in from above can only indent.
fn confined(edit: Respacing, lines: &Range<usize>, text: &str) -> Option<Respacing> {
    let starts_next_line = edit.range.end == lines.end
        && lines.end < text.len()
        && !text[lines.end..].starts_with(['\r', '\n']);
    if edit.range.end > lines.end || edit.range.end < lines.start || starts_next_line {
        return None;
    }
    if edit.range.start >= lines.start {
        return Some(edit);
    }
    let (_, indentation) = edit.text.rsplit_once(['\r', '\n'])?;
    let range = lines.start..edit.range.end;
    (text[range.clone()] != *indentation).then(|| Respacing { range, text: indentation.into() })
}
