//! Declarations inside a function, and what they share with those outside.

use super::declarator::{Declarator, Naming};
use super::parser::Parser;
use super::specifiers::{Specifiers, StorageClass};
use crate::check::Checked;
use crate::ids::StmtId;
use crate::scope::{Entity, Global};
use crate::tree::{InitialValue, Initializer, PartPath, StmtKind, Storage};

impl Parser<'_> {
    /// Reads a `_Static_assert`, if one comes next.
    pub(super) fn static_assertion(&mut self) -> Checked<bool> {
        if self.peek(0) == "__extension__" && self.peek(1) == "_Static_assert" {
            self.bump();
        }
        let first = self.at;
        if !self.eat("_Static_assert") {
            return Ok(false);
        }
        self.expect("(")?;
        let holds = self.integer_constant("a static assertion")? != 0;
        let reason =
            if self.eat(",") { format!(": {}", self.string_text()?) } else { String::new() };
        self.expect(")")?;
        if !holds {
            self.check.error(self.source(first), format!("this static assertion fails{reason}"));
        }
        self.expect(";").map(|()| true)
    }

    /// After a declarator: whether another one follows.
    pub(super) fn has_next_declarator(&mut self) -> Checked<bool> {
        if self.eat(",") { Ok(true) } else { self.expect(";").map(|()| false) }
    }

    pub(super) fn declare_typedef(&mut self, declarator: Declarator) {
        let Declarator { name: Some(name), source, mut ty, attributes, .. } = declarator else {
            return;
        };
        if let Some(alignment) = attributes.packing.aligned {
            ty.alignment = Some(alignment.ilog2() as u8);
        }
        self.check.declare(name, Entity::Typedef(ty), source);
    }

    pub(super) fn declare_global(&mut self, declarator: &Declarator) {
        let Some(name) = declarator.name else { return };
        let global =
            Global { ty: declarator.ty.clone(), traits: declarator.attributes.traits.clone() };
        self.check.declare_global(name, global, declarator.source);
    }

    pub(super) fn local_declaration(&mut self, statements: &mut Vec<StmtId>) -> Checked<()> {
        if self.static_assertion()? {
            return Ok(());
        }
        let (mut first, lengths) = (self.at, self.check.new_lengths.len());
        let specifiers = self.specifiers(false)?;
        let mut has_next = !self.eat(";");
        while has_next {
            let declarator = self.declarator(&specifiers, Naming::Named)?;
            statements.append(&mut self.check.declare_lengths(lengths));
            let is_function = declarator.ty.as_function().is_some();
            if is_function && self.peek(0) == "{" {
                return Err(self
                    .check
                    .error(declarator.source, "a function inside a function is not supported"));
            }
            match specifiers.storage {
                StorageClass::Typedef => self.declare_typedef(declarator),
                StorageClass::Extern => self.declare_global(&declarator),
                _ if is_function => self.declare_global(&declarator),
                _ => self.local_variable(&specifiers, declarator, first, statements)?,
            }
            has_next = self.has_next_declarator()?;
            first = self.at;
        }
        Ok(())
    }

    fn local_variable(
        &mut self,
        specifiers: &Specifiers,
        declarator: Declarator,
        first: usize,
        statements: &mut Vec<StmtId>,
    ) -> Checked<()> {
        let Declarator { name, source, mut ty, attributes, .. } = declarator;
        let mut initializer = None;
        if specifiers.is_inferred {
            self.expect("=")?;
            let value = self.assignment()?;
            let value = self.check.value(value)?;
            ty = self.check.ty(value).qualified(ty.qualifiers);
            let whole = InitialValue {
                path: PartPath::new(),
                offset: 0,
                bits: None,
                ty: ty.clone(),
                value,
            };
            initializer = Some(Initializer { values: vec![whole] });
        }
        let is_static = specifiers.storage == StorageClass::Static;
        let storage = if is_static { Storage::Static } else { Storage::Automatic };
        // The name is in scope in its own initialiser, and stays declared if that is broken.
        let id = self.check.declare_local(name, ty.clone(), storage, source);
        let statement = self.check.add_stmt(StmtKind::Declare(id), self.source(first));
        statements.push(statement);
        let local = self.check.local_mut(id);
        (local.cleanup, local.alignment) = (attributes.cleanup, attributes.packing.aligned);
        if initializer.is_none() && self.eat("=") {
            let locals = self.check.tree.locals.len();
            let (complete, values) = self.initializer(&ty, source)?;
            if is_static {
                self.check.require_static(&values)?;
                // Its compound literals are part of its value.
                self.check.tree.locals[locals..]
                    .iter_mut()
                    .for_each(|l| l.storage = Storage::Static);
            }
            (ty, initializer) = (complete, Some(values));
            self.check.tree.stmts[statement.index()].source = self.source(first);
        }
        self.check.require_complete(&ty, "this variable", source)?;
        let local = self.check.local_mut(id);
        (local.ty, local.initializer) = (ty, initializer);
        Ok(())
    }
}
