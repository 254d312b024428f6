//! Turns the texts of functions into functions, doing as little as it can.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tree_sitter::Tree;

use crate::Function;
use crate::lower::{lower, lower_too_deep};
use crate::surroundings::Surroundings;
use crate::syntax::nesting::too_deep_at;
use crate::syntax::parser::{parse, reparse};

/// With fewer bytes than this to parse, starting threads costs more than it saves.
const PARALLEL_BYTES: usize = 32 << 10;

#[derive(Debug, Default)]
pub(super) struct Builder {
    /// The function being edited as it last parsed, with its tree. A tree is far larger than a
    /// function, so no other is kept.
    recent: Option<(Arc<Function>, Tree)>,
    pub(super) built_count: usize,
}

impl Builder {
    /// A function for each text, taken from `old` where one has that text.
    pub(super) fn build(
        &mut self,
        texts: &[&str],
        old: &[Arc<Function>],
        surroundings: Surroundings,
    ) -> Vec<Arc<Function>> {
        // Each is taken once at most, so that no two functions of a program are one `Arc`.
        let mut old: FxHashMap<&str, &Arc<Function>> =
            old.iter().map(|function| (&*function.text, function)).collect();
        let kept: Vec<_> = texts.iter().map(|text| old.remove(text)).collect();
        let new: Vec<&str> = texts
            .iter()
            .zip(&kept)
            .filter_map(|(text, kept)| kept.is_none().then_some(*text))
            .collect();

        self.built_count += new.len();
        let build_afresh = |text: &&str| build_one(text, None, surroundings).0;
        let built = match new[..] {
            [text] => vec![self.build_edited(text, surroundings)],
            _ if new.iter().map(|text| text.len()).sum::<usize>() < PARALLEL_BYTES => {
                new.iter().map(build_afresh).collect()
            }
            _ => new.par_iter().map(build_afresh).collect(),
        };
        let mut built = built.into_iter();
        kept.into_iter().filter_map(|kept| kept.cloned().or_else(|| built.next())).collect()
    }

    fn build_edited(&mut self, text: &str, surroundings: Surroundings) -> Arc<Function> {
        let (function, tree) = build_one(text, self.recent.as_ref(), surroundings);
        if let Some(tree) = tree {
            self.recent = Some((Arc::clone(&function), tree));
        }
        function
    }
}

/// The function for a text, with its tree if it parses.
fn build_one(
    text: &str,
    recent: Option<&(Arc<Function>, Tree)>,
    surroundings: Surroundings,
) -> (Arc<Function>, Option<Tree>) {
    if let Some(offset) = too_deep_at(text) {
        return (Arc::new(lower_too_deep(text, offset, surroundings)), None);
    }
    let tree = match recent {
        Some((before, tree)) => reparse(&before.text, tree, text),
        None => parse(text, None),
    };
    (Arc::new(lower(text, tree.as_ref(), surroundings)), tree)
}
