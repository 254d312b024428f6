//! Which row each point of a diagram belongs in.

use tip_lang::NodeKind;

use super::diagram::Diagram;

/// A diagram without its cycles. Its stops are the points and then a latch for each loop. The back
/// edges of a loop lead to its latch, and that leads, unseen, to whatever follows the loop.
pub(super) struct Flow {
    /// The stops, each before those that it leads to.
    pub(super) order: Vec<usize>,
    /// By stop.
    pub(super) rows: Vec<usize>,
    /// By stop, with the exit that runs straight down first.
    pub(super) exits: Vec<Vec<Exit>>,
    /// By point, the latch of the loop that it heads.
    pub(super) latches: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub(super) target: usize,
    /// The edge of the diagram, unless it is the unseen exit of a latch.
    pub(super) edge: Option<usize>,
}

impl Flow {
    pub(super) fn of(diagram: &Diagram) -> Self {
        let (cfg, count) = (&diagram.iteration.function.cfg, diagram.points.len());
        let loops: Vec<_> = cfg.loops.iter().filter(|it| it.head.index() < count).collect();
        let mut latches = vec![None; count];
        for (latch, it) in (count..).zip(&loops) {
            latches[it.head.index()] = Some(latch);
        }

        let mut exits = vec![Vec::new(); count + loops.len()];
        for (index, edge) in diagram.edges.iter().enumerate() {
            let target = latches[edge.target].filter(|_| edge.goes_back()).unwrap_or(edge.target);
            exits[edge.source].push(Exit { target, edge: Some(index) });
            if let Some(latch) = latches[edge.source].filter(|_| edge.slot == 1) {
                exits[latch].push(Exit { target, edge: None });
            }
        }
        // A branch that ends in `error` goes to the side, so that the rest stays in its column.
        let mut is_dead_end = vec![false; exits.len()];
        for point in (0..count).rev() {
            exits[point].sort_by_key(|exit| is_dead_end[exit.target]);
            let first_exit = exits[point].first();
            is_dead_end[point] = matches!(cfg.nodes[point].kind, NodeKind::Error(_))
                || first_exit.is_some_and(|exit| is_dead_end[exit.target]);
        }

        // A latch comes after the last point of its loop, and after the latches of inner loops.
        let mut order: Vec<_> = (0..exits.len()).collect();
        order.sort_by_key(|&stop| match stop.checked_sub(count) {
            None => (stop, 0),
            Some(index) => (loops[index].last.index(), loops.len() - index),
        });
        let mut rows = vec![0; exits.len()];
        let mut lowest = 0;
        for &stop in &order {
            let is_unreached = rows[stop] == 0 && stop != 0;
            if stop >= count || is_unreached {
                rows[stop] = rows[stop].max(lowest + 1);
            }
            lowest = lowest.max(rows[stop]);
            for exit in &exits[stop] {
                let below = rows[stop] + 1 + usize::from(exit.edge.is_some());
                rows[exit.target] = rows[exit.target].max(below);
            }
        }
        Self { order, rows, exits, latches }
    }
}
