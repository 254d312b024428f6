//! How much a state holds before it folds, evicts or joins. Past any capacity a result is coarser,
//! but still sound.

/// Which capacities are in force. Tests choose small ones, so that what happens to a large program
/// happens to a small one too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Room {
    /// Those of the product.
    #[default]
    Usual,
    /// Two or three of each thing.
    Small,
    /// The least that the memory model can work with.
    Least,
}

pub(crate) struct Capacities {
    /// The objects that a heap gains, beyond doubling, before similar ones are folded.
    pub(crate) new_objects: usize,
    /// The objects of an input that stay apart.
    pub(crate) input_objects: usize,
    /// The same for a callee with many contexts.
    pub(crate) crowded_input_objects: usize,
    /// The new objects of an exit that stay apart.
    pub(crate) exit_objects: usize,
    /// The same for a recursive function.
    pub(crate) recursive_exit_objects: usize,
    /// The summaries for the objects beyond those, each for one sort of object. It is at least 1.
    pub(crate) extra_summaries: usize,
    /// The targets of one value that stay apart when objects are grouped.
    pub(crate) targets: usize,

    /// The segments of an array literal. It is at least 1.
    pub(crate) literal_segments: usize,
    /// A write at a constant index below this gets a segment of its own.
    pub(crate) constant_positions: usize,
    /// When a cell has more segments than this from other writes, the next joins the last.
    pub(crate) written_segments: usize,
    /// The segments from such writes that stay apart in an input, besides the first.
    pub(crate) input_segments: usize,
    /// The relations of one segment.
    pub(crate) relations: usize,
    /// How many of those may be other than a bound on a difference.
    pub(crate) sums: usize,
    /// The variables of a rounded input whose differences are kept.
    pub(crate) rounded_variables: usize,

    /// The loads and lengths that are remembered from one statement to the next.
    pub(crate) loads: usize,
    /// The products that are. It is below [`PRODUCT_VARIABLES`], to leave some for a statement.
    pub(crate) products: usize,
    /// The ghosts at which a statement stops making loads.
    pub(crate) ghosts_in_a_statement: usize,

    /// The states on one edge that stay apart. It is from 1 to [`MOST_ALTERNATIVES`].
    pub(crate) alternatives: usize,
    /// The results of a conditional expression that stay apart.
    pub(crate) conditional_results: usize,
    /// The results of a call that stay apart, over all the functions that it can call.
    pub(crate) call_results: usize,
}

/// The variables that are set aside for products.
pub(super) const PRODUCT_VARIABLES: u32 = 8;
/// The most states on one edge, with any room.
pub(crate) const MOST_ALTERNATIVES: usize = USUAL.alternatives;
/// The names that are set aside for the objects of an input.
pub(crate) const INPUT_NAMES: u32 = 48;

const _: () = assert!(USUAL.input_objects + USUAL.extra_summaries < INPUT_NAMES as usize);

const USUAL: Capacities = Capacities {
    new_objects: 24,
    input_objects: 24,
    crowded_input_objects: 12,
    exit_objects: 24,
    recursive_exit_objects: 6,
    extra_summaries: 4,
    targets: 4,
    literal_segments: 64,
    constant_positions: 64,
    written_segments: 4,
    input_segments: 4,
    relations: 14,
    sums: 3,
    rounded_variables: 8,
    loads: 8,
    products: 6,
    ghosts_in_a_statement: 24,
    alternatives: 4,
    conditional_results: 4,
    call_results: 8,
};

const SMALL: Capacities = Capacities {
    new_objects: 2,
    input_objects: 3,
    crowded_input_objects: 2,
    exit_objects: 2,
    recursive_exit_objects: 1,
    extra_summaries: 2,
    targets: 2,
    literal_segments: 2,
    constant_positions: 2,
    written_segments: 2,
    input_segments: 1,
    relations: 4,
    sums: 1,
    rounded_variables: 3,
    loads: 2,
    products: 2,
    ghosts_in_a_statement: 5,
    alternatives: 2,
    conditional_results: 2,
    call_results: 2,
};

const LEAST: Capacities = Capacities {
    new_objects: 0,
    input_objects: 1,
    crowded_input_objects: 0,
    exit_objects: 0,
    recursive_exit_objects: 0,
    extra_summaries: 1,
    targets: 1,
    literal_segments: 1,
    constant_positions: 0,
    written_segments: 0,
    input_segments: 0,
    relations: 2,
    sums: 0,
    rounded_variables: 0,
    loads: 1,
    products: 1,
    ghosts_in_a_statement: 2,
    alternatives: 1,
    conditional_results: 1,
    call_results: 1,
};

impl Room {
    pub(crate) fn capacities(self) -> &'static Capacities {
        match self {
            Self::Usual => &USUAL,
            Self::Small => &SMALL,
            Self::Least => &LEAST,
        }
    }
}
