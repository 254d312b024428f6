//! Every budget of the analysis. They count steps and never time, so that a result depends on the
//! text and the settings alone. Past any of them the result is coarser, but still sound.

/// The solver steps allowed for a function, and for each of its nodes besides.
pub(crate) const STEP_LIMIT: (u64, u64) = (50_000, 100);
/// The same without widening, where most loops would use up whatever they were given.
pub(crate) const STEP_LIMIT_WITHOUT_WIDENING: (u64, u64) = (4_000, 10);
/// The expressions that a first attempt may evaluate, and for each that the function has besides.
pub(crate) const QUICK_FUEL: (u64, u64) = (300_000, 200);
/// The expressions that a thorough attempt may evaluate.
pub(crate) const THOROUGH_FUEL: u64 = 16_000;
/// What a call counts for in expressions: itself, each object that it passes, and a new context.
pub(crate) const CALL_FUEL: (u64, u64, u64) = (10, 6, 100);
/// Larger functions get no thorough attempt.
pub(crate) const MOST_NODES_FOR_THOROUGH: usize = 400;
/// How many of its latest choices keep a path apart from the others, in each thorough attempt.
/// The second attempt is made only if the first runs out of fuel.
pub(crate) const HISTORY_LENGTHS: [u32; 2] = [2, 0];
/// How many ways of making one condition true a thorough attempt keeps apart.
pub(crate) const MOST_ALTERNATIVES: usize = 4;
/// How deep `and` and `or` nest to the right before their operands stop refining each other.
pub(crate) const DEEPEST_SPLIT: u32 = 5;

/// The widenings at a loop head that join what is no counter.
pub(crate) const PATIENCE: u32 = 6;
/// The same for integers in the heap, where some of them may be counters.
pub(crate) const PATIENCE_WITH_GROWING_HEAP: u32 = 2;
/// The widenings in one chain after which the full domain ignores its own thresholds.
pub(crate) const ROUNDS_WITH_THRESHOLDS: u32 = 14;
/// The widenings in one chain in which an integer in the heap can gain offsets from anchors.
pub(crate) const ROUNDS_WITH_NEW_OFFSETS: u32 = 6;
/// The most constants of a function that serve as thresholds for the heap and for arguments.
pub(crate) const MOST_CONSTANTS: usize = 24;

/// Registers for the intermediate results of one statement.
pub(crate) const TEMPORARIES: u32 = 16;
/// Registers for the loads and products that are remembered at one time.
pub(crate) const MEMOS: usize = 12;
/// How many nodes a load is remembered for without being used again.
pub(crate) const MEMO_SPAN: usize = 40;
/// The parameters, and again the variables, that values in the heap are measured against.
pub(crate) const MOST_ANCHORS: usize = 6;
/// The anchors that a caller passes along with the arguments.
pub(crate) const EXTRA_ANCHORS: usize = 2;
/// The longest array literal whose elements are kept apart.
pub(crate) const MOST_ELEMENTS_APART: usize = 8;

/// The arguments of one call that are related to each other.
pub(crate) const MOST_RELATED_ARGUMENTS: usize = 10;
/// The objects that a call passes in, or hands back, without merging any.
pub(crate) const MOST_OBJECTS: u32 = 30;
/// The same, besides the arguments themselves, for a function that is popular or recursive.
pub(crate) const FEW_OBJECTS: u32 = 5;
/// A function is popular when its call paths times its nodes exceed this.
pub(crate) const CONTEXT_BUDGET: u64 = 4_000;
/// How many call paths a call counts for in each loop around it.
pub(crate) const LOOP_WEIGHT: u64 = 6;
/// The expressions that one context may spend on the contexts of one callee before it rounds the
/// arguments. After twice as many, only their signs are left.
pub(crate) const FUEL_FOR_ONE_CALLEE: u64 = 60_000;
/// The expressions that a recursive component may take for each member before it stops being
/// thorough and stops trying constants.
pub(crate) const FUEL_FOR_ONE_MEMBER: u64 = 20_000;
/// The widenings of a recursive function's argument, and of its result, that try its constants.
pub(crate) const RECURSION_ROUNDS_WITH_CONSTANTS: (u32, u32) = (10, 3);
/// How many times the argument and the result of a recursive function grow before widening.
pub(crate) const RECURSION_DELAY: u32 = 1;

/// The contexts that no longer serve but stay cached, beyond as many as do serve. They make
/// undoing an edit cheap.
pub(crate) const SPARE_CONTEXTS: usize = 256;
/// Fewer functions than this are not worth starting threads for.
pub(crate) const FUNCTIONS_WORTH_THREADS: usize = 64;
