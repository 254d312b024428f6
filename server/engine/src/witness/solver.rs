//! Finds integers near 0 that satisfy linear constraints, by propagating bounds and splitting.
//!
//! The arithmetic is exact, so an answer is a solution. The work is bounded, so no answer does not
//! prove that there is none.

use smallvec::SmallVec;

/// No variable is larger than this. With the limits on forms, no sum comes near [`UNBOUNDED`].
pub(super) const LARGEST_CHANGE: i128 = 1 << 64;
pub(super) const UNBOUNDED: i128 = 1 << 120;
/// The terms that one query may look at.
const MOST_WORK: u64 = 12_000;
/// Bounds can creep toward a contradiction one step at a time, so propagation stops after this.
const MOST_SWEEPS: usize = 8;

type Bounds = (i128, i128);

/// Variables with their coefficients, in order of variable.
pub(super) type Form = SmallVec<[(usize, i64); 2]>;

pub(super) struct Constraint {
    pub(super) terms: Form,
    pub(super) allowed: Allowed,
}

/// The values that the sum of some terms may have.
#[derive(Clone, Copy)]
pub(super) enum Allowed {
    Within(i128, i128),
    Except(i128),
}

/// A value within its bounds for each variable. Those of low rank stay nearest to 0.
pub(super) fn solve(
    constraints: &[Constraint],
    bounds: Vec<Bounds>,
    ranks: Vec<usize>,
    work: &mut u64,
) -> Option<Vec<i128>> {
    let limit = *work + MOST_WORK;
    let mut pending = vec![(bounds, ranks)];
    while let Some((mut bounds, mut ranks)) = pending.pop().filter(|_| *work < limit) {
        *work += bounds.len() as u64;
        if bounds.iter().any(|(lo, hi)| lo > hi)
            || propagate(constraints, &mut bounds, work).is_none()
        {
            continue;
        }
        let point: Vec<i128> = bounds.iter().map(|&(lo, hi)| 0.clamp(lo, hi)).collect();
        let Some(broken) = constraints.iter().find(|it| !it.holds_at(&point)) else {
            return Some(point);
        };
        let variables = broken.terms.iter().map(|term| term.0);
        let open = variables.filter(|&variable| bounds[variable].0 < bounds[variable].1);
        let Some(variable) = open.min_by_key(|&variable| ranks[variable]) else { continue };
        let ((lo, hi), value) = (bounds[variable], point[variable]);
        // A variable that has to move goes after the others, so that they decide how far.
        ranks[variable] = ranks[variable].saturating_add(1 << 16);
        for part in [(lo, value - 1), (value + 1, hi), (value, value)] {
            if part.0 <= part.1 {
                bounds[variable] = part;
                pending.push((bounds.clone(), ranks.clone()));
            }
        }
    }
    None
}

/// Shrinks each variable's bounds to what the others leave it, or gives `None` if that is nothing.
fn propagate(constraints: &[Constraint], bounds: &mut [Bounds], work: &mut u64) -> Option<()> {
    for _ in 0..MOST_SWEEPS {
        let mut has_shrunk = false;
        for constraint in constraints {
            *work += constraint.terms.len() as u64;
            has_shrunk |= constraint.shrink(bounds)?;
        }
        if !has_shrunk {
            break;
        }
    }
    Some(())
}

impl Constraint {
    fn holds_at(&self, point: &[i128]) -> bool {
        let sum = self.terms.iter().map(|&(variable, k)| i128::from(k) * point[variable]).sum();
        match self.allowed {
            Allowed::Within(lo, hi) => (lo..=hi).contains(&sum),
            Allowed::Except(value) => sum != value,
        }
    }

    /// Says whether a bound moved.
    fn shrink(&self, bounds: &mut [Bounds]) -> Option<bool> {
        let parts = self.terms.iter().map(|&(variable, k)| multiply(bounds[variable], k));
        let sum = parts.fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        let (lo, hi) = match self.allowed {
            Allowed::Within(lo, hi) => (lo, hi),
            Allowed::Except(value) => {
                (sum.0 + i128::from(sum.0 == value), sum.1 - i128::from(sum.1 == value))
            }
        };
        if lo.max(sum.0) > hi.min(sum.1) {
            return None;
        }
        let mut has_shrunk = false;
        for &(variable, k) in &self.terms {
            let own = multiply(bounds[variable], k);
            let left = (own.0.max(lo - (sum.1 - own.1)), own.1.min(hi - (sum.0 - own.0)));
            if left != own {
                let (least, greatest) = divide(left, k);
                if least > greatest {
                    return None;
                }
                bounds[variable] = (least, greatest);
                has_shrunk = true;
            }
        }
        Some(has_shrunk)
    }
}

fn multiply((lo, hi): Bounds, factor: i64) -> Bounds {
    let (lo, hi) = (lo * i128::from(factor), hi * i128::from(factor));
    if factor > 0 { (lo, hi) } else { (hi, lo) }
}

/// The integers whose product with a factor lies within some bounds.
pub(super) fn divide((lo, hi): Bounds, factor: i64) -> Bounds {
    match factor {
        1 => (lo, hi),
        _ if factor < 0 => divide((-hi, -lo), -factor),
        _ => (-(-lo).div_euclid(factor.into()), hi.div_euclid(factor.into())),
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn small_systems_are_solved_exactly_when_they_have_a_solution() {
        let mut random = Rng::with_seed(1);
        let mut solved = 0;
        for _ in 0..1000 {
            let constraint = |_| {
                let terms = (0..3).map(|variable| (variable, random.i64(-4..=4)));
                let terms = terms.filter(|term| term.1 != 0).collect();
                let value = random.i128(-9..=9);
                let choices = [
                    Allowed::Within(value, value),
                    Allowed::Within(value, UNBOUNDED),
                    Allowed::Except(value),
                ];
                Constraint { terms, allowed: choices[random.usize(..3)] }
            };
            let constraints: Vec<Constraint> = (0..4).map(constraint).collect();
            let holds = |point: &[i128]| {
                point.iter().all(|x| x.abs() <= 3)
                    && constraints.iter().all(|it| it.holds_at(point))
            };
            let exists = (0..343).any(|n| holds(&[n % 7 - 3, n / 7 % 7 - 3, n / 49 - 3]));
            let found = solve(&constraints, vec![(-3, 3); 3], vec![0, 1, 2], &mut 0);
            assert_eq!(found.map(|point| holds(&point)), exists.then_some(true));
            solved += usize::from(exists);
        }
        assert!((200..800).contains(&solved), "both answers are tested: {solved}");
    }
}
