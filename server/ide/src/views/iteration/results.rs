//! What the iteration comes to, over all calling contexts.

use std::collections::HashMap;

use tip_analysis::{Fact, Range, Recording};
use tip_lang::{Function, LocalId, LoopId};

use super::Iteration;
use crate::notation::{self, Extent};
use crate::recordings::sums_at;
use crate::text::excerpt;
use crate::views::spelling;

/// What the solver leaves at the loop heads.
#[derive(Default)]
pub(super) struct Solved {
    integers: HashMap<(LoopId, LocalId), Range>,
    /// By loop, the relations that an invariant lacks.
    sums: Vec<Vec<String>>,
}

/// What is known at a loop head.
#[derive(Default)]
pub(in crate::views) struct LoopResult {
    /// What the last step there says.
    pub(in crate::views) solved: Vec<String>,
    /// What hover says, where more than this solver's work has gone into that.
    pub(in crate::views) refined: Vec<String>,
}

impl Solved {
    pub(super) fn of(function: &Function, recordings: &[Recording]) -> Self {
        let mut ranges: HashMap<_, Range> = HashMap::new();
        for id in function.cfg.loop_ids() {
            let states = recordings.iter().flat_map(|it| &it.results[function[id].head.index()]);
            for (local, value) in states.flat_map(|(snapshot, _)| &snapshot.variables) {
                let Some(range) = value.integer else { continue };
                let known = ranges.entry((id, *local)).or_insert(range);
                if *known != range {
                    *known = notation::hull(*known, range);
                }
            }
        }
        let loops = function.cfg.loop_ids();
        Self { integers: ranges, sums: loops.map(|id| sums_at(function, recordings, id)).collect() }
    }
}

impl Iteration<'_> {
    /// The listed variables that a loop mentions, unless no run gets there.
    pub(in crate::views) fn result_at(&self, id: LoopId) -> Option<LoopResult> {
        let function = self.function;
        let variables = &function.report.details().invariant(id)?.variables;
        let mut result = LoopResult::default();
        for (local, fact) in variables.iter().filter(|it| self.variables.contains(&it.0)) {
            let (name, mut fact) = (excerpt(&function[*local].name), fact.clone());
            let value = fact.value.clone();
            fact.relations.retain(|relation| notation::tells_relation(*local, &value, relation));
            if let Some(Extent::Integer(shown)) = Extent::of(&value)
                && let Some(&solved) = self.solved.integers.get(&(id, *local))
                && (solved.lo, solved.hi) != (shown.lo, shown.hi)
            {
                result.refined.extend(notation::statements(&function, &name, &fact));
                fact.value.integer = Some(solved);
                fact.relations.clear();
            }
            result.solved.extend(notation::statements(&function, &name, &fact));
        }
        let sums = self.solved.sums.get(id.index()).into_iter().flatten();
        result.solved.extend(sums.filter(|sum| self.is_about_listed(sum)).cloned());
        Some(result)
    }

    /// The value that the function returns.
    pub(in crate::views) fn returned(&self) -> String {
        let function = self.function;
        let fact = function.report.details().read(function.cfg.returned());
        let Some(Fact { value, .. }) = fact else { return "never".to_owned() };
        let refinements = Extent::of(value).map(|extent| spelling::refinements(extent.range()));
        notation::value(value) + &refinements.unwrap_or_default()
    }
}
