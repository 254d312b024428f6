//! Where the parts of a diagram go.
//!
//! A program's structure says which row each part belongs in and in what order, so that no edges
//! cross: the true branch runs straight down, the false branch to its right, and the way back to
//! a loop head to its left. `layout-rs` then finds the coordinates. Its own ranking is of no use
//! here, as it puts what follows a loop beside the body, and takes exponential time on a row of
//! `if` statements.

use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::geometry::{Point as Vector, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;

use super::diagram::Diagram;
use super::flow::{Exit, Flow};

/// The room around each kind of part, both sides together.
const AROUND_STATEMENT: Size = Size { width: 28.0, height: 16.0 };
const AROUND_JUNCTION: Size = Size { width: 60.0, height: 32.0 };
const AROUND_LABEL: Size = Size { width: 12.0, height: 6.0 };
const AROUND_LATCH: Size = Size { width: 20.0, height: 18.0 };
const AROUND_LINE: Size = Size { width: 20.0, height: 8.0 };

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) width: f64,
    pub(super) height: f64,
}

/// The place of one part.
#[derive(Clone, Copy, Default)]
pub(super) struct Spot {
    /// Its centre.
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) size: Size,
    /// A height at which a line can pass above everything in its row.
    pub(super) ceiling: f64,
}

/// The places of a diagram's parts.
pub(super) struct Layout {
    pub(super) size: Size,
    /// For each point.
    pub(super) points: Vec<Spot>,
    /// For each edge.
    pub(super) labels: Vec<Spot>,
    /// For each point that heads a loop.
    pub(super) ways_back: Vec<Option<WayBack>>,
}

/// How the back edges of a loop get to its head.
#[derive(Clone, Copy)]
pub(super) struct WayBack {
    /// Where they meet, below the body.
    pub(super) latch: Spot,
    /// Where they climb.
    pub(super) lane_x: f64,
}

/// Lays out a diagram whose points and labels have these sizes.
pub(super) fn arrange(diagram: &Diagram, points: &[Size], labels: &[Size]) -> Layout {
    let flow = Flow::of(diagram);
    let mut grid = Grid::new();
    let mut stops: Vec<Option<NodeHandle>> = vec![None; flow.exits.len()];
    let mut label_handles = vec![NodeHandle::new(0); labels.len()];
    let mut lanes = vec![None; points.len()];

    // Depth first, so that each row fills from left to right. A column follows the first exits.
    let mut pending: Vec<_> = flow.order.iter().rev().map(|&stop| Task::Start(stop)).collect();
    while let Some(task) = pending.pop() {
        let (stop, above) = match task {
            Task::Start(stop) => (stop, None),
            Task::Leave { source, exit } => {
                let (Exit { target, edge }, row) = (flow.exits[source][exit], flow.rows[source]);
                let mut above =
                    if exit == 0 { stops[source] } else { grid.add_line(row..row + 1, None) };
                if let Some(edge) = edge {
                    label_handles[edge] = grid.add(row + 1, labels[edge], AROUND_LABEL, above);
                    above = Some(label_handles[edge]);
                }
                let first_free_row = row + 1 + usize::from(edge.is_some());
                (target, grid.add_line(first_free_row..flow.rows[target], above))
            }
        };
        if stops[stop].is_some() {
            continue;
        }
        let row = flow.rows[stop];
        if let Some(&Some(latch)) = flow.latches.get(stop) {
            lanes[stop] = grid.add_line(row..flow.rows[latch] + 1, None);
        }
        let size = points.get(stop).copied().unwrap_or_default();
        stops[stop] = Some(grid.add(row, size, room_around(&flow, stop), above));
        let exits = (0..flow.exits[stop].len()).rev();
        pending.extend(exits.map(|exit| Task::Leave { source: stop, exit }));
    }

    let (size, spots) = grid.place();
    let spot = |handle: NodeHandle| spots[handle.get_index()];
    let way_back = |(latch, lane): (&Option<usize>, Option<NodeHandle>)| {
        Some(WayBack { latch: spot(stops[(*latch)?]?), lane_x: spot(lane?).x })
    };
    Layout {
        size,
        points: stops[..points.len()].iter().flatten().copied().map(spot).collect(),
        labels: label_handles.into_iter().map(spot).collect(),
        ways_back: flow.latches.iter().zip(lanes).map(way_back).collect(),
    }
}

enum Task {
    /// Puts in a stop that nothing has led to.
    Start(usize),
    /// Puts in one exit of a stop, and its target if that is new.
    Leave { source: usize, exit: usize },
}

/// Where edges part or meet, they need room to turn.
fn room_around(flow: &Flow, stop: usize) -> Size {
    let entries = flow.exits.iter().flatten().filter(|exit| exit.target == stop).count();
    match stop < flow.latches.len() {
        true if entries > 1 || flow.exits[stop].len() > 1 => AROUND_JUNCTION,
        true => AROUND_STATEMENT,
        false => AROUND_LATCH,
    }
}

/// Boxes in rows, some of them tied into columns.
struct Grid {
    graph: VisualGraph,
    rows: Vec<Vec<NodeHandle>>,
}

impl Grid {
    fn new() -> Self {
        Self { graph: VisualGraph::new(Orientation::TopToBottom), rows: Vec::new() }
    }

    /// Adds a box at the right end of a row, in the column of a box of the row above.
    fn add(&mut self, row: usize, size: Size, room: Size, above: Option<NodeHandle>) -> NodeHandle {
        let vector = |size: Size| Vector::new(size.width, size.height);
        let (shape, look) = (ShapeKind::new_box(""), StyleAttr::simple());
        let mut element = Element::create(shape, look, Orientation::TopToBottom, vector(size));
        element.pos = Position::new(Vector::zero(), vector(size), Vector::zero(), vector(room));
        let handle = self.graph.add_node(element);
        if let Some(above) = above {
            self.graph.dag.add_edge(above, handle);
        }
        self.rows.resize(self.rows.len().max(row + 1), Vec::new());
        self.rows[row].push(handle);
        handle
    }

    /// Makes room for a line down through some rows, and gives the lowest box of its column.
    fn add_line(
        &mut self,
        rows: std::ops::Range<usize>,
        above: Option<NodeHandle>,
    ) -> Option<NodeHandle> {
        rows.fold(above, |above, row| Some(self.add(row, Size::default(), AROUND_LINE, above)))
    }

    /// The size of the whole, and the spot of each box.
    fn place(mut self) -> (Size, Vec<Spot>) {
        *self.graph.dag.ranks_mut() = self.rows.clone();
        Placer::new(&mut self.graph).layout(false);
        let (mut whole, mut spots) =
            (Size::default(), vec![Spot::default(); self.graph.num_nodes()]);
        for row in &self.rows {
            let ceiling = whole.height;
            for &handle in row {
                let position = self.graph.pos(handle);
                let (centre, size) = (position.center(), position.size(false));
                let size = Size { width: size.x, height: size.y };
                spots[handle.get_index()] =
                    Spot { x: centre.x.round(), y: centre.y.round(), size, ceiling };
                whole.width = whole.width.max(position.right(true).ceil());
                whole.height = whole.height.max(position.bottom(true).ceil());
            }
        }
        (whole, spots)
    }
}
