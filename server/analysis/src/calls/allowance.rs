//! How exact the calls from one context can afford to be.
//!
//! Each new input costs a solve of the callee and of what that calls, and a loop or a recursion
//! passes a new one in every pass. So a caller keeps an account for each callee. It is charged what
//! a context cost to solve, cached or not, so that the result does not depend on the cache.

use rustc_hash::FxHashMap;
use tip_lang::FunctionId;

use super::cache::{Cache, ContextId};
use super::{Input, Monitor};
use crate::tuning;

#[derive(Default)]
pub(super) struct Allowance {
    /// A question that is asked again is free, and gets the same answer.
    answered: FxHashMap<(FunctionId, Input), ContextId>,
    spent: FxHashMap<FunctionId, u64>,
}

impl Allowance {
    /// The context that answers a call from outside the callee's component.
    pub(super) fn context(
        &mut self,
        cache: &mut Cache,
        callee: FunctionId,
        input: &Input,
        monitor: &dyn Monitor,
    ) -> Option<ContextId> {
        let question = (callee, input.clone());
        if let Some(&context) = self.answered.get(&question) {
            return Some(context);
        }
        let (plan, spent) =
            (&cache.entries[callee.index()].plan, self.spent.entry(callee).or_default());
        let input = match *spent / tuning::FUEL_FOR_ONE_CALLEE {
            0 if !cache.graph.is_popular(callee, plan) => input.clone(),
            0 | 1 => input.rounded(plan, plan.landmarks()),
            _ => input.rounded(plan, &[0, 1]),
        };
        let context = cache.context(callee, &input, monitor)?;
        *spent = spent.saturating_add(cache.get(context).fuel_with_callees);
        self.answered.insert(question, context);
        Some(context)
    }

    pub(super) fn total_spent(&self) -> u64 {
        self.spent.values().copied().fold(0, u64::saturating_add)
    }
}
