//! The C front end: from the bytes of a file to a typed syntax tree for each of its functions.
//!
//! **This crate promises no stable API.** It serves tip-lsp, and changes with it.
//!
//! It reads C17 with the common GNU extensions. A [`Document`] takes each new text of a file and
//! gives a [`Unit`]. Headers come from [`Sources`], which asks your [`Files`]: there is no I/O here.
//!
//! ```
//! # use std::path::{Path, PathBuf};
//! # use std::sync::Arc;
//! use tip_c::{Document, Files, Options, Sources};
//!
//! struct NoFiles;
//!
//! impl Files for NoFiles {
//!     fn read(&self, _: &Path) -> Option<Vec<u8>> { None }
//!     fn list(&self, _: &Path) -> Vec<PathBuf> { Vec::new() }
//! }
//!
//! let sources = Arc::new(Sources::new(NoFiles));
//! let mut document = Document::new(Path::new("main.c"), Options::default(), sources);
//! let unit = document.update(b"#include <stdint.h>\nint f(void) { uint8_t a[] = \"abc\"; }");
//! let tree = &unit.functions[0].body.tree;
//! assert_eq!(unit.types_in(tree).spell(&tree.locals[0].ty), "unsigned char[4]");
//! ```
//!
//! Each module uses only those above it.
//!
//! | Module | Job |
//! |---|---|
//! | [`limits`], `position`, `ids`, `problem` | Small shared data |
//! | `target`, `options`, `operator` | The sizes of types; a compiler's flags; arithmetic on constants |
//! | `history` | A table that remembers what each name meant at every earlier time |
//! | `lex`, `literal` | Bytes to lexemes; the values of numbers and strings |
//! | `source` | Finds headers, and lexes each once. Our own are in the crate's `include` folder. |
//! | `preprocess` | Directives and macros: lexemes to tokens |
//! | `types` | Types, their layout and their compatibility |
//! | `tree`, `constant` | The typed tree; the values of its constant expressions |
//! | `scope`, `unit` | What names stand for; the result |
//! | `check` | The rules on names and types, which build the tree |
//! | `parse` | The grammar, and recovery from mistakes |
//! | `document` | Finds the least that an edit makes it read again |

mod check;
mod constant;
mod document;
mod history;
mod ids;
mod lex;
pub mod limits;
mod literal;
mod operator;
mod options;
mod parse;
mod position;
mod preprocess;
mod problem;
mod scope;
mod source;
mod target;
mod tree;
mod types;
mod unit;

pub use constant::{Constant, constant};
pub use document::{Document, Effort};
pub use ids::{ExprId, LabelId, LocalId, StmtId};
pub use lex::TokenKind;
pub use operator::BinaryOp;
pub use options::{MacroFlag, Options};
pub use position::{FileId, Location, Name, Origin, Span};
pub use preprocess::{FileRead, Preprocessed, Token, preprocess};
pub use problem::{Problem, ProblemCode, TipComment};
pub use scope::{Global, Traits};
pub use source::{Files, Sources};
pub use target::{DataModel, FloatKind, IntKind, Target};
pub use tree::{
    Body, Broken, Conversion, Expr, ExprKind, InitialValue, Initializer, Label, Local, Parameter,
    PartPath, Source, StaticValue, Step, Stmt, StmtKind, Storage, Tree, UnaryOp,
};
pub use types::{
    BitField, Layout, Length, Member, Qualifiers, Record, RecordId, Signature, Type, TypeKind,
    Types,
};
pub use unit::{Function, Unit, Variable};
