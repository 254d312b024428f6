//! Expressions, with their local names resolved.

use rustc_hash::FxHashSet;

use super::{Lowering, TooDeep, descend, ungrammatical};
use crate::function::{Form, GlobalUse, Usage};
use crate::syntax::lexer::is_compound_assignment;
use crate::syntax::tree::{Kind, Syntax};
use crate::{
    BinaryOp, Expr, ExprId, ExprKind, Field, Problem, ProblemCode, Span, Token, TokenKind, tokens,
};

/// Past this many names in one broken text, a name that comes again is not listed again.
const MOST_MENTIONS: usize = 10_000;

impl Lowering<'_> {
    /// Lowers an outermost expression.
    pub(super) fn value(&mut self, node: &Syntax) -> Result<ExprId, TooDeep> {
        self.expression(node, 0)
    }

    /// Lowers an outermost expression that is assigned.
    pub(super) fn target(&mut self, node: &Syntax) -> Result<ExprId, TooDeep> {
        let target = self.name_or_expression(node, 0)?;
        self.require_place(target, "only a variable, `*p`, a field or an element can be assigned");
        Ok(target)
    }

    /// An unknown value for text that does not parse, listing the names in it that it may change.
    pub(super) fn broken(&mut self, span: Span) -> ExprId {
        let mut names = self.mentions(span);
        let operands = plain_operands(&self.text[span.range()]);
        names.retain(|&name| {
            let offset = (self.function[name].span.start - span.start) as usize;
            self.function.local_of(name).is_none() || operands.binary_search(&offset).is_err()
        });
        self.add_expr(ExprKind::Broken(names.into()), span, span)
    }

    /// A 0 that the text only implies.
    pub(super) fn zero_at(&mut self, offset: u32) -> ExprId {
        let point = Span { start: offset, end: offset };
        self.add_expr(ExprKind::Integer(0), point, point)
    }

    /// The names in text that does not parse.
    fn mentions(&mut self, span: Span) -> Vec<ExprId> {
        let mut names = Vec::new();
        let mut seen = FxHashSet::default();
        let mut previous = "";
        for token in tokens(&self.text[span.range()]).code() {
            if token.kind == TokenKind::Name
                && previous != "."
                && (names.len() < MOST_MENTIONS || seen.insert((token.text, previous == "&")))
            {
                let start = span.start as usize + token.start;
                let name = self.name(Span::from(start..start + token.text.len()));
                self.note_usage(name, Usage::InBrokenText);
                if previous == "&" {
                    self.take_address(name);
                }
                names.push(name);
            }
            if token.text != "(" {
                previous = token.text;
            }
        }
        names
    }

    /// Lowers an expression in a place where a name is never the `malloc` of other tools.
    fn name_or_expression(&mut self, node: &Syntax, depth: usize) -> Result<ExprId, TooDeep> {
        match node.kind {
            Kind::Identifier => Ok(self.name(node.span)),
            _ => self.expression(node, depth),
        }
    }

    fn expression(&mut self, node: &Syntax, depth: usize) -> Result<ExprId, TooDeep> {
        let text = &self.text[node.span.range()];
        let kind = match node.kind {
            Kind::Identifier if self.is_malloc(text) => self.allocation_of_zero(node.span),
            Kind::Identifier => return Ok(self.name(node.span)),
            Kind::Hole => return Ok(self.broken(node.span)),
            Kind::IdleHole => {
                // They are no operands, but renaming must still find them.
                self.mentions(node.span);
                ExprKind::Broken(Box::default())
            }
            Kind::Integer => ExprKind::Integer(text.parse().unwrap_or(i128::MAX)),
            Kind::Boolean => ExprKind::Integer((text == "true").into()),
            Kind::Input => ExprKind::Input,
            Kind::Null => ExprKind::Null,
            _ => return descend(node, depth, || self.compound(node, depth + 1)),
        };
        Ok(self.add_expr(kind, node.span, node.span))
    }

    fn compound(&mut self, node: &Syntax, depth: usize) -> Result<ExprId, TooDeep> {
        let tree = self.tree;
        let mut lower = |operand: &Syntax| self.expression(operand, depth);
        let (kind, operator) = match (node.kind, tree.children(node)) {
            (Kind::Parenthesized, [_, inner, _]) => return lower(inner),
            (Kind::Binary, [left, operator, right]) => {
                (ExprKind::Binary(binary_op(operator.kind), lower(left)?, lower(right)?), operator)
            }
            (Kind::Unary, [operator, operand]) => {
                let lowered = lower(operand)?;
                (self.unary(operator.kind, lowered, operand.span), operator)
            }
            (Kind::Alloc, [keyword]) => (self.allocation_of_zero(node.span), keyword),
            (Kind::Alloc, [keyword, value]) => (ExprKind::Alloc(lower(value)?), keyword),
            (Kind::Index, [array, open, index, _]) => {
                (ExprKind::Index(lower(array)?, lower(index)?), open)
            }
            (Kind::Field, [record, dot, name]) => {
                (ExprKind::Field(lower(record)?, self.field(name)), dot)
            }
            (Kind::Conditional, [test, question, then, _, otherwise]) => {
                (ExprKind::Conditional(lower(test)?, lower(then)?, lower(otherwise)?), question)
            }
            (Kind::FilledArray, [open, length, _, value, _]) => {
                (ExprKind::Fill(lower(length)?, lower(value)?), open)
            }
            (Kind::Array | Kind::BracedArray, [open, ..]) => {
                let elements = tree.items(node).map(lower).collect::<Result<_, _>>()?;
                if node.kind == Kind::BracedArray {
                    self.function.other_spellings.push((node.span, Form::BracedArray));
                }
                (ExprKind::Array(elements), open)
            }
            (Kind::Record, [open, ..]) => {
                let fields = tree.items(node).map(|initializer| {
                    let [name, _, value] = tree.children(initializer) else { ungrammatical() };
                    Ok((self.field(name), self.expression(value, depth)?))
                });
                (ExprKind::Record(fields.collect::<Result<_, _>>()?), open)
            }
            (Kind::Call, [callee, list]) => {
                let callee = self.name_or_expression(callee, depth)?;
                let arguments = tree.items(list).map(|argument| self.expression(argument, depth));
                let arguments: Box<[_]> = arguments.collect::<Result<_, _>>()?;
                self.note_usage(callee, Usage::Called { argument_count: arguments.len() });
                (ExprKind::Call(callee, arguments), &tree.children(list)[0])
            }
            _ => ungrammatical(),
        };
        Ok(self.add_expr(kind, node.span, operator.span))
    }

    fn is_malloc(&self, name: &str) -> bool {
        name == "malloc" && !self.surroundings.has_malloc_function && !self.scope.contains_key(name)
    }

    fn allocation_of_zero(&mut self, span: Span) -> ExprKind {
        self.function.other_spellings.push((span, Form::Allocation));
        ExprKind::Alloc(self.zero_at(span.end))
    }

    fn unary(&mut self, operator: Kind, operand: ExprId, operand_text: Span) -> ExprKind {
        match operator {
            Kind::Minus => ExprKind::Negate(operand),
            Kind::Not => ExprKind::Not(operand),
            Kind::Hash => ExprKind::Length(operand),
            Kind::Star => self.dereference(operand, operand_text),
            Kind::Ampersand => {
                self.require_place(operand, "`&` needs a variable, a field or an element");
                self.take_address(operand);
                ExprKind::AddressOf(operand)
            }
            _ => ungrammatical(),
        }
    }

    /// The grammar reads `*p.f` as `*(p.f)`, but only the value of `p` can settle that. So the
    /// field accesses just lowered are taken back, as far as no parentheses enclose them.
    fn dereference(&mut self, mut base: ExprId, operand_text: Span) -> ExprKind {
        let mut path = Vec::new();
        while let Expr { kind: ExprKind::Field(record, field), span, .. } = &self.function[base]
            && span.start == operand_text.start
        {
            path.push(field.clone());
            base = *record;
            self.function.exprs.pop();
        }
        path.reverse();
        if path.is_empty() { ExprKind::Deref(base) } else { ExprKind::DerefPath(base, path.into()) }
    }

    fn name(&mut self, span: Span) -> ExprId {
        let name = &self.text[span.range()];
        if let Some(&local) = self.scope.get(name) {
            return self.add_expr(ExprKind::Local(local), span, span);
        }
        let expr = self.add_expr(ExprKind::Global(name.into()), span, span);
        self.function.global_uses.push(GlobalUse { expr, usage: Usage::Read });
        expr
    }

    fn field(&self, name: &Syntax) -> Field {
        Field { name: self.text[name.span.range()].into(), span: name.span }
    }

    fn take_address(&mut self, place: ExprId) {
        if let ExprKind::Local(local) = self.function[place].kind {
            self.function.locals[local.index()].address_taken = true;
        }
    }

    fn require_place(&mut self, id: ExprId, message: &str) {
        let expr = &self.function[id];
        if let ExprKind::Global(_) = expr.kind {
            self.note_usage(id, Usage::AsPlace);
        } else if !expr.kind.is_place() {
            let problem = Problem::new(ProblemCode::NotAssignable, expr.span.range(), message);
            self.function.problems.push(problem);
        }
    }

    fn add_expr(&mut self, kind: ExprKind, span: Span, operator: Span) -> ExprId {
        self.function.exprs.push(Expr { kind, span, operator });
        ExprId::new(self.function.exprs.len() - 1)
    }
}

fn binary_op(token: Kind) -> BinaryOp {
    match token {
        Kind::Plus => BinaryOp::Add,
        Kind::Minus => BinaryOp::Subtract,
        Kind::Star => BinaryOp::Multiply,
        Kind::Slash => BinaryOp::Divide,
        Kind::Percent => BinaryOp::Remainder,
        Kind::Less => BinaryOp::Less,
        Kind::LessOrEqual => BinaryOp::LessOrEqual,
        Kind::Greater => BinaryOp::Greater,
        Kind::GreaterOrEqual => BinaryOp::GreaterOrEqual,
        Kind::Equal => BinaryOp::Equal,
        Kind::NotEqual => BinaryOp::NotEqual,
        Kind::And => BinaryOp::And,
        Kind::Or => BinaryOp::Or,
        _ => ungrammatical(),
    }
}

/// Where the names start that broken text can only read, however it goes on: those after `#` or
/// after an operator on numbers, as in `sum = sum + a[`, with no assignment or call to follow.
fn plain_operands(text: &str) -> Vec<usize> {
    let ends_an_operand = |token: &Token| {
        matches!(token.kind, TokenKind::Name | TokenKind::Integer)
            || matches!(token.text, ")" | "]")
    };
    let mut starts = Vec::new();
    let (mut earlier, mut previous) = (None::<Token>, None::<Token>);
    for token in tokens(text).code() {
        let last = previous.map_or("", |it| it.text);
        let may_write = matches!((last, token.text), (_, "=" | "++") | ("-", "-"))
            || is_compound_assignment(token.text)
            || (token.text == "(" && previous.as_ref().is_some_and(ends_an_operand));
        let is_infix = matches!(last, "+" | "-" | "*" | "/" | "%" | "<" | "<=" | ">" | ">=")
            && earlier.as_ref().is_some_and(ends_an_operand);
        if may_write {
            starts.clear();
        } else if token.kind == TokenKind::Name && (is_infix || last == "#") {
            starts.push(token.start);
        }
        (earlier, previous) = (previous, Some(token));
    }
    starts
}
