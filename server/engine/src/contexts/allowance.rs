//! How exact the calls from one context can afford to be.
//!
//! Each new input costs a solve of the callee and of what that calls, and a loop or a recursion
//! passes a new one in every pass. So a caller keeps accounts, one for itself and one for each doubt.
//! It is charged what a context cost to solve, cached or not, so that no result depends on the cache.

use rustc_hash::{FxHashMap, FxHashSet};
use tip_ir::FunctionId;

use super::cache::{Cache, ContextId, Question, Response};
use super::pass::Pass;
use crate::effort::{Depth, Fuel, Rounding};
use crate::interface::Input;

#[derive(Default)]
pub(super) struct Allowance {
    /// A question that is asked again gets the same answer.
    answered: FxHashMap<(FunctionId, Question), Response>,
    /// Each with the account that paid.
    paid_for: FxHashSet<(ContextId, u32)>,
    spent: FxHashMap<(FunctionId, Depth, u32), Fuel>,
    charged: FxHashMap<u32, Fuel>,
    pub(super) total_spent: Fuel,
    /// Whether any answer so far is coarse.
    pub(super) is_coarse: bool,
}

impl Allowance {
    /// What all the calls in an account have cost.
    pub(super) fn charged_to(&self, account: u32) -> Fuel {
        self.charged.get(&account).copied().unwrap_or(0)
    }

    /// The answer to a call from outside the callee's recursion.
    pub(super) fn request(
        &mut self,
        cache: &mut Cache,
        callee: FunctionId,
        question: Question,
        pass: &mut Pass<'_>,
    ) -> Option<Response> {
        let key = (callee, question);
        if let Some(response) = self.answered.get(&key) {
            return Some(response.clone());
        }
        let Question { ref input, depth, account } = key.1;
        let spent = self.spent.entry((callee, depth, account)).or_default();
        let response = match depth.rounding(cache.is_popular(callee), *spent) {
            Rounding::None => cache.request(callee, input, depth, pass)?,
            rounding => request_rounded(cache, callee, input, depth.after(*spent), rounding, pass)?,
        };
        if self.paid_for.insert((response.context, account)) {
            let cost = cache.get(response.context).fuel_with_callees;
            *spent = spent.saturating_add(cost);
            let charged = self.charged.entry(account).or_default();
            *charged = charged.saturating_add(cost);
            self.total_spent = self.total_spent.saturating_add(cost);
        }
        self.is_coarse |= response.is_coarse;
        self.answered.insert(key, response.clone());
        Some(response)
    }
}

/// Answers from a context that many calls share. It keeps what the callee needs of this call.
fn request_rounded(
    cache: &mut Cache,
    callee: FunctionId,
    input: &Input,
    depth: Depth,
    rounding: Rounding,
    pass: &mut Pass<'_>,
) -> Option<Response> {
    let constants = if rounding == Rounding::ToSigns {
        &[0, 1]
    } else {
        cache.plan(callee).decisive_constants()
    };

    let rounded = input.rounded(constants);
    let bare = cache.request(callee, &rounded, Depth::Quick, pass)?;
    let needed = rounded.with_needs_met_by(input, &cache.summary(bare.context).needs);
    let mut response = cache.request(callee, needed.as_ref().unwrap_or(&rounded), depth, pass)?;
    if needed.is_some() {
        response.consulted.push(bare.context);
    }
    if rounding == Rounding::ForPopularity {
        response.is_coarse = true;
        let shared = cache.summary(response.context).outlook;
        if depth == Depth::Deep && shared.is_open_to_help {
            let mut exact = cache.request(callee, input, Depth::Exact, pass)?;
            if cache.summary(exact.context).outlook.doubts < shared.doubts {
                std::mem::swap(&mut response, &mut exact);
            }
            response.consulted.extend(exact.contexts());
        }
    }
    Some(response)
}
