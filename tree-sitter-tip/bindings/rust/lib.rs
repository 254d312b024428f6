//! The tree-sitter grammar of TIP and SIP.
//!
//! ```
//! let mut parser = tree_sitter::Parser::new();
//! parser.set_language(&tree_sitter_tip::LANGUAGE.into()).unwrap();
//! let tree = parser.parse("main() { return 0; }", None).unwrap();
//! assert!(!tree.root_node().has_error());
//! ```

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_tip() -> *const ();
}

/// The grammar, to hand to a tree-sitter parser.
// SAFETY: the function is the one that tree-sitter generated in `src/parser.c`.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_tip) };

/// The query that colours source text, with Neovim's capture names.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");

/// The query that finds scopes, definitions and references.
pub const LOCALS_QUERY: &str = include_str!("../../queries/locals.scm");

/// The query that finds what an editor can fold.
pub const FOLDS_QUERY: &str = include_str!("../../queries/folds.scm");

/// The query that drives indentation in nvim-treesitter.
pub const INDENTS_QUERY: &str = include_str!("../../queries/indents.scm");
