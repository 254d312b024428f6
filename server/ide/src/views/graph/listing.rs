//! The source on the page, line by line, with its points and its alarms marked.

use std::collections::BTreeSet;
use std::ops::Range;

use tip_lang::{NodeId, TokenKind, tokens};

use super::alarms::Alarm;
use super::diagram::Diagram;
use super::markup::escaped;

/// The most bytes of source that a page shows.
const LONGEST_LISTING: usize = 64 << 10;

/// Some bytes of the source, with the attributes of the element around them.
type Mark = (Range<usize>, String);

/// The source of the points that are drawn. Each statement is an element that names its points, of
/// which the header of a `for` loop has several.
pub(super) fn html(diagram: &Diagram, alarms: &[Alarm]) -> String {
    let function = diagram.iteration.function;
    let span = |point| if point == 0 { function.header } else { function[NodeId::new(point)].span };
    let mut points: Vec<_> = (0..diagram.points.len()).map(|point| (span(point), point)).collect();
    points.sort_unstable();
    let is_whole = points.len() == function.cfg.nodes.len();
    let last_end = points.last().map_or(0, |(span, _)| span.range().end);
    let mut end = if is_whole { function.text.len() } else { last_end }.min(LONGEST_LISTING);
    while !function.text.is_char_boundary(end) {
        end -= 1;
    }
    let text = &function.text[..end];

    let statements = points.chunk_by(|one, other| one.0 == other.0).map(|statement| {
        let numbers: Vec<_> = statement.iter().map(|(_, point)| point.to_string()).collect();
        (statement[0].0.range(), format!(r#"data-points="{}""#, numbers.join(" ")))
    });
    let layers = [apart(statements), under_alarms(alarms), apart(highlights(text))];

    let lines = (function.line(function.name_span)..).zip(lines(text)).map(|(number, line)| {
        let is_last = line.end == end;
        let ending = if !is_last {
            "\n"
        } else if end < function.text.len() {
            " …"
        } else {
            ""
        };
        let code = marked(text, line, &layers);
        format!(r#"<span class="row" data-line="{number}"><span>{code}{ending}</span></span>"#)
    });
    format!("<pre>{}</pre>", lines.collect::<String>())
}

/// The bytes of each line without its line end.
fn lines(text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while let Some(length) = text[start..].find(['\n', '\r']) {
        lines.push(start..start + length);
        start += length + if text[start + length..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines.push(start..text.len());
    lines
}

/// Each stretch of text that lies under the same alarms, with their numbers. One check can stand
/// inside another, and the page marks only those of the context on show.
fn under_alarms(alarms: &[Alarm]) -> Vec<Mark> {
    let ranges: Vec<_> = alarms.iter().map(|alarm| alarm.span.range()).collect();
    let ends: BTreeSet<_> = ranges.iter().flat_map(|range| [range.start, range.end]).collect();
    let stretches = ends.iter().zip(ends.iter().skip(1)).filter_map(|(&start, &end)| {
        let over = ranges.iter().enumerate().filter(|(_, range)| range.contains(&start));
        let numbers: Vec<_> = over.map(|(number, _)| number.to_string()).collect();
        let attribute = format!(r#"data-alarms="{}""#, numbers.join(" "));
        (!numbers.is_empty()).then_some((start..end, attribute))
    });
    stretches.collect()
}

fn highlights(text: &str) -> impl Iterator<Item = Mark> {
    tokens(text).filter_map(|token| {
        let class = match token.kind {
            TokenKind::Keyword => "keyword",
            TokenKind::Integer => "integer",
            TokenKind::Comment | TokenKind::UnclosedComment => "comment",
            TokenKind::Name | TokenKind::Symbol => return None,
        };
        Some((token.start..token.end(), format!(r#"class="{class}""#)))
    })
}

/// Marks in source order, less those that start inside an earlier one.
fn apart(marks: impl Iterator<Item = Mark>) -> Vec<Mark> {
    let mut marks: Vec<_> = marks.collect();
    marks.dedup_by(|later, earlier| later.0.start < earlier.0.end);
    marks
}

/// Part of a line, with the marks of each layer inside those of the layer before.
fn marked(text: &str, range: Range<usize>, layers: &[Vec<Mark>]) -> String {
    let Some((layer, inner)) = layers.split_first() else { return escaped(&text[range]) };
    let (mut markup, mut done) = (String::new(), range.start);
    let from_here = &layer[layer.partition_point(|mark| mark.0.end <= range.start)..];
    for (bytes, attributes) in from_here.iter().take_while(|mark| mark.0.start < range.end) {
        let bytes = bytes.start.max(range.start)..bytes.end.min(range.end);
        markup += &marked(text, done..bytes.start, inner);
        done = bytes.end;
        markup += &format!("<span {attributes}>{}</span>", marked(text, bytes, inner));
    }
    markup + &marked(text, done..range.end, inner)
}
