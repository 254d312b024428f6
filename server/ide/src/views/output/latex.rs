//! LaTeX in plain ASCII that needs no package.

use super::table::{Column, Kind, Row, Table};
use super::{Block, sentence};

/// A `tabular` cannot break across pages, so a long table is several.
const ROWS_ON_A_PAGE: usize = 50;

/// A table of more characters than this is set smaller.
const NARROW: usize = 72;

/// The width of a column of `yes` and `no`, in a table that is fitted to the text.
const ANSWER_EMS: usize = 2;

/// The other columns share the rest by their characters, counted between these bounds.
const LEAST_SHARE: usize = 14;
const GREATEST_SHARE: usize = 30;

/// `\begin{document}` makes `\@nodocument` do nothing, which tells whether there is a document.
const OPENING: &str = r"% This file compiles alone, and as part of an article or of slides.
\expandafter\ifx\csname @nodocument\endcsname\relax \let\tiplspend\relax \else
  \documentclass{article}
  \textwidth=19cm \oddsidemargin=-1.5cm \textheight=25cm \topmargin=-2.5cm
  \def\tiplspend{\end{document}}
  \begin{document}
\fi
";

pub(super) fn document(body: &str) -> String {
    format!("{OPENING}\n{body}\n\\tiplspend\n")
}

pub(super) fn block(block: &Block) -> String {
    match block {
        Block::Prose(lines) => paragraph(lines.iter().map(|it| sentence(it, words, code))),
        Block::Code(lines) => paragraph(lines.iter().map(|it| code(it))),
        Block::Table(it) if it.width() > NARROW && answers(it).next().is_some() => fitted_table(it),
        Block::Table(it) => table(it),
    }
}

fn paragraph(lines: impl IntoIterator<Item = String>) -> String {
    let lines = lines.into_iter().map(|line| format!("\\noindent {line}\\par\n"));
    format!("{{\\footnotesize\\raggedright\n{}}}\\medskip\n", lines.collect::<String>())
}

/// A table that is as wide as its cells.
fn table(table: &Table) -> String {
    let shown = table.shown();
    let size = if table.width() <= NARROW { "footnotesize" } else { "scriptsize" };
    let alignments: String =
        shown.iter().map(|it| if it.1.kind == Kind::Number { 'r' } else { 'l' }).collect();
    let headings: Vec<_> = shown.iter().map(|(_, column, _)| words(&column.heading)).collect();
    let across = |text: String| format!("\\multicolumn{{{}}}{{l}}{{{text}}}", shown.len());
    let rows = table.rows.iter().map(|row| match row {
        Row::Cells(cells) => {
            let cells = shown.iter().map(|&(index, it, _)| cell(it.kind, &cells[index]));
            cells.collect::<Vec<_>>().join(" & ")
        }
        Row::Remark(text) => across(sentence(text, words, code)),
        Row::Caption(text) => across(code(text)),
    });
    let style = format!("\\{size}\\tabcolsep=4pt");
    tabulars(&style, &alignments, &headings, &rows.collect::<Vec<_>>())
}

/// A table that is as wide as the text, whatever the document. The columns of answers have numbers
/// for headings, with a key below, and the others share the rest of the line and wrap.
fn fitted_table(table: &Table) -> String {
    let shown = table.shown();
    let (columns, answer_count) = (shown.len(), answers(table).count());
    let rest =
        format!("\\linewidth-{}\\tabcolsep-{}em-1pt", 2 * columns, answer_count * ANSWER_EMS);
    let share = |width: usize| width.clamp(LEAST_SHARE, GREATEST_SHARE);
    let shares = shown.iter().filter(|it| it.1.kind != Kind::Answer).map(|it| share(it.2));
    let whole: usize = shares.sum();

    let (mut formats, mut headings, mut key) = (String::new(), Vec::new(), Vec::new());
    for &(_, column, width) in &shown {
        if column.kind == Kind::Answer {
            formats += &format!("p{{{ANSWER_EMS}em}}");
            key.push(format!("{}~{}", key.len() + 1, words(&column.heading)));
            headings.push(key.len().to_string());
        } else {
            formats += &format!("p{{\\dimexpr({rest})*{}/{whole}}}", share(width));
            headings.push(words(&column.heading));
        }
    }
    // `\raggedright` would take the `\\` that ends the row for itself.
    let ragged = |text: String| format!("\\rightskip=0pt plus 1fil\\relax {text}");
    let across = |text: String| {
        let format = r"p{\dimexpr\linewidth-2\tabcolsep-1pt}";
        format!("\\multicolumn{{{columns}}}{{{format}}}{{{}}}", ragged(text))
    };
    let rows = table.rows.iter().map(|row| match row {
        Row::Cells(cells) => {
            let cells = shown.iter().map(|&(index, it, _)| match cell(it.kind, &cells[index]) {
                text if it.kind == Kind::Answer || text.is_empty() => text,
                text => ragged(text),
            });
            cells.collect::<Vec<_>>().join(" & ")
        }
        Row::Remark(text) => across(sentence(text, words, code)),
        Row::Caption(text) => across(code(text)),
    });
    let style = r"\scriptsize\tabcolsep=1pt";
    tabulars(style, &formats, &headings, &rows.collect::<Vec<_>>()) + &paragraph([key.join(", ")])
}

fn answers(table: &Table) -> impl Iterator<Item = &Column> {
    table.shown().into_iter().map(|it| it.1).filter(|column| column.kind == Kind::Answer)
}

fn tabulars(style: &str, formats: &str, headings: &[String], rows: &[String]) -> String {
    let headings = headings.join(" & ");
    let pages = rows.chunks(ROWS_ON_A_PAGE).map(|rows| {
        let rows: String = rows.iter().map(|row| format!("{row} \\\\\n")).collect();
        format!(
            "{{{style}\\noindent\n\\begin{{tabular}}{{{formats}}}\n\\hline\n\
             {headings} \\\\\n\\hline\n{rows}\\hline\n\\end{{tabular}}\\par}}\\medskip\n"
        )
    });
    pages.collect()
}

fn cell(kind: Kind, text: &str) -> String {
    if kind == Kind::Code { code(text) } else { words(text) }
}

fn code(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let (indented, rest) = text.split_at(text.len() - text.trim_start_matches(' ').len());
    let escaped = rest.chars().map(|character| match character {
        // The typewriter font has these itself, where the usual commands borrow them from another.
        '\\' | '{' | '}' => format!("\\symbol{{{}}}", u32::from(character)),
        '-' | ',' if rest.contains(&character.to_string().repeat(2)) => format!("{character}{{}}"),
        _ => escaped(character),
    });
    format!("\\texttt{{{}{}}}", "~".repeat(indented.len()), escaped.collect::<String>())
}

fn words(text: &str) -> String {
    text.chars().map(escaped).collect::<String>().replace("   ", "\\quad{}")
}

fn escaped(character: char) -> String {
    let symbol = match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => return format!("\\{character}"),
        '\\' => return r"\textbackslash{}".to_owned(),
        '^' => return r"\textasciicircum{}".to_owned(),
        '~' => return r"\textasciitilde{}".to_owned(),
        '<' => return r"\textless{}".to_owned(),
        '>' => return r"\textgreater{}".to_owned(),
        '|' => return r"\textbar{}".to_owned(),
        // Some languages make a command of `"`, and a backtick forms ligatures.
        '"' => return r"\symbol{34}".to_owned(),
        '`' => return "{}`{}".to_owned(),
        ' '..='~' => return character.to_string(),
        '∞' => "infty",
        '⊥' => "bot",
        '⊤' => "top",
        '⊔' => "sqcup",
        '∇' => "nabla",
        'Δ' => "Delta",
        '∈' => "in",
        '≤' => "leq",
        '≥' => "geq",
        '≠' => "neq",
        '≡' => "equiv",
        '∅' => "emptyset",
        '→' => "rightarrow",
        '↓' => "downarrow",
        '↑' => "uparrow",
        '↺' => "hookleftarrow",
        '·' => "cdot",
        '…' => "ldots",
        // No font can be counted on for the rest.
        _ => return format!("(U+{:04X})", u32::from(character)),
    };
    format!("\\ensuremath{{\\{symbol}}}")
}
