//! The drawing. Its text has a fixed pitch, so that counting characters measures it.

use super::diagram::{Diagram, Label, Point};
use super::layout::{self, Layout, Size, Spot};
use super::markup::escaped;
use super::route::Route;

/// Plain enough for programs other than browsers. A page overrides its colours.
pub(super) const STYLE: &str = include_str!("drawing.css");

/// These measures go with the font sizes in [`STYLE`].
const POINT_CHARACTER: f64 = 8.5;
const POINT_HEIGHT: f64 = 28.0;
const DISC_RADIUS: f64 = 10.0;
const LABEL_CHARACTER: f64 = 7.9;
const LINE_HEIGHT: f64 = 17.0;
const CAPTION_CHARACTER: f64 = 7.3;
const MARGIN: f64 = 12.0;

/// A diagram, laid out.
pub(super) struct Drawing<'a> {
    diagram: &'a Diagram<'a>,
    layout: Layout,
}

/// A file with the results of the first context, under a caption.
pub(super) fn document(diagram: &Diagram) -> String {
    let results = diagram.results(diagram.iteration.contexts.first());
    let drawing = Drawing::new(diagram, results.iter().enumerate());
    let (caption, graph) = (diagram.caption(), drawing.layout.size);
    let caption_width = longest(caption.iter().cloned()) * CAPTION_CHARACTER;
    let width = graph.width.max(caption_width).ceil() + 2.0 * MARGIN;
    let top = 2.0 * MARGIN + caption.len() as f64 * LINE_HEIGHT;
    let (left, height) = (((width - graph.width) / 2.0).round(), top + graph.height + MARGIN);

    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<title>{}</title>
<style>
{STYLE}</style>
<rect class="paper" width="{width}" height="{height}"/>
"#,
        escaped(&caption[0])
    );
    for (index, line) in caption.iter().enumerate() {
        let (x, y) = (width / 2.0, MARGIN + (index + 1) as f64 * LINE_HEIGHT);
        svg += &format!("<text class=\"caption\" x=\"{x}\" y=\"{y}\">{}</text>\n", escaped(line));
    }
    svg + &format!(
        "<g transform=\"translate({left} {top})\">\n{}</g>\n</svg>\n",
        drawing.shapes(&results)
    )
}

impl<'a> Drawing<'a> {
    /// Leaves room on each edge, given by its index, for every label that it will carry.
    pub(super) fn new<'b>(
        diagram: &'a Diagram<'a>,
        labels: impl Iterator<Item = (usize, &'b Label)>,
    ) -> Self {
        let mut rooms = vec![Size::default(); diagram.edges.len()];
        for (edge, label) in labels {
            let (room, size) = (&mut rooms[edge], label_size(label));
            *room =
                Size { width: room.width.max(size.width), height: room.height.max(size.height) };
        }
        let points: Vec<_> = diagram.points.iter().map(point_size).collect();
        Self { diagram, layout: layout::arrange(diagram, &points, &rooms) }
    }

    /// An element of a page, with these labels on its edges.
    pub(super) fn element(&self, labels: &[Label]) -> String {
        let (Size { width, height }, shapes) = (self.layout.size, self.shapes(labels));
        format!(
            r#"<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="group" aria-label="Control-flow graph">
{shapes}</svg>"#
        )
    }

    fn shapes(&self, labels: &[Label]) -> String {
        let edges = labels.iter().enumerate().map(|(index, label)| self.edge(index, label));
        let points = self.diagram.points.iter().zip(&self.layout.points).enumerate();
        let points = points.map(|(number, (point, &spot))| point_shape(number, point, spot));
        edges.chain(points).collect()
    }

    fn edge(&self, index: usize, label: &Label) -> String {
        let (edge, spot) = (&self.diagram.edges[index], self.layout.labels[index]);
        let route = Route::of(edge, spot, &self.layout);
        let branch = edge.branch.map(|branch| {
            let (x, y) = route.beside_start();
            format!(r#"<text class="branch" x="{x}" y="{y}">{branch}</text>"#)
        });
        format!(
            r#"<g class="edge" data-source="{}"><path class="line" d="{}"/><path class="arrowhead" d="{}"/>{}<g class="label" transform="translate({} {})">{}</g></g>
"#,
            edge.source,
            route.line(),
            route.arrowhead(),
            branch.unwrap_or_default(),
            spot.x,
            spot.y,
            label_shape(label, None),
        )
    }
}

/// A label around the origin. The facts that an older label lacks are marked.
pub(super) fn label_shape(label: &Label, old: Option<&Label>) -> String {
    let size = label_size(label);
    let mut shape = rectangle(Spot { size, ..Spot::default() }, 4.0);
    for (index, facts) in label.0.iter().enumerate() {
        let marked = facts.iter().map(|fact| match old {
            Some(old) if !old.0.iter().flatten().any(|known| known == fact) => {
                format!(r#"<tspan class="changed">{}</tspan>"#, escaped(fact))
            }
            _ => escaped(fact),
        });
        let y = (index + 1) as f64 * LINE_HEIGHT - size.height / 2.0 - 3.0;
        let text = marked.collect::<Vec<_>>().join(Label::SEPARATOR);
        shape += &format!(r#"<text y="{y}">{text}</text>"#);
    }
    shape
}

/// The number stands in a disc, so that nobody takes it for that of a line.
fn point_shape(number: usize, point: &Point, spot: Spot) -> String {
    let classes = if point.is_loop_head { "point head" } else { "point" };
    let outline = rectangle(spot, if point.is_test { POINT_HEIGHT / 2.0 } else { 4.0 });
    let (disc, y) = (spot.x - (spot.size.width - POINT_HEIGHT) / 2.0, spot.y);
    format!(
        r#"<g class="{classes}" data-points="{number}">{outline}<circle cx="{disc}" cy="{y}" r="{DISC_RADIUS}"/><text class="number" x="{disc}" y="{}">{number}</text><text x="{}" y="{}">{}</text></g>
"#,
        y + 3.5,
        spot.x + DISC_RADIUS,
        y + 5.0,
        escaped(&point.text),
    )
}

fn rectangle(spot: Spot, radius: f64) -> String {
    let Size { width, height } = spot.size;
    let (x, y) = (spot.x - width / 2.0, spot.y - height / 2.0);
    format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#)
}

fn point_size(point: &Point) -> Size {
    let text = (longest([point.text.clone()]) * POINT_CHARACTER).ceil();
    Size { width: text + 2.0 * DISC_RADIUS + 20.0, height: POINT_HEIGHT }
}

fn label_size(label: &Label) -> Size {
    if label.0.is_empty() {
        return Size::default();
    }
    let width = (longest(label.lines()) * LABEL_CHARACTER).ceil() + 10.0;
    Size { width, height: label.0.len() as f64 * LINE_HEIGHT + 3.0 }
}

fn longest(lines: impl IntoIterator<Item = String>) -> f64 {
    lines.into_iter().map(|line| line.chars().count()).max().unwrap_or(0) as f64
}
