//! The values of constant expressions.
//!
//! Like gcc, this folds more than C requires, such as `(size_t)&((T *)0)->member`. A signed
//! overflow wraps, so it is no way to find out whether an expression is defined.

use crate::ids::ExprId;
use crate::limits::with_stack;
use crate::operator::BinaryOp;
use crate::target::{FloatKind, IntKind};
use crate::tree::{Conversion, ExprKind, Tree, UnaryOp};
use crate::types::{Type, TypeKind, Types};

/// The value of a constant expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    /// An integer, or a pointer that was made from one.
    Int(i128),
    /// A `float` or a `double`. A wider type is not folded, as it would be rounded wrongly.
    Float(f64),
}

impl Constant {
    /// Whether it is not zero.
    pub fn is_true(self) -> bool {
        self != Self::Int(0) && self != Self::Float(0.0)
    }
}

/// The value of an expression, if it is a constant.
pub fn constant(tree: &Tree, types: Types, id: ExprId) -> Option<Constant> {
    Folder { tree, types }.value(id)
}

struct Folder<'a> {
    tree: &'a Tree,
    types: Types<'a>,
}

impl Folder<'_> {
    fn value(&self, id: ExprId) -> Option<Constant> {
        let value = with_stack(|| self.operation(id))?;
        self.fit(value, &self.tree[id].ty)
    }

    fn operation(&self, id: ExprId) -> Option<Constant> {
        let truth = |holds: bool| Constant::Int(holds.into());
        let holds = |id: ExprId| self.value(id).map(Constant::is_true);
        Some(match self.tree[id].kind {
            ExprKind::Int(value) => Constant::Int(value),
            ExprKind::Float(value) => Constant::Float(value),
            ExprKind::AddressOf(place) | ExprKind::Convert(Conversion::ArrayDecay, place) => {
                Constant::Int(self.address(place)?)
            }
            ExprKind::Convert(Conversion::Load | Conversion::FunctionDecay, _) => return None,
            ExprKind::Convert(_, operand) => self.converted(operand, &self.tree[id].ty)?,
            ExprKind::Unary(op, operand) => match (op, self.value(operand)?) {
                (UnaryOp::Not, value) => truth(!value.is_true()),
                (UnaryOp::Negate, Constant::Int(value)) => Constant::Int(value.wrapping_neg()),
                (UnaryOp::Negate, Constant::Float(value)) => Constant::Float(-value),
                (UnaryOp::Complement, Constant::Int(value)) => Constant::Int(!value),
                _ => return None,
            },
            ExprKind::Binary(op, left, right) => self.binary(op, left, right)?,
            ExprKind::PointerOffset { op, pointer, offset } => {
                Constant::Int(self.moved(pointer, offset, op == BinaryOp::Subtract)?)
            }
            ExprKind::PointerDifference(left, right) => {
                let bytes = self.integer(left)? - self.integer(right)?;
                Constant::Int(bytes.checked_div(self.stride(left)?)?)
            }
            ExprKind::And(left, right) => truth(holds(left)? && holds(right)?),
            ExprKind::Or(left, right) => truth(holds(left)? || holds(right)?),
            ExprKind::Conditional { condition, then, otherwise } => {
                let test = self.value(condition)?;
                match then {
                    _ if !test.is_true() => self.value(otherwise)?,
                    Some(then) => self.value(then)?,
                    None => test,
                }
            }
            _ => return None,
        })
    }

    fn converted(&self, operand: ExprId, to: &Type) -> Option<Constant> {
        match self.value(operand)? {
            Constant::Int(value @ ..0)
                if self.tree[operand].ty.as_int() == Some(IntKind::UInt128) && !to.is_integer() =>
            {
                Some(Constant::Float(value as u128 as f64))
            }
            value => Some(value),
        }
    }

    /// Brings a value into a type.
    fn fit(&self, value: Constant, ty: &Type) -> Option<Constant> {
        let target = self.types.target;
        Some(match (&ty.kind, value) {
            (TypeKind::Int(IntKind::Bool), _) => Constant::Int(value.is_true().into()),
            (TypeKind::Int(kind), Constant::Int(value)) => Constant::Int(target.wrap(value, *kind)),
            (TypeKind::Int(kind), Constant::Float(value)) => {
                let whole = value as i128;
                if !value.is_finite() || target.wrap(whole, *kind) != whole {
                    return None;
                }
                Constant::Int(whole)
            }
            (TypeKind::Pointer(_), Constant::Int(n)) => {
                Constant::Int(target.wrap(n, target.size_type()))
            }
            (TypeKind::Float(FloatKind::Float | FloatKind::Float32), _) => {
                Constant::Float(match value {
                    Constant::Int(value) => f64::from(value as f32),
                    Constant::Float(value) => f64::from(value as f32),
                })
            }
            (TypeKind::Float(kind), _) if target.float_size(*kind) != 8 => return None,
            (TypeKind::Float(_), Constant::Int(value)) => Constant::Float(value as f64),
            (TypeKind::Float(_), Constant::Float(_)) => value,
            _ => return None,
        })
    }

    fn binary(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Constant> {
        let target = self.types.target;
        match (self.value(left)?, self.value(right)?) {
            (Constant::Int(a), Constant::Int(b)) => {
                let kind = self.tree[left].ty.as_int().unwrap_or(target.size_type());
                op.on_integers(a, b, kind, target).map(Constant::Int)
            }
            (Constant::Float(a), Constant::Float(b)) => Some(match op {
                BinaryOp::Add => Constant::Float(a + b),
                BinaryOp::Subtract => Constant::Float(a - b),
                BinaryOp::Multiply => Constant::Float(a * b),
                BinaryOp::Divide => Constant::Float(a / b),
                _ => Constant::Int(op.holds_for(a, b)?.into()),
            }),
            _ => None,
        }
    }

    fn integer(&self, id: ExprId) -> Option<i128> {
        if let Constant::Int(value) = self.value(id)? { Some(value) } else { None }
    }

    /// The address of a place that is reached from a constant pointer.
    fn address(&self, place: ExprId) -> Option<i128> {
        match self.tree[place].kind {
            ExprKind::Deref(pointer) => self.integer(pointer),
            ExprKind::Index { pointer, index } => self.moved(pointer, index, false),
            ExprKind::Member { record, index } => {
                let layout = self.types.layout(self.tree[record].ty.as_record()?)?;
                let start = with_stack(|| self.address(record))?;
                Some(start.wrapping_add(layout.members[index as usize].offset.into()))
            }
            _ => None,
        }
    }

    fn moved(&self, pointer: ExprId, offset: ExprId, is_backward: bool) -> Option<i128> {
        let start = self.integer(pointer)?;
        let bytes = self.integer(offset)?.wrapping_mul(self.stride(pointer)?);
        Some(if is_backward { start.wrapping_sub(bytes) } else { start.wrapping_add(bytes) })
    }

    fn stride(&self, pointer: ExprId) -> Option<i128> {
        self.types.size_of(self.tree[pointer].ty.pointee()?).map(i128::from)
    }
}
