//! How hard to try. This is the whole policy: every budget, and what follows what.
//!
//! Each call gets one quick attempt. A small function gets a thorough one too, for the sake of its
//! ranges. All further work is for a *doubt*, a check without a proof, and is done on the *slice* of
//! the function that the doubt depends on. Nothing here asks how large the file is or what comes
//! after a check, so neither can cost a proof.
//!
//! Budgets count fuel and never time, so a result depends on the program and the settings alone.
//! Past any of them the result is coarser, and still sound.

/// The one unit of work. An expression costs one, and so does each thing that a step touches.
pub type Fuel = u64;

/// A budget that grows with the number of expressions that it is for.
#[derive(Clone, Copy)]
pub(crate) struct Scaled {
    base: Fuel,
    per_expression: Fuel,
}

impl Scaled {
    pub(crate) fn for_size(self, expressions: usize) -> Fuel {
        self.base + self.per_expression * expressions as Fuel
    }
}

/// A quick attempt, and each of the cheaper ones that replace it.
pub(crate) const QUICK_ATTEMPT: Scaled = Scaled { base: 1_200_000, per_expression: 200 };
/// The solver's steps without widening, for a graph of no nodes and for each node.
pub(crate) const STEPS_WITHOUT_WIDENING: (u64, u64) = (4_000, 10);
/// A function is *small* if its quick attempt and those of all its callees took no more.
const SMALL: Fuel = 50_000;
/// The same for a callee in a slice, where there is a doubt to pay for it.
const SMALL_IN_A_SLICE: Fuel = 100_000;
/// The same for a recursion with a doubt. It has no slices that its inner calls could gain from.
const SMALL_RECURSION: Fuel = 250_000;
/// What the callees of a slice may take in a quick attempt, if its doubts all lie deep in them.
pub(crate) const SMALL_FOR_A_FAR_DOUBT: Fuel = 300_000;
/// Any one attempt at a whole function, other than the quick one.
pub(crate) const THOROUGH_ATTEMPT: Fuel = 800_000;
/// What unrolling may be expected to take where it is only for the sake of ranges.
pub(crate) const UNROLLING_FOR_RANGES: Fuel = 200_000;
/// What the thorough attempt at a condition may have taken, if its two results are to be told apart.
pub(crate) const HISTORY_FOR_A_CONDITION: Fuel = 50_000;
/// The tank of a doubt: all the attempts at its slice, with what they call.
pub(crate) const DOUBT: Fuel = 1_000_000;
/// The most nodes of what is solved thoroughly, with its loops unrolled.
pub(crate) const THOROUGH_NODES: usize = 800;

/// The interpreter's steps for all the runs from a start, and the most runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Runs {
    pub(crate) steps: u64,
    pub(crate) count: usize,
}

/// An execution for a doubt, or of the whole program.
pub(crate) const LONG_RUNS: Runs = Runs { steps: 3_000_000, count: 4_096 };
/// An execution of a small function for the sake of its ranges.
pub(crate) const SHORT_RUNS: Runs = Runs { steps: 300_000, count: 256 };
/// An execution that took more and failed is not tried for other doubts after the same loops.
pub(crate) const RUNS_NOT_WORTH_REPEATING: Fuel = 50_000;
/// The points of a function that are tried as the start of an execution.
pub(crate) const STARTS: usize = 16;

/// The widenings in one chain that wait for a value to settle, and the same where a cell counts.
pub(crate) const PATIENCE: u32 = 6;
pub(crate) const PATIENCE_WITH_CELLS: u32 = 2;
/// The widenings in one chain that may stop at a threshold, find a new relation of a segment, and
/// try a relation at another slope.
pub(crate) const ROUNDS_WITH_THRESHOLDS: u32 = 14;
pub(crate) const ROUNDS_OF_NEW_RELATIONS: u32 = 6;
pub(crate) const ROUNDS_OF_TILTS: u32 = 3;
/// The constants that a loop learns as thresholds, and those of a function that bounds round to.
pub(crate) const LEARNT_THRESHOLDS: usize = 6;
pub(crate) const ROUNDING_CONSTANTS: usize = 24;

/// The most turns of a loop that are unrolled.
pub(crate) const UNROLLED_TURNS: usize = 16;
/// The most values of one variable that keep paths apart, and of all those in a nest of loops.
pub(crate) const VALUES_OF_A_VARIABLE: usize = 8;
pub(crate) const VALUES_OF_A_NEST: usize = 32;

/// A function is *popular*, and has its arguments rounded, when its call paths times its nodes
/// exceed this. Callers then share its contexts.
pub(crate) const POPULARITY: u64 = 4_000;
/// The call paths, not counting loops, from which on the user is told of that.
pub(crate) const PATHS_WORTH_A_NOTICE: u64 = 2_000;
/// The needs that a summary lists.
pub(crate) const NEEDS: usize = 8;
/// What a caller may spend on one callee before it rounds the arguments. After as much again it
/// keeps only their signs, and after five times as much a thorough attempt takes quick results.
const CALLEE: Fuel = 150_000;

/// What a recursion may take for each of its functions before it widens without thresholds.
pub(crate) const RECURSION_PATIENCE: Fuel = 100_000;
/// What it may take in all before its inner calls count as unknown code.
pub(crate) const RECURSION: Scaled = Scaled { base: 2_000_000, per_expression: 100 };
/// The widenings of a recursion's input, and of its summary, that may stop at a constant.
pub(crate) const RECURSION_INPUT_ROUNDS: u32 = 10;
pub(crate) const RECURSION_SUMMARY_ROUNDS: u32 = 3;

/// The last resort: what the quick attempts of a program may take, and what all the others may.
pub(crate) const PROGRAM_QUICK: Scaled = Scaled { base: 6_000_000, per_expression: 1_000 };
pub(crate) const PROGRAM_DEEP: Scaled = Scaled { base: 60_000_000, per_expression: 20_000 };

/// The work beyond quick attempts that is part of the first answer to an edit. It decides only
/// how soon the final answer comes, and never what that is.
pub(crate) fn keystroke(expressions: usize) -> Fuel {
    const KEYSTROKE: Fuel = 12_000;
    /// In a larger program, the quick attempts are all that a keystroke has time for.
    const EXPRESSIONS_WITH_TIME_TO_SPARE: usize = 10_000;
    if expressions <= EXPRESSIONS_WITH_TIME_TO_SPARE { KEYSTROKE } else { 0 }
}

/// How hard a call is asked to be solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Depth {
    /// One quick attempt, in which every call is one of unknown code.
    Apart,
    /// One quick attempt.
    Quick,
    /// A thorough attempt, if the function is small.
    Thorough,
    /// The same for a call in a slice, where no callee is rounded for being popular.
    Exact,
    /// A thorough attempt if the function is small, and then a climb for each doubt.
    Deep,
}

impl Depth {
    /// Whether a function is solved thoroughly, given what its quick attempt took with its callees.
    pub(crate) fn affords_thoroughness(self, quick_cost: Fuel) -> bool {
        match self {
            Self::Apart | Self::Quick => false,
            Self::Thorough | Self::Deep => quick_cost <= SMALL,
            Self::Exact => quick_cost <= SMALL_IN_A_SLICE,
        }
    }

    /// The same for a recursion that has a doubt.
    pub(crate) fn affords_a_thorough_recursion(self, quick_cost: Fuel) -> bool {
        self == Self::Deep && quick_cost <= SMALL_RECURSION
    }

    /// The depth that a call gets, given what the caller has spent on this callee.
    pub(crate) fn after(self, spent: Fuel) -> Self {
        if spent >= 5 * CALLEE && self != Self::Deep { self.min(Self::Quick) } else { self }
    }

    /// How a call's arguments are rounded, given what the caller has spent on this callee.
    pub(crate) fn rounding(self, is_popular: bool, spent: Fuel) -> Rounding {
        match spent / CALLEE {
            0 if !is_popular || self == Self::Exact => Rounding::None,
            0 => Rounding::ForPopularity,
            1 => Rounding::ToConstants,
            _ => Rounding::ToSigns,
        }
    }
}

/// How much of its arguments a callee is told.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    None,
    /// As for `ToConstants`, but the caller could afford more if a doubt asked for it.
    ForPopularity,
    /// Bounds go out to the callee's constants.
    ToConstants,
    ToSigns,
}

/// A way of trying to solve a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Technique {
    /// What the settings ask for.
    Quick,
    /// A cheaper solver, after that ran out of fuel.
    Fallback,
    /// Segments relate to variables, joins find equalities, and products are ghosts.
    Thorough,
    /// All the runs are made.
    Execution,
    /// Each of the first turns of a short loop has a copy of it.
    Unrolling,
    /// Paths stay apart by their last two choices.
    History,
    /// Paths stay apart by the values of a state machine's variables.
    Values,
    /// Any linear relation.
    Polyhedra,
    /// The same with guided analysis, for loops that have phases.
    Phases,
    /// The whole program again, in the interval domain.
    Intervals,
    /// The whole program again, in the zone domain.
    Zones,
}

/// What is known of the doubts in a slice, after the attempts so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Doubt {
    /// Whether a check or a claim of the function itself can fail, or one of a callee without loops
    /// that is given something computed here.
    pub(crate) is_near: bool,
    /// Whether a `Fail` that is no claim may be reached, or a local may be read before it is set.
    pub(crate) is_lesser: bool,
    /// Whether a callee that is passed a condition, as an assertion is, has any doubt.
    pub(crate) passes_a_test: bool,
    /// Whether each is of a counter that grows without bound, which no choice of paths will change.
    pub(crate) is_runaway: bool,
    pub(crate) has_choices: bool,
    pub(crate) has_loops: bool,
    pub(crate) has_indices: bool,
    /// What the thorough attempt at the slice took.
    pub(crate) thorough_cost: Fuel,
}

/// The techniques that follow the thorough attempt at a slice, in order.
pub(crate) const CLIMB: [Technique; 6] = [
    Technique::Execution,
    Technique::Unrolling,
    Technique::History,
    Technique::Values,
    Technique::Polyhedra,
    Technique::Phases,
];

/// Polyhedra are for slices whose thorough attempt took no more than the first, and phases for
/// the second.
const WORTH_POLYHEDRA: Fuel = 100_000;
const WORTH_PHASES: Fuel = 20_000;
/// What an attempt that keeps paths apart may take, and how many times the thorough one besides.
const PATHS_APART: (Fuel, Fuel) = (250_000, 5);

impl Technique {
    /// The most that it may take from a doubt's tank, given what the thorough attempt took.
    pub(crate) fn share(self, thorough_cost: Fuel) -> Fuel {
        match self {
            Self::History | Self::Values => PATHS_APART.0 + PATHS_APART.1 * thorough_cost,
            _ => DOUBT,
        }
    }
}

impl Doubt {
    /// Whether all of it lies deep in callees.
    pub(crate) fn is_far(self) -> bool {
        !(self.is_near || self.is_lesser || self.passes_a_test)
    }

    /// Whether a technique can help. A doubt that lies deep in a callee gains from better arguments,
    /// but hardly ever from how finely the caller's own paths are told apart.
    pub(crate) fn is_worth(self, technique: Technique) -> bool {
        // In a function that indexes nothing, a `Fail` is what the program is about.
        let is_numeric = self.has_loops && (self.is_near || (self.is_lesser && !self.has_indices));
        match technique {
            Technique::Execution | Technique::Unrolling => true,
            Technique::History => self.has_choices && !self.is_runaway && !self.is_far(),
            Technique::Values => is_numeric,
            Technique::Polyhedra => is_numeric && self.thorough_cost <= WORTH_POLYHEDRA,
            Technique::Phases => {
                is_numeric && !self.has_indices && self.thorough_cost <= WORTH_PHASES
            }
            _ => false,
        }
    }
}
