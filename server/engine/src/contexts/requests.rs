//! Finding the context that answers for an input, and the rule for when a cached one is still good.

use std::sync::Arc;

use smallvec::SmallVec;
use tip_absint::with_stack;
use tip_ir::FunctionId;

use super::allowance::Allowance;
use super::cache::{Cache, ContextId, Dependency, Response, Stage};
use super::pass::Pass;
use crate::effort::Depth;
use crate::interface::Input;

impl Cache {
    /// The context that answers for an input. The quick result says how much more is worth doing.
    /// `None` means that the pass is over, or has no time for the deep work that this is part of.
    pub(super) fn request(
        &mut self,
        function: FunctionId,
        input: &Input,
        depth: Depth,
        pass: &mut Pass<'_>,
    ) -> Option<Response> {
        let id = self.context(function, input, Stage::base(depth.min(Depth::Quick)), None, pass)?;
        let mut response = Response { context: id, consulted: SmallVec::new(), is_coarse: false };
        let quick = self.get(id);
        if depth <= Depth::Quick || quick.activations[0].limit.is_some() {
            return (!pass.is_over()).then_some(response);
        }
        let (cost, is_recursive, doubts) =
            (quick.fuel_with_callees, quick.is_recursive, self.summary(id).outlook.doubts);
        if depth.affords_thoroughness(cost)
            || (is_recursive && doubts.any() && depth.affords_a_thorough_recursion(cost))
        {
            self.go_on_to(Stage::base(Depth::Thorough), function, input, &mut response, pass);
            if depth == Depth::Exact && self.get(response.context).is_coarse {
                self.go_on_to(Stage::base(Depth::Exact), function, input, &mut response, pass);
            }
            let thorough = &self.get(response.context).activations[0];
            if is_recursive
                && (thorough.limit.is_some() || thorough.summary.outlook.doubts > doubts)
            {
                response.consulted.push(std::mem::replace(&mut response.context, id));
            }
            response.is_coarse = self.get(response.context).is_coarse;
        } else {
            response.is_coarse = Depth::Exact.affords_thoroughness(cost);
        }
        let base = self.get(response.context);
        if depth == Depth::Deep && base.activations[0].has_more_to_try() {
            self.go_on_to(
                Stage { has_climbed: true, ..base.stage },
                function,
                input,
                &mut response,
                pass,
            );
        }
        (!pass.is_over()).then_some(response)
    }

    /// Answers from a further stage, unless that has to be put off.
    fn go_on_to(
        &mut self,
        stage: Stage,
        function: FunctionId,
        input: &Input,
        response: &mut Response,
        pass: &mut Pass<'_>,
    ) {
        // A climb goes on from the last stage, and a thorough attempt from the quick one.
        let earlier =
            if stage.has_climbed { Some(response.context) } else { response.contexts().next() };
        match self.context(function, input, stage, earlier, pass) {
            Some(id) => response.consulted.push(std::mem::replace(&mut response.context, id)),
            None => pass.postponed += 1,
        }
    }

    /// The context of a function for an input, solved now if need be and if there is time.
    fn context(
        &mut self,
        function: FunctionId,
        input: &Input,
        stage: Stage,
        earlier: Option<ContextId>,
        pass: &mut Pass<'_>,
    ) -> Option<ContextId> {
        let (entry, key) = (&self.entries[function.index()], (input.clone(), stage));
        let cached = entry.contexts.get(&key).copied();
        if let Some(id) = cached {
            let context = self.get(id);
            if context.is_provisional {
                if context.verified == self.revision {
                    pass.postponed += 1;
                    return Some(id);
                }
            } else if context.verified >= entry.touched
                || with_stack(|| self.verify(function, id, pass))?
            {
                return Some(id);
            }
        }
        // Even with no time left, a context can take over what its callees have settled earlier.
        if !stage.is_quick() && !stage.has_climbed && pass.deep_fuel == 0 {
            return None;
        }
        let was_in_deep_work = pass.is_in_deep_work;
        pass.is_in_deep_work |= !stage.is_quick();
        let context = with_stack(|| self.solve(function, input, stage, earlier, pass));
        pass.is_in_deep_work = was_in_deep_work;
        let id = self.put(context?, cached);
        let contexts = &mut self.entries[function.index()].contexts;
        if contexts.is_empty() {
            pass.functions_solved += 1;
            pass.monitor.progress(pass.functions_solved, self.program.bodies().len());
        }
        contexts.insert(key, id);
        Some(id)
    }

    /// Asks a context's questions again. If each gets the same answer, so would solving it.
    ///
    /// The order matters: after an answer that differs, the later questions might never be asked.
    fn verify(&mut self, function: FunctionId, id: ContextId, pass: &mut Pass<'_>) -> Option<bool> {
        if self.get(id).is_recursive != self.graph.is_recursive(function) {
            return Some(false);
        }
        let (mut allowance, postponed) = (Allowance::default(), pass.postponed);
        for index in 0..self.get(id).dependencies.len() {
            let holds = match &self.get(id).dependencies[index] {
                Dependency::Signature(name, signature) => self.signature(name) == *signature,
                Dependency::Body(name, body) => {
                    self.body(name).map(Arc::as_ptr) == body.as_ref().map(Arc::as_ptr)
                }
                &Dependency::Credit { account, fuel, is_left } => {
                    (allowance.charged_to(account) < fuel) == is_left
                }
                Dependency::Member(plan, _) => {
                    self.program.resolve(&plan.body.name).is_some_and(|member| {
                        self.graph.are_mutually_recursive(function, member)
                            && Arc::ptr_eq(plan, self.plan(member))
                    })
                }
                Dependency::Summary(old) => match self.program.resolve(&old.callee) {
                    Some(callee) if !self.graph.are_mutually_recursive(function, callee) => {
                        let question = old.question.clone();
                        let response = allowance.request(self, callee, question, pass)?;
                        pass.postponed == postponed && self.renew(id, index, response)
                    }
                    _ => false,
                },
            };
            if !holds {
                return Some(false);
            }
        }
        let revision = self.revision;
        let context = self.get_mut(id);
        context.verified = revision;
        context.fuel_with_callees = context.fuel.saturating_add(allowance.total_spent);
        context.is_coarse = allowance.is_coarse;
        Some(true)
    }

    /// Puts a new answer in the place of an old one, if it makes no difference.
    fn renew(&mut self, id: ContextId, index: usize, response: Response) -> bool {
        let summary = Arc::clone(self.summary(response.context));
        match &mut self.get_mut(id).dependencies[index] {
            Dependency::Summary(old) if old.summary == summary => {
                (old.summary, old.response) = (summary, response);
                true
            }
            _ => false,
        }
    }
}
