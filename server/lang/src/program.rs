//! One version of a file.

use std::ops::{Index, Range};
use std::sync::Arc;

use ropey::Rope;
use rustc_hash::FxHashMap;

use crate::surroundings::Surroundings;
use crate::{Directive, Function, FunctionId, Name, Problem, Span};

/// An immutable snapshot of a file, cheap to clone and to send to another thread.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) text: Rope,
    pub(crate) functions: Arc<[Arc<Function>]>,
    /// Where each function starts.
    pub(crate) offsets: Arc<[usize]>,
    pub(crate) names: Arc<FxHashMap<Name, FunctionId>>,
    /// The functions that have problems, so that listing those need not visit the others.
    pub(crate) with_problems: Arc<[FunctionId]>,
    /// The problems outside any function.
    pub(crate) strays: Arc<[Problem]>,
    pub(crate) directives: Arc<[Directive]>,
    /// What the functions were built for.
    pub(crate) surroundings: Surroundings,
}

impl Program {
    /// The text of the file.
    pub fn text(&self) -> &Rope {
        &self.text
    }

    /// The functions in source order, indexed by [`FunctionId`]. One whose text an edit left alone
    /// is the same `Arc` as before.
    pub fn functions(&self) -> &[Arc<Function>] {
        &self.functions
    }

    /// The id of each function, in source order.
    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId::new)
    }

    /// Where a function starts in the file.
    pub fn offset(&self, function: FunctionId) -> usize {
        self.offsets[function.index()]
    }

    /// Where a span of a function lies in the file.
    pub fn range(&self, function: FunctionId, span: Span) -> Range<usize> {
        let offset = self.offset(function);
        offset + span.start as usize..offset + span.end as usize
    }

    /// The function whose text holds an offset, or ends just there.
    pub fn function_at(&self, offset: usize) -> Option<FunctionId> {
        let id = self.last_function_from(offset)?;
        (offset <= self.offset(id) + self[id].text.len()).then_some(id)
    }

    /// The last function that starts at or before an offset.
    pub fn last_function_from(&self, offset: usize) -> Option<FunctionId> {
        self.offsets.partition_point(|&start| start <= offset).checked_sub(1).map(FunctionId::new)
    }

    /// The first function with this name.
    pub fn resolve(&self, name: &str) -> Option<FunctionId> {
        self.names.get(name).copied()
    }

    /// Whether two versions of a file are known to have the same functions in the same order, as
    /// far as names and numbers of parameters go. It takes constant time.
    pub fn shares_names_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.names, &other.names)
    }

    /// The `// tip: ...` comments, in source order.
    pub fn directives(&self) -> Vec<Directive> {
        let first_function = self.offsets.first().copied().unwrap_or(usize::MAX);
        let place = |directive: &Directive| Directive {
            before_first_function: directive.range.end < first_function,
            ..directive.clone()
        };
        self.directives.iter().map(place).collect()
    }
}

impl Index<FunctionId> for Program {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }
}
