//! `tip-lsp check --stats`: where the work on a file went, and what it gained.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use tip_ide::{AnalyzedFile, printable};

/// One kind of attempt in one function.
#[derive(Clone, Serialize)]
pub(super) struct Row {
    function: String,
    attempt: &'static str,
    #[serde(flatten)]
    figures: Figures,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Figures {
    count: u64,
    fuel: u64,
    proofs: u64,
}

impl Figures {
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.fuel += other.fuel;
        self.proofs += other.proofs;
    }
}

/// The rows of a file, by function in source order.
pub(super) fn rows(file: &AnalyzedFile) -> Vec<Row> {
    let rows = file.spending().into_iter().map(|it| Row {
        function: file.program[it.function].name.to_string(),
        attempt: it.attempt,
        figures: Figures { count: it.count.into(), fuel: it.fuel, proofs: it.proofs.into() },
    });
    rows.collect()
}

/// A table with the costliest function first, and the sums at its foot.
pub(super) fn write(out: &mut dyn Write, path: &Path, rows: &[Row]) -> io::Result<()> {
    let mut functions: Vec<&[Row]> =
        rows.chunk_by(|one, other| one.function == other.function).collect();
    functions.sort_by_key(|rows| Reverse(rows.iter().map(|row| row.figures.fuel).sum::<u64>()));
    let mut by_attempt: BTreeMap<&str, Figures> = BTreeMap::new();
    let mut total = Figures::default();
    for row in rows {
        by_attempt.entry(row.attempt).or_default().add(row.figures);
        total.add(row.figures);
    }
    let mut by_attempt: Vec<(&str, Figures)> = by_attempt.into_iter().collect();
    by_attempt.sort_by_key(|(_, figures)| Reverse(figures.fuel));

    let names = rows.iter().map(|row| row.function.chars().count());
    let width = names.max().unwrap_or(0).max("function".len());
    writeln!(out, "{}", printable(&path.to_string_lossy()))?;
    writeln!(out, "{:width$}  attempt      count        fuel  proofs", "function")?;
    let mut line = |function: &str, attempt: &str, Figures { count, fuel, proofs }| {
        writeln!(out, "{function:width$}  {attempt:10}{count:8}{fuel:12}{proofs:8}")
    };
    for row in functions.into_iter().flatten() {
        line(&row.function, row.attempt, row.figures)?;
    }
    for (attempt, figures) in by_attempt {
        line("(all)", attempt, figures)?;
    }
    line("(all)", "(all)", total)?;
    writeln!(out)
}
