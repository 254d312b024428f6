//! Declares and completes structs, unions and enumerations.

use std::sync::Arc;

use super::checker::{Checked, Checker};
use crate::history::Time;
use crate::position::Name;
use crate::target::IntKind;
use crate::tree::Source;
use crate::types::{Field, Length, Packing, Record, RecordId, Type, TypeKind, lay_out};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TagKind {
    Struct,
    Union,
    Enum,
}

impl Checker {
    /// The type of a tag, which is declared if it is not visible. A definition and a plain
    /// `struct x;` look at the innermost scope alone.
    pub(crate) fn tag(
        &mut self,
        kind: TagKind,
        tag: Option<&Name>,
        only_here: bool,
        at: Source,
    ) -> Checked<Type> {
        let Some(known) = tag.and_then(|tag| self.lookup_tag(tag, only_here)).cloned() else {
            return Ok(self.new_tag(kind, tag));
        };
        let known_kind = match known.as_record() {
            Some(id) if self.types().record(id).is_union => TagKind::Union,
            Some(_) => TagKind::Struct,
            None => TagKind::Enum,
        };
        if known_kind != kind {
            return Err(self.error(at, "this tag already names another kind of type"));
        }
        Ok(known)
    }

    fn lookup_tag(&self, tag: &str, only_here: bool) -> Option<&Type> {
        if only_here && let Some(block) = self.blocks.last() {
            return block.tags.get(tag);
        }
        let in_block = self.blocks.iter().rev().find_map(|block| block.tags.get(tag));
        in_block.or_else(|| self.file.tags.get(tag, self.time()))
    }

    /// An enumeration takes a record too, though only to have an identity.
    fn new_tag(&mut self, kind: TagKind, tag: Option<&Name>) -> Type {
        let record =
            Record { tag: tag.cloned(), is_union: kind == TagKind::Union, ..Record::default() };
        let id = if self.in_function() {
            self.tree.records.push(record);
            RecordId::Local(self.tree.records.len() as u32 - 1)
        } else {
            Arc::make_mut(&mut self.file).records.push(record);
            RecordId::File(self.file.records.len() as u32 - 1)
        };
        let mut ty = Type::from(TypeKind::Record(id));
        if kind == TagKind::Enum {
            ty = IntKind::UInt.into();
            ty.enumeration = Some(id);
        }
        self.bind_tag(tag, &ty);
        ty
    }

    pub(crate) fn bind_tag(&mut self, tag: Option<&Name>, ty: &Type) {
        let Some(tag) = tag.cloned() else { return };
        if let Some(block) = self.blocks.last_mut() {
            block.tags.insert(tag, ty.clone());
        } else {
            let file = Arc::make_mut(&mut self.file);
            let time = file.tick();
            file.tags.set(tag, time, ty.clone());
        }
    }

    /// A record, and the time from which a change to it is visible.
    fn record_to_change(&mut self, id: RecordId) -> (&mut Record, Time) {
        match id {
            RecordId::Local(index) => (&mut self.tree.records[index as usize], 0),
            RecordId::File(index) => {
                let file = Arc::make_mut(&mut self.file);
                let time = file.tick();
                (&mut file.records[index as usize], time)
            }
        }
    }

    /// Notes that the definition of a record could not be read, so that its uses get no message.
    pub(crate) fn damage(&mut self, id: RecordId) {
        let (record, time) = self.record_to_change(id);
        if record.definition.is_none() {
            record.damaged_since.get_or_insert(time);
        }
    }

    /// Checks the declaration of a member.
    pub(crate) fn field(
        &mut self,
        name: Option<Name>,
        ty: Type,
        width: Option<i128>,
        packing: Packing,
        at: Source,
    ) -> Checked<Field> {
        let sized = match ty.as_array() {
            Some((element, Length::Incomplete)) => element.clone().array(Length::Fixed(0)),
            _ => ty.clone(),
        };
        self.require_complete(&sized, "this member", at)?;
        let types = self.types();
        let (Some(size), Some(alignment), false) =
            (types.size_of(&sized), types.align_of(&ty), ty.is_variably_modified())
        else {
            return Err(self.error(at, "a member with a variable length is not supported"));
        };
        if let Some(width) = width {
            let Some(kind) = ty.as_int() else {
                return Err(self.error(at, "a bit-field must have an integer type"));
            };
            let (least, most) = (i128::from(name.is_some()), self.target.width(kind));
            if !(least..=most.into()).contains(&width) {
                return Err(
                    self.error(at, format!("this bit-field must have {least} to {most} bits"))
                );
            }
        }
        Ok(Field { name, ty, width: width.map(|width| width as u8), size, alignment, packing })
    }

    pub(crate) fn define_record(
        &mut self,
        id: RecordId,
        fields: Vec<Field>,
        packing: Packing,
        pack: u8,
        at: Source,
    ) -> Checked<()> {
        let record = self.types().record(id);
        if record.definition.is_some() {
            let ty = self.spell(&TypeKind::Record(id).into());
            return Err(self.error(at, format!("`{ty}` is already defined")));
        }
        let layout = lay_out(fields, record.is_union, packing, pack, self.target.model);
        self.require_addressable(layout.size, at)?;
        let (record, time) = self.record_to_change(id);
        record.definition = Some((time, layout));
        Ok(())
    }

    /// The integer type of an enumeration, as gcc chooses it: unsigned unless a value is negative.
    pub(crate) fn enumeration_kind(&self, values: &[i128], is_packed: bool) -> IntKind {
        use IntKind::{Int, Long, LongLong, SChar, Short};
        let is_signed = values.iter().any(|&value| value < 0);
        let kinds =
            [SChar, Short, Int, Long, LongLong].into_iter().skip(if is_packed { 0 } else { 2 });
        kinds
            .map(|kind| if is_signed { kind } else { kind.unsigned() })
            .find(|&kind| values.iter().all(|&value| self.target.wrap(value, kind) == value))
            .unwrap_or(LongLong)
    }
}
