//! The reserved words, with the other spellings that GNU C has for them.

/// What a keyword does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It can start a type name.
    Type,
    /// It can start a declaration, but no type name.
    Storage,
    /// It starts a statement.
    Statement,
    Other,
}

/// The usual spelling of a keyword. Any other text is its own.
pub(super) fn standard(text: &str) -> &str {
    if !text.starts_with("__") {
        return text;
    }
    match text {
        "__const" | "__const__" => "const",
        "__volatile" | "__volatile__" => "volatile",
        "__restrict" | "__restrict__" => "restrict",
        "__signed" | "__signed__" => "signed",
        "__inline" | "__inline__" => "inline",
        "__typeof" | "__typeof__" => "typeof",
        "__asm" | "__asm__" => "asm",
        "__attribute" => "__attribute__",
        "__alignof" | "__alignof__" => "_Alignof",
        "__complex" | "__complex__" => "_Complex",
        "__real" => "__real__",
        "__imag" => "__imag__",
        "__thread" => "_Thread_local",
        "__float128" => "_Float128",
        _ => text,
    }
}

/// The role of a keyword, or `None` for any other text.
pub(super) fn role(text: &str) -> Option<Role> {
    Some(match standard(text) {
        "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
        | "_Bool" | "_Complex" | "__int128" | "_Float16" | "_Float32" | "_Float64"
        | "_Float128" | "_Float32x" | "_Float64x" | "struct" | "union" | "enum" | "typeof"
        | "__auto_type" | "const" | "volatile" | "restrict" | "_Atomic" | "_Alignas"
        | "__attribute__" => Role::Type,
        "typedef" | "extern" | "static" | "auto" | "register" | "_Thread_local" | "inline"
        | "_Noreturn" | "_Static_assert" => Role::Storage,
        "if" | "switch" | "while" | "do" | "for" | "goto" | "continue" | "break" | "return"
        | "case" | "default" | "__label__" => Role::Statement,
        "else" | "asm" | "sizeof" | "_Alignof" | "_Generic" | "__extension__" | "__real__"
        | "__imag__" => Role::Other,
        _ => return None,
    })
}

/// Whether a keyword can start a declaration.
pub(super) fn is_specifier(text: &str) -> bool {
    matches!(role(text), Some(Role::Type | Role::Storage))
}
