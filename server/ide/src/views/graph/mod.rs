//! The control-flow graph with ranges on its edges.
//!
//! A [`Diagram`] says what the graph shows. `dot` hands that to Graphviz; `layout` and `svg` draw
//! it; and `page` puts the drawing beside the source and a `plot`, with a frame for each step of
//! the solver.

mod alarms;
mod captions;
mod controls;
mod diagram;
mod dot;
mod flow;
mod frames;
mod layout;
mod listing;
mod markup;
mod page;
mod plot;
mod route;
mod runs;
mod states;
mod svg;

use tip_lang::Function;

use self::diagram::Diagram;
use super::iteration::Iteration;
use crate::Witnesses;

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

/// What a page has around the steps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page<'a> {
    /// The runs that fail, by which it tells an error from a warning.
    pub witnesses: &'a Witnesses,
    /// The token for its Content Security Policy.
    pub nonce: Option<Nonce>,
    /// Whether it has controls for the technique and the variables. They post what the reader
    /// chooses to the editor, which then asks for another page.
    pub has_controls: bool,
    /// The variables that the reader saw in the controls and did not choose. If this is given, a
    /// variable that is in neither list is new or renamed, and is shown with the chosen ones.
    pub hidden_variables: Option<Vec<String>>,
}

impl<'a> Page<'a> {
    /// A page that stands alone.
    pub fn new(witnesses: &'a Witnesses) -> Self {
        Self { witnesses, nonce: None, has_controls: false, hidden_variables: None }
    }

    /// What has become of the reader's choice of variables, now that the function is as it is.
    pub(super) fn variables_to_show(&self, function: &Function, chosen: &[String]) -> Vec<String> {
        let names = function.locals.iter().map(|local| local.name.to_string()).enumerate();
        let is_new = |index: usize, name: &String| match &self.hidden_variables {
            Some(hidden) => index < controls::MOST_CHOICES && !hidden.contains(name),
            None => false,
        };
        let shown = names.filter(|(index, name)| chosen.contains(name) || is_new(*index, name));
        shown.map(|(_, name)| name).collect()
    }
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
        GraphFormat::Html(nonce) => {
            let witnesses = iteration.function.file.find_witnesses(&()).unwrap_or_default();
            page::html(&diagram, &Page { nonce: nonce.clone(), ..Page::new(&witnesses) })
        }
    }
}

pub(super) fn render_page(iteration: &Iteration, page: &Page) -> String {
    page::html(&Diagram::of(iteration), page)
}
