//! Text in aligned columns.

use std::fmt;

const GAP: usize = 2;

/// Which side of its column a cell keeps to.
#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Right,
}

/// Rows under a line of headings.
pub(super) struct Table {
    alignments: Vec<Align>,
    headings: Vec<String>,
    rows: Vec<Row>,
}

enum Row {
    Cells(Vec<String>),
    /// A line that has no say in the widths of the columns.
    Caption(String),
}

impl Table {
    pub(super) fn new(columns: impl IntoIterator<Item = (impl Into<String>, Align)>) -> Self {
        let (headings, alignments) =
            columns.into_iter().map(|(heading, align)| (heading.into(), align)).unzip();
        Self { alignments, headings, rows: Vec::new() }
    }

    pub(super) fn add_row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(Row::Cells(cells.into_iter().collect()));
    }

    pub(super) fn add_caption(&mut self, caption: String) {
        self.rows.push(Row::Caption(caption));
    }

    /// The width of each column. One in which every cell is empty has none, and is left out.
    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.headings.len()];
        for row in &self.rows {
            let Row::Cells(cells) = row else { continue };
            for ((width, cell), heading) in widths.iter_mut().zip(cells).zip(&self.headings) {
                if !cell.is_empty() {
                    *width = cell.chars().count().max(heading.chars().count()).max(*width);
                }
            }
        }
        widths
    }

    fn line(&self, cells: &[String], widths: &[usize]) -> String {
        let mut line = String::new();
        for ((cell, &width), align) in cells.iter().zip(widths).zip(&self.alignments) {
            match align {
                _ if width == 0 => {}
                Align::Left => line += &format!("{cell:<width$}{:GAP$}", ""),
                Align::Right => line += &format!("{cell:>width$}{:GAP$}", ""),
            }
        }
        line.trim_end().to_owned()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = self.widths();
        let rules: Vec<_> = widths.iter().map(|&width| "─".repeat(width)).collect();
        writeln!(formatter, "{}", self.line(&self.headings, &widths))?;
        writeln!(formatter, "{}", self.line(&rules, &widths))?;
        self.rows.iter().try_for_each(|row| match row {
            Row::Cells(cells) => writeln!(formatter, "{}", self.line(cells, &widths)),
            Row::Caption(caption) => writeln!(formatter, "{caption}"),
        })
    }
}
