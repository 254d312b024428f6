//! Finds where an expression ends, or where it goes wrong.
//!
//! Whether a text is an expression does not depend on precedence. So it is enough to alternate
//! between operands and operators, with a stack of what is open.

use super::messages::Mistake;
use super::words::Words;
use crate::TokenKind;

/// A construct that waits for its end.
#[derive(Clone, Copy)]
enum Open {
    Parenthesis,
    Arguments,
    /// A `[` that may yet turn out to be `[a, b]` or `[n of v]`.
    Array,
    Elements,
    /// An index, or the value after `of`.
    Bracket,
    Record,
    /// A `?` that waits for its `:`.
    Question,
}

impl Words<'_> {
    /// The position after the longest expression that starts at a word.
    pub(super) fn expression(&self, start: usize) -> Result<usize, Mistake> {
        let mut open = Vec::new();
        let mut at = self.operand(start, &mut open)?;
        loop {
            let next_operand = match (self.text(at), open.last().copied()) {
                ("-", None) if self.is_decrement(at) => return Ok(at),
                ("+" | "-" | "*" | "/" | "%" | "and" | "or", _)
                | ("<" | "<=" | ">" | ">=" | "==" | "!=", _)
                | (",", Some(Open::Arguments | Open::Elements)) => at + 1,
                (".", _) => {
                    at = self.name(at + 1, "a field name")?;
                    continue;
                }
                ("(", _) if self.text(at + 1) == ")" => {
                    at += 2;
                    continue;
                }
                (")", Some(Open::Parenthesis | Open::Arguments))
                | ("]", Some(Open::Array | Open::Elements | Open::Bracket))
                | ("}", Some(Open::Record)) => {
                    open.pop();
                    at += 1;
                    continue;
                }
                (opener @ ("(" | "[" | "?"), _) => {
                    open.push(match opener {
                        "(" => Open::Arguments,
                        "[" => Open::Bracket,
                        _ => Open::Question,
                    });
                    at + 1
                }
                (separator @ ("," | "of"), Some(Open::Array)) => {
                    open.pop();
                    open.push(if separator == "," { Open::Elements } else { Open::Bracket });
                    at + 1
                }
                (":", Some(Open::Question)) => {
                    open.pop();
                    at + 1
                }
                (",", Some(Open::Record)) => self.field_label(at + 1)?,
                (_, Some(unfinished)) => return Err(Mistake { at, expected: closer(unfinished) }),
                (_, None) => return Ok(at),
            };
            if self.starts_assignment_line(next_operand) {
                return Err(Mistake { at: next_operand, expected: "an expression" });
            }
            at = self.operand(next_operand, &mut open)?;
        }
    }

    /// Like [`Words::expression`], but an assignment on the next line is not taken for the value.
    pub(super) fn value(&self, at: usize) -> Result<usize, Mistake> {
        if self.starts_assignment_line(at) {
            return Err(Mistake { at, expected: "an expression" });
        }
        self.expression(at)
    }

    /// Reads prefix operators and opening brackets, and then an atom.
    fn operand(&self, mut at: usize, open: &mut Vec<Open>) -> Result<usize, Mistake> {
        loop {
            match self.text(at) {
                "-" | "not" | "*" | "&" | "#" | "alloc" => {}
                "(" => open.push(Open::Parenthesis),
                "[" if self.text(at + 1) == "]" => return Ok(at + 2),
                "[" => open.push(Open::Array),
                "{" if self.opens_record(at) => {
                    open.push(Open::Record);
                    at += 2;
                }
                "true" | "false" | "input" | "null" => return Ok(at + 1),
                _ if self.is_name(at) || self.is(at, TokenKind::Integer) => return Ok(at + 1),
                _ => return Err(Mistake { at, expected: "an expression" }),
            }
            at += 1;
        }
    }

    /// Whether a word starts a `--` that ends a statement.
    pub(super) fn is_decrement(&self, at: usize) -> bool {
        let after = at + 2;
        (self.text(at), self.text(at + 1)) == ("-", "-")
            && self.touches_previous(at + 1)
            && (matches!(self.text(after), ";" | "}" | "")
                || self.is_statement_keyword(after)
                || self.starts_assignment_line(after))
    }

    fn field_label(&self, at: usize) -> Result<usize, Mistake> {
        self.symbol(self.name(at, "a field name")?, "`:`")
    }

    /// The position after a name that must stand at a word.
    pub(super) fn name(&self, at: usize, expected: &'static str) -> Result<usize, Mistake> {
        let is_name = self.is_name(at) && !self.starts_assignment_line(at);
        if is_name { Ok(at + 1) } else { Err(Mistake { at, expected }) }
    }

    /// The position after a symbol, given in backquotes, that must stand at a word.
    pub(super) fn symbol(&self, at: usize, expected: &'static str) -> Result<usize, Mistake> {
        let is_there = self.text(at) == expected.trim_matches('`');
        if is_there { Ok(at + 1) } else { Err(Mistake { at, expected }) }
    }
}

fn closer(open: Open) -> &'static str {
    match open {
        Open::Parenthesis | Open::Arguments => "`)`",
        Open::Array | Open::Elements | Open::Bracket => "`]`",
        Open::Record => "`}`",
        Open::Question => "`:`",
    }
}
