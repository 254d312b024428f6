//! Live variables and reaching definitions.

use std::sync::Arc;

use tip_lang::{ExprId, Function, LocalId, NodeId};

use crate::edge::Twin;

/// Which assignments reach which reads in one function.
pub struct Dataflow {
    pub(crate) function: Arc<Function>,
    pub(crate) report: Arc<tip_engine::FunctionReport>,
}

impl Dataflow {
    /// The nodes whose assignment a read of a variable may see, in order. The entry node stands
    /// for an argument or for the initial 0. A variable whose address is taken may also have been
    /// assigned by any call or store.
    pub fn reaching(&self, read: ExprId) -> Vec<NodeId> {
        self.report.dataflow.reaching(read.twin()).into_iter().map(Twin::twin).collect()
    }

    /// Whether the value that a variable has just before a node may be read later.
    pub fn is_live_before(&self, node: NodeId, local: LocalId) -> bool {
        self.report.dataflow.is_live_before(node.twin(), local.twin())
    }

    /// The reads of a variable that may not have been assigned, in source order. Paths that the
    /// ranges rule out do not count.
    pub fn uninitialized_reads(&self) -> Vec<ExprId> {
        let mut reads: Vec<ExprId> = self.report.unset_reads.iter().map(|it| it.twin()).collect();
        reads.sort_by_key(|&read| self.function[read].span);
        reads
    }

    /// The assignments and increments whose value is never read, in order. Those of a variable that
    /// is not read at all are among them.
    pub fn dead_stores(&self) -> Vec<NodeId> {
        self.report.dataflow.dead_stores().into_iter().map(Twin::twin).collect()
    }

    /// The parameters and variables that are never read, in order. The target of a `for` loop
    /// counts as read.
    pub fn unused_locals(&self) -> Vec<LocalId> {
        self.report.dataflow.unused_locals().into_iter().map(Twin::twin).collect()
    }
}
