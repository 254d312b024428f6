//! Watching the real solver at work.

use std::collections::BTreeSet;
use std::sync::Arc;

use tip_absint::{Cost, Domain, Graph, Lattice, Linear, Numeric, Var};
use tip_ir::{CheckId, NodeId};

use super::recording::{
    Aside, Constraint, Edge, Picture, Pilot, Recording, Stage, Step, Surroundings, Term,
};
use super::sources::merged_value;
use crate::findings::Observation;
use crate::memory::{Kinds, State};
use crate::plan::Plan;
use crate::solve::{Activation, Partitions, Replay};
use crate::transfer::Transformer;

/// The latest states around each node. Where a loop is unrolled, a node has one for each copy.
struct Latest {
    nodes: Vec<NodeId>,
    /// By node: its vertices.
    copies: Vec<Vec<usize>>,
    /// By vertex: the state before it, and then those on its edges.
    states: Vec<Vec<Option<Partitions>>>,
}

impl Latest {
    fn new(plan: &Plan, nodes: Vec<NodeId>) -> Self {
        let mut copies = vec![Vec::new(); plan.body.nodes.len()];
        nodes.iter().enumerate().for_each(|(vertex, node)| copies[node.index()].push(vertex));
        Self { states: vec![Vec::new(); nodes.len()], nodes, copies }
    }

    fn around(&self, plan: &Plan, transformer: &Transformer<'_>, node: NodeId) -> Surroundings {
        let picture = |side: usize| {
            let copies = self.copies[node.index()].iter();
            let states = copies.filter_map(|&vertex| self.states[vertex].get(side)?.as_ref());
            let state =
                states.clone().map(Partitions::joined).fold(None, |all, it| all.join(&it))?;
            Some(picture(plan, transformer, &state, states.map(|it| it.iter().count()).sum()))
        };
        let sides = 1..=plan.body[node].successors.len();
        Surroundings { before: picture(0), after: sides.map(picture).collect() }
    }
}

pub(super) fn record(
    activation: &Activation,
    step_limit: usize,
    doubts: Vec<CheckId>,
) -> Recording {
    let plan = &*activation.plan;
    let order = plan.flow.graph.order();
    let watched = activation.unfinished.as_deref().or(activation.chosen.as_ref());
    let (steps, cost) = watched.map(|it| watch(activation, it, step_limit)).unwrap_or_default();
    let argument = |register| merged_value([&*activation.input.state].into_iter(), register);
    let heads = order.nodes().iter().filter(|&&node| order.is_head(node));
    Recording {
        arguments: plan.registers.arguments().map(argument).collect(),
        doubts,
        order: order.to_string(),
        heads: heads.map(|&node| NodeId::new(node)).collect(),
        steps,
        cost,
        converged: activation.unfinished.is_none(),
        results: results(activation),
    }
}

/// Repeats an attempt, and takes down its first steps.
fn watch(activation: &Activation, replay: &Replay, step_limit: usize) -> (Vec<Step>, Cost) {
    let plan = &*activation.plan;
    let mut steps: Vec<Step> = Vec::new();
    let mut system = activation.replay(replay);
    let (graph, mut latest) = (system.graph(), Latest::new(plan, system.nodes()));
    let mut observer = |transformer: &Transformer<'_>,
                        step: tip_absint::Step<'_, Partitions>,
                        own: tip_absint::Aside<'_, Partitions>| {
        if steps.len() >= step_limit {
            return;
        }
        let (node, new) = (latest.nodes[step.node], step.before.cloned());
        let states = [new.clone()].into_iter().chain(step.after.iter().cloned()).collect();
        let old =
            std::mem::replace(&mut latest.states[step.node], states).into_iter().next().flatten();
        let draw =
            |it: &Partitions| Some(picture(plan, transformer, &it.joined()?, it.iter().count()));
        let previous = steps.last().map(|step| &step.aside);
        let aside = aside((graph, &latest.nodes), step.worklist, &own, previous, draw);
        steps.push(Step {
            node,
            component: plan.flow.graph.order().head_of(node.index()).map(NodeId::new),
            operator: step.operator,
            changed: !(old.leq(&new) && new.leq(&old)),
            descending: step.descending,
            states: latest.around(plan, transformer, node),
            aside,
        });
    };
    system.observer = Some(&mut observer);
    let cost = system.solve().cost;
    drop(system);
    (steps, cost)
}

/// What is special to the solver. A list of edges is shared with the step before if it is the same.
fn aside(
    (graph, nodes): (&Graph, &[NodeId]),
    worklist: Option<&BTreeSet<usize>>,
    own: &tip_absint::Aside<'_, Partitions>,
    previous: Option<&Aside>,
    draw: impl Fn(&Partitions) -> Option<Picture>,
) -> Aside {
    let edges = |is_wanted: &dyn Fn(usize) -> bool, old: Option<&Arc<[Edge]>>| {
        let of_vertex = |vertex| {
            let wanted = graph.edges_from(vertex).enumerate().filter(|it| is_wanted(it.1));
            wanted.map(move |(successor, _)| (nodes[vertex], successor))
        };
        let edges: BTreeSet<Edge> = (0..graph.node_count()).flat_map(of_vertex).collect();
        let edges: Arc<[Edge]> = edges.into_iter().collect();
        match old {
            Some(old) if *old == edges => Arc::clone(old),
            _ => edges,
        }
    };
    let old_stage = previous.and_then(|it| Some(&it.stage.as_ref()?.edges));
    let old_seeds = previous.and_then(|it| it.seeds.as_ref());
    let node_at = |&position: &usize| nodes[graph.order().nodes()[position]];
    Aside {
        worklist: worklist.map(|positions| positions.iter().map(node_at).collect()),
        pilot: own.pilot.as_ref().map(|pilot| Pilot {
            states: Surroundings {
                before: pilot.before.and_then(&draw),
                after: pilot.after.iter().map(|it| draw(it.as_ref()?)).collect(),
            },
            is_promoted: pilot.is_promoted,
        }),
        stage: own.stage.as_ref().map(|stage| Stage {
            number: stage.number,
            is_opening: stage.is_opening,
            edges: edges(&|edge| stage.edges_in_play[edge], old_stage),
        }),
        seeds: own.seeds.map(|seeds| edges(&|edge| seeds.contains(&edge), old_seeds)),
    }
}

/// The sound final states around each node.
fn results(activation: &Activation) -> Vec<Surroundings> {
    let (plan, body) = (&*activation.plan, &*activation.plan.body);
    let Some(chosen) = &activation.chosen else {
        let unknown = Some(Picture {
            values: vec![Some(Observation::unknown()); body.locals.len()],
            elements: Vec::new(),
            constraints: Vec::new(),
            partitions: 0,
        });
        let around = |node: NodeId| Surroundings {
            before: unknown.clone(),
            after: vec![unknown.clone(); body[node].successors.len()],
        };
        return body.node_ids().map(around).collect();
    };
    let mut system = activation.replay(chosen);
    let mut latest = Latest::new(plan, system.nodes());
    if let Some(solution) = system.solve().solution {
        for (vertex, before) in solution.before.into_iter().enumerate() {
            let after = solution.edges[system.graph().edges_from(vertex)].iter().cloned();
            latest.states[vertex] = [before].into_iter().chain(after).collect();
        }
    }
    body.node_ids().map(|node| latest.around(plan, &system.transformer, node)).collect()
}

fn picture(
    plan: &Plan,
    transformer: &Transformer<'_>,
    state: &State,
    partitions: usize,
) -> Picture {
    let mut numbers = state.numbers().clone();
    if plan.settings.domain == Domain::Polyhedra {
        // A polyhedron may tie two locals together only through a variable that has no name.
        let unnamed = |&var: &_| plan.registers.local_in(var).is_none();
        numbers.related().into_iter().filter(unnamed).for_each(|var| numbers.forget(var));
    }
    let (locals, relations) = (plan.body.local_ids(), numbers.relations());
    let elements = |local| Some((local, transformer.observe_elements(state, local)?));
    Picture {
        values: locals.clone().map(|it| transformer.observe_local(state, it, false)).collect(),
        elements: locals.filter_map(elements).collect(),
        constraints: relations.iter().filter_map(|it| constraint(plan, state, it)).collect(),
        partitions,
    }
}

/// A relation over locals, if each of its variables is one and has a measure.
fn constraint(plan: &Plan, state: &State, relation: &Linear) -> Option<Constraint> {
    let term = |&(register, coefficient): &(Var, i32)| {
        let (local, shape) = (plan.registers.local_in(register)?, state.shape(register)?);
        let is_array = shape.kinds() == Kinds::ARRAY;
        shape.has_one_measure().then_some(Term { local, is_array, coefficient })
    };
    let terms = relation.terms().iter().map(term).collect::<Option<_>>()?;
    Some(Constraint { terms, bounds: -relation.offset() })
}
