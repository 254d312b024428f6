//! `tip-lsp explain`: what the code of a diagnostic means.

use std::io;

use clap::builder::PossibleValuesParser;
use tip_ide::Code;

use super::{Status, output};
use crate::explanations::Explanation;

#[derive(clap::Args)]
pub(super) struct Options {
    /// The code [default: list them all]
    #[arg(value_parser = PossibleValuesParser::new(Code::ALL.map(Code::name)))]
    code: Option<String>,
}

pub(super) fn run(options: &Options) -> io::Result<Status> {
    let chosen = Code::ALL.into_iter().find(|code| Some(code.name()) == options.code.as_deref());
    output::print(|out| match chosen {
        Some(code) => write!(out, "{}", Explanation::of(code).plain_text()),
        None => Code::ALL
            .into_iter()
            .try_for_each(|code| writeln!(out, "{:18}{}", code.name(), code.summary())),
    })?;
    Ok(Status::Success)
}
