//! The affine hull of Karr, "Affine relationships among variables of a program".
//!
//! What it finds is only a list of guesses. The caller proves each before it keeps it.

use crate::value::gcd;
use crate::{Interval, Linear, Var};

/// The equalities, as forms equal to 0, that follow from both lists. Every variable is in `vars`,
/// which is sorted.
pub(super) fn common_equalities(vars: &[Var], left: &[Linear], right: &[Linear]) -> Vec<Linear> {
    // A row has two halves. The first is reduced against the rows so far, and the second records
    // which combination of `left` that made. If the first vanishes, `right` spans the second.
    let half = vars.len() + 1;
    let mut basis: Vec<(usize, Vec<i64>)> = Vec::new();
    let mut common = Vec::new();
    let rows = right.iter().map(|form| (form, false)).chain(left.iter().map(|form| (form, true)));
    for (form, is_left) in rows {
        crate::work::add(2 + basis.len() / 2);
        let Some(mut row) = dense(vars, form) else { continue };
        if is_left {
            row.extend_from_within(..);
        }
        row.resize(2 * half, 0);
        if basis.iter().try_for_each(|(pivot, by)| eliminate(&mut row, by, *pivot)).is_none() {
            continue;
        }
        match row[..half].iter().position(|&entry| entry != 0) {
            Some(pivot) => basis.push((pivot, row)),
            None => {
                let sum = Linear::sum(vars.iter().copied().zip(row[half..].iter().copied()));
                common.push(sum.plus(&Interval::constant(row[2 * half - 1].into()).into()));
            }
        }
    }
    common
}

/// The coefficients, then the constant.
fn dense(vars: &[Var], form: &Linear) -> Option<Vec<i64>> {
    let constant = i64::try_from(form.offset().as_constant()?).ok()?;
    Some(vars.iter().map(|&var| form.coefficient(var)).chain([constant]).collect())
}

/// Clears one column of `row` with a multiple of `by`. Gives `None` on overflow.
fn eliminate(row: &mut [i64], by: &[i64], pivot: usize) -> Option<()> {
    let (own_factor, other_factor) = (by[pivot], row[pivot]);
    if other_factor == 0 {
        return Some(());
    }
    for (own, other) in row.iter_mut().zip(by) {
        let combined =
            own.checked_mul(own_factor)?.checked_sub(other.checked_mul(other_factor)?)?;
        if combined == i64::MIN {
            return None;
        }
        *own = combined;
    }
    let divisor = row.iter().fold(0, |all, &entry| if all == 1 { 1 } else { gcd(all, entry) });
    if divisor > 1 {
        row.iter_mut().for_each(|entry| *entry /= divisor);
    }
    Some(())
}
