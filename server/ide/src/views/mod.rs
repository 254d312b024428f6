//! The solvers made visible: their steps as a table, their results on a graph, and all of them
//! side by side. Every view is a string.

mod compare;
mod graph;
mod iteration;
mod output;
mod spelling;
mod trace;

use std::fmt;

pub use compare::{Comparison, Solvers};
pub use graph::{GraphFormat, Nonce, Page};
pub use output::TableFormat;
use tip_lang::FunctionId;

use self::iteration::{Iteration, Reader};
use crate::AnalyzedFile;
use crate::text::{excerpt, list_names};

/// How many steps of each calling context a view shows, unless it is told otherwise.
pub const DEFAULT_STEPS: usize = 300;

/// The most names that a message offers to choose from.
const MOST_NAMES: usize = 40;

/// What to look at.
#[derive(Clone, Debug)]
pub struct Selection {
    /// The function, by name.
    pub function: Option<String>,
    /// Without a name, the function at this offset. Failing that it is `main`, or else the first.
    pub offset: Option<usize>,
    /// One calling context, counted from 1, in place of as many as fit.
    pub context: Option<usize>,
    /// The variables, by name. If there are none, as many are shown as fit.
    pub variables: Vec<String>,
    /// The most steps to show of each context.
    pub steps: usize,
}

impl Default for Selection {
    fn default() -> Self {
        let steps = DEFAULT_STEPS;
        Self { function: None, offset: None, context: None, variables: Vec::new(), steps }
    }
}

/// A view of one function.
#[derive(Clone, Debug)]
pub struct Rendered {
    /// The name of the function.
    pub function: String,
    /// The table, the graph or the page.
    pub text: String,
}

/// Why a [`Selection`] selects nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SelectionError {
    /// The file has no function at all.
    NoFunctions,
    /// There is no such function, variable or context. The message says which there are.
    Unknown(String),
}

impl AnalyzedFile {
    /// The steps that the solver takes in one function, as a table.
    pub fn trace(&self, selection: &Selection) -> Result<Rendered, SelectionError> {
        self.trace_as(selection, TableFormat::Text)
    }

    /// The same in any format.
    pub fn trace_as(
        &self,
        selection: &Selection,
        format: TableFormat,
    ) -> Result<Rendered, SelectionError> {
        self.trace_for(Reader::Terminal, selection, format)
    }

    /// The same as text for an editor, where it advises no flags.
    pub fn trace_in_editor(&self, selection: &Selection) -> Result<Rendered, SelectionError> {
        self.trace_for(Reader::Editor, selection, TableFormat::Text)
    }

    fn trace_for(
        &self,
        reader: Reader,
        selection: &Selection,
        format: TableFormat,
    ) -> Result<Rendered, SelectionError> {
        let function = self.function(self.select(selection)?);
        let iteration = Iteration::watch(function, selection, reader)?;
        let text = trace::render(&iteration, format);
        Ok(Rendered { function: iteration.function.name.to_string(), text })
    }

    /// The control-flow graph of one function, with ranges on its edges.
    pub fn graph(
        &self,
        selection: &Selection,
        format: &GraphFormat,
    ) -> Result<Rendered, SelectionError> {
        let steps = if matches!(format, GraphFormat::Html(_)) { selection.steps } else { 0 };
        let selection = &Selection { steps, ..selection.clone() };
        let function = self.function(self.select(selection)?);
        let iteration = Iteration::watch(function, selection, Reader::Terminal)?;
        let text = graph::render(&iteration, format);
        Ok(Rendered { function: iteration.function.name.to_string(), text })
    }

    /// The page that steps through the iteration, for an editor. An edit may have removed a
    /// variable that was chosen for it, so those that the function lacks are passed over.
    pub fn page(&self, selection: &Selection, page: &Page) -> Result<Rendered, SelectionError> {
        let (function, mut selection) = (self.function(self.select(selection)?), selection.clone());
        selection.variables = page.variables_to_show(&function, &selection.variables);
        let iteration = Iteration::watch(function, &selection, Reader::Editor)?;
        let text = graph::render_page(&iteration, page);
        Ok(Rendered { function: function.name.to_string(), text })
    }

    fn select(&self, selection: &Selection) -> Result<FunctionId, SelectionError> {
        let program = &self.program;
        let first = program.function_ids().next().ok_or(SelectionError::NoFunctions)?;
        let Some(name) = &selection.function else {
            let under_cursor = selection.offset.and_then(|offset| program.function_at(offset));
            return Ok(under_cursor.or_else(|| program.resolve("main")).unwrap_or(first));
        };
        let names = program.functions().iter().map(|function| &*function.name);
        program.resolve(name).ok_or_else(|| SelectionError::unknown("function", name, names))
    }
}

impl SelectionError {
    fn unknown<'a>(noun: &str, name: &str, known: impl ExactSizeIterator<Item = &'a str>) -> Self {
        let (count, names) = (known.len(), list_names(known, MOST_NAMES));
        let choice = match count {
            0 => "there are none".to_owned(),
            1 => format!("the only one is {names}"),
            _ => format!("the {noun}s are {names}"),
        };
        Self::Unknown(format!("there is no {noun} `{}`; {choice}", excerpt(name)))
    }
}

impl fmt::Display for SelectionError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NoFunctions => "the file has no function",
            Self::Unknown(message) => message,
        })
    }
}

impl std::error::Error for SelectionError {}
