//! Where the work of an analysis went.

use tip_engine::Technique;
use tip_lang::FunctionId;

use crate::edge::Twin;

/// What one kind of attempt took in one function, over all its calling contexts. It is the same on
/// every machine. This type may gain fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spending {
    /// The function.
    pub function: FunctionId,
    /// The kind of attempt, as the manual names it. There may be more in a later release.
    pub attempt: &'static str,
    /// How often it was made.
    pub count: u32,
    /// Its own work, without that of callees.
    pub fuel: u64,
    /// The checks that it proved and no earlier attempt had, there or in callees, in each context.
    pub proofs: u32,
}

impl Spending {
    pub(crate) fn new(
        ((function, technique), spent): ((tip_ir::FunctionId, Technique), tip_engine::Spending),
    ) -> Self {
        let attempt = match technique {
            Technique::Quick => "quick",
            Technique::Fallback => "fallback",
            Technique::Thorough => "thorough",
            Technique::Execution => "execution",
            Technique::Unrolling => "unrolling",
            Technique::History => "history",
            Technique::Values => "values",
            Technique::Polyhedra => "polyhedra",
            Technique::Phases => "phases",
            Technique::Intervals => "intervals",
            Technique::Zones => "zones",
        };
        Self {
            function: function.twin(),
            attempt,
            count: spent.attempts,
            fuel: spent.fuel,
            proofs: spent.proofs,
        }
    }
}
