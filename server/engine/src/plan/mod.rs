//! What is worked out about a function before any value is: where each local lives, what allocates,
//! and where widening should pause. It depends on the body and the settings alone.

mod constants;
mod counters;
mod idioms;
mod mentions;
mod pages;
mod registers;
mod thresholds;

use std::sync::{Arc, OnceLock};

pub(crate) use idioms::{accumulates_in_a_nest, adds_to_its_target, rejects_input, update_at};
pub(crate) use mentions::{LOOP_WEIGHT, Mention, Mentions};
pub(crate) use pages::Pages;
pub(crate) use registers::{Registers, TEMPORARIES};
use tip_absint::{Domain, Int, Thresholds, Widening};
use tip_ir::{Body, Expr, ExprId, NodeId};

use crate::dataflow::{Flow, Loops};
use crate::memory::Precision;
use crate::settings::Settings;

pub(crate) struct Plan {
    pub(crate) body: Arc<Body>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) flow: Arc<Flow>,
    pub(crate) registers: Registers,
    pub(crate) mentions: Mentions,
    /// The allocations and calls of each node that is in a loop, in order.
    sites: Vec<(NodeId, ExprId)>,
    /// For an attempt that keeps paths together, and for one that splits them.
    thresholds: [OnceLock<Thresholds>; 2],
    constants: OnceLock<Vec<Int>>,
    decisive_constants: OnceLock<Vec<Int>>,
}

impl Plan {
    pub(crate) fn new(body: Arc<Body>, settings: Arc<Settings>) -> Self {
        let flow = Arc::new(Flow::of(Arc::clone(&body)));
        Self {
            registers: Registers::of(&body),
            mentions: Mentions::of(&flow),
            sites: sites(&flow),
            thresholds: [OnceLock::new(), OnceLock::new()],
            constants: OnceLock::new(),
            decisive_constants: OnceLock::new(),
            flow,
            body,
            settings,
        }
    }

    pub(crate) fn loops(&self) -> &Loops {
        &self.flow.loops
    }

    /// Whether runs of the program start at this function.
    pub(crate) fn is_entry(&self) -> bool {
        self.body.starts_runs.is_some()
    }

    /// Whether extras are allowed. Every other domain runs exactly the textbook technique.
    pub(crate) fn is_full(&self) -> bool {
        self.settings.domain == Domain::Full
    }

    /// The precision that the settings ask for.
    pub(crate) fn precision(&self) -> Precision {
        Precision {
            domain: self.settings.domain,
            has_extras: self.is_full(),
            is_thorough: false,
            room: self.settings.room,
        }
    }

    pub(crate) fn sites_at(&self, node: NodeId) -> impl Iterator<Item = ExprId> {
        let first = self.sites.partition_point(|site| site.0 < node);
        self.sites[first..].iter().take_while(move |site| site.0 == node).map(|site| site.1)
    }

    /// Whether thresholds come from the comparisons that an attempt meets.
    pub(crate) fn learns_thresholds(&self) -> bool {
        self.is_full()
            && self.settings.thresholds.is_none()
            && self.settings.widening != Widening::Simple
    }

    pub(crate) fn thresholds(&self, tries_all: bool) -> &Thresholds {
        self.thresholds[usize::from(tries_all)].get_or_init(|| match &self.settings.thresholds {
            Some(chosen) => Thresholds::indexed(chosen.clone()),
            None if !self.learns_thresholds() => thresholds::textbook(&self.body),
            None if tries_all => thresholds::eager(self.thresholds(false), self.constants()),
            None => thresholds::patient(&self.flow, &self.registers),
        })
    }

    pub(crate) fn pages(&self) -> Pages<'_> {
        Pages::of(&self.flow)
    }

    /// The constants nearest to zero, each with its neighbours.
    pub(crate) fn constants(&self) -> &[Int] {
        self.constants.get_or_init(|| constants::around(constants::among(&self.body, |_| true)))
    }

    /// Those of them that can bear on a verdict. Changing any other leaves rounded inputs alone.
    pub(crate) fn decisive_constants(&self) -> &[Int] {
        self.decisive_constants.get_or_init(|| {
            let decisive = constants::decisive(&self.body);
            constants::around(constants::among(&self.body, |it| decisive.contains(it)))
        })
    }
}

fn sites(flow: &Flow) -> Vec<(NodeId, ExprId)> {
    use Expr::{Alloc, Array, Call, Fill, Record};
    let (body, mut sites) = (&*flow.body, Vec::new());
    for node in body.node_ids().filter(|&node| flow.loops.innermost(node).is_some()) {
        body.walk_node(node, |expr| {
            if let Alloc(_) | Array(_) | Call(..) | Fill(..) | Record(_) = body[expr] {
                sites.push((node, expr));
            }
        });
    }
    sites
}
