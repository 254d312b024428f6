//! Draws a diagnostic with the lines of source that it points at.

use std::ops::RangeInclusive;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tip_ide::{Diagnostic, Related, Rope, RunFailure, Severity, TextRange, line_range, printable};

/// Places at most so many lines from the diagnostic share its excerpt.
const NEARBY: usize = 30;

/// A line of more bytes is not shown.
const LONGEST_LINE: usize = 1000;

/// One underlined place.
struct Mark<'a> {
    range: &'a TextRange,
    line: usize,
    /// `None` for the diagnostic itself.
    label: Option<&'a str>,
}

/// The line and the column of an offset, counted from 1 and in characters.
pub(super) fn line_and_column(text: &Rope, offset: usize) -> (usize, usize) {
    let line = text.byte_to_line(offset);
    (line + 1, text.byte_to_char(offset) - text.line_to_char(line) + 1)
}

pub(super) fn render(path: &Path, text: &Rope, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
    draw(Group::with_title(title), path, text, &diagnostic.range, &diagnostic.related)
}

pub(super) fn render_failure(path: &Path, text: &Rope, failure: &RunFailure) -> String {
    let title = Level::ERROR.primary_title(&failure.message);
    draw(Group::with_title(title), path, text, &failure.range, &failure.callers)
}

fn draw<'a>(
    mut group: Group<'a>,
    path: &Path,
    text: &Rope,
    range: &'a TextRange,
    related: &'a [Related],
) -> String {
    let path = printable(&path.to_string_lossy()).into_owned();
    let mark =
        |range: &'a TextRange, label| Mark { range, line: text.byte_to_line(range.start), label };
    let primary = mark(range, None);
    let is_short = |mark: &Mark| line_range(text, mark.line).len() <= LONGEST_LINE;
    if !is_short(&primary) || text.len_bytes() == 0 {
        let (line, column) = line_and_column(text, range.start);
        group = group.element(Origin::path(path).line(line).char_column(column));
        return Renderer::styled().render(&[group]);
    }

    let related = related.iter().map(|it| mark(&it.range, Some(&*it.message)));
    let (mut near, far): (Vec<_>, Vec<_>) =
        related.filter(is_short).partition(|mark| mark.line.abs_diff(primary.line) <= NEARBY);
    near.insert(0, primary);
    for marks in [near].into_iter().chain(far.into_iter().map(|mark| vec![mark])) {
        let lines = marks.iter().map(|mark| mark.line);
        let lines = lines.clone().min().unwrap_or(0)..=lines.max().unwrap_or(0);
        group = group.element(snippet(text, lines, &marks).path(path.clone()));
    }
    Renderer::styled().render(&[group])
}

/// Some lines, made safe for a terminal. A place is underlined on its first line only.
fn snippet<'a>(
    text: &Rope,
    lines: RangeInclusive<usize>,
    marks: &[Mark<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let shown = |range: TextRange| printable(&text.byte_slice(range).to_string()).into_owned();
    let (mut source, mut annotations) = (String::new(), Vec::new());
    for line in lines.clone() {
        let bytes = line_range(text, line);
        let place = |offset: usize| source.len() + shown(bytes.start..offset.min(bytes.end)).len();
        for mark in marks.iter().filter(|mark| mark.line == line) {
            let kind = mark.label.map_or(AnnotationKind::Primary, |_| AnnotationKind::Context);
            annotations
                .push(kind.span(place(mark.range.start)..place(mark.range.end)).label(mark.label));
        }
        source += &if bytes.len() <= LONGEST_LINE { shown(bytes) } else { "…".to_owned() };
        source.push('\n');
    }
    Snippet::source(source).line_start(lines.start() + 1).annotations(annotations)
}
