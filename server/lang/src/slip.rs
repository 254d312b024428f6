//! What the repair of a function notes down for a mend that is worked out later.

use crate::Span;

/// A statement whose mend also declares a variable at the top of its function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slip {
    /// Where the underline of its problem starts.
    pub(crate) reported_at: usize,
    pub(crate) statement: Span,
    pub(crate) kind: SlipKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SlipKind {
    /// A call that stands alone.
    Call,
    /// A `var` that comes late or gives values.
    Declaration(Vec<Declared>),
}

/// One item of such a `var`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declared {
    pub(crate) name: Span,
    /// Its `name = value`.
    pub(crate) assignment: Option<Span>,
}
