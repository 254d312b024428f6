//! Fills in the body of a macro: parameters, `#`, `##` and `__VA_OPT__`.

use super::macros::{Macro, Piece, PieceKind};
use super::state::{Preprocessor, TooLarge};
use super::token::Token;
use crate::lex::{TokenKind, lex};
use crate::position::Origin;

pub(super) struct Call<'a> {
    name: &'a Token,
    /// The arguments as they are written. That of `...` is absent if even its comma is.
    arguments: Vec<Vec<Token>>,
    /// The arguments with their macros expanded, which is done once and only if needed.
    expanded: Vec<Option<Vec<Token>>>,
    /// The index of the parameter `...`.
    variadic: Option<usize>,
}

impl<'a> Call<'a> {
    pub(super) fn new(name: &'a Token, definition: &Macro, arguments: Vec<Vec<Token>>) -> Self {
        let count = definition.parameters.as_ref().map_or(0, Vec::len);
        let variadic = definition.is_variadic.then(|| count - 1);
        Self { name, arguments, expanded: vec![None; count], variadic }
    }

    fn written(&self, index: usize) -> &[Token] {
        self.arguments.get(index).map_or(&[], Vec::as_slice)
    }

    /// Whether the call gives nothing for `...`, so that `, ## __VA_ARGS__` loses its comma.
    fn omits_variadic(&self) -> bool {
        match self.variadic {
            Some(0) => self.written(0).is_empty(),
            Some(index) => self.arguments.len() <= index,
            None => false,
        }
    }

    /// A token of the body, placed at the call.
    fn place(&self, token: &Token) -> Token {
        let (file, written) = (self.name.file, self.name.written);
        Token { file, written, origin: Origin::MacroBody, ..token.clone() }
    }
}

impl Preprocessor<'_> {
    pub(super) fn substitute(
        &mut self,
        body: &[Piece],
        call: &mut Call,
    ) -> Result<Vec<Token>, TooLarge> {
        let mut result: Vec<Token> = Vec::with_capacity(body.len());
        // Where the tokens start that the latest run of pasted pieces has made.
        let mut run_start = 0;
        // The white space before a piece that came to nothing goes to the next token.
        let mut owes_space = false;
        for (index, piece) in body.iter().enumerate() {
            let start = result.len();
            let is_operand = piece.is_pasted || body.get(index + 1).is_some_and(|p| p.is_pasted);
            self.fill_in(piece, is_operand, call, &mut result)?;
            self.charge(1 + result.len() - start)?;
            let is_variadic =
                matches!(piece.kind, PieceKind::Parameter(i) if call.variadic == Some(i));
            owes_space |= !piece.is_pasted && piece.token.after_space;
            if let Some(first) = result.get_mut(start)
                && (!piece.is_pasted || run_start == start)
            {
                first.after_space = std::mem::take(&mut owes_space);
            }
            if !piece.is_pasted {
                run_start = start;
            } else if is_variadic && !piece.is_stringified && body[index - 1].token.is(",") {
                if call.omits_variadic() {
                    result.pop();
                    run_start = run_start.min(result.len());
                }
            } else if run_start < start && start < result.len() {
                self.paste(&mut result, start, call)?;
            }
        }
        Ok(result)
    }

    /// Appends what a piece stands for. An operand of `#` or `##` is not expanded first.
    fn fill_in(
        &mut self,
        piece: &Piece,
        is_operand: bool,
        call: &mut Call,
        result: &mut Vec<Token>,
    ) -> Result<(), TooLarge> {
        let start = result.len();
        match &piece.kind {
            PieceKind::Token => result.push(call.place(&piece.token)),
            PieceKind::Parameter(index) if is_operand || piece.is_stringified => {
                result.extend_from_slice(call.written(*index));
            }
            PieceKind::Parameter(index) => result.extend_from_slice(self.expanded(call, *index)?),
            PieceKind::Optional(inner) => {
                let variadic = call.expanded.len() - 1;
                if !self.expanded(call, variadic)?.is_empty() {
                    result.append(&mut self.substitute(inner, call)?);
                }
            }
        }
        if piece.is_stringified {
            let text = stringify(&result.split_off(start));
            self.charge(text.len())?;
            result.push(call.place(&piece.token).replaced(TokenKind::String, text));
        }
        Ok(())
    }

    fn expanded<'c>(&mut self, call: &'c mut Call, index: usize) -> Result<&'c [Token], TooLarge> {
        if call.expanded[index].is_none() {
            call.expanded[index] = Some(self.expand_alone(call.written(index).to_vec())?);
        }
        Ok(call.expanded[index].as_deref().unwrap_or_default())
    }

    /// Joins the token at `right` to the one before it.
    fn paste(
        &mut self,
        tokens: &mut Vec<Token>,
        right: usize,
        call: &Call,
    ) -> Result<(), TooLarge> {
        let (first, second) = (tokens[right - 1].spelt(), tokens[right].spelt());
        let text = format!("{first}{second}");
        self.charge(text.len())?;
        match &lex(text.as_bytes(), 1).lexemes[..] {
            [joined] if joined.span.range().len() == text.len() => {
                let token =
                    call.place(&tokens[right - 1]).replaced(joined.kind, joined.text.clone());
                tokens[right - 1] = Token { is_digraph: joined.is_digraph, ..token };
                tokens.remove(right);
            }
            _ => {
                let message = format!("`##` cannot join `{first}` and `{second}` into one token");
                self.syntax_error(call.name, message);
            }
        }
        Ok(())
    }
}

fn stringify(tokens: &[Token]) -> String {
    let mut text = String::from('"');
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && token.after_space {
            text.push(' ');
        }
        if matches!(token.kind, TokenKind::String | TokenKind::Character) {
            text.push_str(&escape(&token.text));
        } else {
            text.push_str(token.spelt());
        }
    }
    text + "\""
}

/// A text as it is written between the quotes of a string literal.
pub(super) fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
