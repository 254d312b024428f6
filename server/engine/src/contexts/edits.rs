//! Moving the cache to a new version of the file.
//!
//! A function whose body changed loses its contexts. Those that may call it keep theirs, but have
//! to verify them before the next use.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tip_ir::{Body, FunctionId, Program};

use super::cache::{Cache, Entry};
use super::call_graph::CallGraph;
use super::recent::Recent;

use crate::plan::Plan;
use crate::settings::Settings;

/// Fewer functions than this are not worth starting threads for.
const FUNCTIONS_WORTH_THREADS: usize = 64;

impl Cache {
    /// `model` is a cache of the same version for other settings, with whose plans these share.
    pub(super) fn move_to(
        &mut self,
        program: &Program,
        settings: &Arc<Settings>,
        model: Option<&Self>,
    ) {
        self.revision += 1;
        let plan = |function: FunctionId| {
            Arc::new(match model {
                Some(model) => model.plan(function).with_settings(Arc::clone(settings)),
                None => Plan::new(Arc::clone(program.body(function)), Arc::clone(settings)),
            })
        };
        let old = std::mem::replace(&mut self.program, program.clone());
        if program.shares_linkage_with(&old) && self.entries.len() == program.bodies().len() {
            self.replace_bodies(&plan);
        } else {
            self.rearrange(&plan);
        }
    }

    /// The usual case: the same functions are there, in the same order.
    fn replace_bodies(&mut self, planner: Planner<'_>) {
        let function = |id: &FunctionId| &self.program.bodies()[id.index()];
        let is_changed =
            |id: &FunctionId| !Arc::ptr_eq(function(id), &self.entries[id.index()].plan.body);
        let mut changed: Vec<FunctionId> = self.program.function_ids().filter(is_changed).collect();
        if !changed.is_empty() {
            self.recent = Recent::default();
        }
        let mut keeps_graph = true;
        for (id, plan) in changed.iter().zip(plan_all(&changed, planner)) {
            keeps_graph &= plan.mentions == self.entries[id.index()].plan.mentions;
            self.entries[id.index()] = Entry::new(plan);
        }
        if !keeps_graph {
            let old = self.rebuild_graph();
            let is_affected =
                |id: &FunctionId| self.graph.differs_for(&old, *id, &self.entries[id.index()].plan);
            changed.extend(self.program.function_ids().filter(is_affected));
        }
        self.graph
            .for_each_ancestor(&changed, |id| self.entries[id.index()].touched = self.revision);
    }

    /// Functions have come, gone, moved or changed their parameters. Any name may now mean
    /// something else, so every context has to be verified, though few will fail.
    fn rearrange(&mut self, planner: Planner<'_>) {
        self.recent = Recent::default();
        let by_function = |entry: Entry| (Arc::as_ptr(&entry.plan.body), entry);
        let mut old: FxHashMap<*const Body, Entry> =
            self.entries.drain(..).map(by_function).collect();
        let kept: Vec<Option<Entry>> =
            self.program.bodies().iter().map(|body| old.remove(&Arc::as_ptr(body))).collect();
        let new: Vec<FunctionId> =
            self.program.function_ids().filter(|id| kept[id.index()].is_none()).collect();
        let mut new = plan_all(&new, planner).into_iter().map(Entry::new);
        self.entries = kept.into_iter().filter_map(|kept| kept.or_else(|| new.next())).collect();
        self.entries.iter_mut().for_each(|entry| entry.touched = self.revision);
        self.rebuild_graph();
    }

    /// Gives the old graph.
    fn rebuild_graph(&mut self) -> CallGraph {
        let plans = self.entries.iter().map(|entry| &*entry.plan);
        std::mem::replace(&mut self.graph, CallGraph::new(&self.program, plans))
    }
}

type Planner<'a> = &'a (dyn Fn(FunctionId) -> Arc<Plan> + Sync);

fn plan_all(functions: &[FunctionId], planner: Planner<'_>) -> Vec<Arc<Plan>> {
    if functions.len() < FUNCTIONS_WORTH_THREADS {
        functions.iter().copied().map(planner).collect()
    } else {
        functions.par_iter().copied().map(planner).collect()
    }
}
