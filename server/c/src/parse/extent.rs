//! Where a function ends, found on its tokens before it is parsed.
//!
//! While one types, braces often do not match. The layout then decides: a function's header and its
//! last `}` stand in the first column. None of these rules can apply to a correct program.

use super::keywords::{Role, is_specifier, role};
use super::parser::{is_name, text_at};
use crate::preprocess::Token;

/// How many tokens of a header are looked at, so that junk cannot make the search quadratic.
const LONGEST_HEADER: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Braces {
    Match,
    /// A `{` is never closed.
    Unclosed,
    /// A `}` closes the function too early.
    Extra,
}

pub(crate) struct Extent {
    /// The index after the function's last token.
    pub(crate) end: usize,
    pub(crate) braces: Braces,
    /// The index of the token at which the search stopped.
    pub(crate) looked_until: usize,
}

/// The extent of the body whose `{` is at `open`.
pub(crate) fn body_extent(tokens: &[Token], open: usize) -> Extent {
    let (mut depth, mut likely_end, mut index) = (1, None, open + 1);
    while index < tokens.len() && !starts_function(tokens, index) {
        match text_at(tokens, index) {
            "{" => depth += 1,
            "}" if depth == 1 => return closed_at(tokens, index),
            "}" => depth -= 1,
            _ => {}
        }
        if may_end_function(tokens, index) {
            likely_end = Some(index + 1);
        }
        index += 1;
    }
    let starts_declaration =
        |&at: &usize| tokens[at].in_first_column && is_specifier(text_at(tokens, at));
    let end = likely_end.or_else(|| (open + 1..index).find(starts_declaration)).unwrap_or(index);
    Extent { end, braces: Braces::Unclosed, looked_until: index }
}

/// A `}` that is not in the first column may be one too many. Then indented lines follow it, and
/// after them a `}` that closes nothing.
fn closed_at(tokens: &[Token], close: usize) -> Extent {
    let (mut depth, mut index) = (0_usize, close);
    while !tokens[index].in_first_column && index + 1 < tokens.len() {
        index += 1;
        match text_at(tokens, index) {
            "}" if depth == 0 && tokens[index].in_first_column => {
                return Extent { end: index + 1, braces: Braces::Extra, looked_until: index };
            }
            "}" => depth = depth.saturating_sub(1),
            "{" => depth += 1,
            _ if is_header(tokens, index) => break,
            _ => {}
        }
    }
    Extent { end: close + 1, braces: Braces::Match, looked_until: index }
}

fn may_end_function(tokens: &[Token], index: usize) -> bool {
    tokens[index].in_first_column
        && tokens[index].is("}")
        && tokens.get(index + 1).is_none_or(|next| next.starts_line && !next.is(";"))
}

/// Whether a body that ends before `end` would still end there if one of its `{` were unclosed.
pub(super) fn ends_even_if_unclosed(tokens: &[Token], end: usize) -> bool {
    let mut depth = 0;
    for index in (end..tokens.len()).take_while(|&index| !starts_function(tokens, index)) {
        match text_at(tokens, index) {
            // This may be the body of a function, which an edit could change.
            "{" if matches!(text_at(tokens, index - 1), ")" | ";") => return false,
            "}" if depth == 0 || may_end_function(tokens, index) => return false,
            "{" => depth += 1,
            "}" => depth -= 1,
            _ => {}
        }
    }
    may_end_function(tokens, end - 1)
}

/// Whether the definition of a function starts at `index`, in the first column.
pub(super) fn starts_function(tokens: &[Token], index: usize) -> bool {
    tokens[index].in_first_column && is_header(tokens, index)
}

/// Whether `words name ( ... )` comes next, and then `{` or the type of an old-style parameter.
fn is_header(tokens: &[Token], start: usize) -> bool {
    let tokens = &tokens[start..tokens.len().min(start + LONGEST_HEADER)];
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        let text = text_at(tokens, index);
        if !is_name(token) && !is_specifier(text) && text != "*" {
            return false;
        }
        index += 1;
        if text_at(tokens, index) == "(" {
            let Some(after) = after_parentheses(tokens, index) else { return false };
            if is_name(token) {
                let next = text_at(tokens, after);
                let is_type = role(next) == Some(Role::Type) || next == "register";
                let has_only_names =
                    tokens[index + 1..after - 1].iter().all(|t| is_name(t) || t.is(","));
                let is_old_style =
                    is_type && next != "__attribute__" && has_only_names && after > index + 2;
                return next == "{" || is_old_style;
            }
            index = after;
        }
    }
    false
}

fn after_parentheses(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    for index in open..tokens.len() {
        match text_at(tokens, index) {
            "(" => depth += 1,
            ")" if depth == 1 => return Some(index + 1),
            ")" => depth -= 1,
            ";" | "{" | "}" => return None,
            _ => {}
        }
    }
    None
}
