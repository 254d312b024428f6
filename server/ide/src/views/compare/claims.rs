//! An invariant taken apart into claims, each of which another invariant implies or does not.

use tip_analysis::{Fact, Invariant, Range};
use tip_lang::{Function, LocalId};

use crate::notation;
use crate::text::excerpt;

/// One thing that an invariant says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    Unreachable,
    Within(Term, Option<i64>, Option<i64>),
    NotZero(Term),
    Congruent {
        term: Term,
        modulus: i64,
        residue: i64,
    },
    /// The first term exceeds the second by at most this much.
    Exceeds(Term, Term, i128),
}

/// An integer variable, or the length of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Term {
    local: LocalId,
    is_length: bool,
}

impl Claim {
    /// What an invariant says of the variables of its loop. `None` is that of a loop not reached.
    pub(super) fn all_in(invariant: Option<&Invariant>) -> Vec<Self> {
        let Some(invariant) = invariant else { return vec![Self::Unreachable] };
        let mut claims = Vec::new();
        for &(local, ref fact) in &invariant.variables {
            for term in [false, true].map(|is_length| Term { local, is_length }) {
                let Some(range) = term.range_in(invariant) else { continue };
                claims.push(Self::Within(term, range.lo, range.hi));
                claims.extend(range.skips_zero.then_some(Self::NotZero(term)));
                if let Some((modulus, residue)) = range.congruence {
                    claims.push(Self::Congruent { term, modulus, residue });
                }
                let differences = differences(term, fact).filter(|(left, right, _)| {
                    left.range_in(invariant).and(right.range_in(invariant)).is_some()
                });
                claims.extend(differences.map(|(left, right, by)| Self::Exceeds(left, right, by)));
            }
        }
        claims
    }

    /// Whether an invariant implies this. Anything holds of a term that has no value.
    pub(super) fn follows_from(self, invariant: Option<&Invariant>) -> bool {
        let Some(invariant) = invariant else { return true };
        match self {
            Self::Unreachable => false,
            Self::Within(term, lo, hi) => term.range_in(invariant).is_none_or(|range| {
                lo <= range.lo && hi.is_none_or(|hi| range.hi.is_some_and(|own| own <= hi))
            }),
            Self::NotZero(term) => term.range_in(invariant).is_none_or(|range| {
                range.skips_zero || range.lo > Some(0) || range.hi.is_some_and(|hi| hi < 0)
            }),
            Self::Congruent { term, modulus, residue } => {
                term.range_in(invariant).is_none_or(|range| {
                    let class = notation::constant(range).map(|it| (0, it)).or(range.congruence);
                    class.is_some_and(|(own_modulus, member)| {
                        own_modulus % modulus == 0
                            && member.rem_euclid(modulus) == residue.rem_euclid(modulus)
                    })
                })
            }
            Self::Exceeds(left, right, by) => {
                let ranges = left.range_in(invariant).zip(right.range_in(invariant));
                let Some((Range { hi, .. }, Range { lo, .. })) = ranges else { return true };
                let stated = |term: Term| {
                    term.fact_in(invariant).into_iter().flat_map(move |it| differences(term, it))
                };
                let bounds = stated(left).chain(stated(right));
                let bounds = bounds.filter(|it| (it.0, it.1) == (left, right)).map(|it| it.2);
                let from_ranges = hi.zip(lo).map(|(hi, lo)| i128::from(hi) - i128::from(lo));
                bounds.chain(from_ranges).any(|bound| bound <= by)
            }
        }
    }

    /// If this bounds a term, the bounds that an invariant has for it.
    pub(super) fn bounds_in(self, invariant: &Invariant) -> Option<Range> {
        let Self::Within(term, ..) = self else { return None };
        term.range_in(invariant)
    }

    /// `i ∈ [0, 10]`, `i ≤ j + 3`
    pub(super) fn spell(self, function: &Function) -> String {
        let name = |term: Term| {
            let length = if term.is_length { "#" } else { "" };
            format!("{length}{}", excerpt(&function[term.local].name))
        };
        match self {
            Self::Unreachable => "not reached".to_owned(),
            Self::Within(term, lo, hi) => {
                let range = Range { lo, hi, congruence: None, skips_zero: false };
                format!("{} {}", name(term), notation::membership(range))
            }
            Self::NotZero(term) => format!("{} ≠ 0", name(term)),
            Self::Congruent { term, modulus, residue } => {
                format!("{} ≡ {residue} (mod {modulus})", name(term))
            }
            Self::Exceeds(left, right, by) => match by {
                0 => format!("{} ≤ {}", name(left), name(right)),
                1.. => format!("{} ≤ {} + {by}", name(left), name(right)),
                ..0 => format!("{} ≤ {} - {}", name(left), name(right), -by),
            },
        }
    }
}

impl Term {
    fn fact_in(self, invariant: &Invariant) -> Option<&Fact> {
        let index = invariant.variables.binary_search_by_key(&self.local, |it| it.0).ok()?;
        Some(&invariant.variables[index].1)
    }

    fn range_in(self, invariant: &Invariant) -> Option<Range> {
        let value = &self.fact_in(invariant)?.value;
        if self.is_length { value.length } else { value.integer }
    }
}

/// The relations of a term, each as `(left, right, bound)` for `left - right ≤ bound`.
fn differences(term: Term, fact: &Fact) -> impl Iterator<Item = (Term, Term, i128)> {
    let others = fact.relations.iter().filter(move |relation| relation.other != term.local);
    others.flat_map(move |relation| {
        let other = Term { local: relation.other, is_length: relation.other_is_array };
        let above = relation.at_most.map(|most| (term, other, i128::from(most)));
        let below = relation.at_least.map(|least| (other, term, -i128::from(least)));
        above.into_iter().chain(below)
    })
}

#[cfg(test)]
mod tests {
    use tip_lang::{FunctionId, LoopId};

    use super::*;
    use crate::{AnalyzedFile, Settings};

    /// The claims at a loop head after `stronger` that do not follow after `weaker`.
    fn gains(stronger: &str, weaker: &str) -> Vec<String> {
        let files = [stronger, weaker].map(|start| {
            let text = format!("main(x, y) {{ {start} while (input) output x + y; return 0; }}");
            AnalyzedFile::new(&text, &Settings::default())
        });
        let main = FunctionId::new(0);
        let [stronger, weaker] =
            files.each_ref().map(|it| it.analysis.report(main).details().invariant(LoopId::new(0)));
        let mut claims = Claim::all_in(stronger);
        claims.retain(|claim| !claim.follows_from(weaker));
        claims.sort_unstable();
        claims.dedup();
        claims.iter().map(|claim| claim.spell(&files[0].program[main])).collect()
    }

    #[test]
    fn each_kind_of_claim_is_a_gain_in_one_direction_only() {
        let pairs = [
            ("if (x < 1) error 0;", "if (x < 0) error 0;", "x ∈ [1, +∞]"),
            ("x = 4 * x + 3;", "x = 2 * x + 1;", "x ≡ 3 (mod 4)"),
            ("if (x >= y) error 0;", "if (x > y) error 0;", "x ≤ y - 1"),
            ("x = 2; y = 5;", "y = 5; if (x > 4) error 0;", "x = 2"),
        ];
        for (stronger, weaker, gain) in pairs {
            assert_eq!(gains(stronger, weaker), [gain]);
            assert_eq!(gains(weaker, stronger), [""; 0]);
        }
    }

    #[test]
    fn constants_imply_relations_and_congruences() {
        assert_eq!(gains("x = 2 * x; if (x >= y) error 0;", "x = -2; y = 5;"), [""; 0]);
    }

    #[test]
    fn a_loop_that_is_not_reached_implies_everything() {
        assert_eq!(gains("error 0;", "x = 1;"), ["not reached"]);
        assert_eq!(gains("x = 1;", "error 0;"), [""; 0]);
    }
}
