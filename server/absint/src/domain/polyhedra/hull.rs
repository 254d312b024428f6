//! The convex hull as a projection, after Benoy, King and Mesnard, "Computing convex hulls with a
//! linear solver".
//!
//! The hull of P and Q is the union, for each weight w from 0 to 1, of the *blend* (1 - w)P + wQ.
//! The blend of a product is the product of the blends. So each cluster of variables is blended on
//! its own, and the clusters meet only when w is projected away.

use super::Polyhedron;
use super::budget::{
    MOST_COMPLEXITY_FOR_A_HULL, MOST_DIMENSIONS_FOR_A_HULL, MOST_ROWS_FOR_A_HULL, MOST_VARIABLES,
    Room,
};
use super::integer::Integer;
use super::row::{Axis, Row};
use super::system::{Origin, System, simplest_first, sums_without};
use crate::{Interval, Lattice, Var};

const WEIGHT: Axis = Axis::HELPER;

impl Polyhedron {
    pub(super) fn hull(&self, other: &Self) -> Self {
        let is_cut = self.is_cut || other.is_cut;
        for (smaller, larger) in [(other, self), (self, other)] {
            if smaller.leq(larger) {
                return Self { is_cut, ..larger.clone() };
            }
        }
        let (mut left, mut right) = (self.clone(), other.clone());
        let clusters = separate(&mut left, &mut right);
        let mut hull = Self { is_cut: left.is_cut || right.is_cut, ..left.clone() };
        let mut together: Vec<&[Var]> = Vec::new();
        let mut count = 0;
        for cluster in &clusters {
            if count + cluster.len() <= MOST_VARIABLES {
                count += cluster.len();
                together.push(cluster);
            } else {
                hull.is_cut = true;
                hull.set_to_hull(&left, &right, &[cluster]);
            }
        }
        hull.set_to_hull(&left, &right, &together);
        hull
    }

    /// Replaces what is known of some clusters by the hull of what two polyhedra say of them.
    fn set_to_hull(&mut self, left: &Self, right: &Self, clusters: &[&[Var]]) {
        let mut vars = clusters.concat();
        vars.sort_unstable();
        let range = |var: Var| left.bounds(var).join(&right.bounds(var));
        let mut exactly = || {
            let mut system = System::default();
            for cluster in clusters {
                let blend = blend(left, right, cluster)?;
                blend.equalities.into_iter().try_for_each(|row| system.add_equality(row))?;
                blend.inequalities.into_iter().for_each(|row| system.add_inequality(row));
                system.is_cut |= blend.is_cut;
            }
            eliminate_weight(&mut system);
            system.tidy(Origin::Hull, &vars, &range)?;
            self.replace(&vars, system)
        };
        if vars.len() < 2 || exactly().is_none() {
            self.set_to_box(&vars, range);
        }
    }

    /// Replaces what is known of some variables, which make up whole blocks, by bounds alone.
    pub(super) fn set_to_box(&mut self, vars: &[Var], range: impl Fn(Var) -> Interval) {
        self.replace(vars, System::default());
        vars.iter().for_each(|&var| self.parts.alone.values.set(var, range(var)));
    }
}

/// Makes two polyhedra agree on the variables that their hull relates to nothing, and gives the
/// clusters in which they still differ. None is too large for a block.
fn separate(left: &mut Polyhedron, right: &mut Polyhedron) -> Vec<Vec<Var>> {
    let set_aside = |left: &mut Polyhedron, right: &mut Polyhedron, var: Var| {
        let is_free = left.parts.is_free(var) || right.parts.is_free(var);
        let bounds =
            if is_free { Interval::TOP } else { left.bounds(var).join(&right.bounds(var)) };
        for side in [left, right] {
            side.project_out(var, Origin::Selection);
            side.parts.alone.values.set(var, bounds);
        }
    };
    for var in left.parts.differing(&right.parts) {
        if [&*left, &*right].iter().any(|it| it.parts.is_free(var) || it.parts.is_detached(var)) {
            set_aside(left, right, var);
        }
    }
    let clusters = left.parts.clusters(&right.parts);
    let excess: Vec<Var> =
        clusters.iter().flat_map(|cluster| cluster.iter().copied().skip(MOST_VARIABLES)).collect();
    if excess.is_empty() {
        return clusters;
    }
    left.is_cut = true;
    excess.into_iter().for_each(|var| set_aside(left, right, var));
    left.parts.clusters(&right.parts)
}

/// Constraints on the variables of a cluster and the weight, for weights from 0 to 1.
fn blend(left: &Polyhedron, right: &Polyhedron, cluster: &[Var]) -> Option<System> {
    let (own, other) = (left.system_of(cluster), right.system_of(cluster));
    // A point x of the blend is (x - y) + y, with x - y in (1 - w)P and its twin y in wQ.
    let scaled = |row: &Row| {
        let weight = (!row.constant.is_zero()).then(|| (WEIGHT, row.constant.clone()));
        Row::sum(weight.into_iter().chain(row.terms.iter().map(|(x, k)| (x.twin(), k.clone()))))
    };
    let rest = |row: &Row| row.combine(&Integer::ONE, &scaled(row), &Integer::Small(-1));
    let mut system = System::default();
    let equalities = other.equalities.iter().map(scaled).chain(own.equalities.iter().map(rest));
    equalities.into_iter().try_for_each(|row| system.add_equality(row))?;
    let inequalities =
        other.inequalities.iter().map(scaled).chain(own.inequalities.iter().map(rest));
    inequalities.for_each(|row| system.add_inequality(row));
    let mut twins: Vec<Axis> = cluster.iter().map(|&var| Axis::from(var).twin()).collect();
    twins.retain(|&twin| !system.eliminate_by_equality(twin));

    if twins.len() > MOST_DIMENSIONS_FOR_A_HULL || project(&mut system, twins).is_none() {
        let equalities = own.equalities.iter().chain(&other.equalities).cloned();
        let sides = equalities.chain(cluster.iter().map(|&var| Row::of(var)));
        let sides = sides.flat_map(|row| [row.negated(), row]);
        let directions = sides.chain(own.inequalities).chain(other.inequalities).collect();
        system.inequalities.clear();
        // The projection may have turned up an equality before it gave up.
        cluster.iter().for_each(|&var| system.eliminate(Axis::from(var).twin()));
        system.is_cut = true;
        for direction in simplest_first(directions) {
            support(left, right, direction).into_iter().for_each(|row| system.add_inequality(row));
        }
    }
    Some(system)
}

/// Eliminates the twins, the cheapest first, or gives `None` when that costs too much.
fn project(system: &mut System, mut twins: Vec<Axis>) -> Option<()> {
    let mut allowance = MOST_ROWS_FOR_A_HULL;
    let mut usual_size = system.inequalities.len() + 4;
    while !twins.is_empty() {
        let count = |twin: Axis, sign| {
            system.inequalities.iter().filter(|row| row.sign(twin) == sign).count().cast_signed()
        };
        let growth = |twin: Axis| (count(twin, 1) - 1) * (count(twin, -1) - 1);
        let (growth, index) = twins.iter().map(|&twin| growth(twin)).zip(0..).min()?;
        if growth > allowance.cast_signed() {
            return None;
        }
        system.eliminate(twins.swap_remove(index));
        if system.inequalities.len() > usual_size && !twins.is_empty() {
            if system.inequalities.iter().any(|row| row.complexity() > MOST_COMPLEXITY_FOR_A_HULL) {
                return None;
            }
            allowance = allowance.checked_sub(system.inequalities.len())?;
            system.confine(Row::of(WEIGHT), Interval::BOOLEAN)?;
            system.minimize_within(Origin::Selection, Room::unlimited)?;
            usual_size = usual_size.max(system.inequalities.len() + 4);
        }
    }
    Some(())
}

/// The bound of the blend in one direction: the blend of the two bounds. With the directions of
/// both polyhedra, this gives the inversion join of Sankaranarayanan, Colón, Sipma and Manna,
/// "Efficient strongly relational polyhedral analysis".
fn support(left: &Polyhedron, right: &Polyhedron, direction: Row) -> Option<Row> {
    let (own, other) = (left.minimum(&direction)?.exact, right.minimum(&direction)?.exact);
    let (at_0, at_1) = (&own.numerator * &other.denominator, &other.numerator * &own.denominator);
    let bound = Row { terms: [(WEIGHT, &at_1 - &at_0)].into_iter().collect(), constant: at_0 };
    Some(direction.combine(&(&own.denominator * &other.denominator), &bound, &Integer::Small(-1)))
}

/// Projects the weight away. What an inequality says for every weight comes before what two say
/// together, since the first is a fact of both polyhedra, and the second often an accident.
fn eliminate_weight(system: &mut System) {
    system.is_untidy = true;
    let limits: Vec<Row> = Row::of(WEIGHT).within(Interval::BOOLEAN).collect();
    if system.equalities.iter().any(|row| row.sign(WEIGHT) != 0) {
        limits.into_iter().for_each(|row| system.add_inequality(row));
        system.eliminate(WEIGHT);
        return;
    }
    let [lower, upper] = system.take_bounds_on(WEIGHT).map(simplest_first);
    system.inequalities.extend(sums_without(WEIGHT, &limits[..1], &upper));
    system.inequalities.extend(sums_without(WEIGHT, &lower, &limits[1..]));
    system.extras = sums_without(WEIGHT, &lower, &upper);
}
