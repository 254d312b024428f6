//! Finding which of the cached contexts belong to the result.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tip_ir::{FunctionId, Symbol};

use super::cache::{Cache, ContextId, Dependency, Response};
use crate::execution::Executed;
use crate::report::CallEdge;
use crate::solve::Activation;

/// Why a function is analysed without a caller.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Main,
    /// Nothing calls it, or unknown code may.
    Unknown,
    /// A guess of the front end may call it, or only code that never runs does.
    Guessed,
}

/// An activation that some run may get to.
pub(super) struct Found {
    pub(super) function: FunctionId,
    pub(super) context: ContextId,
    pub(super) index: usize,
    /// Its place among the activations of its function.
    ordinal: u32,
    /// Whether every run that gets to it is among those of an execution.
    pub(super) is_covered: bool,
}

/// The contexts that some run may get to. The cache also has those that only served on the way.
pub(super) struct Reached {
    pub(super) roots: Vec<Response>,
    /// In order of discovery.
    pub(super) activations: Vec<Found>,
    positions: FxHashMap<(ContextId, usize), usize>,
    counts: Vec<u32>,
    pub(super) executed: FxHashMap<FunctionId, Vec<Arc<Executed>>>,
    pub(super) has_unknown_caller: Vec<bool>,
    escaped: FxHashSet<(FunctionId, Root)>,
    pub(super) edges: Vec<CallEdge>,
}

impl Reached {
    pub(super) fn new(function_count: usize) -> Self {
        Self {
            roots: Vec::new(),
            activations: Vec::with_capacity(function_count),
            positions: FxHashMap::with_capacity_and_hasher(function_count, Default::default()),
            counts: vec![0; function_count],
            executed: FxHashMap::default(),
            has_unknown_caller: vec![false; function_count],
            escaped: FxHashSet::default(),
            edges: Vec::with_capacity(function_count),
        }
    }

    pub(super) fn includes(&self, function: FunctionId) -> bool {
        self.counts[function.index()] > 0
    }

    pub(super) fn has_escaped(&self, function: FunctionId) -> bool {
        [Root::Unknown, Root::Guessed].iter().any(|&root| self.escaped.contains(&(function, root)))
    }

    /// Adds an activation, to be followed if it is new or no longer covered. Gives its ordinal.
    fn add(&mut self, mut found: Found, pending: &mut Vec<usize>) -> u32 {
        let next = self.activations.len();
        let position = *self.positions.entry((found.context, found.index)).or_insert(next);
        if position == next {
            found.ordinal = self.counts[found.function.index()];
            self.counts[found.function.index()] += 1;
            self.activations.push(found);
            pending.push(position);
        } else if self.activations[position].is_covered && !found.is_covered {
            self.activations[position].is_covered = false;
            pending.push(position);
        }
        self.activations[position].ordinal
    }

    /// Adds a root with all that it calls. A function that escapes on the way becomes a root.
    pub(super) fn follow_calls(
        &mut self,
        cache: &Cache,
        (function, root): (FunctionId, Root),
        context: ContextId,
        roots: &mut Vec<(FunctionId, Root)>,
    ) {
        let mut escaped: Vec<(Symbol, bool)> = Vec::new();
        if root != Root::Main {
            // The unknown caller gets all that the function returns.
            for exit in cache.summary(context).exits() {
                escaped
                    .extend(exit.functions().into_iter().map(|name| (name, root == Root::Guessed)));
            }
        }
        let (mut pending, mut next) = (Vec::new(), 0);
        self.add(
            Found { function, context, index: 0, ordinal: 0, is_covered: false },
            &mut pending,
        );
        while let Some(&position) = pending.get(next) {
            next += 1;
            let Found { function: caller, context: id, index, is_covered, .. } =
                self.activations[position];
            let context = cache.get(id);
            let activation: &Activation = &context.activations[index];
            for call in &activation.notes.calls {
                let (name, context, index) = match &context.dependencies[call.link.0 as usize] {
                    Dependency::Summary(exchange) => {
                        (&exchange.callee, exchange.response.context, 0)
                    }
                    Dependency::Member(plan, index) => (&plan.body.name, id, *index),
                    Dependency::Signature(..)
                    | Dependency::Body(..)
                    | Dependency::Credit { .. } => continue,
                };
                let Some(function) = cache.program.resolve(name) else { continue };
                let is_covered = is_covered || activation.has_executed(call.expr);
                let ordinal = self
                    .add(Found { function, context, index, ordinal: 0, is_covered }, &mut pending);
                self.edges.push(CallEdge { callee: function, caller, expr: call.expr, ordinal });
            }
            for executed in
                activation.executions().filter(|_| !is_covered).flat_map(|it| &it.functions)
            {
                let function = cache.program.resolve(&executed.body.name);
                function
                    .into_iter()
                    .for_each(|it| self.executed.entry(it).or_default().push(Arc::clone(executed)));
            }
            escaped.extend_from_slice(&activation.summary.escaped_functions);
        }
        for (name, is_guessed) in escaped {
            let root = if is_guessed { Root::Guessed } else { Root::Unknown };
            let root = cache.program.resolve(&name).map(|function| (function, root));
            roots.extend(root.filter(|&root| self.escaped.insert(root)));
        }
    }
}
