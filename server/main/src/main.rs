//! The `tip-lsp` binary.

fn main() {}
