//! The range analysis.

mod api;
mod facts;
mod settings;
mod trace;
mod witness;

pub use api::{Analysis, Analyzer, Cancelled, Details, FunctionReport, Monitor, Work};
pub use facts::{Call, Check, Fact, Invariant, Limit, Range, Relation, TypeError, Value, Verdict};
pub use settings::Settings;
pub use tip_absint::{Domain, Narrowing, Operator, Strategy, Widening};
pub use trace::{Cost, Snapshot, Step, Trace};
pub use witness::{Witness, Witnesses, find_witnesses};
