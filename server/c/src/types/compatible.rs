//! When two types agree, and what they say together (C17 6.2.7).

use std::iter::zip;

use super::shape::{Length, Signature, Type, TypeKind};
use crate::limits::with_stack;
use crate::target::{FloatKind, IntKind};

/// A type that could not be read agrees with every other.
pub(crate) fn are_compatible(a: &Type, b: &Type) -> bool {
    match (&a.kind, &b.kind) {
        (TypeKind::Unknown, _) | (_, TypeKind::Unknown) => true,
        _ if a.qualifiers != b.qualifiers => false,
        (TypeKind::Pointer(a), TypeKind::Pointer(b)) => are_compatible(a, b),
        (TypeKind::Array(_, Length::Fixed(m)), TypeKind::Array(_, Length::Fixed(n))) if m != n => {
            false
        }
        (TypeKind::Array(a, _), TypeKind::Array(b, _)) => are_compatible(a, b),
        (TypeKind::Function(a), TypeKind::Function(b)) => with_stack(|| signatures_agree(a, b)),
        _ => a.kind == b.kind && a.enumeration.zip(b.enumeration).is_none_or(|(a, b)| a == b),
    }
}

fn signatures_agree(a: &Signature, b: &Signature) -> bool {
    let parameters_agree = if a.has_prototype && b.has_prototype {
        a.is_variadic == b.is_variadic
            && a.parameters.len() == b.parameters.len()
            && zip(&a.parameters, &b.parameters).all(|(a, b)| are_compatible(a, b))
    } else {
        // A call without a prototype promotes its arguments, so it can never pass a `char`.
        !a.is_variadic
            && !b.is_variadic
            && !a.parameters.iter().chain(&b.parameters).any(is_promoted)
    };
    parameters_agree && are_compatible(&a.result, &b.result)
}

fn is_promoted(ty: &Type) -> bool {
    ty.kind == TypeKind::Float(FloatKind::Float) || ty.as_int().is_some_and(|k| k < IntKind::Int)
}

/// All that two compatible types say: `int []` and `int [4]` give `int [4]`.
pub(crate) fn composite(a: &Type, b: &Type) -> Type {
    with_stack(|| match (&a.kind, &b.kind) {
        _ if a == b => a.clone(),
        (TypeKind::Pointer(x), TypeKind::Pointer(y)) => {
            composite(x, y).pointer().qualified(a.qualifiers)
        }
        (TypeKind::Array(x, m), TypeKind::Array(y, n)) => {
            let takes_second = *m == Length::Incomplete || matches!(n, Length::Fixed(_));
            composite(x, y).array(if takes_second { *n } else { *m })
        }
        (TypeKind::Function(x), TypeKind::Function(y)) => {
            let mut signature = Signature::clone(if x.has_prototype { x } else { y });
            signature.result = composite(&x.result, &y.result);
            if x.has_prototype {
                for (parameter, other) in zip(&mut signature.parameters, &y.parameters) {
                    *parameter = composite(parameter, other);
                }
            }
            signature.into()
        }
        (TypeKind::Unknown, _) => b.clone(),
        _ => a.clone(),
    })
}
