//! `tip-lsp ranges`: the source with its hints, or every range as JSON.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use annotate_snippets::renderer::{AnsiColor, Style};
use tip_ide::{
    AnalyzedFile, Code, MAX_FILE_SIZE, Rope, Settings, Witnesses, line_range, printable,
};
use unicode_width::UnicodeWidthStr;

use super::{Format, Status, excerpt, json, output, sources};

const HINT_STYLE: Style = AnsiColor::Cyan.on_default();

/// Hints line up after the longest line that has one, but no further right than this.
const LAST_HINT_COLUMN: usize = 56;
const TAB_WIDTH: usize = 8;

#[derive(clap::Args)]
pub(super) struct Options {
    /// The program, or - for standard input
    file: PathBuf,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(super) fn run(options: &Options, settings: &Settings) -> io::Result<Status> {
    let file = sources::analyze(&options.file, settings)?;
    let text = file.program.text();
    if options.format == Format::Json {
        let witnesses = file.find_witnesses(&()).unwrap_or_default();
        let entry = json::File::new(&options.file, &file, file.diagnostics(&witnesses), &witnesses);
        output::print(|out| json::write(out, &[entry.with_ranges(&file)]))?;
        return Ok(Status::Success);
    }

    if text.len_bytes() <= MAX_FILE_SIZE {
        let hints =
            file.hints(0..text.len_bytes()).into_iter().map(|hint| (hint.offset, hint.label));
        output::print(|out| write_annotated(out, text, &hints.collect::<Vec<_>>()))?;
    }
    remark_on_missing_hints(&options.file, &file);
    Ok(Status::Success)
}

/// Writes a text with labels after its lines. Each label comes with the end of its line, in order.
pub(super) fn write_annotated(
    out: &mut dyn Write,
    text: &Rope,
    labels: &[(usize, String)],
) -> io::Result<()> {
    let content =
        |line| printable(&text.byte_slice(line_range(text, line)).to_string()).into_owned();
    let widths = labels.iter().map(|(offset, _)| width(&content(text.byte_to_line(*offset))));
    let column = widths.filter(|width| *width <= LAST_HINT_COLUMN).max().unwrap_or(0);

    let mut labels = labels.iter().peekable();
    let lines = (0..text.len_lines()).filter(|line| text.line_to_byte(*line) < text.len_bytes());
    for line in lines {
        let content = content(line);
        match labels.next_if(|(offset, _)| text.byte_to_line(*offset) == line) {
            Some((_, label)) => {
                let padding = column.saturating_sub(width(&content));
                writeln!(out, "{content}{:padding$}  {HINT_STYLE}· {label}{HINT_STYLE:#}", "")?;
            }
            None => writeln!(out, "{content}")?,
        }
    }
    Ok(())
}

/// The columns that a line takes in a terminal.
fn width(line: &str) -> usize {
    let after_tab = |before: usize, part| (before / TAB_WIDTH + 1) * TAB_WIDTH + part;
    line.split('\t').map(UnicodeWidthStr::width).reduce(after_tab).unwrap_or(0)
}

/// Shows the diagnostics that explain why hints are absent, or not of the kind that was asked for.
pub(super) fn remark_on_missing_hints(path: &Path, file: &AnalyzedFile) {
    for diagnostic in file.diagnostics(&Witnesses::default()) {
        if matches!(diagnostic.code, Code::Syntax | Code::Undeclared | Code::Setting | Code::Limit)
        {
            output::remark(excerpt::render(path, file.program.text(), &diagnostic));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_as_wide_as_a_terminal_shows_it() {
        assert_eq!(
            ["", "\tx", "// 合計", "e\u{301}", "合計合計\t\tx"].map(width),
            [0, 9, 7, 1, 25]
        );
    }
}
