//! Formatting of a document or a range, with the editor's own options.

use tip_ide::{Code, Indent, Program, TextRange, static_errors};
use tower_lsp::lsp_types as lsp;

use super::{View, line_ends};

pub(crate) struct Formatted {
    pub(crate) edits: Vec<lsp::TextEdit>,
    /// Why some of the text was left as it is.
    pub(crate) remark: Option<String>,
}

/// The edits touch only white space, so the cursor and the marks stay on their tokens.
pub(crate) fn formatting(
    view: &View,
    range: Option<lsp::Range>,
    options: &lsp::FormattingOptions,
) -> Formatted {
    let positions = view.positions();
    let range = range.map_or(0..positions.text.len_bytes(), |range| positions.offsets(range));
    let indent = if options.insert_spaces { Indent::spaces } else { Indent::tabs };
    let edits = view.program.format(range.clone(), indent(options.tab_size as usize));
    let edits = line_ends::adjust(edits, positions.text, &range, options).into_iter();
    Formatted {
        edits: edits.map(|it| lsp::TextEdit::new(positions.range(&it.range), it.text)).collect(),
        remark: remark(&view.program, &range),
    }
}

/// Names the first error that keeps a part of a range from being formatted. It gives the function
/// and no line, as the lines above it may be about to move.
fn remark(program: &Program, range: &TextRange) -> Option<String> {
    let at_the_ends = [range.start, range.end].map(|offset| program.function_at(offset));
    let error = static_errors(program).into_iter().find(|error| {
        let function = program.function_at(error.range.start);
        let is_in_range = (range.start..=range.end).contains(&error.range.start)
            || (function.is_some() && at_the_ends.contains(&function));
        is_in_range && matches!(error.code, Code::Syntax | Code::Limit)
    })?;
    let part = match program.function_at(error.range.start) {
        Some(function) => format!("`{}`", program[function].name),
        None => "Some text".to_owned(),
    };
    Some(format!("{part} was not formatted, as it does not parse: {}", error.message))
}
