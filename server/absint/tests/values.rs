//! Lattice laws, and every operator against brute force.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tip_absint::{
    Abstraction, Congruence, Int, Interval, Lattice, Narrowing, Scalar, Sign, Thresholds, Var,
    Widener, Widening,
};

const INFINITY: Int = Interval::INFINITY;
/// Finite bounds stay within ±9, so these are enough members of an infinite set.
const HORIZON: Int = 40;

fn intervals() -> impl Strategy<Value = Interval> {
    let bound = |infinity| prop_oneof![6 => -9..=9 as Int, 1 => Just(infinity)];
    (bound(-INFINITY), bound(INFINITY))
        .prop_map(|(a, b)| Interval::new(a.min(b), a.max(b)).unwrap())
}

fn scalars() -> impl Strategy<Value = Scalar> {
    (intervals(), 1..5 as Int, 0..5 as Int, any::<bool>()).prop_map(|(bounds, m, r, nonzero)| {
        let zero_or_not = if nonzero { Scalar::NONZERO } else { Scalar::TOP };
        let class = Scalar::from(Congruence::new(m, r));
        class.within(bounds).and_then(|s| s.meet(zero_or_not)).unwrap_or(bounds.into())
    })
}

/// Integers at and around the edges of what a bound can hold.
fn extremes() -> impl Strategy<Value = Int> {
    (prop::sample::select(vec![0, 31, 32, 59, 62, 63]), -2..=2 as Int, any::<bool>())
        .prop_map(|(power, near, negative)| ((1 << power) + near) * if negative { -1 } else { 1 })
}

fn members(scalar: Scalar) -> impl Iterator<Item = Int> + Clone {
    (-HORIZON..=HORIZON).filter(move |&value| scalar.contains(value))
}

type Operator<T> = (&'static str, fn(T, T) -> Option<T>, fn(Int, Int) -> Option<Int>);

macro_rules! operators {
    ($type:ty) => {{
        let operators: [Operator<$type>; 6] = [
            ("+", |a, b| Some(a + b), Int::checked_add),
            ("-", |a, b| Some(a - b), Int::checked_sub),
            ("*", |a, b| Some(a * b), Int::checked_mul),
            ("/", <$type>::divide, Int::checked_div),
            ("%", <$type>::remainder, Int::checked_rem),
            ("negate", |a, _| Some(-a), |a, _| Some(-a)),
        ];
        operators
    }};
}

fn check_laws<V: Abstraction + std::fmt::Debug>(scalars: [Scalar; 3]) {
    let [a, b, c] = scalars.map(V::covering);
    assert!(scalars[0].leq(&a.members()) && V::covering(a.members()) == a);
    assert!(a.leq(&a) && a.leq(&V::default()));
    assert_eq!(a.join(&a), a);
    assert_eq!(a.join(&b), b.join(&a));
    assert_eq!(a.join(&b).join(&c), a.join(&b.join(&c)));
    assert!(a.leq(&a.join(&b)));
    assert_eq!(a.leq(&b), a.join(&b) == b);
    assert_eq!(a.leq(&c) && b.leq(&c), a.join(&b).leq(&c));
    assert!(!a.leq(&b) || members(a.members()).all(|value| b.members().contains(value)));

    let thresholds = Thresholds::uniform(vec![-1, 0, 4]);
    for operator in [Widening::Classic, Widening::Thresholds, Widening::Simple, Widening::None] {
        let ladder = Widener { operator, thresholds: &thresholds, round: 0 }.for_value();
        assert!(a.join(&b).leq(&a.widen(b, ladder)));
    }
    for narrowing in [Narrowing::Repeat, Narrowing::Classic, Narrowing::Bounded(3)] {
        let narrowed = a.join(&b).narrow(b, narrowing);
        assert!(b.leq(&narrowed) && narrowed.leq(&a.join(&b)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn indexed_thresholds_widen_as_uniform_ones_do(
        constants in prop::collection::vec(-90..=60 as Int, 0..80), new in -95..=95 as Int,
    ) {
        let rungs = |thresholds: &Thresholds| {
            let widener = Widener { operator: Widening::Thresholds, thresholds, round: 0 };
            let (x, y) = (Var(0), Var(u32::MAX));
            let ladders = [
                widener.for_value(),
                widener.for_variable(y),
                widener.for_difference(None),
                widener.for_difference(Some((y, x))),
            ];
            ladders.map(|ladder| (ladder.lower(new + 1, new), ladder.raise(new - 1, new)))
        };
        let uniform = Thresholds::uniform(constants.clone());
        prop_assert_eq!(rungs(&Thresholds::indexed(constants)), rungs(&uniform));
    }

    #[test]
    fn every_lattice_obeys_the_laws(scalars in [scalars(), scalars(), scalars()]) {
        check_laws::<Sign>(scalars);
        check_laws::<Congruence>(scalars);
        check_laws::<Interval>(scalars);
        check_laws::<Scalar>(scalars);
    }

    #[test]
    fn interval_operators_are_exact(a in intervals(), b in intervals()) {
        for (name, abstractly, concretely) in operators!(Interval) {
            let hull = |horizon: Int| {
                let near = |i: Interval| i.lo().max(-horizon)..=i.hi().min(horizon);
                let results = near(a).flat_map(|x| near(b).filter_map(move |y| concretely(x, y)));
                results.map(Interval::constant).reduce(|all, one| all.join(&one))
            };
            // A bound that still moves with the horizon is infinite.
            let expected = hull(82).zip(hull(100)).and_then(|(near, far)| {
                let lo = if far.lo() < near.lo() { -INFINITY } else { far.lo() };
                Interval::new(lo, if far.hi() > near.hi() { INFINITY } else { far.hi() })
            });
            prop_assert_eq!(abstractly(a, b), expected, "{:?} {} {:?}", a, name, b);
        }
    }

    #[test]
    fn scalar_operators_cover_every_result(a in scalars(), b in scalars()) {
        for (name, abstractly, concretely) in operators!(Scalar) {
            let result = abstractly(a, b);
            for value in members(a).flat_map(|x| members(b).filter_map(move |y| concretely(x, y))) {
                prop_assert!(result.is_some_and(|r| r.contains(value)), "{} misses {}", name, value);
            }
        }
    }

    #[test]
    fn a_meet_is_the_intersection(a in scalars(), b in scalars()) {
        let both: Vec<_> = members(a).filter(|&value| b.contains(value)).collect();
        prop_assert_eq!(a.meet(b).into_iter().flat_map(members).collect::<Vec<_>>(), both);
    }

    #[test]
    fn large_bounds_round_outward([x, y, u, v] in [extremes(), extremes(), extremes(), extremes()]) {
        let pair = |a, b| Scalar::constant(a).join(&Scalar::constant(b));
        for (name, abstractly, concretely) in operators!(Scalar) {
            let Some(value) = concretely(x, y) else { continue };
            let result = abstractly(pair(x, u), pair(y, v)).unwrap();
            prop_assert!(result.congruence().contains(value), "{} misses {}", name, value);
            prop_assert!(Interval::constant(value).leq(&result.interval()), "{} misses {}", name, value);
            prop_assert!(result.meet(pair(value, u)).is_some());
        }
    }
}

#[test]
fn bounded_narrowing_stops_at_its_limit() {
    let mut current = Interval::NATURAL;
    let chain = (1..=6).map(|lo| {
        current = current.narrow(Interval::at_least(lo), Narrowing::Bounded(3));
        current.lo()
    });
    assert_eq!(chain.collect::<Vec<_>>(), [1, 2, 3, 3, 3, 3]);
}
