//! Draws time against size as SVG, on logarithmic axes.
//!
//! The background is transparent and every colour is a middle tone, so one picture serves light and
//! dark pages alike.

use crate::results::{Results, Subject};
use crate::units::{count, time};

const OURS: &str = "#2f81f7";
const PEER: &str = "#c9660f";
const OTHER_PEER: &str = "#a565dd";
const NEUTRAL: &str = "#757e89";

const PANEL_WIDTH: f64 = 440.0;
const HEIGHT: f64 = 350.0;

// The edges of the axes within a panel. The room to their right is for labels.
const LEFT: f64 = 58.0;
const RIGHT: f64 = 335.0;
const TOP: f64 = 48.0;
const BOTTOM: f64 = 300.0;

/// A name, a colour, and how to find the seconds for one size.
type Series = (&'static str, &'static str, fn(&Subject) -> Option<f64>);

pub(crate) fn svg(results: &Results) -> String {
    let cold: [Series; 4] = [
        ("tree-sitter", NEUTRAL, |tree| Some(tree.parse.as_ref()?.median())),
        ("Frama-C Eva", PEER, |tree| Some(tree.eva.as_ref()?.times.median())),
        ("cppcheck", OTHER_PEER, |tree| Some(tree.cppcheck.as_ref()?.times.median())),
        ("tip-lsp", OURS, Subject::check_time),
    ];
    let edit: [Series; 3] = [
        ("tree-sitter", NEUTRAL, |tree| Some(tree.reparse.as_ref()?.median())),
        ("clangd", PEER, |tree| Some(tree.clangd.as_ref()?.median())),
        ("tip-lsp", OURS, Subject::edit_time),
    ];
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{HEIGHT}" viewBox="0 0 {width} {HEIGHT}" font-family="system-ui, sans-serif" font-size="13" fill="{NEUTRAL}">
<title>Median time against program size, for tip-lsp and its peers</title>
{}<g transform="translate({PANEL_WIDTH})">
{}</g>
</svg>
"#,
        panel("A whole file, from cold", &cold, &results.trees),
        panel("From an edit to its answer", &edit, &results.trees),
        width = 2.0 * PANEL_WIDTH,
    )
}

fn panel(title: &str, series: &[Series], trees: &[Subject; 3]) -> String {
    let all = || series.iter().flat_map(|(_, _, seconds)| trees.iter().filter_map(seconds));
    let (Some(least), Some(most)) = (all().reduce(f64::min), all().reduce(f64::max)) else {
        return String::new();
    };
    let (lowest, highest) = (least.log10().floor(), most.log10().floor() + 1.0);
    // Each size is ten times the last, so even steps make a logarithmic axis.
    let x = |index: usize| LEFT + 10.0 + (RIGHT - LEFT - 10.0) * index as f64 / 2.0;
    let y =
        |seconds: f64| BOTTOM - (BOTTOM - TOP) * (seconds.log10() - lowest) / (highest - lowest);

    let mut svg = text(LEFT, 24.0, r#"font-size="15" font-weight="600""#, title);
    for power in lowest as i32..=highest as i32 {
        let level = y(10f64.powi(power));
        svg +=
            &format!(r#"<path d="M{LEFT} {level:.1}H{RIGHT}" stroke="{NEUTRAL}" opacity=".3"/>"#);
        svg += &text(LEFT - 6.0, level + 4.0, r#"text-anchor="end""#, &power_of_ten(power));
    }
    for (index, tree) in trees.iter().enumerate() {
        svg += &text(x(index), BOTTOM + 20.0, r#"text-anchor="middle""#, &count(tree.lines));
    }
    svg += &text(x(1), BOTTOM + 40.0, r#"text-anchor="middle""#, "lines");

    let mut labels = Vec::new();
    for (name, colour, seconds) in series {
        let points: Vec<_> =
            (0..trees.len()).filter_map(|index| Some((index, seconds(&trees[index])?))).collect();
        let corners = points.iter().map(|&(index, seconds)| (x(index), y(seconds)));
        svg += &line(&corners.collect::<Vec<_>>(), colour);
        labels.extend(points.last().map(|&(index, seconds)| (index, seconds, name, colour)));
    }

    // A line that ends early is labelled above its end, clear of the lines that rise past it. The
    // others are labelled in the margin, where a label moves down if it would cover the one above.
    labels.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut free_from = 0.0;
    for (index, seconds, name, colour) in labels {
        let bold = format!(r#"fill="{colour}" font-weight="600""#);
        if index + 1 < trees.len() {
            let attributes = format!(r#"{bold} text-anchor="middle""#);
            let label = format!("{name}, {}", time(seconds));
            svg += &text(x(index) - 20.0, y(seconds) - 10.0, &attributes, &label);
        } else {
            let (left, level) = (RIGHT + 10.0, f64::max(y(seconds) - 3.0, free_from));
            free_from = level + 31.0;
            svg += &text(left, level, &bold, name);
            svg += &text(left, level + 14.0, &format!(r#"fill="{colour}""#), &time(seconds));
        }
    }
    svg
}

fn line(corners: &[(f64, f64)], colour: &str) -> String {
    let points: Vec<_> = corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let points = points.join(" ");
    let mut svg =
        format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>"#);
    for (x, y) in corners {
        svg += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#);
    }
    svg + "\n"
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{content}</text>\n")
}

fn power_of_ten(power: i32) -> String {
    match power {
        0.. => format!("{} s", 10f64.powi(power)),
        -3..0 => format!("{} ms", 10f64.powi(power + 3)),
        _ => format!("{} µs", 10f64.powi(power + 6)),
    }
}
