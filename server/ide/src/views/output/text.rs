//! Aligned columns for a terminal.

use super::Block;
use super::table::{Kind, Row, Table};

/// The characters that a line should not exceed.
pub(in crate::views) const PAGE_WIDTH: usize = 120;

const GAP: &str = "  ";

pub(super) fn block(block: &Block) -> String {
    let lines = match block {
        Block::Prose(lines) | Block::Code(lines) => lines.clone(),
        Block::Table(table) => table.lines(),
    };
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// Items with commas between them, on as few lines of a width as hold them.
pub(in crate::views) fn wrapped(items: &[String], width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            // There has to be room for the comma that may follow.
            Some(line) if line.chars().count() + item.chars().count() + 3 <= width => {
                *line += &format!(", {item}");
            }
            last => {
                last.into_iter().for_each(|line| line.push(','));
                lines.push(item.clone());
            }
        }
    }
    lines
}

impl Table {
    /// The characters that its columns take, with the gap after the last.
    pub(in crate::views) fn width(&self) -> usize {
        self.shown().iter().map(|(_, _, width)| width + GAP.len()).sum()
    }

    fn lines(&self) -> Vec<String> {
        let shown = self.shown();
        let line = |cell: &dyn Fn(usize, &str, usize) -> String| {
            let cells = shown.iter().map(|&(index, column, width)| {
                let cell = cell(index, &column.heading, width);
                match column.kind {
                    Kind::Number => format!("{cell:>width$}"),
                    Kind::Words | Kind::Answer | Kind::Code => format!("{cell:<width$}"),
                }
            });
            cells.collect::<Vec<_>>().join(GAP).trim_end().to_owned()
        };
        let top = [line(&|_, heading, _| heading.to_owned()), line(&|_, _, it| "─".repeat(it))];
        let rows = self.rows.iter().map(|row| match row {
            Row::Cells(cells) => line(&|index, _, _| cells[index].clone()),
            Row::Remark(text) | Row::Caption(text) => text.clone(),
        });
        top.into_iter().chain(rows).collect()
    }
}
