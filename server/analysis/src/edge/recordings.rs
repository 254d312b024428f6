//! The steps of a solver.

use std::sync::Arc;

use tip_absint::Interval;
use tip_engine::{Picture, Surroundings};
use tip_lang::{CheckSite, Function, LocalId};

use super::ids::Twin;
use super::values::{value, value_or_nothing};
use crate::trace::{
    Constraint, Edge, Pilot, Recording, Snapshot, Stage, StateDetails, Step, StepDetails, Trace,
};

/// `sites` are those of the function's checks.
pub(crate) fn recording(
    function: &Function,
    sites: &[CheckSite],
    recording: tip_engine::Recording,
) -> Recording {
    let mut converter =
        Converter { function, stage: EdgeList::default(), seeds: EdgeList::default() };
    let (steps, details) = recording.steps.into_iter().map(|it| converter.step(&it)).unzip();
    let edges = |around: &Surroundings| {
        around.after.iter().map(|it| Some(converter.snapshot(it.as_ref()?))).collect()
    };
    Recording {
        trace: Trace {
            arguments: recording.arguments.iter().map(value_or_nothing).collect(),
            order: recording.order,
            heads: recording.heads.into_iter().map(Twin::twin).collect(),
            steps,
            cost: recording.cost,
            converged: recording.converged,
            edges: recording.results.iter().map(edges).collect(),
        },
        steps: details,
        results: recording.results.iter().map(|around| converter.state(&around.before)).collect(),
        doubts: recording.doubts.iter().map(|check| sites[check.index()]).collect(),
    }
}

struct Converter<'a> {
    function: &'a Function,
    stage: EdgeList,
    seeds: EdgeList,
}

impl Converter<'_> {
    fn step(&mut self, step: &tip_engine::Step) -> (Step, StepDetails) {
        let (states, aside) = (&step.states, &step.aside);
        let snapshot = |picture: &Option<Picture>| Some(self.snapshot(picture.as_ref()?));
        let details = |picture: &Option<Picture>| picture.as_ref().map(details).unwrap_or_default();
        let plain = Step {
            node: step.node.twin(),
            operator: step.operator,
            descending: step.descending,
            changed: step.changed,
            worklist: aside.worklist.as_ref().map(|all| all.iter().map(|it| it.twin()).collect()),
            component: step.component.map(Twin::twin),
            before: snapshot(&states.before),
            after: states.after.iter().map(snapshot).collect(),
        };
        let details = StepDetails {
            before: details(&states.before),
            after: states.after.iter().map(details).collect(),
            pilot: aside.pilot.as_ref().map(|pilot| Pilot {
                before: self.state(&pilot.states.before),
                after: pilot.states.after.iter().map(|it| self.state(it)).collect(),
                is_promoted: pilot.is_promoted,
            }),
            stage: aside.stage.as_ref().map(|stage| Stage {
                number: stage.number,
                is_opening: stage.is_opening,
                edges_in_play: self.stage.convert(&stage.edges),
            }),
            seeds: aside.seeds.as_ref().map(|seeds| self.seeds.convert(seeds)),
        };
        (plain, details)
    }

    fn state(&self, picture: &Option<Picture>) -> Option<(Snapshot, StateDetails)> {
        picture.as_ref().map(|picture| (self.snapshot(picture), details(picture)))
    }

    fn snapshot(&self, picture: &Picture) -> Snapshot {
        let values = picture.values.iter().map(value_or_nothing);
        Snapshot {
            variables: (0..).map(LocalId::new).zip(values).collect(),
            relations: picture.constraints.iter().map(|it| self.spell(it)).collect(),
        }
    }

    /// A constraint in the names of the source.
    fn spell(&self, constraint: &tip_engine::Constraint) -> String {
        let mut sum = String::new();
        for term in &constraint.terms {
            sum += match (sum.is_empty(), term.coefficient < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            if term.coefficient.abs() != 1 {
                sum += &format!("{}*", term.coefficient.abs());
            }
            if term.is_array {
                sum.push('#');
            }
            sum += &self.function[term.local.twin()].name;
        }
        match (constraint.bounds.lo(), constraint.bounds.hi()) {
            (lo, hi) if lo == hi => format!("{sum} = {lo}"),
            (lo, Interval::INFINITY) => format!("{sum} ≥ {lo}"),
            (lo, hi) if lo == -Interval::INFINITY => format!("{sum} ≤ {hi}"),
            (lo, hi) => format!("{lo} ≤ {sum} ≤ {hi}"),
        }
    }
}

fn details(picture: &Picture) -> StateDetails {
    let constraint = |constraint: &tip_engine::Constraint| {
        let lo = i64::try_from(constraint.bounds.lo()).ok();
        let hi = i64::try_from(constraint.bounds.hi()).ok();
        lo.or(hi)?;
        let terms = constraint.terms.iter().map(|it| (it.local.twin(), it.coefficient.into()));
        Some(Constraint { terms: terms.collect(), lo, hi })
    };
    StateDetails {
        constraints: picture.constraints.iter().filter_map(constraint).collect(),
        elements: picture
            .elements
            .iter()
            .map(|(local, seen)| (local.twin(), value(seen)))
            .collect(),
        partitions: picture.partitions,
    }
}

/// The last list of edges and its conversion, so that steps that share a list go on sharing it.
#[derive(Default)]
struct EdgeList {
    original: Arc<[tip_engine::Edge]>,
    converted: Arc<[Edge]>,
}

impl EdgeList {
    fn convert(&mut self, edges: &Arc<[tip_engine::Edge]>) -> Arc<[Edge]> {
        if !Arc::ptr_eq(&self.original, edges) {
            self.original = Arc::clone(edges);
            self.converted = edges.iter().map(|&(node, side)| (node.twin(), side)).collect();
        }
        Arc::clone(&self.converted)
    }
}
