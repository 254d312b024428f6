//! Types, and what can be asked of them.
//!
//! | Module | Job |
//! |---|---|
//! | `shape` | What a type is made of |
//! | `record` | Structs and unions, and where their members lie |
//! | `table` | Sizes, alignments and spellings, which need the records and the target |
//! | `compatible` | When two declarations agree, and what they say together |

mod compatible;
mod record;
mod shape;
mod table;

pub(crate) use compatible::{are_compatible, composite};
pub use record::{BitField, Layout, Member, Record};
pub(crate) use record::{Field, Packing, lay_out};
pub use shape::{Length, Qualifiers, RecordId, Signature, Type, TypeKind};
pub use table::Types;
