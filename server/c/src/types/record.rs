//! Structs and unions, and where their members lie.

use super::shape::Type;
use crate::history::Time;
use crate::position::Name;
use crate::target::DataModel;

/// A struct or a union.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// The name after `struct` or `union`.
    pub tag: Option<Name>,
    /// Whether its members overlap.
    pub is_union: bool,
    /// Its definition, and the time of the file's scope from which that is visible.
    pub(crate) definition: Option<(Time, Layout)>,
    /// The time from which it has a definition that could not be read.
    pub(crate) damaged_since: Option<Time>,
}

/// The members of a complete struct or union.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// In order, without the bit-fields that have no name.
    pub members: Vec<Member>,
    /// In bytes, without a flexible array member.
    pub size: u64,
    /// In bytes.
    pub alignment: u64,
}

/// A member of a struct or a union.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// `None` for an anonymous struct or union.
    pub name: Option<Name>,
    /// Its declared type.
    pub ty: Type,
    /// Its first byte.
    pub offset: u64,
    /// Its bits, if it is a bit-field.
    pub bits: Option<BitField>,
    pub(crate) alignment: u64,
}

/// The bits of a bit-field. Every target is little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitField {
    /// The lowest bit within the member's first byte, from 0 to 7.
    pub first: u8,
    /// How many bits there are.
    pub width: u8,
}

/// A member as it is declared.
pub(crate) struct Field {
    pub(crate) name: Option<Name>,
    pub(crate) ty: Type,
    pub(crate) width: Option<u8>,
    /// The size and the alignment of its type.
    pub(crate) size: u64,
    pub(crate) alignment: u64,
    pub(crate) packing: Packing,
}

/// What the attributes of a record or a member ask for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Packing {
    pub(crate) is_packed: bool,
    pub(crate) aligned: Option<u64>,
}

/// Places the fields as the model's ABI does. `pack` is the `#pragma pack`, or 0.
pub(crate) fn lay_out(
    fields: Vec<Field>,
    is_union: bool,
    packing: Packing,
    pack: u8,
    model: DataModel,
) -> Layout {
    let mut placer = Placer { next: 0, unit: None, alignment: packing.aligned.unwrap_or(1) };
    let (mut members, mut end) = (Vec::with_capacity(fields.len()), 0);
    for field in fields {
        if is_union {
            (placer.next, placer.unit) = (0, None);
        }
        let is_packed = packing.is_packed || field.packing.is_packed;
        // In gcc and clang, `#pragma pack` overrules `packed` on a bit-field.
        let is_overruled = pack != 0 && field.width.is_some();
        let mut alignment = if is_packed && !is_overruled { 1 } else { field.alignment };
        alignment = alignment.max(field.packing.aligned.unwrap_or(1));
        if pack != 0 {
            alignment = alignment.min(pack.into());
        }
        let start = match field.width {
            None => placer.whole(field.size, alignment),
            Some(width) if model == DataModel::Llp64 => {
                placer.windows_bits(&field, width, alignment)
            }
            Some(width) => placer.bits(&field, width, alignment, is_packed || pack != 0),
        };
        end = end.max(placer.next);
        if field.name.is_some() || field.width.is_none() {
            let bits = field.width.map(|width| BitField { first: (start % 8) as u8, width });
            let offset = bytes(start / 8);
            members.push(Member { name: field.name, ty: field.ty, offset, bits, alignment });
        }
    }
    let size = bytes(end.div_ceil(8).next_multiple_of(placer.alignment.into()));
    Layout { members, size, alignment: placer.alignment }
}

/// A record that is too large for this is refused by the caller.
fn bytes(count: u128) -> u64 {
    count.try_into().unwrap_or(u64::MAX)
}

/// Counts in bits. Each method gives the first bit of the member that it places.
struct Placer {
    next: u128,
    /// On Windows, the size in bytes of the unit that bit-fields are filling, and its free bits.
    unit: Option<(u64, u128)>,
    alignment: u64,
}

impl Placer {
    fn align(&mut self, alignment: u64) {
        self.next = self.next.next_multiple_of(8 * u128::from(alignment));
    }

    fn take(&mut self, bits: u128) -> u128 {
        self.next += bits;
        self.next - bits
    }

    fn whole(&mut self, size: u64, alignment: u64) -> u128 {
        self.unit = None;
        self.alignment = self.alignment.max(alignment);
        self.align(alignment);
        self.take(8 * u128::from(size))
    }

    /// System V: a bit-field takes the next free bits, unless they would not fit in one aligned
    /// object of its type.
    fn bits(&mut self, field: &Field, width: u8, alignment: u64, is_tight: bool) -> u128 {
        if let Some(aligned) = field.packing.aligned {
            self.align(aligned.min(alignment));
        }
        let used = self.next % (8 * u128::from(field.alignment));
        let is_split = used + u128::from(width) > 8 * u128::from(field.size);
        if width == 0 || (is_split && !is_tight) {
            self.align(field.alignment);
        }
        if field.name.is_some() {
            self.alignment = self.alignment.max(alignment);
        }
        self.take(width.into())
    }

    /// Windows: a bit-field shares a whole object of its type with its neighbours of that size.
    fn windows_bits(&mut self, field: &Field, width: u8, alignment: u64) -> u128 {
        let width = u128::from(width);
        match self.unit {
            None if width == 0 => self.next,
            Some(_) if width == 0 => self.whole(0, alignment),
            Some((size, free)) if size == field.size && width <= free => {
                self.unit = Some((size, free - width));
                self.next - free
            }
            _ => {
                let start = self.whole(field.size, alignment);
                self.unit = Some((field.size, self.next - start - width));
                start
            }
        }
    }
}
