//! `tip-lsp trace`: the solver's steps as a table.

use std::io;

use tip_ide::{AnalyzedFile, Settings};

use super::{Status, selection};

pub(super) fn run(options: &selection::Options, settings: &Settings) -> io::Result<Status> {
    options.print(settings, AnalyzedFile::trace)
}
