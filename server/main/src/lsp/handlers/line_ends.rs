//! The options of the protocol on the ends of lines and of the text.
//!
//! One that is absent leaves the matter to the formatter. `true` applies even where that changes
//! nothing, as in comments and in code that does not parse, and `false` keeps it from the change.

use tip_ide::{Respacing, Rope, TextRange, line_range};
use tower_lsp::lsp_types::FormattingOptions;

const BLANKS: [char; 2] = [' ', '\t'];
const BREAKS: [char; 2] = ['\r', '\n'];

/// Makes the formatter's edits for a range follow the options.
pub(super) fn adjust(
    mut edits: Vec<Respacing>,
    rope: &Rope,
    range: &TextRange,
    options: &FormattingOptions,
) -> Vec<Respacing> {
    let text = rope.to_string();
    match options.trim_trailing_whitespace {
        Some(true) => trim_blanks(&mut edits, rope, &text, range),
        Some(false) => edits.iter_mut().for_each(|edit| keep_blanks(edit, &text)),
        None => {}
    }
    let has_final_option = options.insert_final_newline.or(options.trim_final_newlines).is_some();
    if has_final_option && range.end == text.len() {
        adjust_end(&mut edits, &text, options);
    }
    edits.retain(|edit| text[edit.range.clone()] != edit.text);
    edits
}

/// Adds an edit for the blanks at the end of each line, unless one of the edits has them already.
fn trim_blanks(edits: &mut Vec<Respacing>, rope: &Rope, text: &str, range: &TextRange) {
    let mut added = Vec::new();
    let last = rope.byte_to_line(range.end);
    // A range that stops at the start of a line does not take that line in.
    let stops_before = range.start < range.end && rope.line_to_byte(last) == range.end;
    for line in rope.byte_to_line(range.start)..last + usize::from(!stops_before) {
        let line = line_range(rope, line);
        let blanks = line.start + text[line.clone()].trim_end_matches(BLANKS).len()..line.end;
        let next = edits.get(edits.partition_point(|edit| edit.range.end <= blanks.start));
        if !blanks.is_empty() && next.is_none_or(|edit| edit.range.start >= blanks.end) {
            added.push(Respacing { range: blanks, text: String::new() });
        }
    }
    edits.extend(added);
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
}

/// Gives each line that an edit ends the blanks that it ended with before.
fn keep_blanks(edit: &mut Respacing, text: &str) {
    let (mut old, mut new) = (&text[edit.range.clone()], edit.text.as_str());
    let mut result = String::new();
    while let Some((_, line_end, new_rest)) = first_line(new) {
        // The last line of the text has an end, even without a break.
        let last = (edit.range.end == text.len()).then_some((old, "", ""));
        let Some((blanks, _, old_rest)) = first_line(old).or(last) else { break };
        result.extend(blanks.matches(BLANKS).chain([line_end]));
        (old, new) = (old_rest, new_rest);
    }
    edit.text = result + new;
}

/// Replaces the edits to the white space at the end of the text by one that follows the options.
fn adjust_end(edits: &mut Vec<Respacing>, text: &str, options: &FormattingOptions) {
    let start = text.trim_end().len();
    let at_end = edits.split_off(edits.partition_point(|edit| edit.range.end < start));
    let start = at_end.first().map_or(start, |edit| edit.range.start.min(start));
    let old = &text[start..];
    let mut new = old.to_owned();
    for edit in at_end.iter().rev() {
        new.replace_range(edit.range.start - start..edit.range.end - start, &edit.text);
    }

    let first_length = first_line(&new).map_or(new.len(), |(_, _, rest)| new.len() - rest.len());
    match (options.trim_final_newlines, first_line(old)) {
        (Some(true), _) => new.truncate(first_length),
        (Some(false), Some((_, _, rest))) if first_line(&new).is_some() => {
            new.truncate(first_length);
            match options.trim_trailing_whitespace {
                Some(false) => new += rest,
                _ => new.extend(rest.matches(BREAKS)),
            }
        }
        _ => {}
    }
    match options.insert_final_newline {
        Some(true) if start > 0 && !new.contains(BREAKS) => {
            new += first_line(text).map_or("\n", |(_, line_end, _)| line_end);
        }
        Some(false) if !old.contains(BREAKS) => new.retain(|space| !BREAKS.contains(&space)),
        _ => {}
    }
    edits.push(Respacing { range: start..text.len(), text: new });
}

/// The first line of a text, its break and the rest, if it has a break.
fn first_line(text: &str) -> Option<(&str, &str, &str)> {
    let (line, rest) = text.split_at(text.find(BREAKS)?);
    let (line_end, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { 1 });
    Some((line, line_end, rest))
}
