//! What the transfer functions need to know of an attempt.

use crate::memory::Precision;

/// What the transfer functions need to know of an attempt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TransferOptions {
    pub(crate) precision: Precision,
    /// Whether the ways in which a condition can turn out are kept apart.
    pub(crate) splits: bool,
    pub(crate) is_recursive: bool,
}
