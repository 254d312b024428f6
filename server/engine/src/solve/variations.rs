//! The attempt that each technique makes: the thorough one, and variations of it.

use std::sync::Arc;

use tip_absint::{Domain, Schedule, Strategy};

use super::attempt::Solver;
use super::equations::Attempt;
use super::guidance::Invariants;
use crate::effort::Technique;
use crate::memory::Precision;
use crate::plan::{Plan, accumulates_in_a_nest};
use crate::transfer::TransferOptions;

impl Solver<'_> {
    /// The thorough attempt at the function, or at a slice of it.
    pub(super) fn thorough(&self, plan: &Plan) -> Attempt {
        let mut attempt = self.plain(Precision { is_thorough: true, ..plan.precision() });
        // What is learnt of a sum in an inner loop holds for one input of that loop only.
        if attempt.schedule.strategy == Strategy::Hybrid && accumulates_in_a_nest(&plan.flow) {
            attempt.schedule.strategy = Strategy::Restart;
        }
        attempt
    }
}

/// The thorough attempt with a technique added, kept within the best invariants so far. `None` means
/// that the technique has nothing to work on.
pub(super) fn vary(
    technique: Technique,
    thorough: &Attempt,
    plan: &Plan,
    invariants: Option<&Arc<Invariants>>,
) -> Option<Attempt> {
    let guided = Attempt { invariants: invariants.cloned(), ..thorough.clone() };
    if technique == Technique::Unrolling {
        return Some(Attempt { unrolled: Some(Arc::new(invariants?.unrolled(plan)?)), ..guided });
    }
    let schedule = Schedule { strategy: plan.settings.strategy, ..guided.schedule };
    let mut attempt =
        Attempt { options: TransferOptions { splits: true, ..guided.options }, schedule, ..guided };
    if technique == Technique::History {
        return Some(Attempt { has_history: true, ..attempt });
    }
    let splits = invariants?.state_variables(plan);
    if splits.iter().any(Option::is_some) {
        attempt.splits = splits.into();
    } else if technique == Technique::Values {
        return None;
    }
    if technique != Technique::Values {
        attempt.options.precision.domain = Domain::Polyhedra;
    }
    if technique == Technique::Phases {
        attempt.schedule.strategy = Strategy::Guided;
    }
    Some(attempt)
}
