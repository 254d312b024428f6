//! The control-flow graph with ranges on its edges.
//!
//! A [`Diagram`] says what the graph shows. `dot` hands that to Graphviz; `layout` and `svg` draw
//! it; and `page` puts the drawing beside the source, with a frame for each step of the solver.

mod diagram;
mod dot;
mod flow;
mod frames;
mod layout;
mod markup;
mod page;
mod route;
mod svg;

use self::diagram::Diagram;
use super::iteration::Iteration;

/// The forms that a graph can take.
#[derive(Clone, Debug)]
pub enum GraphFormat {
    /// The input language of Graphviz.
    Dot,
    /// A drawing.
    Svg,
    /// A page that steps through the iteration and needs no network.
    Html(Option<Nonce>),
}

/// A token by which a page's Content Security Policy knows its own script and style.
#[derive(Clone, Debug)]
pub struct Nonce(String);

impl Nonce {
    /// The nonce with this text, if that is base64 as the policy requires.
    pub fn new(text: &str) -> Option<Self> {
        let digits = text.trim_end_matches('=');
        let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || b"+/-_".contains(&byte);
        let is_valid =
            !digits.is_empty() && digits.bytes().all(is_digit) && text.len() - digits.len() <= 2;
        is_valid.then(|| Self(text.to_owned()))
    }
}

pub(super) fn render(iteration: &Iteration, format: &GraphFormat) -> String {
    let diagram = Diagram::of(iteration);
    match format {
        GraphFormat::Dot => dot::text(&diagram),
        GraphFormat::Svg => svg::document(&diagram),
        GraphFormat::Html(nonce) => page::html(&diagram, nonce.as_ref()),
    }
}
