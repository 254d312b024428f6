//! The line that an edge takes, in straight runs and rounded corners.

use super::diagram::Edge;
use super::layout::{Layout, Spot};

const CORNER_RADIUS: f64 = 6.0;

type Coordinates = (f64, f64);

/// The corners of an edge, from its source to its target.
pub(super) struct Route(Vec<Coordinates>);

impl Route {
    /// The way of an edge whose label is at `label`. It keeps to the label's column.
    pub(super) fn of(edge: &Edge, label: Spot, layout: &Layout) -> Self {
        let (source, target) = (layout.points[edge.source], layout.points[edge.target]);
        let mut corners = if label.x > source.x + source.size.width / 2.0 {
            vec![(source.x + source.size.width / 2.0, source.y), (label.x, source.y)]
        } else {
            vec![(label.x, source.y + source.size.height / 2.0)]
        };
        match layout.ways_back[edge.target].filter(|_| edge.goes_back()) {
            Some(way) => corners.extend([
                (label.x, way.latch.y),
                (way.lane_x, way.latch.y),
                (way.lane_x, target.y),
                (target.x - target.size.width / 2.0, target.y),
            ]),
            None => {
                if label.x != target.x {
                    corners.extend([(label.x, target.ceiling), (target.x, target.ceiling)]);
                }
                corners.push((target.x, target.y - target.size.height / 2.0));
            }
        }
        Self(corners)
    }

    /// Where a word can stand beside the start of the line.
    pub(super) fn beside_start(&self) -> Coordinates {
        let ((x, y), (next_x, _)) = (self.0[0], self.0[1]);
        if next_x == x { (x + 6.0, y + 13.0) } else { (x + 5.0, y - 5.0) }
    }

    /// The line, as the data of an SVG path.
    pub(super) fn line(&self) -> String {
        let mut path = format!("M{} {}", self.0[0].0, self.0[0].1);
        for window in self.0.windows(3) {
            let (x, y) = window[1];
            let [(x0, y0), (x1, y1)] =
                [window[0], window[2]].map(|other| towards(window[1], other, CORNER_RADIUS));
            path += &format!("L{x0} {y0}Q{x} {y} {x1} {y1}");
        }
        let (x, y) = towards(self.end(), self.last_corner(), 4.0);
        path + &format!("L{x} {y}")
    }

    /// The arrowhead, as the data of an SVG path. An edge arrives from above or from the left.
    pub(super) fn arrowhead(&self) -> String {
        let (x, y) = self.end();
        let sides = if self.last_corner().0 == x { "l-4 -7h8z" } else { "l-7 -4v8z" };
        format!("M{x} {y}{sides}")
    }

    fn end(&self) -> Coordinates {
        self.0[self.0.len() - 1]
    }

    fn last_corner(&self) -> Coordinates {
        self.0[self.0.len() - 2]
    }
}

/// A place some way along a straight run, but not beyond its middle.
fn towards(from: Coordinates, to: Coordinates, distance: f64) -> Coordinates {
    let step = |from: f64, to: f64| from + ((to - from) / 2.0).clamp(-distance, distance);
    (step(from.0, to.0), step(from.1, to.1))
}
