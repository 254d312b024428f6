//! The tokens of a broken function with their layout, and guesses at where its parts end.

use std::ops::Range;

use crate::surroundings::Surroundings;
use crate::syntax::lexer::is_compound_assignment;
use crate::{Span, Token, TokenKind, tokens};

/// One token of the repaired function.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub(super) text: &'a str,
    /// What it stands for in the original text.
    pub(super) span: Span,
}

/// How TIP writes an operator of another language, or one pasted from typeset text.
pub(super) fn proper_spelling(text: &str) -> Option<&'static str> {
    Some(match text {
        "&&" | "∧" => "and",
        "||" | "∨" => "or",
        "!" | "¬" => "not",
        "≤" | "⩽" => "<=",
        "≥" | "⩾" => ">=",
        "≠" => "!=",
        "−" | "–" | "‐" | "‑" => "-",
        "×" | "∗" | "·" => "*",
        "÷" => "/",
        _ => return None,
    })
}

/// The tokens of a function without its comments. Past the last one, every text is empty.
/// So is the first of a fragment, which stands for the header: every statement has a word before it.
pub(super) struct Words<'a> {
    pub(super) source: &'a str,
    list: Vec<Word>,
    pub(super) unclosed_comment: Option<Range<usize>>,
    /// Whether the function goes on beyond the text that was read.
    pub(super) is_cut: bool,
    pub(super) is_assert_a_name: bool,
}

/// It is kept small, as a file that is no program at all can have millions.
struct Word {
    span: Span,
    kind: TokenKind,
    mark: Mark,
    line: u32,
    /// How far its line is indented.
    indent: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Plain,
    /// An operator of another language, with a [`proper_spelling`].
    Foreign,
    /// A `{` that is closed before any sign of a statement.
    OpensList,
}

const TAB_WIDTH: usize = 4;

impl<'a> Words<'a> {
    pub(super) fn new(source: &'a str, cut: Option<usize>, surroundings: Surroundings) -> Self {
        let source = &source[..cut.unwrap_or(source.len())];
        let mut words = Self {
            source,
            list: Vec::new(),
            unclosed_comment: None,
            is_cut: cut.is_some(),
            is_assert_a_name: surroundings.is_assert_a_name_in(source),
        };
        let (mut line, mut indent, mut previous_end) = (0, 0, 0);
        if surroundings.is_fragment {
            let (span, kind) = (Span::default(), TokenKind::Symbol);
            words.list.push(Word { span, kind, mark: Mark::Plain, line, indent });
            (line, indent) = (1, width_of_margin(source));
        }
        for token in tokens(source).code() {
            if let Some((_, margin)) = source[previous_end..token.start].rsplit_once(['\n', '\r']) {
                (line, indent) = (line + 1, width_of_margin(margin));
            }
            previous_end = token.end();
            if token.kind == TokenKind::UnclosedComment {
                words.unclosed_comment = Some(token.range());
            } else {
                let mark = proper_spelling(token.text).map_or(Mark::Plain, |_| Mark::Foreign);
                words.list.push(Word {
                    span: token.range().into(),
                    kind: token.kind,
                    mark,
                    line,
                    indent,
                });
            }
        }
        words.mark_lists();
        words
    }

    fn mark_lists(&mut self) {
        let mut braces = Vec::new();
        for at in 0..self.len() {
            match self.text(at) {
                "{" => braces.push(at),
                "}" => braces.pop().into_iter().for_each(|it| self.list[it].mark = Mark::OpensList),
                text if matches!(text, ";" | "=") || self.is_statement_keyword(at) => {
                    braces.clear()
                }
                _ => {}
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether something hides the end of the function, so that nothing is missing there.
    pub(super) fn ends_early(&self) -> bool {
        self.is_cut || self.unclosed_comment.is_some()
    }

    /// The text of a word, or the proper spelling of a foreign operator.
    pub(super) fn text(&self, at: usize) -> &'a str {
        let Some(word) = self.list.get(at) else { return "" };
        let written = &self.source[word.span.range()];
        if word.mark == Mark::Foreign {
            proper_spelling(written).unwrap_or(written)
        } else {
            written
        }
    }

    /// The token as it was written.
    pub(super) fn token(&self, at: usize) -> Option<Token<'a>> {
        let &Word { span, kind, .. } = self.list.get(at)?;
        Some(Token { kind, text: &self.source[span.range()], start: span.start as usize })
    }

    pub(super) fn is(&self, at: usize, kind: TokenKind) -> bool {
        self.list.get(at).is_some_and(|word| word.kind == kind)
    }

    pub(super) fn is_name(&self, at: usize) -> bool {
        self.is(at, TokenKind::Name)
    }

    pub(super) fn range(&self, at: usize) -> Range<usize> {
        self.list[at].span.range()
    }

    /// The span of some words. That of none is the point after the word before.
    pub(super) fn span(&self, words: Range<usize>) -> Span {
        let end = self.range(words.end - 1).end;
        Span::from(if words.is_empty() { end..end } else { self.range(words.start).start..end })
    }

    pub(super) fn piece(&self, at: usize) -> Piece<'a> {
        Piece { text: self.text(at), span: self.range(at).into() }
    }

    pub(super) fn line(&self, at: usize) -> u32 {
        self.list[at].line
    }

    pub(super) fn indent(&self, at: usize) -> u16 {
        self.list.get(at).map_or(0, |word| word.indent)
    }

    /// Whether a word is the first on its line. The end of the text counts as one.
    pub(super) fn starts_line(&self, at: usize) -> bool {
        at == 0 || at >= self.len() || self.line(at) != self.line(at - 1)
    }

    /// Whether a word touches the one before it.
    pub(super) fn touches_previous(&self, at: usize) -> bool {
        (1..self.len()).contains(&at) && self.range(at - 1).end == self.range(at).start
    }

    /// Whether a word starts `{name:`.
    pub(super) fn opens_record(&self, at: usize) -> bool {
        self.text(at) == "{" && self.is_name(at + 1) && self.text(at + 2) == ":"
    }

    /// Whether a word starts a record, or an array in braces that cannot be taken for a block.
    pub(super) fn opens_value(&self, at: usize) -> bool {
        let is_list = || self.list[at].mark == Mark::OpensList && self.text(at + 1) != "}";
        self.opens_record(at)
            || (self.text(at) == "{" && (is_list() || matches!(self.text(at - 1), "=" | "return")))
    }

    /// Whether a word starts a block, where a statement can start.
    pub(super) fn opens_block(&self, at: usize) -> bool {
        self.text(at) == "{" && !self.opens_record(at)
    }

    /// Whether a word is a keyword that no expression contains.
    pub(super) fn is_statement_keyword(&self, at: usize) -> bool {
        matches!(
            self.text(at),
            "if" | "else" | "while" | "for" | "output" | "error" | "var" | "return"
        )
    }

    /// Whether a word is `=`, or the start of another operator that assigns.
    pub(super) fn assigns(&self, at: usize) -> bool {
        matches!(self.text(at), "=" | "++")
            || is_compound_assignment(self.text(at))
            || [at, at + 1, at + 2].map(|at| self.text(at)) == ["-", "-", ";"]
    }

    /// Whether a word starts a line that assigns a place, and so continues no expression.
    pub(super) fn starts_assignment_line(&self, start: usize) -> bool {
        if !self.starts_line(start)
            || !(self.is_name(start) || matches!(self.text(start), "*" | "("))
        {
            return false;
        }
        let mut brackets = 0;
        for at in (start..self.len()).take_while(|&at| at == start || !self.starts_line(at)) {
            match self.text(at) {
                _ if self.assigns(at) => return brackets == 0,
                "(" | "[" => brackets += 1,
                ")" | "]" if brackets > 0 => brackets -= 1,
                "," if brackets > 0 => {}
                ")" | "]" | "{" | "}" | "," | ";" => break,
                _ => {}
            }
        }
        false
    }

    /// Whether the word after a header starts a line that is not laid out as its body.
    pub(super) fn has_nothing_under(&self, header: usize, next: usize) -> bool {
        self.starts_line(next)
            && self.indent(next) <= self.indent(header)
            && !matches!(self.text(next), "{" | "else")
    }

    /// Whether a statement that lacks only its `;` plainly ends before this word.
    pub(super) fn is_statement_boundary(&self, at: usize) -> bool {
        self.starts_line(at) || self.text(at) == "}" || self.is_statement_keyword(at)
    }

    /// Whether the lines from a word on are laid out as a block under a header, with only the `{`
    /// missing.
    pub(super) fn is_indented_up_to_brace(&self, header: usize, start: usize) -> bool {
        let margin = self.indent(header);
        let end = (start..self.len()).find(|&at| self.indent(at) <= margin);
        end.is_some_and(|end| end > start && self.text(end) == "}" && self.indent(end) == margin)
    }

    /// Where a statement ends that starts at `start` and goes wrong at `mistake`.
    pub(super) fn end_of_broken_statement(&self, start: usize, mistake: usize) -> usize {
        let mut records = 0;
        for at in start..self.len() {
            let text = self.text(at);
            let opens_value = self.opens_value(at) || (text == "{" && records > 0);
            if at > start && at >= mistake {
                let continues = self.indent(at) > self.indent(start) && self.text(at - 1) != ")";
                let ends = match text {
                    "{" => !opens_value,
                    "}" => records == 0 || self.indent(at) < self.indent(start),
                    _ => self.is_statement_keyword(at) || (self.starts_line(at) && !continues),
                };
                if ends {
                    return at;
                }
            }
            match text {
                ";" => return at + 1,
                "}" if records > 0 => records -= 1,
                _ if opens_value => records += 1,
                _ => {}
            }
        }
        self.len()
    }

    /// Where the header of an `if` or a loop ends that goes wrong at `mistake`.
    pub(super) fn end_of_broken_header(&self, keyword: usize, mistake: usize) -> usize {
        let has_parentheses = self.text(keyword + 1) == "(";
        // The header of a `for` loop in the style of C holds semicolons.
        let allows_semicolons = has_parentheses && self.text(keyword) == "for";
        let (mut parentheses, mut records) = (0, 0);
        let mut at = keyword + 1;
        loop {
            match self.text(at) {
                "(" => parentheses += 1,
                ")" if parentheses == 1 && has_parentheses => return at + 1,
                ")" => parentheses -= 1,
                "{" if self.opens_value(at) => records += 1,
                "}" if records > 0 => records -= 1,
                ";" if allows_semicolons => {}
                "" | "{" | "}" | ";" => break,
                _ if self.is_statement_keyword(at) => break,
                _ => {}
            }
            at += 1;
        }
        (mistake..at).find(|&word| self.starts_line(word)).unwrap_or(at)
    }

    /// The last `return`, if no other statement follows it.
    pub(super) fn final_return(&self) -> Option<usize> {
        let keyword = (0..self.len()).rfind(|&at| self.text(at) == "return")?;
        let value_end = self.expression(keyword + 1).unwrap_or_else(|mistake| mistake.at);
        let end = self.end_of_broken_statement(keyword, value_end);
        (end..self.len()).all(|at| matches!(self.text(at), "}" | ";")).then_some(keyword)
    }
}

fn width_of_margin(line: &str) -> u16 {
    let spaces = line.chars().take_while(|character| character.is_whitespace());
    let widths = spaces.map(|space| if space == '\t' { TAB_WIDTH } else { 1 });
    widths.sum::<usize>().try_into().unwrap_or(u16::MAX)
}
