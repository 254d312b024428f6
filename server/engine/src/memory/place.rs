//! Places: where one access goes, and which variable holds the cell there, if any does.

use smallvec::SmallVec;
use tip_absint::{Interval, Linear, Numeric, Var};

use super::freshness::Stamp;
use super::heap::Flags;
use super::operand::{Number, Operand};
use super::shape::{Kinds, Location, Slot};
use super::state::State;
use super::term::{Base, Selector};

/// One cell of a run, which is at one of some locations.
#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) locations: SmallVec<[Location; 2]>,
    /// The variable that leads to it, if there is one, and how.
    path: Option<(Option<Var>, Selector)>,
    /// The index of an element, and the length of its array.
    pub(super) element: Option<(Number, Linear)>,
    /// The index as it was spelt before it was sheltered from a call.
    pub(crate) spelt_index: Option<Linear>,
    pub(crate) guess: Kinds,
    /// When it was found, if it waits for a value.
    pub(crate) stamp: Stamp,
}

impl Place {
    /// A cell that has no name.
    pub(crate) fn among(locations: SmallVec<[Location; 2]>, guess: Kinds) -> Self {
        Self {
            locations,
            path: None,
            element: None,
            spelt_index: None,
            guess,
            stamp: Stamp::default(),
        }
    }

    /// A field or a pointee.
    pub(crate) fn of(base: &Operand, selector: Selector) -> Self {
        let place = Self::among(selector.locations(&base.shape), base.shape.guess());
        Self { path: Some((base.home, selector)), ..place }
    }

    pub(crate) fn element(array: &Operand, index: Number, guess: Kinds) -> Self {
        let place = Self::of(array, Selector::Element(index.form.clone()));
        let path = place.path.filter(|_| index.is_exact());
        Self { path, element: Some((index, array.number.form.clone())), guess, ..place }
    }

    /// The same place with its index spelt as at first, if the call has left that as it was.
    ///
    /// In `a[(*s).size] = f()`, the index waits in a temporary while `f` runs. A segment over that
    /// temporary would not follow the `(*s).size++` that comes next, but one over the field does.
    pub(crate) fn respelt(&self, state: &State) -> Option<Self> {
        let (spelt, (index, length)) = (self.spelt_index.as_ref()?, self.element.as_ref()?);
        let is_in_use =
            spelt.terms().iter().all(|term| state.shapes.get(term.0).kinds() == Kinds::INTEGER);
        if !is_in_use || state.numbers.estimate(&spelt.minus(&index.form)) != Interval::ZERO {
            return None;
        }
        Some(Self {
            path: self.path.as_ref().map(|path| (path.0, Selector::Element(spelt.clone()))),
            element: Some((Number { form: spelt.clone(), ..*index }, length.clone())),
            ..self.clone()
        })
    }

    /// The variables that it relies on.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> + Clone {
        let forms = self.element.iter().flat_map(|(index, length)| [&index.form, length]);
        let base = self.path.as_ref().and_then(|path| path.0);
        forms.flat_map(Linear::terms).map(|term| term.0).chain(base)
    }

    pub(crate) fn index(&self) -> Option<&Number> {
        self.element.as_ref().map(|element| &element.0)
    }
}

impl State {
    /// The variable that a place is, if it is one already.
    pub(crate) fn variable_at(&self, place: &Place) -> Option<Var> {
        // Each copy of a record has its own copy of a record in it, and the variable of that
        // field stands for them all. A ghost stands for just the one that this path leads to.
        let is_one_value =
            |cell: &Var| !(self.is_shared(place) && self.shapes.get(*cell).has(Kinds::RECORD));
        self.exact_cell(place).filter(is_one_value).or_else(|| {
            let (base, selector) = self.name_of(place)?;
            self.find_load(base, selector)
        })
    }

    /// The variable that has what was just stored at a place, if one does.
    pub(crate) fn variable_holding(&self, place: &Place) -> Option<Var> {
        self.exact_cell(place).or_else(|| {
            let (base, selector) = self.name_of(place)?;
            self.loads().find(|load| (load.1, load.2) == (base, selector)).map(|load| load.0)
        })
    }

    /// Whether a store changes variables before it has made its last use of the value.
    pub(crate) fn stores_in_stages(&self, place: &Place) -> bool {
        place.locations.len() > 1 || (self.exact_cell(place).is_some() && self.is_shared(place))
    }

    fn is_shared(&self, place: &Place) -> bool {
        place.locations.iter().any(|(id, _)| self.heap.get(*id).flags.intersects(Flags::SHARED))
    }

    fn exact_cell(&self, place: &Place) -> Option<Var> {
        let [(id, slot)] = &place.locations[..] else { return None };
        self.heap.get(*id).cell(slot).filter(|&cell| self.shape(cell).is_some())
    }

    /// What a ghost for a place would be called.
    pub(super) fn name_of<'p>(&self, place: &'p Place) -> Option<(Base, &'p Selector)> {
        let (home, selector) = place.path.as_ref().filter(|_| self.precision.has_extras)?;
        let base = match place.locations[..] {
            [(id, Slot::Elements)]
                if selector.index().is_some() && !self.heap.get(id).flags.contains(Flags::MANY) =>
            {
                Base::Array(id)
            }
            // The base may be a ghost that this very store has ended, and then it names nothing.
            _ => Base::Variable(home.filter(|&home| self.shape(home).is_some())?),
        };
        Some((base, selector))
    }
}
