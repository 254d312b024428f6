//! The two tables of a comparison: the invariants that differ, and the totals.

use serde_json::{Map, Value as Json, json};
use tip_analysis::Cost;

use super::{Comparison, Dispute, Disputed, Score, Solvers};
use crate::notation::counted;
use crate::views::output::{self, Block, Column, Table, TableFormat};
use crate::views::spelling;

/// The most claims that are listed for one loop.
const MOST_CLAIMS: usize = 12;

const FIGURES: [&str; 8] =
    ["better", "worse", "mixed", "proved", "steps", "widenings", "narrowings", "gave up"];

impl Solvers {
    /// A table of the loop invariants that only some of the solvers find.
    pub fn differences(&self, comparisons: &[Comparison]) -> String {
        output::report(vec![self.block_of_differences(comparisons)], TableFormat::Text)
    }

    /// A table of each solver's results and costs, summed over the programs.
    pub fn totals(&self, comparisons: &[Comparison]) -> String {
        self.summary(comparisons, TableFormat::Text)
    }

    /// The differences and then the totals. CSV holds one table, and so has the differences alone.
    pub fn report(&self, comparisons: &[Comparison], format: TableFormat) -> String {
        match format {
            TableFormat::Csv => output::csv(&self.rows_of_differences(comparisons)),
            TableFormat::Json => {
                let mut json = self.json_of_totals(comparisons);
                json["differences"] = self.json_of_differences(comparisons);
                format!("{json}\n")
            }
            _ => {
                let mut blocks = vec![self.block_of_differences(comparisons)];
                blocks.extend(self.blocks_of_totals(comparisons));
                output::report(blocks, format)
            }
        }
    }

    /// The totals alone.
    pub fn summary(&self, comparisons: &[Comparison], format: TableFormat) -> String {
        match format {
            TableFormat::Csv => output::csv(&self.table_of_totals(comparisons, FIGURES.len())),
            TableFormat::Json => format!("{}\n", self.json_of_totals(comparisons)),
            _ => output::report(self.blocks_of_totals(comparisons).into(), format),
        }
    }

    fn names(&self) -> impl Iterator<Item = String> {
        self.contenders().into_iter().map(|contender| contender.name)
    }

    fn block_of_differences(&self, comparisons: &[Comparison]) -> Block {
        if disputes(comparisons).next().is_none() {
            let sentence =
                format!("The {}s find the same invariant at every loop head.", self.noun());
            return Block::Prose(vec![sentence]);
        }
        let columns =
            [Column::code("invariant")].into_iter().chain(self.names().map(Column::answer));
        let mut table = Table::new(columns.chain([Column::code("otherwise")]));
        for Dispute { path, line, header, claims } in disputes(comparisons) {
            table.add_caption(format!("{path}:{line}: {header}"));
            for it in claims.iter().take(MOST_CLAIMS) {
                table.add_row([format!("  {}", it.claim)].into_iter().chain(it.answers()));
            }
            if claims.len() > MOST_CLAIMS {
                table.add_remark(format!("  and {} more", claims.len() - MOST_CLAIMS));
            }
        }
        Block::Table(table)
    }

    fn rows_of_differences(&self, comparisons: &[Comparison]) -> Table {
        let start = ["file", "line", "loop", "invariant"].map(String::from).into_iter();
        let headings = start.chain(self.names()).chain(["otherwise".to_owned()]);
        let mut table = Table::new(headings.map(Column::code));
        for Dispute { path, line, header, claims } in disputes(comparisons) {
            for it in claims {
                let start = [path.clone(), line.to_string(), header.clone(), it.claim.clone()];
                table.add_row(start.into_iter().chain(it.answers()));
            }
        }
        table
    }

    fn json_of_differences(&self, comparisons: &[Comparison]) -> Json {
        let entries = disputes(comparisons).flat_map(|Dispute { path, line, header, claims }| {
            claims.iter().map(move |it| {
                let proved = self.names().zip(it.proofs.iter().map(|&proves| proves.into()));
                json!({
                    "path": path, "line": line, "loop": header, "invariant": it.claim,
                    "proved": Map::from_iter(proved), "otherwise": it.instead,
                })
            })
        });
        entries.collect()
    }

    fn blocks_of_totals(&self, comparisons: &[Comparison]) -> [Block; 2] {
        let has_given_up = comparisons.iter().flat_map(|it| &it.scores).any(|it| it.gave_up > 0);
        let table = self.table_of_totals(comparisons, FIGURES.len() - usize::from(!has_given_up));
        let mut lines = vec![
            format!(
                "better, worse, mixed: against {}, of {} in {}",
                self.contenders()[self.baseline()].name,
                counted(sum(comparisons, |it| it.loop_heads), "loop head"),
                counted(comparisons.len(), "file"),
            ),
            format!("proved: of {}", counted(sum(comparisons, |it| it.checks), "check")),
        ];
        if has_given_up {
            let what = "functions that ran out of steps, whose figures are a fallback's";
            lines.push(format!("gave up: {what}"));
        }
        if let broken @ 1.. = sum(comparisons, |it| usize::from(it.has_errors)) {
            lines.push(format!("errors: in {}, as `check` shows", counted(broken, "file")));
        }
        lines
            .extend(techniques(comparisons).iter().map(|it| format!("settings: {}", it.join(" "))));
        [Block::Table(table), Block::Prose(lines)]
    }

    /// The first `count` figures of each contender.
    fn table_of_totals(&self, comparisons: &[Comparison], count: usize) -> Table {
        let columns = FIGURES.into_iter().take(count).map(Column::number);
        let mut table = Table::new([Column::words(self.noun())].into_iter().chain(columns));
        for (index, name) in self.names().enumerate() {
            let figures = figures(comparisons, index).map(|figure| figure.to_string());
            table.add_row([name].into_iter().chain(figures));
        }
        table
    }

    fn json_of_totals(&self, comparisons: &[Comparison]) -> Json {
        let totals = self.names().enumerate().map(|(index, name)| {
            let keys = FIGURES.map(|heading| heading.replace(' ', "_"));
            let figures = keys.into_iter().zip(figures(comparisons, index).map(Json::from));
            Map::from_iter(figures.chain([("name".to_owned(), name.into())]))
        });
        let settings = techniques(comparisons).into_iter().map(spelling::technique_as_json);
        json!({
            "baseline": self.contenders()[self.baseline()].name,
            "files": comparisons.len(),
            "files_with_errors": sum(comparisons, |it| usize::from(it.has_errors)),
            "loop_heads": sum(comparisons, |it| it.loop_heads),
            "checks": sum(comparisons, |it| it.checks),
            "settings": Vec::from_iter(settings),
            "totals": Vec::from_iter(totals),
        })
    }
}

impl Disputed {
    /// Whether each contender proves it, and then what the others find.
    fn answers(&self) -> impl Iterator<Item = String> {
        let instead = Vec::from_iter(self.instead.iter().map(String::as_str)).join(" or ");
        self.proofs.iter().map(|&proves| if proves { "yes" } else { "no" }.into()).chain([instead])
    }
}

fn disputes(comparisons: &[Comparison]) -> impl Iterator<Item = &Dispute> {
    comparisons.iter().flat_map(|comparison| &comparison.disputes)
}

fn sum(comparisons: &[Comparison], count: impl Fn(&Comparison) -> usize) -> usize {
    comparisons.iter().map(count).sum()
}

/// The [`FIGURES`] of one contender, summed over the programs.
fn figures(comparisons: &[Comparison], contender: usize) -> [u64; FIGURES.len()] {
    let mut total = [0; FIGURES.len()];
    for comparison in comparisons {
        let Score { better, worse, mixed, proved, cost, gave_up } = comparison.scores[contender];
        let Cost { steps, widenings, narrowings } = cost;
        let figures = [better, worse, mixed, proved, steps, widenings, narrowings, gave_up];
        total.iter_mut().zip(figures).for_each(|(sum, figure)| *sum += figure);
    }
    total
}

/// The different sets of shared settings among the programs.
fn techniques(comparisons: &[Comparison]) -> Vec<&[String]> {
    let mut techniques: Vec<_> = comparisons.iter().map(|it| it.technique.as_slice()).collect();
    techniques.sort_unstable();
    techniques.dedup();
    techniques
}
