//! The limits past which the front end reports a `limit` problem. None of them counts time.

/// The most bytes that one file may have.
pub const MAX_FILE_SIZE: usize = 16 << 20;

/// How deep `#include` may nest.
pub const MAX_INCLUDE_DEPTH: usize = 200;

/// How many macros may be in the middle of their expansion at once.
pub const MAX_MACRO_DEPTH: usize = 500;

/// The most tokens that the expansion of one macro call may handle, on all its levels.
pub const MAX_EXPANSION: usize = 1 << 20;

/// The most tokens that the preprocessor may handle for one file, with its headers and macros.
pub const MAX_TOKENS: usize = 1 << 23;

/// How deep statements, expressions, declarators and initialisers may nest.
pub const MAX_NESTING: usize = 1000;

/// The most pointers, arrays, functions and parameters that one type may be made of.
pub const MAX_TYPE_PARTS: usize = 1000;

/// The most values that the ranges `[first ... last]` of one initialiser may stand for.
pub const MAX_REPEATED_VALUES: usize = 1 << 17;

/// Runs one level of a recursion, on a new piece of stack if this one is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
