//! The indices of a tree's arenas. Each means something only in its own function or initialiser.

macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id of the element at `index`.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position of the element in its list.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// An expression.
    ExprId,
    /// A statement.
    StmtId,
    /// A parameter, a variable of a block, or an object without a name.
    LocalId,
    /// A label.
    LabelId,
}
