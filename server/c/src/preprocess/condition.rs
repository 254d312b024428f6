//! The condition of an `#if`. Its arithmetic has two types: `intmax_t` and `uintmax_t`.

use super::state::{Context, Preprocessor, TooLarge};
use super::token::Token;
use crate::lex::TokenKind;
use crate::limits::{MAX_NESTING, with_stack};
use crate::literal;
use crate::operator::{BinaryOp, precedence};
use crate::problem::ProblemCode;
use crate::target::{IntKind, Target};

impl Preprocessor<'_> {
    /// Whether a condition holds. One that has a mistake does not.
    pub(super) fn condition(&mut self, directive: &Token, rest: &[Token]) -> bool {
        let Some(tokens) = self.guarded(rest, |this| this.expand_condition(rest)) else {
            return false;
        };
        let mut evaluator = Evaluator { rest: &tokens, target: self.options.target, depth: 0 };
        let result = evaluator.whole();
        let code =
            if evaluator.depth > MAX_NESTING { ProblemCode::Limit } else { ProblemCode::Syntax };
        result.unwrap_or_else(|message| {
            // After a missing header, a macro of that header is the likely cause.
            if self.state.output.missing_header_at.is_none() {
                let place = evaluator.rest.first().or(tokens.last()).unwrap_or(directive);
                self.report(code, place.location(), message);
            }
            false
        })
    }

    /// Expands the macros, but not the operand of `defined`.
    fn expand_condition(&mut self, line: &[Token]) -> Result<Vec<Token>, TooLarge> {
        self.contexts.push(Context { tokens: Vec::from(line).into_iter(), expansion_of: None });
        let mut tokens = Vec::new();
        while let Some(token) = self.take_from_contexts() {
            if token.is("defined") {
                let answer =
                    self.defined_operand().map(|is_defined| u8::from(is_defined).to_string());
                tokens.push(answer.map_or(token.clone(), |n| token.replaced(TokenKind::Number, n)));
            } else {
                tokens.extend(self.expand(token)?);
            }
        }
        Ok(tokens)
    }

    fn defined_operand(&mut self) -> Option<bool> {
        let mut name = self.take_from_contexts()?;
        if name.is("(") {
            name = self.take_from_contexts()?;
            self.take_from_contexts().filter(|close| close.is(")"))?;
        }
        name.is_identifier().then(|| self.state.macros.get(&name.text).is_some())
    }
}

#[derive(Clone, Copy)]
struct Value {
    number: i128,
    kind: IntKind,
}

impl Value {
    fn truth(holds: bool) -> Self {
        Self { number: holds.into(), kind: IntKind::LongLong }
    }
}

/// Evaluates as it parses. A flag `is_live` is off in an operand that `&&`, `||` or `?:` skips.
struct Evaluator<'a> {
    rest: &'a [Token],
    target: Target,
    depth: usize,
}

impl Evaluator<'_> {
    fn whole(&mut self) -> Result<bool, String> {
        let value = self.conditional(true)?;
        match self.rest.first() {
            Some(token) => Err(format!("expected an operator before `{}`", token.text)),
            None => Ok(value.number != 0),
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|token| token.is(text));
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn expect(&mut self, text: &str) -> Result<(), String> {
        if self.eat(text) { Ok(()) } else { Err(format!("expected `{text}` in this condition")) }
    }

    fn nested(
        &mut self,
        parse: fn(&mut Self, bool) -> Result<Value, String>,
        is_live: bool,
    ) -> Result<Value, String> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!("this condition nests more than {MAX_NESTING} levels deep"));
        }
        let value = with_stack(|| parse(self, is_live))?;
        self.depth -= 1;
        Ok(value)
    }

    fn conditional(&mut self, is_live: bool) -> Result<Value, String> {
        let test = self.binary(1, is_live)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let holds = test.number != 0;
        let then = self.nested(Self::conditional, is_live && holds)?;
        self.expect(":")?;
        let otherwise = self.nested(Self::conditional, is_live && !holds)?;
        let number = if holds { then.number } else { otherwise.number };
        Ok(self.value(number, then.kind.max(otherwise.kind)))
    }

    fn binary(&mut self, weakest: u8, is_live: bool) -> Result<Value, String> {
        let mut left = self.unary(is_live)?;
        while let [operator, rest @ ..] = self.rest
            && let Some(level) = precedence(&operator.text)
            && level >= weakest
        {
            self.rest = rest;
            let Some(op) = BinaryOp::from_text(&operator.text) else {
                let is_decided = (left.number != 0) == operator.is("||");
                let right = self.binary(level + 1, is_live && !is_decided)?;
                left = Value::truth(if is_decided { left.number } else { right.number } != 0);
                continue;
            };
            let right = self.binary(level + 1, is_live)?;
            left = self.apply(op, left, right, is_live)?;
        }
        Ok(left)
    }

    fn apply(&self, op: BinaryOp, a: Value, b: Value, is_live: bool) -> Result<Value, String> {
        let kind = if op.is_shift() { a.kind } else { a.kind.max(b.kind) };
        let left = self.target.wrap(a.number, kind);
        let right = if op.is_shift() { b.number } else { self.target.wrap(b.number, kind) };
        let number = match op.on_integers(left, right, kind, self.target) {
            Some(number) => number,
            None if op == BinaryOp::ShiftRight && left < 0 => -1,
            None if op.is_shift() || !is_live => 0,
            None => return Err("this condition divides by zero".to_owned()),
        };
        Ok(if op.is_comparison() { Value::truth(number != 0) } else { Value { number, kind } })
    }

    fn unary(&mut self, is_live: bool) -> Result<Value, String> {
        if self.eat("(") {
            let mut value = self.nested(Self::conditional, is_live)?;
            while self.eat(",") {
                value = self.nested(Self::conditional, is_live)?;
            }
            return self.expect(")").map(|()| value);
        }
        let Some(operator) = ["+", "-", "~", "!"].into_iter().find(|text| self.eat(text)) else {
            return self.operand();
        };
        let operand = self.nested(Self::unary, is_live)?;
        Ok(match operator {
            "+" => operand,
            "-" => self.value(-operand.number, operand.kind),
            "~" => self.value(!operand.number, operand.kind),
            _ => Value::truth(operand.number == 0),
        })
    }

    fn operand(&mut self) -> Result<Value, String> {
        let [token, rest @ ..] = self.rest else {
            return Err("expected a value in this condition".to_owned());
        };
        let (number, is_unsigned) = match token.kind {
            TokenKind::Number => {
                let integer = literal::integer(&token.text)?;
                (integer.value.into(), integer.is_unsigned || integer.value > i64::MAX as u64)
            }
            TokenKind::Character => {
                let (number, kind) = literal::character(&token.text, self.target)?;
                (number, !self.target.is_signed(kind))
            }
            _ if token.is("defined") => {
                return Err("`defined` needs the name of a macro".to_owned());
            }
            TokenKind::Identifier if rest.first().is_some_and(|next| next.is("(")) => {
                return Err(format!("`{}` is not defined as a macro with parameters", token.text));
            }
            TokenKind::Identifier => (0, false),
            _ => return Err(format!("expected a value before `{}`", token.text)),
        };
        self.rest = rest;
        Ok(Value { number, kind: if is_unsigned { IntKind::ULongLong } else { IntKind::LongLong } })
    }

    fn value(&self, number: i128, kind: IntKind) -> Value {
        Value { number: self.target.wrap(number, kind), kind }
    }
}
