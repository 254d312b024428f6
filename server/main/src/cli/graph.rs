//! `tip-lsp graph`: the control-flow graph with its ranges.

use std::io;

use tip_ide::Settings;
use tip_ide::views::GraphFormat;

use super::{Status, selection};

#[derive(clap::Args)]
pub(super) struct Options {
    #[command(flatten)]
    selection: selection::Options,
    /// How to print the graph
    #[arg(long, value_enum, default_value = "dot")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Input for Graphviz
    Dot,
    /// A drawing
    Svg,
    /// A page that steps through the iteration
    Html,
}

pub(super) fn run(options: &Options, settings: &Settings) -> io::Result<Status> {
    let format = match options.format {
        Format::Dot => GraphFormat::Dot,
        Format::Svg => GraphFormat::Svg,
        Format::Html => GraphFormat::Html(None),
    };
    options.selection.print(settings, |file, selection| file.graph(selection, &format))
}
