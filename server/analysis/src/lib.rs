//! The range analysis of TIP and SIP. [`Analyzer::analyze`] is the entry point.
//!
//! The work is done by `tip-engine`, which knows no language. This crate lowers a program to the
//! engine's form, and turns what comes back into types that stay as they are from one release to the
//! next. Each module imports only those above it in this list.
//!
//! | Module | Job |
//! |---|---|
//! | `facts`, `trace`, `settings`, `monitor` | The stable types |
//! | `edge` | Conversions between those and the engine's |
//! | `spending` | Where the work went |
//! | `lowering` | From a function to a body of the intermediate form |
//! | `details`, `dataflow`, `report` | The results for one function |
//! | `analyzer` | The results for one version of a file after another |
//! | `witness` | Failing inputs, each confirmed by the interpreter of `tip-lang` |

mod analyzer;
mod dataflow;
mod details;
mod edge;
mod facts;
mod lowering;
mod monitor;
mod report;
mod settings;
mod spending;
mod trace;
mod witness;

pub use analyzer::{Analysis, Analyzer, Work};
pub use dataflow::Dataflow;
pub use details::Details;
pub use facts::{Call, Check, Fact, Invariant, Limit, Range, Relation, TypeError, Value, Verdict};
#[doc(hidden)]
pub use lowering::lower_program;
pub use monitor::{Cancelled, Monitor};
pub use report::FunctionReport;
pub use settings::Settings;
pub use spending::Spending;
pub use tip_absint::{Cost, Domain, Narrowing, Operator, Strategy, Widening};
pub use trace::{
    Constraint, Edge, Pilot, Recording, Snapshot, Stage, StateDetails, Step, StepDetails, Trace,
};
pub use witness::{Witness, Witnesses, find_witnesses};
