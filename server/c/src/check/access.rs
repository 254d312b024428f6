//! Places: members, indices, `*`, `&` and compound literals.

use super::checker::{Checked, Checker};
use crate::ids::ExprId;
use crate::limits::with_stack;
use crate::tree::{ExprKind, Initializer, Source, Storage};
use crate::types::{Member, Type};

impl Checker {
    pub(crate) fn deref(&mut self, pointer: ExprId, at: Source) -> Checked<ExprId> {
        let pointer = self.value(pointer)?;
        let Some(target) = self.ty(pointer).pointee().cloned() else {
            let ty = self.spell(self.ty(pointer));
            return Err(self.error(at, format!("`*` needs a pointer, but this is `{ty}`")));
        };
        self.add(ExprKind::Deref(pointer), target, at)
    }

    pub(crate) fn address_of(&mut self, place: ExprId, at: Source) -> Checked<ExprId> {
        if !self.tree.is_place(place) && self.ty(place).as_function().is_none() {
            return Err(self.error(at, "`&` needs a variable or another place in memory"));
        }
        if self.bit_width(place).is_some() {
            return Err(self.error(at, "a bit-field has no address"));
        }
        self.add(ExprKind::AddressOf(place), self.ty(place).clone().pointer(), at)
    }

    pub(crate) fn index(&mut self, left: ExprId, right: ExprId, at: Source) -> Checked<ExprId> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (pointer, index) = if self.ty(right).is_pointer() && !self.ty(left).is_pointer() {
            (right, left)
        } else {
            (left, right)
        };
        let Some(element) = self.ty(pointer).pointee().cloned() else {
            let ty = self.spell(self.ty(pointer));
            return Err(
                self.error(at, format!("`[` needs an array or a pointer, but this is `{ty}`"))
            );
        };
        if !self.ty(index).is_integer() {
            let ty = self.spell(self.ty(index));
            return Err(self.error(at, format!("an index must be an integer, but this is `{ty}`")));
        }
        if !element.is_void() {
            self.require_complete(&element, "the element", at)?;
        }
        let index = self.promote(index)?;
        self.add(ExprKind::Index { pointer, index }, element, at)
    }

    pub(crate) fn arrow(&mut self, pointer: ExprId, name: &str, at: Source) -> Checked<ExprId> {
        let pointer = self.value(pointer)?;
        if !self.ty(pointer).is_pointer() {
            let ty = self.spell(self.ty(pointer));
            let advice = if self.ty(pointer).as_record().is_some() { "; use `.`" } else { "" };
            return Err(self.error(at, format!("`->` needs a pointer, but this is `{ty}`{advice}")));
        }
        let record = self.deref(pointer, at)?;
        self.member(record, name, at)
    }

    /// `record.name`. A member of an anonymous struct takes a node for each level.
    pub(crate) fn member(&mut self, mut record: ExprId, name: &str, at: Source) -> Checked<ExprId> {
        for (index, member) in self.find_member(&self.ty(record).clone(), name, at)? {
            let mut ty = member.ty.qualified(self.ty(record).qualifiers);
            if !self.tree.is_place(record) && ty.as_array().is_none() {
                ty = ty.unqualified();
            }
            record = self.add(ExprKind::Member { record, index }, ty, at)?;
        }
        Ok(record)
    }

    /// The members that lead to a name, outermost first, each with its index.
    pub(super) fn find_member(
        &mut self,
        ty: &Type,
        name: &str,
        at: Source,
    ) -> Checked<Vec<(u32, Member)>> {
        if ty.as_record().is_none() {
            let is_pointer = ty.pointee().is_some_and(|target| target.as_record().is_some());
            let advice = if is_pointer { "; use `->`" } else { "" };
            return Err(
                self.error(at, format!("`{}` is not a struct or a union{advice}", self.spell(ty)))
            );
        }
        self.require_complete(ty, "this object", at)?;
        self.members_to(ty, name)
            .ok_or_else(|| self.error(at, format!("`{}` has no member `{name}`", self.spell(ty))))
    }

    fn members_to(&self, ty: &Type, name: &str) -> Option<Vec<(u32, Member)>> {
        let members = &self.types().layout(ty.as_record()?)?.members;
        members.iter().zip(0..).find_map(|(member, index)| {
            let mut way = match &member.name {
                Some(own) => (own == name).then(Vec::new)?,
                None => with_stack(|| self.members_to(&member.ty, name))?,
            };
            way.insert(0, (index, member.clone()));
            Some(way)
        })
    }

    /// The member that an expression selects.
    pub(super) fn member_of(&self, id: ExprId) -> Option<&Member> {
        let ExprKind::Member { record, index } = self.tree[id].kind else { return None };
        self.types().layout(self.ty(record).as_record()?)?.members.get(index as usize)
    }

    pub(crate) fn compound_literal(
        &mut self,
        ty: Type,
        initializer: Initializer,
        at: Source,
    ) -> Checked<ExprId> {
        let storage = if self.in_function() { Storage::Automatic } else { Storage::Static };
        let local = self.add_local(None, ty.clone(), storage, at);
        self.local_mut(local).initializer = Some(initializer);
        self.add(ExprKind::CompoundLiteral(local), ty, at)
    }
}
