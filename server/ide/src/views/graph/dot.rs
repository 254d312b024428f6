//! The graph in the language of Graphviz.

use super::diagram::Diagram;

pub(super) fn text(diagram: &Diagram) -> String {
    let mut lines = vec![
        format!("graph [label={}, labelloc=t, fontname=Helvetica];", quoted(diagram.caption())),
        "node [shape=box, fontname=Courier];".to_owned(),
        "edge [fontname=Courier, fontsize=11];".to_owned(),
    ];
    for (index, point) in diagram.points.iter().enumerate() {
        let look = match (point.is_loop_head, point.is_test) {
            (true, _) => ", style=rounded, peripheries=2",
            (false, true) => ", style=rounded",
            (false, false) => "",
        };
        lines.push(format!(
            "{index} [label={}{look}];",
            quoted([format!("{index}: {}", point.text)])
        ));
    }
    let results = diagram.results(diagram.iteration.contexts.first());
    for (edge, label) in diagram.edges.iter().zip(results) {
        let label = quoted(edge.branch.map(String::from).into_iter().chain(label.lines()));
        let look = if edge.goes_back() { ", style=dashed" } else { "" };
        lines.push(format!("{} -> {} [label={label}{look}];", edge.source, edge.target));
    }
    let name = quoted([diagram.iteration.function.name.to_string()]);
    format!("digraph {name} {{\n  {}\n}}\n", lines.join("\n  "))
}

/// A string of several lines. Graphviz reads backslashes and character entities in a label.
fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escaped =
        |line: String| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<Vec<_>>().join(r"\n"))
}
