//! The options by which `trace` and `graph` are told what to look at.

use std::io;
use std::path::PathBuf;

use tip_ide::views::{DEFAULT_STEPS, Rendered, Selection, SelectionError};
use tip_ide::{AnalyzedFile, Settings};

use super::{Status, output, ranges, sources};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Options {
    /// The program, or - for standard input
    file: PathBuf,
    /// The function to show [default: main, or else the first]
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Show only this one of its calling contexts, counted from 1
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    /// Show only these variables
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    variables: Vec<String>,
    /// The most steps to show of each context
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    steps: usize,
}

impl Options {
    /// Analyses the file, and prints a view of what is selected.
    pub(super) fn print(
        &self,
        settings: &Settings,
        view: impl FnOnce(&AnalyzedFile, &Selection) -> Result<Rendered, SelectionError>,
    ) -> io::Result<Status> {
        let file = sources::analyze(&self.file, settings)?;
        let selection = Selection {
            function: self.function.clone(),
            offset: None,
            context: self.context,
            variables: self.variables.clone(),
            steps: self.steps,
        };
        let outcome = view(&file, &selection);
        if let Ok(rendered) = &outcome {
            output::print(|out| out.write_all(rendered.text.as_bytes()))?;
        }
        ranges::remark_on_missing_hints(&self.file, &file);
        outcome.map(|_| Status::Success).map_err(io::Error::other)
    }
}
