//! Where a widened bound goes. The three operators are those of Cousot and Cousot (classic),
//! of Padhye and Aldrich (thresholds) and of Møller and Schwartzbach (simple).

use crate::value::INFINITY;
use crate::{BitSet, Int, Var, Widening};

/// An entry of `particular`.
type Entry = (Var, Option<Var>, Int);

/// The key in `particular` of the constants that [`Thresholds::indexed`] gives to everything. It
/// sorts last, and no threshold for the difference of a variable and itself is of any other use.
const EVERYTHING: (Var, Option<Var>) = (Var(u32::MAX), Some(Var(u32::MAX)));

/// How many constants [`Thresholds::indexed`] leaves in the lists that are read from end to end.
const MOST_SCANNED: usize = 32;

/// The bounds worth trying before infinity.
#[derive(Clone, Debug, Default)]
pub struct Thresholds {
    /// For the bounds of every variable.
    pub variables: Vec<Int>,
    /// For the bounds of a value that is no variable.
    pub values: Vec<Int>,
    /// For the upper bound of every difference.
    pub differences: Vec<Int>,
    /// In order: `(x, None, c)` for either bound of `x`, and `(x, Some(y), c)` for `x - y ≤ c`.
    pub particular: Vec<(Var, Option<Var>, Int)>,
    /// For how many rounds a bound is joined and not widened, unless it is that of a counter.
    /// Most values settle once the counters that they are computed from have.
    pub patience: u32,
    /// The same for a value that is no variable.
    pub patience_with_values: u32,
    /// The variables that feed on themselves, and so would not settle.
    pub counters: BitSet,
}

impl Thresholds {
    /// The same thresholds for everything, as in the textbooks.
    pub fn uniform(constants: Vec<Int>) -> Self {
        Self {
            differences: constants.iter().flat_map(|&constant| [constant, -constant]).collect(),
            values: constants.clone(),
            variables: constants,
            ..Self::default()
        }
    }

    /// Thresholds that widen as [`Thresholds::uniform`] does, and in logarithmic time. The lists
    /// that serve everything may be in any order, so each widening reads them whole. All but the
    /// first few constants therefore go to the end of `particular`, which is in order.
    pub fn indexed(mut constants: Vec<Int>) -> Self {
        let mut rest = constants.split_off(constants.len().min(MOST_SCANNED));
        rest.sort_unstable();
        let particular = rest.into_iter().map(|it| (EVERYTHING.0, EVERYTHING.1, it)).collect();
        Self { particular, ..Self::uniform(constants) }
    }

    /// `particular` in two parts: the entries for one subject each, and those for everything.
    fn own_and_indexed(&self) -> (&[Entry], &[Entry]) {
        self.particular.split_at(self.particular.partition_point(|&(x, y, _)| (x, y) < EVERYTHING))
    }

    /// The least indexed constant that is at least `bound` once it is multiplied by `sign`, and
    /// multiplied so.
    fn indexed_from(&self, bound: Int, sign: Int) -> Option<Int> {
        let (_, indexed) = self.own_and_indexed();
        if sign > 0 {
            indexed.get(indexed.partition_point(|entry| entry.2 < bound)).map(|entry| entry.2)
        } else {
            let count = indexed.partition_point(|entry| -entry.2 >= bound);
            indexed[..count].last().map(|entry| -entry.2)
        }
    }

    /// The pairs `(x, y)` for which `x - y` has thresholds of its own, some perhaps twice.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Var, Var)> {
        self.own_and_indexed().0.iter().filter_map(|&(x, y, _)| Some((x, y?)))
    }

    /// The variables `y` for which `x - y` has thresholds of its own.
    pub(crate) fn partners(&self, x: Var) -> impl Iterator<Item = Var> {
        let start = self.particular.partition_point(|entry| entry.0 < x);
        self.particular[start..]
            .iter()
            .take_while(move |entry| entry.0 == x)
            .filter_map(|entry| entry.1)
    }
}

/// One application of a widening operator to a whole state.
#[derive(Clone, Copy, Debug)]
pub struct Widener<'a> {
    /// The operator.
    pub operator: Widening,
    /// Its thresholds.
    pub thresholds: &'a Thresholds,
    /// How many widenings came before this one in the same chain.
    pub round: u32,
}

impl<'a> Widener<'a> {
    /// The ladder for a value that is no variable.
    pub fn for_value(self) -> Ladder<'a> {
        Ladder { widener: self, shared: &self.thresholds.values, subject: None, is_mirrored: false }
    }

    /// The ladder for the bounds of `x`.
    pub fn for_variable(self, x: Var) -> Ladder<'a> {
        let subject = Some((x, None));
        Ladder { widener: self, shared: &self.thresholds.variables, subject, is_mirrored: false }
    }

    /// The ladder for the upper bound of `x - y`, or of any difference.
    pub fn for_difference(self, pair: Option<(Var, Var)>) -> Ladder<'a> {
        let subject = pair.map(|(x, y)| (x, Some(y)));
        Ladder { widener: self, shared: &self.thresholds.differences, subject, is_mirrored: true }
    }
}

/// The rungs that the bounds of one quantity climb.
#[derive(Clone, Copy, Debug)]
pub struct Ladder<'a> {
    widener: Widener<'a>,
    shared: &'a [Int],
    subject: Option<(Var, Option<Var>)>,
    /// Whether the negation of an indexed constant is a rung too.
    is_mirrored: bool,
}

impl Ladder<'_> {
    /// The widening of an upper bound that was `old` and is now `new`.
    pub fn raise(self, old: Int, new: Int) -> Int {
        self.climb(old, new, 1)
    }

    /// The widening of a lower bound that was `old` and is now `new`.
    pub fn lower(self, old: Int, new: Int) -> Int {
        -self.climb(-old, -new, -1)
    }

    /// Widens an upper bound, with every threshold multiplied by `direction`.
    fn climb(self, old: Int, new: Int, direction: Int) -> Int {
        match self.widener.operator {
            Widening::Simple => self.rung_from(old.max(new), direction),
            _ if new <= old => old,
            Widening::Thresholds if self.is_patient() => new,
            Widening::Thresholds => self.rung_from(new, direction),
            Widening::Classic => INFINITY,
            Widening::None => new,
        }
    }

    fn is_patient(self) -> bool {
        let Widener { thresholds, round, .. } = self.widener;
        let is_counter = |var: Var| thresholds.counters.contains(var.0 as usize);
        self.subject.map_or(round < thresholds.patience_with_values, |(x, y)| {
            round < thresholds.patience && !is_counter(x) && !y.is_some_and(is_counter)
        })
    }

    fn rung_from(self, bound: Int, direction: Int) -> Int {
        let thresholds = self.widener.thresholds;
        let particular = &thresholds.particular;
        let start = particular.partition_point(|&(x, y, _)| Some((x, y)) < self.subject);
        let own = particular[start..].iter().take_while(|&&(x, y, _)| Some((x, y)) == self.subject);
        let rungs = self.shared.iter().copied().chain(own.map(|entry| entry.2));
        let above = rungs.map(|rung| rung * direction).filter(|&rung| rung >= bound);
        let indexed = thresholds.indexed_from(bound, direction);
        let mirrored =
            if self.is_mirrored { thresholds.indexed_from(bound, -direction) } else { None };
        above.chain(indexed).chain(mirrored).min().unwrap_or(INFINITY)
    }
}
