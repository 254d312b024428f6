//! How the parts of a program refer to each other.

/// The name of a function or of a field. It links one body to another, and has no other meaning.
pub type Symbol = smol_str::SmolStr;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id of the item at `index` of its list.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Where the item stands in its list.
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The ids of a list of this length, in order.
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone + use<> {
                (0..count).map(Self::new)
            }
        }
    )*};
}

ids! {
    /// A body of a program.
    FunctionId,
    /// A parameter or variable of a body.
    LocalId,
    /// An expression of a body.
    ExprId,
    /// A node of a body's graph.
    NodeId,
    /// A check of a body.
    CheckId,
    /// A cursor of a body.
    CursorId,
    /// A watch of a body.
    WatchId,
}
