//! One page with the source, the drawing, the plot and every frame, and no need of a network.

use serde_json::json;

use super::alarms::Alarm;
use super::diagram::Diagram;
use super::markup::escaped;
use super::plot::Plot;
use super::svg::{self, Drawing};
use super::{Nonce, Page, controls, frames, listing};

/// The modules of the script, each after those that it imports.
const MODULES: [&str; 10] = [
    include_str!("page/elements.js"),
    include_str!("page/geometry.js"),
    include_str!("page/plot.js"),
    include_str!("page/panel.js"),
    include_str!("page/address.js"),
    include_str!("page/table.js"),
    include_str!("page/statements.js"),
    include_str!("page/drawing.js"),
    include_str!("page/timeline.js"),
    include_str!("page/stepping.js"),
];

pub(super) fn html(diagram: &Diagram, page: &Page) -> String {
    let (function, contexts) = (diagram.iteration.function, &diagram.iteration.contexts);
    let (alarms, mut plot) = (Alarm::all_in(function, page.witnesses), Plot::new(diagram));
    let films: Vec<_> =
        contexts.iter().map(|context| frames::of(diagram, context, &alarms, &mut plot)).collect();
    let labels = films.iter().flat_map(|film| &film.frames).flat_map(|frame| &frame.labels);
    let drawing = Drawing::new(diagram, labels.map(|new| (new.edge, &new.label)));
    let data = json!({ "contexts": films, "alarms": alarms, "plot": plot });
    // Inside a script element, only a `<` can start something that ends it.
    let data = data.to_string().replace('<', r"\u003c");

    let (attribute, source) = match &page.nonce {
        Some(Nonce(nonce)) => (format!(r#" nonce="{nonce}""#), format!("'nonce-{nonce}'")),
        None => (String::new(), "'unsafe-inline'".to_owned()),
    };
    format!(
        include_str!("page/page.html"),
        policy = format!("default-src 'none'; style-src {source}; script-src {source}"),
        nonce = attribute,
        style = [svg::STYLE, include_str!("page/page.css")].concat(),
        script = script(),
        name = escaped(&function.name),
        contexts = elements("option", contexts.iter().map(|context| &context.title)),
        technique = controls::html(diagram.iteration, page.has_controls),
        notes = elements("li", &diagram.notes),
        source = listing::html(diagram, &alarms),
        graph = drawing.element(&diagram.results(contexts.first())),
        frames = data,
    )
}

/// The modules as one. They then share a scope, and have nothing left to import.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}

fn elements<'a>(tag: &str, texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| format!("<{tag}>{}</{tag}>", escaped(text))).collect()
}
