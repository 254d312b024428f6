//! One page with the source, the drawing and every frame, and no need of a network.

use super::Nonce;
use super::diagram::Diagram;
use super::frames;
use super::markup::{escaped, listing};
use super::svg::{self, Drawing};
use crate::views::spelling;

pub(super) fn html(diagram: &Diagram, nonce: Option<&Nonce>) -> String {
    let (function, contexts) = (diagram.iteration.function, &diagram.iteration.contexts);
    let frames: Vec<_> = contexts.iter().map(|context| frames::of(diagram, context)).collect();
    let labels = frames.iter().flatten().flat_map(|frame| &frame.labels);
    let drawing = Drawing::new(diagram, labels.map(|new| (new.edge, &new.label)));
    // Inside a script element, only a `<` can start something that ends it.
    let data = serde_json::to_string(&frames).expect("plain data").replace('<', r"\u003c");

    let (attribute, source) = match nonce {
        Some(Nonce(nonce)) => (format!(r#" nonce="{nonce}""#), format!("'nonce-{nonce}'")),
        None => (String::new(), "'unsafe-inline'".to_owned()),
    };
    format!(
        include_str!("page.html"),
        policy = format!("default-src 'none'; style-src {source}; script-src {source}"),
        nonce = attribute,
        style = [svg::STYLE, include_str!("page.css")].concat(),
        script = include_str!("page.js"),
        name = escaped(&function.name),
        contexts = elements("option", contexts.iter().map(|context| &context.title)),
        technique = elements("li", &spelling::technique(&function.file.settings)),
        notes = elements("li", &diagram.notes),
        source = listing(diagram),
        graph = drawing.element(&diagram.results(contexts.first())),
        frames = data,
    )
}

fn elements<'a>(tag: &str, texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| format!("<{tag}>{}</{tag}>", escaped(text))).collect()
}
