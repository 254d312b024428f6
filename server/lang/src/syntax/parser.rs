//! Runs tree-sitter on the text of one function.

use std::cell::RefCell;
use std::ops::ControlFlow;

use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Point, Tree};

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser
            .set_language(&tree_sitter_tip::LANGUAGE.into())
            .expect("the grammar is generated for this version of tree-sitter");
        parser
    });
}

/// Parses a text, or gives `None` if it has a syntax error.
///
/// Tree-sitter's own recovery is never used. It can be slow, and its guesses differ between an
/// incremental and a fresh parse.
pub(crate) fn parse(text: &str, edited: Option<&Tree>) -> Option<Tree> {
    let mut stop_at_error = |state: &ParseState| match state.has_error() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let options = ParseOptions::new().progress_callback(&mut stop_at_error);
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.reset();
        parser.parse_with_options(&mut read, edited, Some(options))
    });
    tree.filter(|tree| !tree.root_node().has_error())
}

/// Parses `new`, reusing the parts of the tree of `old` that the two texts share.
pub(crate) fn reparse(old: &str, old_tree: &Tree, new: &str) -> Option<Tree> {
    let (old, new_bytes) = (old.as_bytes(), new.as_bytes());
    let start = old.iter().zip(new_bytes).take_while(|(a, b)| a == b).count();
    let backwards = old[start..].iter().rev().zip(new_bytes[start..].iter().rev());
    let suffix = backwards.take_while(|(a, b)| a == b).count();
    let (old_end, new_end) = (old.len() - suffix, new.len() - suffix);

    let mut edited = old_tree.clone();
    edited.edit(&InputEdit {
        start_byte: start,
        old_end_byte: old_end,
        new_end_byte: new_end,
        start_position: point_after(&old[..start]),
        old_end_position: point_after(&old[..old_end]),
        new_end_position: point_after(&new_bytes[..new_end]),
    });
    parse(new, Some(&edited))
}

fn point_after(text: &[u8]) -> Point {
    Point {
        row: text.iter().filter(|&&byte| byte == b'\n').count(),
        column: text.iter().rev().take_while(|&&byte| byte != b'\n').count(),
    }
}
