//! Statements. One that cannot be read becomes broken text, so these rules fail only for their
//! own tokens, and never for those of a statement inside them.

use std::collections::BTreeMap;

use super::parser::{Parser, Switch};
use crate::check::Checked;
use crate::ids::{ExprId, LabelId, StmtId};
use crate::tree::{Conversion, StmtKind};

impl Parser<'_> {
    /// `{ ... }`. A `}` that is missing at the end is reported for the whole function.
    pub(super) fn block(&mut self) -> Checked<Vec<StmtId>> {
        self.expect("{")?;
        let mut statements = Vec::new();
        self.in_scope(|this| this.block_items(&mut statements));
        self.eat("}");
        Ok(statements)
    }

    pub(super) fn block_items(&mut self, statements: &mut Vec<StmtId>) {
        while !self.is_at_end() && self.peek(0) != "}" {
            self.block_item(statements);
        }
    }

    /// A label, a declaration or a statement.
    fn block_item(&mut self, statements: &mut Vec<StmtId>) {
        let (first, lengths) = (self.at, self.check.new_lengths.len());
        self.stuck_at = None;
        let result = self.nested(|this| {
            this.skip_standard_attributes();
            if this.starts_declaration() {
                return this.local_declaration(statements);
            }
            let kind = if this.starts_label() { this.label()? } else { this.unlabelled()? };
            statements.push(this.check.add_stmt(kind, this.source(first)));
            Ok(())
        });
        self.check.new_lengths.truncate(lengths);
        if result.is_err() {
            self.skip_statement(first);
            let broken = StmtKind::Broken(Box::new(self.mentions(first)));
            statements.push(self.check.add_stmt(broken, self.source(first)));
        }
    }

    /// The statement of an `if` or a loop. With labels before it, it becomes a block.
    fn body(&mut self) -> Checked<StmtId> {
        let first = self.at;
        if self.is_at_end() || self.peek(0) == "}" {
            return Err(self.expected("a statement"));
        }
        if self.starts_declaration() && self.peek(0) != "__attribute__" {
            self.syntax_error(first, "a declaration needs braces around it here");
        }
        let mut statements = Vec::new();
        self.in_scope(|this| {
            let mut is_label = true;
            while is_label && !this.is_at_end() && this.peek(0) != "}" {
                is_label = this.starts_label();
                this.block_item(&mut statements);
            }
        });
        match statements[..] {
            [only] if !matches!(self.check.tree[only].kind, StmtKind::Declare(_)) => Ok(only),
            _ => Ok(self.check.add_stmt(StmtKind::Block(statements), self.source(first))),
        }
    }

    fn loop_body(&mut self) -> Checked<StmtId> {
        self.loops += 1;
        let body = self.body();
        self.loops -= 1;
        body
    }

    fn unlabelled(&mut self) -> Checked<StmtKind> {
        let kind = match self.peek(0) {
            "{" => return self.block().map(StmtKind::Block),
            "if" => return self.if_statement(),
            "switch" => return self.switch(),
            "for" => return self.in_scope(Self::for_loop),
            "while" => {
                self.bump();
                return Ok(StmtKind::While {
                    condition: self.condition()?,
                    body: self.loop_body()?,
                });
            }
            "do" => {
                self.bump();
                let body = self.loop_body()?;
                self.expect("while")?;
                StmtKind::DoWhile { body, condition: self.condition()? }
            }
            "else" => return Err(self.syntax_error(self.at, "this `else` has no `if`")),
            ";" => StmtKind::Block(Vec::new()),
            "goto" | "break" | "continue" | "return" => self.jump()?,
            "__label__" => self.local_labels()?,
            "asm" => self.asm()?,
            _ => StmtKind::Expr(self.value()?),
        };
        self.expect(";").map(|()| kind)
    }

    pub(super) fn value(&mut self) -> Checked<ExprId> {
        let id = self.expression()?;
        self.check.value(id)
    }

    /// `( expression )`. A mistake in it does not cost the statements that it guards.
    fn condition(&mut self) -> Checked<ExprId> {
        let open = self.at;
        let condition = self.in_parentheses(|this| {
            let id = this.expression()?;
            this.check.condition(id)
        });
        condition.or_else(|_| self.broken_condition(open))
    }

    fn if_statement(&mut self) -> Checked<StmtKind> {
        self.bump();
        let (condition, then) = (self.condition()?, self.body()?);
        let otherwise = if self.eat("else") { Some(self.body()?) } else { None };
        Ok(StmtKind::If { condition, then, otherwise })
    }

    fn for_loop(&mut self) -> Checked<StmtKind> {
        self.bump();
        self.expect("(")?;
        let (first, mut start) = (self.at, Vec::new());
        if self.starts_declaration() {
            self.local_declaration(&mut start)?;
        } else if !self.eat(";") {
            let value = self.value()?;
            start.push(self.check.add_stmt(StmtKind::Expr(value), self.source(first)));
            self.expect(";")?;
        }
        let mut condition = None;
        if self.peek(0) != ";" {
            let id = self.expression()?;
            condition = Some(self.check.condition(id)?);
        }
        self.expect(";")?;
        let step = if self.peek(0) == ")" { None } else { Some(self.value()?) };
        self.expect(")")?;
        Ok(StmtKind::For { start, condition, step, body: self.loop_body()? })
    }

    fn switch(&mut self) -> Checked<StmtKind> {
        self.bump();
        let value = self.condition()?;
        let value = self.check.promote(value)?;
        let Some(kind) = self.check.ty(value).as_int() else {
            return Err(self.check.error(self.check.source(value), "`switch` needs an integer"));
        };
        self.switches.push(Switch { kind, cases: BTreeMap::new(), has_default: false });
        let body = self.body();
        self.switches.pop();
        Ok(StmtKind::Switch { value, body: body? })
    }

    fn jump(&mut self) -> Checked<StmtKind> {
        let (keyword, first) = (self.peek(0), self.bump());
        Ok(match keyword {
            "goto" if self.eat("*") => StmtKind::ComputedGoto(self.value()?),
            "goto" => StmtKind::Goto(self.label_name()?),
            "break" if self.loops > 0 || !self.switches.is_empty() => StmtKind::Break,
            "break" => {
                return Err(self.syntax_error(first, "`break` is not in a loop or a `switch`"));
            }
            "continue" if self.loops > 0 => StmtKind::Continue,
            "continue" => return Err(self.syntax_error(first, "`continue` is not in a loop")),
            _ if self.peek(0) == ";" => StmtKind::Return(None),
            _ => {
                let (value, result) = (self.value()?, self.result.clone());
                StmtKind::Return(Some(if result.is_void() {
                    self.check.convert(value, &result, Conversion::Assignment)?
                } else {
                    self.check.assignable(value, &result, Conversion::Assignment)?
                }))
            }
        })
    }

    pub(super) fn label_name(&mut self) -> Checked<LabelId> {
        let name = self.name("the name of a label")?;
        Ok(self.check.label(name))
    }

    /// `__label__ a, b`.
    fn local_labels(&mut self) -> Checked<StmtKind> {
        while self.eat("__label__") || self.eat(",") {
            let name = self.name("the name of a label")?;
            self.check.new_label(name, self.check.blocks.len() - 1);
        }
        Ok(StmtKind::Block(Vec::new()))
    }

    pub(super) fn starts_label(&self) -> bool {
        matches!(self.peek(0), "case" | "default")
            || (self.peek(1) == ":" && self.peek_name(0).is_some())
    }

    fn label(&mut self) -> Checked<StmtKind> {
        let first = self.at;
        if matches!(self.peek(0), "case" | "default") {
            return self.case();
        }
        let label = self.label_name()?;
        let at = self.source(first);
        self.expect(":")?;
        if self.check.tree.labels[label.index()].definition.replace(at).is_some() {
            return Err(self.check.error(at, "this label is already in the function"));
        }
        Ok(StmtKind::Label(label))
    }

    fn case(&mut self) -> Checked<StmtKind> {
        let (keyword, start) = (self.peek(0), self.bump());
        let mut values = None;
        if keyword == "case" {
            let first = self.integer_constant("a `case`")?;
            values = Some((
                first,
                if self.eat("...") { self.integer_constant("a `case`")? } else { first },
            ));
        }
        let (at, target) = (self.source(start), self.check.target);
        self.expect(":")?;
        let Some(switch) = self.switches.last_mut() else {
            return Err(self.syntax_error(start, format!("`{keyword}` is not in a `switch`")));
        };
        let (kind, is_repeated) = match values {
            None => (StmtKind::Default, std::mem::replace(&mut switch.has_default, true)),
            Some((first, last)) => {
                let (first, last) =
                    (target.wrap(first, switch.kind), target.wrap(last, switch.kind));
                let overlaps =
                    switch.cases.range(..=last).next_back().is_some_and(|(_, &end)| end >= first);
                if first <= last {
                    switch.cases.insert(first, last);
                }
                (StmtKind::Case { first, last }, overlaps && first <= last)
            }
        };
        if is_repeated {
            return Err(self.check.error(at, format!("the `switch` already has this `{keyword}`")));
        }
        Ok(kind)
    }
}
