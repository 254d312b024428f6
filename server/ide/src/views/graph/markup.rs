//! Source text made safe to stand in HTML and XML.

use tip_lang::{NodeId, TokenKind, tokens};

use super::diagram::Diagram;
use crate::printable;

/// The most bytes of source that a page shows.
const LONGEST_LISTING: usize = 64 << 10;

/// One line of text as the content of an element or of an attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut markup = String::with_capacity(text.len());
    for character in printable(text).chars() {
        match character {
            '&' => markup += "&amp;",
            '<' => markup += "&lt;",
            '>' => markup += "&gt;",
            '"' => markup += "&quot;",
            '\'' => markup += "&#39;",
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => markup.push('\u{fffd}'),
            _ => markup.push(character),
        }
    }
    markup
}

/// The source of the points that are drawn, beside its line numbers. Each statement is an element
/// that names its points, of which the header of a `for` loop has several.
pub(super) fn listing(diagram: &Diagram) -> String {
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

    let (mut code, mut done) = (String::new(), 0);
    for statement in points.chunk_by(|one, other| one.0 == other.0) {
        let range = statement[0].0.range();
        if done <= range.start && range.end <= end {
            let numbers: Vec<_> = statement.iter().map(|(_, point)| point.to_string()).collect();
            code += &highlighted(&function.text[done..range.start]);
            let (numbers, text) = (numbers.join(" "), highlighted(&function.text[range.clone()]));
            code += &format!(r#"<span data-points="{numbers}">{text}</span>"#);
            done = range.end;
        }
    }
    code += &highlighted(&function.text[done..end]);
    if end < function.text.len() {
        code += " …";
    }

    let lines = (function.line(function.name_span)..).zip(code.lines());
    let numbers: Vec<_> = lines.map(|(number, _)| number.to_string()).collect();
    format!(
        r#"<pre class="lines" aria-hidden="true">{}</pre><pre>{code}</pre>"#,
        numbers.join("\n")
    )
}

fn highlighted(source: &str) -> String {
    let (mut markup, mut done) = (String::new(), 0);
    for token in tokens(source) {
        let class = match token.kind {
            TokenKind::Keyword => "keyword",
            TokenKind::Integer => "integer",
            TokenKind::Comment | TokenKind::UnclosedComment => "comment",
            TokenKind::Name | TokenKind::Symbol => continue,
        };
        markup += &escaped_lines(&source[done..token.start]);
        markup += &format!(r#"<span class="{class}">{}</span>"#, escaped_lines(token.text));
        done = token.end();
    }
    markup + &escaped_lines(&source[done..])
}

fn escaped_lines(text: &str) -> String {
    text.replace("\r\n", "\n").split(['\n', '\r']).map(escaped).collect::<Vec<_>>().join("\n")
}
