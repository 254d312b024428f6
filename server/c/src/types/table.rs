//! The questions about a type that need the records and the target.

use super::record::{Layout, Record};
use super::shape::{Length, Qualifiers, RecordId, Signature, Type, TypeKind};
use crate::history::Time;
use crate::limits::with_stack;
use crate::target::{DataModel, Target};

/// The records that one function or initialiser can name.
#[derive(Clone, Copy, Debug)]
pub struct Types<'a> {
    /// The machine.
    pub target: Target,
    pub(crate) of_file: &'a [Record],
    pub(crate) local: &'a [Record],
    /// A record of the file that is defined after this time is incomplete.
    pub(crate) time: Time,
}

impl<'a> Types<'a> {
    /// A struct or a union.
    pub fn record(self, id: RecordId) -> &'a Record {
        match id {
            RecordId::File(index) => &self.of_file[index as usize],
            RecordId::Local(index) => &self.local[index as usize],
        }
    }

    /// The members of a struct or a union, or `None` if it is incomplete.
    pub fn layout(self, id: RecordId) -> Option<&'a Layout> {
        let (since, layout) = self.record(id).definition.as_ref()?;
        (*since <= self.time).then_some(layout)
    }

    /// The bytes of a type, if that is a constant. As in GNU C, `void` and a function have 1.
    pub fn size_of(self, ty: &Type) -> Option<u64> {
        match &ty.kind {
            TypeKind::Void | TypeKind::Function(_) => Some(1),
            TypeKind::Int(kind) => Some(self.target.int_size(*kind)),
            TypeKind::Float(kind) => Some(self.target.float_size(*kind)),
            TypeKind::Complex(kind) => Some(2 * self.target.float_size(*kind)),
            TypeKind::Pointer(_) => Some(self.target.pointer_size()),
            TypeKind::Array(element, Length::Fixed(n)) => {
                Some(self.size_of(element)?.saturating_mul(*n))
            }
            TypeKind::Record(id) => Some(self.layout(*id)?.size),
            TypeKind::Array(..) | TypeKind::Unknown => None,
        }
    }

    /// The alignment of a type in bytes, or `None` if it has none yet.
    pub fn align_of(self, ty: &Type) -> Option<u64> {
        if let Some(logarithm) = ty.alignment {
            return Some(1 << logarithm);
        }
        let size = self.size_of(ty).filter(|size| size.is_power_of_two() && *size <= 16);
        match &ty.kind {
            TypeKind::Array(element, _) => self.align_of(element),
            _ if ty.qualifiers.is_atomic
                && size.is_some()
                && self.target.model != DataModel::Ip16 =>
            {
                size
            }
            TypeKind::Record(id) => Some(self.layout(*id)?.alignment),
            TypeKind::Complex(kind) => self.align_of(&TypeKind::Float(*kind).into()),
            _ => Some(self.target.scalar_alignment(self.size_of(ty)?)),
        }
    }

    /// Whether an object can have this type.
    pub fn is_complete(self, ty: &Type) -> bool {
        match &ty.kind {
            TypeKind::Void | TypeKind::Function(_) | TypeKind::Array(_, Length::Incomplete) => {
                false
            }
            TypeKind::Array(element, _) => self.is_complete(element),
            _ => self.size_of(ty).is_some(),
        }
    }

    /// Whether a type is incomplete because of a problem that has been reported.
    pub(crate) fn is_damaged(self, ty: &Type) -> bool {
        match &ty.kind {
            TypeKind::Unknown => true,
            TypeKind::Array(element, _) => self.is_damaged(element),
            TypeKind::Record(id) => self.record(*id).damaged_since.is_some_and(|t| t <= self.time),
            _ => false,
        }
    }

    /// The type as C spells it, such as `int (*)[4]`.
    pub fn spell(self, ty: &Type) -> String {
        self.spell_around(ty, String::new())
    }

    /// A declarator reads from the inside out, so each level wraps the text of the one before.
    fn spell_around(self, ty: &Type, inner: String) -> String {
        let qualifiers = spell_qualifiers(ty.qualifiers);
        let grouped = || if inner.starts_with('*') { format!("({inner})") } else { inner.clone() };
        let around = |next: &Type, text: String| with_stack(|| self.spell_around(next, text));
        let base = match &ty.kind {
            TypeKind::Pointer(target) => {
                return around(target, format!("*{qualifiers}{inner}").trim_end().to_owned());
            }
            TypeKind::Array(element, length) => {
                let length = match length {
                    Length::Fixed(length) => length.to_string(),
                    Length::Incomplete => String::new(),
                    Length::Variable(_) | Length::Unspecified => "*".to_owned(),
                };
                return around(element, format!("{}[{length}]", grouped()));
            }
            TypeKind::Function(signature) => {
                let parameters = with_stack(|| self.spell_parameters(signature));
                return around(&signature.result, format!("{}({parameters})", grouped()));
            }
            TypeKind::Void => "void".to_owned(),
            TypeKind::Int(kind) => kind.name().to_owned(),
            TypeKind::Float(kind) => kind.name().to_owned(),
            TypeKind::Complex(kind) => format!("_Complex {}", kind.name()),
            TypeKind::Record(id) => {
                let record = self.record(*id);
                let keyword = if record.is_union { "union" } else { "struct" };
                format!("{keyword} {}", record.tag.as_deref().unwrap_or("{...}"))
            }
            TypeKind::Unknown => "?".to_owned(),
        };
        let space = if inner.is_empty() || inner.starts_with('[') { "" } else { " " };
        format!("{qualifiers}{base}{space}{inner}")
    }

    fn spell_parameters(self, signature: &Signature) -> String {
        let mut words: Vec<String> = signature.parameters.iter().map(|ty| self.spell(ty)).collect();
        if signature.is_variadic {
            words.push("...".to_owned());
        }
        if words.is_empty() && signature.has_prototype {
            "void".to_owned()
        } else {
            words.join(", ")
        }
    }
}

fn spell_qualifiers(qualifiers: Qualifiers) -> String {
    let Qualifiers { is_const, is_volatile, is_atomic } = qualifiers;
    let words = [(is_const, "const "), (is_volatile, "volatile "), (is_atomic, "_Atomic ")];
    words.iter().filter(|(is_there, _)| *is_there).map(|(_, word)| *word).collect()
}
