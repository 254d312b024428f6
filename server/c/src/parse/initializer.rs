//! The syntax of initialisers. `check::initializer` finds where each value goes.

use super::parser::Parser;
use crate::check::{Checked, Cursor, Part, Values};
use crate::tree::{Initializer, Source};
use crate::types::{Length, Type};

impl Parser<'_> {
    /// The initialiser of an object, and its type with the length that `[]` leaves open.
    pub(super) fn initializer(&mut self, ty: &Type, at: Source) -> Checked<(Type, Initializer)> {
        match ty.as_array() {
            _ if ty.has_variable_size() => {
                return Err(self
                    .check
                    .error(at, "an array of variable length cannot be initialised"));
            }
            Some((element, Length::Incomplete)) => {
                self.check.require_complete(element, "an element", at)?
            }
            _ => self.check.require_complete(ty, "this object", at)?,
        }
        let (whole, mut values) = (Part::whole(ty.clone()), Values::default());
        if self.peek(0) == "{" {
            self.braces(whole, &mut values)?;
        } else {
            let value = self.assignment()?;
            self.check.set_value(&whole, value, &mut values)?;
        }
        self.check.finish_initializer(ty, values, at)
    }

    fn braces(&mut self, whole: Part, values: &mut Values) -> Checked<()> {
        self.expect("{")?;
        let mut cursor = self.check.open_braces(whole, values);
        while !self.eat("}") {
            let first = self.at;
            self.designators(&mut cursor)?;
            let part = if self.peek(0) == "{" {
                let part = self.check.next_part(&mut cursor);
                match part.clone() {
                    Some(part) => self.nested(|this| this.braces(part, values))?,
                    None => self.skip_braces()?,
                }
                part
            } else {
                let value = self.assignment()?;
                self.check.place_value(&mut cursor, value, values)?
            };
            self.check.finish_part(&mut cursor, part, values, self.source(first))?;
            if self.peek(0) != "}" && !self.eat(",") {
                return Err(self.expected("`,` or `}`"));
            }
        }
        Ok(())
    }

    /// Moves past a list for which the object has no room. As in gcc, it is not evaluated.
    fn skip_braces(&mut self) -> Checked<()> {
        let mut depth = 0;
        loop {
            match self.peek(0) {
                "" | ";" => return Err(self.expected("`}`")),
                "{" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
            self.bump();
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// `.name =` and `[index] =`, with GNU C's `[first ... last]` and its older `name:`.
    fn designators(&mut self, cursor: &mut Cursor) -> Checked<()> {
        let start = self.at;
        if let (":", Some(name)) = (self.peek(1), self.peek_name(0)) {
            self.at += 2;
            return self.check.designate_member(cursor, name, self.source(start));
        }
        loop {
            let first = self.at;
            if self.eat(".") {
                let name = self.name("the name of a member")?;
                self.check.designate_member(cursor, name, self.source(first))?;
            } else if self.eat("[") {
                let low = self.integer_constant("a designator")?;
                let high =
                    if self.eat("...") { self.integer_constant("a designator")? } else { low };
                self.expect("]")?;
                self.check.designate_elements(cursor, low, high, self.source(first))?;
            } else {
                if self.at > start {
                    self.eat("=");
                }
                return Ok(());
            }
        }
    }
}
