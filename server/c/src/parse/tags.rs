//! `struct`, `union` and `enum`.

use rustc_hash::FxHashSet;

use super::attributes::Attributes;
use super::declarator::Naming;
use super::extent::starts_function;
use super::parser::Parser;
use crate::check::{Checked, TagKind};
use crate::position::Name;
use crate::scope::Entity;
use crate::target::IntKind;
use crate::tree::Source;
use crate::types::{Field, RecordId, Type, TypeKind};

impl Parser<'_> {
    pub(super) fn tagged_type(&mut self) -> Checked<Type> {
        let kind = match self.peek(0) {
            "struct" => TagKind::Struct,
            "union" => TagKind::Union,
            _ => TagKind::Enum,
        };
        let first = self.bump();
        let mut attributes = Attributes::default();
        self.attributes(&mut attributes)?;
        let tag = if self.peek(0) == "{" { None } else { Some(self.name("a name or `{`")?) };
        let at = self.source(first);
        let ty = self.check.tag(kind, tag, matches!(self.peek(0), "{" | ";"), at)?;
        if self.peek(0) != "{" {
            return Ok(ty);
        }
        let Some(id) = ty.as_record() else { return self.enumeration(ty, tag, attributes, at) };
        let defined = self.record(id, attributes, at);
        if !matches!(defined, Ok(true)) {
            self.check.damage(id);
        }
        defined.map(|_| ty)
    }

    /// Reads the members. It is false if the type of one is not known, so that there is no layout.
    fn record(&mut self, id: RecordId, mut attributes: Attributes, at: Source) -> Checked<bool> {
        self.bump();
        let (mut fields, mut is_known) = (Vec::new(), true);
        while self.peek(0) != "}" {
            if !self.is_at_end() && starts_function(self.tokens, self.at) {
                return Err(self.expected("`}`"));
            }
            is_known &= self.member_declaration(&mut fields)?;
        }
        let pack = self.tokens[self.bump()].pack;
        self.attributes(&mut attributes)?;
        let mut names = FxHashSet::default();
        if let Some(twice) =
            fields.iter().filter_map(|f| f.name.as_ref()).find(|&name| !names.insert(name))
        {
            self.check.error(at, format!("two members here are called `{twice}`"));
        }
        if attributes.is_unsupported() {
            return Err(self.check.error(at, "an attribute of this type is not supported"));
        }
        if is_known {
            self.check.define_record(id, fields, attributes.packing, pack, at)?;
        }
        Ok(is_known)
    }

    fn member_declaration(&mut self, fields: &mut Vec<Field>) -> Checked<bool> {
        if self.eat(";") || self.static_assertion()? {
            return Ok(true);
        }
        let first = self.at;
        let specifiers = self.specifiers(true)?;
        if self.at == first {
            return Err(self.expected("a member or `}`"));
        }
        let is_damaged = |this: &Self, ty: &Type| this.check.types().is_damaged(ty);
        if self.peek(0) == ";" {
            // Only a struct or a union that is written out, with no tag, is an anonymous member.
            let record = specifiers.ty.as_record().map(|id| self.check.types().record(id));
            let is_written_out = self.tokens[first..self.at].iter().any(|token| token.is("{"));
            let is_anonymous = is_written_out && record.is_some_and(|record| record.tag.is_none());
            if is_damaged(self, &specifiers.ty) {
                return Ok(false);
            }
            if is_anonymous {
                let packing = specifiers.attributes.packing;
                fields.push(self.check.field(
                    None,
                    specifiers.ty,
                    None,
                    packing,
                    self.source(first),
                )?);
            }
            return Ok(true);
        }
        let mut is_known = true;
        loop {
            let naming = if self.peek(0) == ":" { Naming::Abstract } else { Naming::Named };
            let mut member = self.declarator(&specifiers, naming)?;
            let width = if self.eat(":") {
                Some(self.integer_constant("the width of a bit-field")?)
            } else {
                None
            };
            self.attributes(&mut member.attributes)?;
            if is_damaged(self, &member.ty) {
                is_known = false;
            } else {
                let (name, packing) = (member.name.cloned(), member.attributes.packing);
                fields.push(self.check.field(name, member.ty, width, packing, member.source)?);
            }
            if !self.eat(",") {
                break;
            }
        }
        // As in gcc, the last `;` may be missing.
        if self.peek(0) != "}" {
            self.expect(";")?;
        }
        Ok(is_known)
    }

    fn enumeration(
        &mut self,
        mut ty: Type,
        tag: Option<&Name>,
        mut attributes: Attributes,
        at: Source,
    ) -> Checked<Type> {
        self.bump();
        let target = self.check.target;
        let fits = |value: i128, kind| target.wrap(value, kind) == value;
        let (mut names, mut values) = (Vec::new(), Vec::<i128>::new());
        while names.is_empty() || (self.eat(",") && self.peek(0) != "}") {
            let name = self.name("the name of an enumerator")?;
            let at = self.source(self.at - 1);
            self.attributes(&mut Attributes::default())?;
            let (mut value, mut kind) =
                (values.last().map_or(0, |last| last.wrapping_add(1)), None);
            if self.eat("=") {
                let id = self.conditional()?;
                value = self.check.integer_constant(id, "the value of an enumerator")?;
                kind = self.check.ty(id).as_int();
            }
            let wide = kind.unwrap_or_else(|| self.check.enumeration_kind(&[value], false));
            let kind = if fits(value, IntKind::Int) { IntKind::Int } else { wide };
            self.check.declare(name, Entity::Enumerator(target.wrap(value, kind), kind), at);
            names.push(name);
            values.push(value);
        }
        if !self.eat("}") {
            return Err(self.expected("`,` or `}`"));
        }
        self.attributes(&mut attributes)?;
        let kind = self.check.enumeration_kind(&values, attributes.packing.is_packed);
        // An enumerator that no `int` can hold takes the type of the whole, now that it is known.
        for (name, value) in names.into_iter().zip(values).filter(|(_, v)| !fits(*v, IntKind::Int))
        {
            self.check.bind(name.clone(), Entity::Enumerator(target.wrap(value, kind), kind));
        }
        ty.kind = TypeKind::Int(kind);
        let ty = self.with_attributes(ty, &attributes, at);
        self.check.bind_tag(tag, &ty);
        Ok(ty)
    }
}
