//! The states that an attempt ended on, from which the value of any expression can be read.

use tip_ir::{ExprId, NodeId};

use crate::findings::Recorder;
use crate::memory::{Names, State};
use crate::plan::Plan;
use crate::transfer::Transformer;

pub(crate) struct Fixpoint {
    /// The states before each node, each with whether it is that of a copy in an unrolled loop.
    pub(super) states: Vec<(NodeId, bool, State)>,
    /// What the variables and the objects in them stand for.
    pub(super) names: Names,
}

impl Fixpoint {
    /// How many states it holds on to.
    pub(crate) fn size(&self) -> usize {
        self.states.len()
    }

    /// Visits each node of a page once more, to see its values.
    pub(super) fn record(
        &self,
        plan: &Plan,
        mut transformer: Transformer<'_>,
        page: usize,
        focus: Option<ExprId>,
    ) -> Recorder {
        transformer.names = self.names.clone();
        transformer.recorder = Some(Recorder { focus, ..Recorder::default() });
        for (node, is_unrolled, state) in &self.states {
            if plan.pages().of_node(*node) == page {
                transformer.is_unrolled = *is_unrolled;
                transformer.run(*node, state.clone());
            }
        }
        let recorder = transformer.recorder.unwrap_or_default();
        debug_assert!(recorder.seen.keys().all(|subject| subject.page(plan) == page));
        recorder
    }
}
