//! What is worked out about a function before any value is: where each local lives, what allocates,
//! and where widening should pause. It depends on the body and the settings alone.

mod constants;
mod counters;
mod idioms;
mod mentions;
mod pages;
mod registers;
mod slice;
mod thresholds;

use std::sync::{Arc, OnceLock};

pub(crate) use idioms::{accumulates_in_a_nest, adds_to_its_target, rejects_input, update_at};
pub(crate) use mentions::{LOOP_WEIGHT, Mention, Mentions};
pub(crate) use pages::Pages;
pub(crate) use registers::{Registers, TEMPORARIES};
pub(crate) use slice::Slice;
use tip_absint::{Int, Thresholds, Widening};
use tip_ir::{Body, Expr, ExprId, LocalId, NodeId};

use crate::dataflow::{Flow, Loops};
use crate::memory::Precision;
use crate::settings::Settings;

pub(crate) struct Plan {
    pub(crate) body: Arc<Body>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) flow: Arc<Flow>,
    pub(crate) registers: Arc<Registers>,
    pub(crate) mentions: Arc<Mentions>,
    /// Whether the body is a [`Slice`], and so none of the program's.
    pub(crate) is_slice: bool,
    /// The allocations and calls of each node that is in a loop, in order.
    sites: Arc<[(NodeId, ExprId)]>,
    /// For an attempt that keeps paths together, and for one that splits them.
    thresholds: [OnceLock<Thresholds>; 2],
    constants: OnceLock<Vec<Int>>,
    decisive_constants: OnceLock<Vec<Int>>,
    sums_of_elements: OnceLock<Vec<LocalId>>,
}

impl Plan {
    pub(crate) fn new(body: Arc<Body>, settings: Arc<Settings>) -> Self {
        let flow = Arc::new(Flow::of(Arc::clone(&body)));
        Self {
            registers: Arc::new(Registers::of(&body)),
            mentions: Arc::new(Mentions::of(&flow)),
            is_slice: false,
            sites: sites(&flow).into(),
            thresholds: [OnceLock::new(), OnceLock::new()],
            constants: OnceLock::new(),
            decisive_constants: OnceLock::new(),
            sums_of_elements: OnceLock::new(),
            flow,
            body,
            settings,
        }
    }

    /// The plan for a slice of a function.
    pub(crate) fn of_slice(slice: Body, whole: &Self) -> Self {
        Self { is_slice: true, ..Self::new(Arc::new(slice), Arc::clone(&whole.settings)) }
    }

    /// The plan for the same body under other settings.
    pub(crate) fn with_settings(&self, settings: Arc<Settings>) -> Self {
        Self {
            body: Arc::clone(&self.body),
            flow: Arc::clone(&self.flow),
            registers: Arc::clone(&self.registers),
            mentions: Arc::clone(&self.mentions),
            is_slice: self.is_slice,
            sites: Arc::clone(&self.sites),
            thresholds: [OnceLock::new(), OnceLock::new()],
            constants: OnceLock::new(),
            decisive_constants: OnceLock::new(),
            sums_of_elements: OnceLock::new(),
            settings,
        }
    }

    pub(crate) fn loops(&self) -> &Loops {
        &self.flow.loops
    }

    /// Whether a local is a sum of elements that no test looks at.
    pub(crate) fn is_sum_of_elements(&self, local: LocalId) -> bool {
        self.sums_of_elements.get_or_init(|| idioms::sums_of_elements(&self.flow)).contains(&local)
    }

    /// Whether runs of the program start at this function.
    pub(crate) fn is_entry(&self) -> bool {
        self.body.starts_runs.is_some()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.settings.is_full()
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
