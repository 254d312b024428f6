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
    pub(super) fn move_to(&mut self, program: &Program, settings: &Arc<Settings>) {
        self.revision += 1;
        let old = std::mem::replace(&mut self.program, program.clone());
        if program.shares_linkage_with(&old) && self.entries.len() == program.bodies().len() {
            self.replace_bodies(settings);
        } else {
            self.rearrange(settings);
        }
    }

    /// The usual case: the same functions are there, in the same order.
    fn replace_bodies(&mut self, settings: &Arc<Settings>) {
        let function = |id: &FunctionId| &self.program.bodies()[id.index()];
        let is_changed =
            |id: &FunctionId| !Arc::ptr_eq(function(id), &self.entries[id.index()].plan.body);
        let mut changed: Vec<FunctionId> = self.program.function_ids().filter(is_changed).collect();
        if !changed.is_empty() {
            self.recent = Recent::default();
        }
        let mut keeps_graph = true;
        for (id, plan) in
            changed.iter().zip(plan_all(changed.iter().map(function).collect(), settings))
        {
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
    fn rearrange(&mut self, settings: &Arc<Settings>) {
        self.recent = Recent::default();
        let by_function = |entry: Entry| (Arc::as_ptr(&entry.plan.body), entry);
        let mut old: FxHashMap<*const Body, Entry> =
            self.entries.drain(..).map(by_function).collect();
        let functions = self.program.bodies().iter();
        let kept: Vec<Option<Entry>> =
            functions.clone().map(|function| old.remove(&Arc::as_ptr(function))).collect();
        let new =
            functions.zip(&kept).filter_map(|(function, kept)| kept.is_none().then_some(function));
        let mut new = plan_all(new.collect(), settings).into_iter().map(Entry::new);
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

fn plan_all(functions: Vec<&Arc<Body>>, settings: &Arc<Settings>) -> Vec<Arc<Plan>> {
    let plan =
        |function: &Arc<Body>| Arc::new(Plan::new(Arc::clone(function), Arc::clone(settings)));
    if functions.len() < FUNCTIONS_WORTH_THREADS {
        functions.into_iter().map(plan).collect()
    } else {
        functions.into_par_iter().map(plan).collect()
    }
}
