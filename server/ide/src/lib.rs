//! What an editor or a terminal shows about a program, as plain data over byte offsets.
//!
//! A [`FileAnalyzer`] turns each version of a file into an [`AnalyzedFile`], and each feature that
//! needs the analysis starts from that. Nothing here knows the Language Server Protocol, and nothing
//! does I/O.
//!
//! | Module | Job |
//! |---|---|
//! | `hints`, `hover`, `diagnostics`, `fixes`, `proofs` | What an editor shows of the analysis |
//! | [`navigation`] | References, renaming, completion and the like |
//! | [`views`] | The solvers at work: `trace`, `graph` and `compare` |
//! | `listing`, `run` | Results for other programs to read, and beside those of a run |
//! | `explain` | The reasons behind ranges and verdicts |
//! | [`notation`], `kinds`, `text` | How values and source text are written |
//! | `file`, `findings`, `settings` | What all of those read from |

mod diagnostics;
mod explain;
mod file;
mod findings;
mod fixes;
#[cfg(test)]
mod fixture;
mod hints;
mod hover;
#[expect(clippy::disallowed_fields, reason = "it keeps the kinds together")]
mod kinds;
#[expect(clippy::disallowed_fields, reason = "it lists the integers alone, and says so")]
mod listing;
pub mod navigation;
#[expect(clippy::disallowed_fields, reason = "it writes every kind")]
pub mod notation;
mod proofs;
mod recordings;
mod run;
mod run_start;
mod settings;
mod shared_analyzer;
mod text;
#[allow(clippy::disallowed_fields, reason = "they plot and compare the numbers of a domain")]
pub mod views;

pub use diagnostics::static_errors;
pub use file::{AnalyzedFile, FileAnalyzer};
pub use findings::{Code, Diagnostic, Related, Severity};
pub use fixes::Fix;
pub use hints::Hint;
pub use hover::Hover;
pub use listing::{Access, CheckEntry, LoopEntry, RangeEntry, Tally};
pub use ropey::Rope;
pub use run::{Observations, RunFailure, run};
pub use settings::{HintKind, Override, SETTINGS, Setting, SettingError, Settings};
pub use text::{TextRange, line_range, printable};
pub use tip_analysis::{Cancelled, Monitor, Range, Spending, Verdict, Witness, Witnesses};
pub use tip_lang::{
    CheckKind, Document, Indent, MAX_FILE_SIZE, Program, Replacement, Respacing, interpreter,
};
