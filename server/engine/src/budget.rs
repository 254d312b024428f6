//! Every budget of the analysis. They count steps and never time, so that a result depends on the
//! text and the settings alone. Past any of them the result is coarser, but still sound.

/// The one unit of work. An expression costs one, and so does each thing that a step touches.
pub(crate) type Fuel = u64;

/// What a quick attempt at a function may take, and for each of its expressions besides.
pub(crate) const QUICK_ATTEMPT: (Fuel, Fuel) = (1_200_000, 200);
/// What the deep tier may spend on one context, with all that it calls. A caller may spend a
/// quarter of it on one callee before the arguments are rounded.
pub(crate) const DEEP_CONTEXT: Fuel = 1_600_000;
/// What the quick attempts of a file may take, and for each of its expressions besides. All its
/// attempts may take four times as much.
pub(crate) const FILE: (Fuel, Fuel) = (3_000_000, 500);
/// The deep work that is part of the first answer to an edit.
pub(crate) const KEYSTROKE: Fuel = 12_000;
/// The steps of the interpreter in executing `main` on all its inputs. Any other function has a
/// tenth of them.
pub(crate) const EXECUTION_STEPS: u64 = 3_000_000;

/// A function is popular, and has its arguments rounded, when its call paths times its nodes
/// exceed this.
pub(crate) const POPULARITY: u64 = 4_000;
/// The most expressions of a file in which the deep tier does more than settle doubts cheaply.
pub(crate) const DEEP_FILE: usize = 10_000;
/// The most nodes of a function in the deep tier, with its loops unrolled.
pub(crate) const DEEP_NODES: usize = 800;
/// The most turns of a loop that are unrolled, and the most partitions of its head.
pub(crate) const PARTITIONS: usize = 16;
/// The widenings in one chain that may wait for a value to settle, or find new relations. Twice as
/// many may stop at thresholds.
pub(crate) const PATIENCE: u32 = 6;
