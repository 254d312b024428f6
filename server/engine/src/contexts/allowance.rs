//! How exact the calls from one context can afford to be.
//!
//! Each new input costs a solve of the callee and of what that calls, and a loop or a recursion
//! passes a new one in every pass. So a caller keeps an account for each callee. It is charged what
//! a context cost to solve, cached or not, so that the result does not depend on the cache.

use rustc_hash::{FxHashMap, FxHashSet};
use tip_ir::FunctionId;

use super::cache::{Cache, ContextId, Response};
use super::pass::Pass;
use crate::budget::{self, Fuel};
use crate::interface::{Input, Tier};

#[derive(Default)]
pub(super) struct Allowance {
    /// A question that is asked again gets the same answer.
    answered: FxHashMap<(FunctionId, Input, Tier), Response>,
    paid_for: FxHashSet<ContextId>,
    spent: FxHashMap<(FunctionId, Tier), Fuel>,
    pub(super) total_spent: Fuel,
}

impl Allowance {
    /// The answer to a call from outside the callee's component, and what it is charged.
    pub(super) fn request(
        &mut self,
        cache: &mut Cache,
        question: (FunctionId, Input, Tier),
        pass: &mut Pass<'_>,
    ) -> Option<(Response, Fuel)> {
        if let Some(&response) = self.answered.get(&question) {
            return Some((response, 0));
        }
        let (callee, ref input, tier) = question;
        let plan = &cache.entries[callee.index()].plan;
        let spent = self.spent.entry((callee, tier)).or_default();
        let share = budget::DEEP_CONTEXT / if tier == Tier::Quick { 8 } else { 4 };
        let input = match *spent / share {
            0 if !cache.graph.is_popular(callee, plan) => input.clone(),
            0 | 1 => input.rounded(plan.decisive_constants()),
            _ => input.rounded(&[0, 1]),
        };
        let response = cache.request(callee, &input, tier, pass)?;
        let is_new = self.paid_for.insert(response.context);
        let cost = if is_new { cache.get(response.context).fuel_with_callees } else { 0 };
        *spent = spent.saturating_add(cost);
        self.total_spent = self.total_spent.saturating_add(cost);
        self.answered.insert(question, response);
        Some((response, cost))
    }
}
