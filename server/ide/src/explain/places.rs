//! The name under which a stored value is shown. After `a[a[0]] = 1`, the text `a[a[0]]` may stand
//! for another element, so a formula with that text would be untrue.

use tip_analysis::Value;
use tip_lang::{BinaryOp, ExprId, ExprKind, NodeId, NodeKind};

use super::effects::Effects;
use crate::file::AnalyzedFunction;
use crate::kinds::Kind;

/// The text of a target if that still names the same place after its node, and else plain words.
pub(crate) fn stored_name(
    function: AnalyzedFunction,
    node: NodeId,
    target: ExprId,
    value: &Value,
) -> String {
    if function.local_of(target).is_some() {
        return function.excerpt(target);
    }
    let stores_elsewhere = match function[node].kind {
        NodeKind::Assign { value, .. } => Effects::of(function, value).stores,
        _ => false,
    };
    let kinds = Kind::all_of(value);
    let words = if kinds == [Kind::Array] { "(stored array)" } else { "stored value" };
    let store = Store { function, target, kinds, stores_elsewhere };
    if store.may_move(target) { words.to_owned() } else { function.excerpt(target) }
}

/// What one statement does to memory.
struct Store<'a> {
    function: AnalyzedFunction<'a>,
    target: ExprId,
    /// Those of the stored value.
    kinds: Vec<Kind>,
    /// Whether a call in the value may store too, after the place has been found.
    stores_elsewhere: bool,
}

impl Store<'_> {
    /// Whether the text of a place may lead to another place afterwards.
    fn may_move(&self, place: ExprId) -> bool {
        match self.function[place].kind {
            ExprKind::Index(array, index) => {
                self.may_change(array, Kind::Array) || self.may_change(index, Kind::Integer)
            }
            ExprKind::Field(record, _) => self.may_change(record, Kind::Record),
            ExprKind::Deref(pointer) => self.may_change(pointer, Kind::Pointer),
            // Its path goes through pointers and records that have no expressions of their own.
            ExprKind::DerefPath(base, _) => {
                self.stores_elsewhere
                    || self.kinds.iter().any(|kind| matches!(kind, Kind::Pointer | Kind::Record))
                    || self.may_change(base, Kind::Pointer)
            }
            _ => false,
        }
    }

    /// Whether an operand may have another value of the kind that is needed. With a value of a
    /// wrong kind, the text names no place at all.
    fn may_change(&self, operand: ExprId, needed: Kind) -> bool {
        match self.function[operand].kind {
            ExprKind::Integer(_) => false,
            ExprKind::Local(local) if !self.function[local].address_taken => false,
            ref kind if kind.is_place() => {
                self.stores_elsewhere
                    || (self.kinds.contains(&needed) && self.may_be_the_target(kind))
                    || self.may_move(operand)
            }
            ExprKind::Length(array) => self.may_change(array, Kind::Array),
            ExprKind::Negate(inner) | ExprKind::Not(inner) => self.may_change(inner, Kind::Integer),
            ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => true,
            ExprKind::Binary(_, left, right) => {
                self.may_change(left, Kind::Integer) || self.may_change(right, Kind::Integer)
            }
            _ => true,
        }
    }

    fn may_be_the_target(&self, place: &ExprKind) -> bool {
        use ExprKind::{Deref, DerefPath, Field, Index};
        match (place, &self.function[self.target].kind) {
            (Deref(_) | DerefPath(..), _) | (_, Deref(_) | DerefPath(..)) => true,
            (Index(..), Index(..)) => true,
            (Field(_, one), Field(_, other)) => one.name == other.name,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{check_hints, hover_at_marker};

    #[test]
    fn a_place_that_its_statement_may_move_is_not_named() {
        check_hints(
            "
set(p) { *p = 1; return input % 3; }
main(n) {
  var a, i, m, r;
  a = [0, 1]; i = 0; m = [0]; r = {at: 0};
  m[0] = m;
  a[a[0]] = n * 0 + 1;
  a[input] = n % 2;
  a[i] = set(&i);
  a[a[1]]++;
  for (a[a[0]] : [0, 1]) output 0;
  m[0][0] = [n % 2 + 7 of 0];
  return 0;
}",
            expect![[r#"
                set(p) { *p = 1; return input % 3; }  · ∈ [-2, 2]
                m[0] = m;  · #m[0] = 1
                a[a[0]] = n * 0 + 1;  · stored value = 1
                a[input] = n % 2;  · stored value ∈ [-1, 1]
                a[i] = set(&i);  · stored value ∈ [-2, 2]
                a[a[1]]++;  · stored value ∈ [-1, 3]
                for (a[a[0]] : [0, 1]) output 0;  · stored value ∈ [0, 1]
                m[0][0] = [n % 2 + 7 of 0];  · #(stored array) ∈ [6, 8]
            "#]],
        );
        let hover = hover_at_marker("main() { var a; a = [0, 7]; a$[a[0]] = 1; return a; }");
        assert_eq!(hover.unwrap().facts, ["stored value = 1"]);
    }

    #[test]
    fn a_place_that_stays_is_named() {
        check_hints(
            "
digit(n) { return n % 10; }
main(n) {
  var m, q;
  m = [[0, 0]]; q = alloc {data: [0, 0], count: 1};
  m[0][#m] = digit(n);
  (*q).data[(*q).count - 1] = n % 2;
  (*q).count++;
  return 0;
}",
            expect![[r#"
                digit(n) { return n % 10; }  · ∈ [-9, 9]
                m[0][#m] = digit(n);  · m[0][#m] ∈ [-9, 9]
                (*q).data[(*q).count - 1] = n % 2;  · (*q).data[(*q).count - 1] ∈ [-1, 1]
                (*q).count++;  · (*q).count = 2
            "#]],
        );
    }
}
