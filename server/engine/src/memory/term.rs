//! The terms that a ghost variable can stand for.

use smallvec::SmallVec;
use tip_absint::{Linear, Var};
use tip_ir::Symbol;

use super::shape::{Location, ObjectId, Shape, Slot, Target};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ghost {
    pub(crate) variable: Var,
    pub(crate) definition: Definition,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Definition {
    Load(Base, Selector),
    /// The length of what a load gives, if that is an array. It outlasts writes of other kinds.
    Length(Base, Selector),
    Product(Var, Var),
}

/// One object of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Base {
    /// An array that is the only one of its name.
    Array(ObjectId),
    /// Whatever a variable refers to.
    Variable(Var),
}

/// The way from a value to a cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    Pointee,
    Field(Symbol),
    Element(Linear),
}

/// Ghosts that have lost their meaning. They are released once nothing needs their values.
pub(crate) type Orphans = SmallVec<[Var; 2]>;

impl Ghost {
    pub(super) fn is_product(&self) -> bool {
        matches!(self.definition, Definition::Product(..))
    }
}

impl Definition {
    pub(super) fn variables(&self) -> impl Iterator<Item = Var> {
        let (whole, index) = match self {
            Self::Load(base, selector) | Self::Length(base, selector) => {
                let base = if let Base::Variable(variable) = base { Some(*variable) } else { None };
                ([base, None], selector.index().map_or(&[][..], Linear::terms))
            }
            Self::Product(x, y) => ([Some(*x), Some(*y)], &[][..]),
        };
        whole.into_iter().flatten().chain(index.iter().map(|term| term.0))
    }

    pub(super) fn mentions(&self, variable: Var) -> bool {
        self.variables().any(|it| it == variable)
    }
}

impl Selector {
    pub(super) fn index(&self) -> Option<&Linear> {
        if let Self::Element(index) = self { Some(index) } else { None }
    }

    /// Where it can lead from a value of some shape.
    pub(crate) fn locations(&self, shape: &Shape) -> SmallVec<[Location; 2]> {
        let location = |target: &Target| match (self, target) {
            (Self::Pointee, Target::Pointer(id, slot)) => Some((*id, slot.clone())),
            (Self::Field(name), Target::Record(id)) => Some((*id, Slot::Field(name.clone()))),
            (Self::Element(_), Target::Array(id)) => Some((*id, Slot::Elements)),
            _ => None,
        };
        shape.targets().iter().filter_map(location).collect()
    }
}
