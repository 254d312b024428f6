//! The variables that mean the same in every function.

use std::ops::Range;

use tip_absint::Var;

use super::capacities::PRODUCT_VARIABLES;

/// In a segment, the measure of the cell that it speaks of.
pub(crate) const VALUE: Var = Var(0);
/// In a segment, the index of that cell.
pub(crate) const POSITION: Var = Var(1);
/// What a function returns.
pub(crate) const RESULT: Var = Var(2);
/// Variables of the caller that the arguments depend on.
pub(crate) const CALLERS: Range<u32> = 3..6;
/// Variables of the callee that its result depends on.
pub(crate) const CALLEES: Range<u32> = 6..8;
pub(crate) const PRODUCTS: Range<u32> = 8..8 + PRODUCT_VARIABLES;

/// An argument, as it was on entry.
pub(crate) fn argument(index: usize) -> Var {
    Var(PRODUCTS.end + index as u32)
}

/// What a cell that the caller passed held on entry, once it has been written.
pub(crate) fn entry_value(cell: Var) -> Var {
    Var(cell.0 + 1)
}
