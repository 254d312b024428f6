//! One version of a file.

use std::sync::Arc;

use crate::{Function, FunctionId};

/// An immutable snapshot of a file, cheap to clone and to send to another thread.
#[derive(Clone, Debug, Default)]
pub struct Program {
    functions: Vec<Arc<Function>>,
}

impl Program {
    /// The functions in source order, indexed by [`FunctionId`]. One whose text an edit left alone
    /// is the same `Arc` as before.
    pub fn functions(&self) -> &[Arc<Function>] {
        &self.functions
    }

    /// The first function with this name.
    pub fn resolve(&self, name: &str) -> Option<FunctionId> {
        let position = self.functions.iter().position(|function| function.name == name);
        position.map(FunctionId::new)
    }
}
