//! Rows under a line of headings.

/// A table. A column in which every cell is empty is not shown.
pub(in crate::views) struct Table {
    columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
}

pub(in crate::views) struct Column {
    pub(super) heading: String,
    pub(super) kind: Kind,
}

/// What the cells of a column hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Words,
    /// `yes` or `no`
    Answer,
    /// Source text or formulas.
    Code,
}

pub(super) enum Row {
    Cells(Vec<String>),
    /// A sentence across the table, with code between backticks.
    Remark(String),
    /// A line of code across the table.
    Caption(String),
}

impl Column {
    pub(in crate::views) fn number(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), kind: Kind::Number }
    }

    pub(in crate::views) fn words(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), kind: Kind::Words }
    }

    pub(in crate::views) fn answer(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), kind: Kind::Answer }
    }

    pub(in crate::views) fn code(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), kind: Kind::Code }
    }
}

impl Table {
    pub(in crate::views) fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self { columns: columns.into_iter().collect(), rows: Vec::new() }
    }

    /// Cells that are missing at the end are empty.
    pub(in crate::views) fn add_row(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut cells: Vec<_> = cells.into_iter().collect();
        cells.resize(self.columns.len(), String::new());
        self.rows.push(Row::Cells(cells));
    }

    pub(in crate::views) fn add_remark(&mut self, sentence: String) {
        self.rows.push(Row::Remark(sentence));
    }

    pub(in crate::views) fn add_caption(&mut self, code: String) {
        self.rows.push(Row::Caption(code));
    }

    pub(super) fn headings(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| &*column.heading)
    }

    /// The columns that are shown, each with its index and the characters of its widest cell.
    pub(super) fn shown(&self) -> Vec<(usize, &Column, usize)> {
        let measure = |(index, column)| {
            let widths = self.rows.iter().filter_map(|row| match row {
                Row::Cells(cells) => cells.get(index).map(|cell: &String| cell.chars().count()),
                Row::Remark(_) | Row::Caption(_) => None,
            });
            Some((index, column, widths.max().filter(|&width| width > 0)?))
        };
        let measured = self.columns.iter().enumerate().filter_map(measure);
        let with_heading = measured.map(|(index, column, width): (_, &Column, _)| {
            (index, column, column.heading.chars().count().max(width))
        });
        with_heading.collect()
    }
}
