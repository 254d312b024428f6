//! The `asm` statement: `asm("text" : outputs : inputs : clobbers : labels)`.

use super::parser::Parser;
use crate::check::Checked;
use crate::ids::ExprId;
use crate::tree::StmtKind;

impl Parser<'_> {
    pub(super) fn asm(&mut self) -> Checked<StmtKind> {
        self.bump();
        while self.eat("volatile") || self.eat("inline") || self.eat("goto") {}
        self.in_parentheses(|this| {
            this.string()?;
            let outputs = this.asm_section(Self::asm_output)?;
            let inputs = this.asm_section(Self::asm_input)?;
            this.asm_section(Self::string)?;
            Ok(StmtKind::Asm { outputs, inputs, labels: this.asm_section(Self::label_name)? })
        })
    }

    fn asm_section<T>(&mut self, item: fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        if self.eat(":") && !matches!(self.peek(0), ":" | ")") {
            while items.is_empty() || self.eat(",") {
                items.push(item(self)?);
            }
        }
        Ok(items)
    }

    /// `[name] "constraint" (expression)`.
    fn asm_operand(&mut self) -> Checked<ExprId> {
        if self.eat("[") {
            self.name("the name of an operand")?;
            self.expect("]")?;
        }
        self.string()?;
        self.in_parentheses(Self::expression)
    }

    fn asm_output(&mut self) -> Checked<ExprId> {
        let place = self.asm_operand()?;
        if !self.check.tree.is_place(place) {
            return Err(self
                .check
                .error(self.check.source(place), "an output of `asm` must be a place in memory"));
        }
        Ok(place)
    }

    fn asm_input(&mut self) -> Checked<ExprId> {
        let operand = self.asm_operand()?;
        self.check.value(operand)
    }
}
