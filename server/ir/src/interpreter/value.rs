//! What an expression evaluates to.
//!
//! A reference is an index into the heap's flat lists. So a value is cheap to copy, and no
//! structure, however long or cyclic, needs recursion to be dropped.

use crate::ids::FunctionId;

/// A value of one run. `==` on references compares identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Value {
    Integer(i64),
    Null,
    Pointer(Address),
    Array(Array),
    Record(Record),
    Function(FunctionId),
}

/// A cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub(super) u32);

/// Cells that lie side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Array {
    pub(super) start: u32,
    pub(super) length: u32,
}

/// Cells that have names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Record(pub(super) u32);

impl Array {
    /// How many cells it has.
    pub fn length(self) -> i64 {
        self.length.into()
    }

    /// The cell at an index, if there is one.
    pub fn element(self, index: i64) -> Option<Address> {
        let index = u32::try_from(index).ok()?;
        (index < self.length).then(|| Address(self.start + index))
    }

    /// Each of its cells, in order.
    pub fn elements(self) -> impl Iterator<Item = Address> {
        (0..self.length).map(move |index| Address(self.start + index))
    }
}

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self::Integer(holds.into())
    }
}
