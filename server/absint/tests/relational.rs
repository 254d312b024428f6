//! Octagons and polyhedra against brute force: they must say all that they can, and not only the
//! truth.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tip_absint::{
    Domain, Int, Interval, Lattice, Linear, Narrowing, Numbers, Numeric, Scalar, Thresholds, Var,
    Widener, Widening, work,
};

/// Far apart, so that nothing can depend on the numbers being small.
const VARS: [Var; 4] = [Var(0), Var(7), Var(70_000), Var(u32::MAX)];

type Point = [Int; 4];
type Direction = [i64; 4];

fn form(direction: Direction, constant: Int) -> Linear {
    Linear::sum(VARS.into_iter().zip(direction)).with_offset(Interval::constant(constant))
}

fn dot(direction: Direction, point: &Point) -> Int {
    direction.iter().zip(point).map(|(&k, x)| Int::from(k) * x).sum()
}

/// Every vector with entries from `-reach` to `reach`.
fn grid(reach: i64) -> impl Iterator<Item = Direction> {
    let side = 2 * reach + 1;
    (0..side.pow(4)).map(move |n| [0, 1, 2, 3].map(|place| n / side.pow(place) % side - reach))
}

fn octagonal() -> Vec<Direction> {
    grid(1).filter(|it| (1..=2).contains(&it.iter().filter(|&&k| k != 0).count())).collect()
}

fn span(direction: Direction, points: &[Point]) -> Option<Interval> {
    points.iter().map(|point| Interval::constant(dot(direction, point))).reduce(|a, b| a.join(&b))
}

fn values(numbers: &Numbers, direction: Direction) -> Option<Interval> {
    numbers.evaluate(&form(direction, 0)).map(Scalar::interval)
}

fn boxed(domain: Domain, bounds: impl IntoIterator<Item = (Var, Int, Int)>) -> Numbers {
    let mut numbers = Numbers::top(domain);
    for (var, lo, hi) in bounds {
        numbers.assign(var, &Linear::unknown(), Interval::new(lo, hi).unwrap().into()).unwrap();
    }
    numbers
}

fn hull<'a>(domain: Domain, points: impl IntoIterator<Item = &'a Point>) -> Numbers {
    let single = |point: &Point| boxed(domain, (0..4).map(|i| (VARS[i], point[i], point[i])));
    points.into_iter().map(single).reduce(|all, one| all.join(&one)).unwrap()
}

fn assume(numbers: &mut Numbers, form: &Linear) -> Option<()> {
    numbers.restrict(form, Interval::NATURAL.into())
}

fn assign(numbers: &mut Numbers, var: Var, form: &Linear) {
    numbers.assign(var, form, Scalar::TOP).unwrap();
}

fn points(most: usize) -> impl Strategy<Value = Vec<Point>> {
    prop::collection::vec(prop::array::uniform4(-3..=3 as Int), 1..=most)
}

/// Points that span at most three dimensions, where small hulls are within the budget.
fn points_in_space(most: usize) -> impl Strategy<Value = Vec<Point>> {
    points(most).prop_map(|all| all.into_iter().map(|[x, y, z, _]| [x, y, z, x - z + 1]).collect())
}

fn directions() -> impl Strategy<Value = Direction> {
    prop::array::uniform4(prop::sample::select(vec![0, 0, 0, 1, 1, -1, -1, 2, -3]))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_join_of_polyhedra_is_the_convex_hull(left in points_in_space(3), right in points_in_space(3)) {
        let all = [&left[..], &right].concat();
        let joined = hull(Domain::Polyhedra, &left).join(&hull(Domain::Polyhedra, &right));
        prop_assert!(!joined.has_dropped_constraints());
        for direction in grid(2) {
            prop_assert_eq!(values(&joined, direction), span(direction, &all));
        }
        // The same set is the same element, however it was made.
        let other_way = hull(Domain::Polyhedra, all.iter().rev());
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        prop_assert_eq!(hasher.hash_one(&joined), hasher.hash_one(&other_way));
        prop_assert_eq!(joined, other_way);
    }

    #[test]
    fn a_question_costs_the_same_however_often_it_was_asked(points in points(6), probe in directions()) {
        for domain in [Domain::Polyhedra, Domain::Octagon, Domain::Zone, Domain::Full] {
            let numbers = hull(domain, &points);
            let cost = || {
                let before = work::done();
                let answers = (VARS.map(|var| numbers.range(var)), values(&numbers, probe), numbers.facts());
                (work::done() - before, answers)
            };
            let cold = cost();
            prop_assert_eq!(cost(), cold, "{:?}", domain);
        }
    }

    #[test]
    fn a_larger_hull_keeps_the_ranges_and_is_exact_unless_it_says_so(points in points(9)) {
        let joined = hull(Domain::Polyhedra, &points);
        for direction in grid(1) {
            let (found, exact) = (values(&joined, direction), span(direction, &points));
            let is_range = direction.iter().filter(|&&k| k != 0).count() == 1;
            prop_assert!(found == exact || (exact.leq(&found) && joined.has_dropped_constraints() && !is_range));
        }
    }

    #[test]
    fn assigning_and_forgetting_are_exact_on_polyhedra(
        mut points in points_in_space(5), target in 0..4_usize, direction in directions(), forgotten in 0..4_usize,
    ) {
        let mut numbers = hull(Domain::Polyhedra, &points);
        assign(&mut numbers, VARS[target], &form(direction, 1));
        numbers.forget(VARS[forgotten]);
        points.iter_mut().for_each(|point| point[target] = dot(direction, point) + 1);
        for probe in grid(1) {
            let expected = if probe[forgotten] == 0 { span(probe, &points) } else { Some(Interval::TOP) };
            prop_assert_eq!(values(&numbers, probe), expected);
        }
    }

    #[test]
    fn guards_leave_a_polyhedron_exactly_the_points_that_pass(
        guards in prop::collection::vec((directions(), -2..=4 as Int), 1..7),
    ) {
        let cube = boxed(Domain::Polyhedra, VARS.map(|var| (var, -2, 2)));
        let numbers = guards.iter().try_fold(cube, |mut numbers, &(direction, constant)| {
            assume(&mut numbers, &form(direction, constant)).map(|()| numbers)
        });
        for point in grid(2).map(|point| point.map(Int::from)) {
            let passes = guards.iter().all(|&(direction, constant)| dot(direction, &point) + constant >= 0);
            prop_assert_eq!(Some(hull(Domain::Polyhedra, [&point])).leq(&numbers), passes);
        }
    }

    #[test]
    fn every_bound_of_an_octagon_is_that_of_an_integer_point(
        guards in prop::collection::vec((prop::sample::select(octagonal()), -2..=3 as Int), 1..8),
        (target, source, sign) in (0..4_usize, 0..4_usize, prop::sample::select(vec![1, -1])),
        others in points(3),
    ) {
        let mut points: Vec<Point> = grid(2).map(|point| point.map(Int::from)).collect();
        let mut numbers = boxed(Domain::Octagon, VARS.map(|var| (var, -2, 2)));
        let is_tight = |numbers: &Numbers, points: &[Point]| {
            octagonal().into_iter().all(|probe| values(numbers, probe) == span(probe, points))
        };
        for (direction, constant) in guards {
            points.retain(|point| dot(direction, point) + constant >= 0);
            prop_assert_eq!(assume(&mut numbers, &form(direction, constant)).is_none(), points.is_empty());
            if points.is_empty() {
                return Ok(());
            }
            prop_assert!(is_tight(&numbers, &points));
        }
        assign(&mut numbers, VARS[target], &Linear::from(VARS[source]).scale(sign).plus(&form([0; 4], 2)));
        points.iter_mut().for_each(|point| point[target] = sign * point[source] + 2);
        prop_assert!(is_tight(&numbers, &points));
        points.extend(&others);
        let joined = numbers.join(&hull(Domain::Octagon, &others));
        prop_assert!(is_tight(&joined, &points));
        prop_assert_eq!(joined, hull(Domain::Octagon, &others).join(&numbers));
    }

    #[test]
    fn widening_covers_its_operands_and_ends(start in points(3), steps in prop::array::uniform4(directions())) {
        let thresholds = &Thresholds::uniform(vec![-1, 0, 5, 40]);
        for domain in [Domain::Octagon, Domain::Polyhedra] {
            for operator in [Widening::Classic, Widening::Thresholds, Widening::Simple] {
                let mut head = hull(domain, &start);
                let image = |point: &Point| {
                    (0..4).fold(*point, |mut point, i| {
                        point[i] = dot(steps[i], &point) + 1;
                        point
                    })
                };
                let images: Vec<Point> = start.iter().map(image).collect();
                for round in 0.. {
                    let mut next = head.clone();
                    (0..4).for_each(|i| assign(&mut next, VARS[i], &form(steps[i], 1)));
                    if next.leq(&head) {
                        break;
                    }
                    let widened = head.widen(&next, Widener { operator, thresholds, round });
                    prop_assert!(head.leq(&widened) && next.leq(&widened) && round < 30);
                    for narrowing in [Narrowing::Classic, Narrowing::Bounded(3)] {
                        let narrowed = widened.narrow(&next, narrowing);
                        prop_assert!(images.iter().all(|image| hull(domain, [image]).leq(&narrowed)));
                    }
                    head = widened;
                }
            }
        }
    }
}

/// The example in Halbwachs's thesis: the result does not depend on how the segment is written.
#[test]
fn the_standard_widening_keeps_a_constraint_that_stands_in_for_an_old_one() {
    let old = hull(Domain::Polyhedra, &[[0, 0, 0, 0], [0, 1, 0, 0]]);
    let new = hull(Domain::Polyhedra, &[[0, 0, 0, 0], [0, 1, 0, 0], [1, 1, 0, 0], [1, 2, 0, 0]]);
    let thresholds = &Thresholds::default();
    let widened = old.widen(&new, Widener { operator: Widening::Classic, thresholds, round: 0 });
    assert_eq!(values(&widened, [1, 0, 0, 0]), Some(Interval::NATURAL));
    assert_eq!(values(&widened, [-1, 1, 0, 0]), Some(Interval::BOOLEAN));
}

#[test]
fn a_polyhedron_is_tightened_to_its_integers() {
    let mut numbers = Numbers::top(Domain::Polyhedra);
    assume(&mut numbers, &form([-2, -2, 0, 0], 7)).unwrap();
    assert_eq!(numbers.relations(), [form([1, 1, 0, 0], 0).with_offset(Interval::at_least(-3))]);
    assert_eq!(numbers.facts(), numbers.relations());
    assert_eq!(numbers.related(), VARS[..2]);
    assert_eq!(numbers.restrict(&form([0, 0, 2, -4], 0), Scalar::constant(1)), None);
}

#[test]
fn polyhedra_compute_beyond_a_machine_word() {
    let (half, k) = (1 << 63, 1 << 20);
    let mut numbers = boxed(Domain::Polyhedra, VARS.map(|var| (var, 0, half)));
    assume(&mut numbers, &form([1, -k, 0, 0], 0)).unwrap();
    assume(&mut numbers, &form([0, 1, -k, 0], 0)).unwrap();
    assume(&mut numbers, &form([0, 0, 1, -k], 0)).unwrap();
    assert_eq!(numbers.range(VARS[3]).interval(), Interval::new(0, 8).unwrap());
    assert!(!numbers.has_dropped_constraints());
}

#[test]
fn a_detached_variable_keeps_its_range_and_stays_out_of_joins() {
    for domain in [Domain::Octagon, Domain::Polyhedra] {
        let mut line = hull(domain, &[[0, 0, 0, 0], [5, 5, 5, 0]]);
        line.detach(VARS[1]);
        let joined = line.join(&hull(domain, [&[9, 9, 9, 0]]));
        assert_eq!(joined.related(), [VARS[0], VARS[2]]);
        assert_eq!(values(&joined, [0, 1, 0, 0]), Interval::new(0, 9));
        assert_eq!(values(&joined, [1, 0, -1, 0]), Some(Interval::ZERO));
    }
}

#[test]
fn past_the_budget_relations_are_dropped_and_ranges_are_not() {
    for domain in [Domain::Octagon, Domain::Polyhedra] {
        let corner = |shift: Int| {
            boxed(domain, (0..200).map(|i| (Var(i), shift * Int::from(i % 7 + 1), shift * 9 + 1)))
        };
        let joined = corner(0).join(&corner(1));
        assert!(joined.has_dropped_constraints());
        assert!(corner(0).leq(&joined) && corner(1).leq(&joined));
        assert!((0..200).all(|i| joined.range(Var(i)).interval() == Interval::new(0, 10).unwrap()));

        let mut chain = boxed(domain, [(Var(0), 0, 1)]);
        for i in 1..200 {
            assign(&mut chain, Var(i), &Linear::from(Var(i - 1)).with_offset(Interval::BOOLEAN));
        }
        assert!(chain.has_dropped_constraints());
        let is_exact =
            |i: u32| Some(chain.range(Var(i)).interval()) == Interval::new(0, (i + 1).into());
        assert!((0..200).all(is_exact));
    }
}
