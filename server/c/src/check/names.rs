//! Looks names up, and declares them.

use std::sync::Arc;

use super::checker::{Checked, Checker, Failed};
use crate::ids::{ExprId, LabelId, LocalId};
use crate::position::Name;
use crate::problem::ProblemCode;
use crate::scope::{Entity, Global};
use crate::tree::{ExprKind, Label, Source, Storage};
use crate::types::{Type, are_compatible, composite};

impl Checker {
    pub(crate) fn lookup(&self, name: &str) -> Option<&Entity> {
        let in_block = self.blocks.iter().rev().find_map(|block| block.names.get(name));
        in_block.or_else(|| self.file.names.get(name, self.time()))
    }

    /// The function or the variable with linkage that a name stands for here.
    pub(crate) fn global(&self, name: &str) -> Option<&Global> {
        if let Entity::Global(global) = self.lookup(name)? { Some(global) } else { None }
    }

    fn lookup_here(&self, name: &str) -> Option<&Entity> {
        match self.blocks.last() {
            Some(block) => block.names.get(name),
            None => self.file.names.get(name, self.time()),
        }
    }

    /// Gives a name a meaning in the innermost scope, whatever it meant there.
    pub(crate) fn bind(&mut self, name: Name, entity: Entity) {
        if let Some(block) = self.blocks.last_mut() {
            block.names.insert(name, entity);
        } else {
            let file = Arc::make_mut(&mut self.file);
            let time = file.tick();
            file.names.set(name, time, entity);
        }
    }

    /// Declares a name. A clash is reported, and the new meaning wins.
    pub(crate) fn declare(&mut self, name: &Name, entity: Entity, at: Source) {
        match (self.lookup_here(name), &entity) {
            (None | Some(Entity::Unknown), _) | (Some(Entity::Global(_)), Entity::Global(_)) => {}
            (Some(Entity::Typedef(old)), Entity::Typedef(new)) if are_compatible(old, new) => {}
            _ => _ = self.error(at, format!("`{name}` is already declared in this scope")),
        }
        self.bind(name.clone(), entity);
    }

    pub(crate) fn declare_local(
        &mut self,
        name: Option<&Name>,
        ty: Type,
        storage: Storage,
        at: Source,
    ) -> LocalId {
        let id = self.add_local(name.cloned(), ty, storage, at);
        if let Some(name) = name {
            self.declare(name, Entity::Local(id), at);
        }
        id
    }

    /// Declares a function or a variable with linkage, adding to what was said of it before.
    pub(crate) fn declare_global(&mut self, name: &Name, mut global: Global, at: Source) {
        let earlier = match self.lookup(name) {
            Some(Entity::Local(_)) => self.file.names.get(name, self.time()),
            visible => visible,
        };
        if let Some(Entity::Global(earlier)) = earlier {
            global.traits.add(&earlier.traits);
            if are_compatible(&earlier.ty, &global.ty) {
                global.ty = composite(&earlier.ty, &global.ty);
            } else {
                let (old, new) = (self.spell(&earlier.ty), self.spell(&global.ty));
                self.error(at, format!("`{name}` is `{new}` here, but was declared as `{old}`"));
            }
        }
        self.declare(name, Entity::Global(global), at);
    }

    /// An identifier as an expression.
    pub(crate) fn name(&mut self, name: &Name, at: Source) -> Checked<ExprId> {
        let (kind, ty) = match self.lookup(name) {
            Some(Entity::Local(id)) => (ExprKind::Local(*id), self.tree[*id].ty.clone()),
            Some(Entity::Global(Global { ty, .. })) if ty.as_function().is_some() => {
                (ExprKind::Function(name.clone()), ty.clone())
            }
            Some(Entity::Global(global)) => (ExprKind::Global(name.clone()), global.ty.clone()),
            Some(Entity::Enumerator(value, kind)) => (ExprKind::Int(*value), (*kind).into()),
            Some(Entity::Typedef(_)) => {
                let message = format!("`{name}` is a type, but a value is needed here");
                return Err(self.report(ProblemCode::Syntax, at.span, message));
            }
            Some(Entity::Unknown) => return Err(self.fail_quietly()),
            None => match self.library_type(name) {
                Some(ty) if ty.as_function().is_none() => (ExprKind::Global(name.clone()), ty),
                _ => return Err(self.undeclared(format!("`{name}` is not declared"), at)),
            },
        };
        self.add(kind, ty, at)
    }

    /// The type that `builtins.h` gives to a name of the library.
    pub(super) fn library_type(&self, name: &str) -> Option<Type> {
        self.global(&format!("__library_{name}")).map(|global| global.ty.clone())
    }

    /// Reports a name that cannot be found, unless a missing header may have declared it.
    pub(crate) fn undeclared(&mut self, message: String, at: Source) -> Failed {
        if self.after_missing_header {
            return self.fail_quietly();
        }
        self.report(ProblemCode::Undeclared, at.span, message)
    }

    /// The label of a name. It belongs to the function, unless `__label__` gave it to a block.
    pub(crate) fn label(&mut self, name: &Name) -> LabelId {
        let known = self.blocks.iter().rev().find_map(|block| block.labels.get(name).copied());
        known.unwrap_or_else(|| self.new_label(name, 0))
    }

    pub(crate) fn new_label(&mut self, name: &Name, block: usize) -> LabelId {
        let id = LabelId::new(self.tree.labels.len());
        self.tree.labels.push(Label { name: name.clone(), definition: None });
        if let Some(block) = self.blocks.get_mut(block) {
            block.labels.insert(name.clone(), id);
        }
        id
    }
}
