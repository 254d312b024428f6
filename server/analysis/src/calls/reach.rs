//! Finding which of the cached contexts belong to the result.

use rustc_hash::{FxHashMap, FxHashSet};
use tip_lang::FunctionId;

use super::cache::{Cache, ContextId, Dependency};
use crate::activation::Activation;
use crate::report::Edge;

/// Why a function is analysed without a caller.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Main,
    /// Nothing calls it, or unknown code may.
    Unknown,
    /// Text with an error in it may call it, or only code that never runs does.
    Guessed,
}

/// The contexts that some run may get to. The cache also has those that only served on the way.
pub(super) struct Reached {
    pub(super) roots: Vec<ContextId>,
    /// Each as its function, its context and its index there, in order of discovery.
    pub(super) activations: Vec<(FunctionId, ContextId, usize)>,
    /// The place of each among the activations of its function.
    ordinals: FxHashMap<(ContextId, usize), u32>,
    counts: Vec<u32>,
    pub(super) has_unknown_caller: Vec<bool>,
    escaped: FxHashSet<(FunctionId, Root)>,
    pub(super) edges: Vec<Edge>,
}

impl Reached {
    pub(super) fn new(function_count: usize) -> Self {
        Self {
            roots: Vec::new(),
            activations: Vec::with_capacity(function_count),
            ordinals: FxHashMap::with_capacity_and_hasher(function_count, Default::default()),
            counts: vec![0; function_count],
            has_unknown_caller: vec![false; function_count],
            escaped: FxHashSet::default(),
            edges: Vec::with_capacity(function_count),
        }
    }

    pub(super) fn includes(&self, function: FunctionId) -> bool {
        self.counts[function.index()] > 0
    }

    fn add(&mut self, function: FunctionId, context: ContextId, index: usize) -> u32 {
        *self.ordinals.entry((context, index)).or_insert_with(|| {
            self.activations.push((function, context, index));
            self.counts[function.index()] += 1;
            self.counts[function.index()] - 1
        })
    }

    /// Adds a root with all that it calls. A function that escapes on the way becomes a root.
    pub(super) fn follow_calls(
        &mut self,
        cache: &Cache,
        root: FunctionId,
        context: ContextId,
        roots: &mut Vec<(FunctionId, Root)>,
    ) {
        let mut next = self.activations.len();
        self.add(root, context, 0);
        while let Some(&(caller, id, index)) = self.activations.get(next) {
            next += 1;
            let context = cache.get(id);
            let activation: &Activation = &context.activations[index];
            for &(expr, link) in &activation.notes.calls {
                let (name, context, index) = match &context.dependencies[link.0 as usize] {
                    Dependency::Summary { callee, context, .. } => (callee, *context, 0),
                    Dependency::Member(plan, index) => (&plan.function.name, id, *index),
                    Dependency::Signature(..) => continue,
                };
                let Some(callee) = cache.program.resolve(name) else { continue };
                let ordinal = self.add(callee, context, index);
                self.edges.push(Edge { callee, caller, expr, ordinal });
            }
            for (name, is_guessed) in &activation.notes.escaped_functions {
                let root = cache.program.resolve(name).map(|function| {
                    (function, if *is_guessed { Root::Guessed } else { Root::Unknown })
                });
                roots.extend(root.filter(|&root| self.escaped.insert(root)));
            }
        }
    }
}
