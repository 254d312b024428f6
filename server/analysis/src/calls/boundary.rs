//! Translating a state into the names that a caller and a callee share.

use smallvec::{SmallVec, smallvec};
use tip_absint::{Interval, Linear, Numbers, Numeric, Scalar, Var};

use super::{Input, Signature};
use crate::plan::{Interface, Plan};
use crate::state::{Heap, Object, ObjectId, Quantity, Shape, State};
use crate::transfer::{Number, Operand};
use crate::tuning;

/// What the shared names stand for in the caller.
pub(crate) struct Handover {
    /// The arguments, then the extra anchors.
    numbers: SmallVec<[Number; 4]>,
    renaming: Renaming,
}

impl Handover {
    pub(crate) fn numbers(&self) -> impl Iterator<Item = (Var, &Number)> + Clone {
        self.numbers.iter().enumerate().map(|(index, number)| (Interface::argument(index), number))
    }

    pub(crate) fn form_of(&self, register: Var) -> Linear {
        self.numbers()
            .find(|entry| entry.0 == register)
            .map_or_else(Linear::unknown, |entry| entry.1.form.clone())
    }

    /// The caller's objects that were passed under a name.
    pub(crate) fn originals(&self, id: ObjectId) -> SmallVec<[ObjectId; 2]> {
        if id == ObjectId::UNKNOWN { smallvec![id] } else { self.renaming.originals(id).collect() }
    }

    /// A quantity of the callee, measured against the caller's anchors.
    pub(crate) fn reanchor(
        &self,
        quantity: &Quantity,
        anchors: &[Var],
        numbers: &Numbers,
    ) -> Quantity {
        let mut own = Quantity::from(quantity.range);
        for &anchor in anchors.iter().filter(|_| !quantity.offsets.is_empty()) {
            let via = |&(register, offset): &(Var, Interval)| {
                offset + numbers.estimate(&self.form_of(register).minus(&anchor.into()))
            };
            let best =
                quantity.offsets.iter().map(via).reduce(|all, one| all.meet(one).unwrap_or(all));
            own.relate(anchor, best.unwrap_or_default(), numbers.range(anchor));
        }
        own
    }
}

/// The input for a call with these arguments.
pub(crate) fn hand_over(
    caller: &Plan,
    state: &State,
    arguments: &[Operand],
    callee: Signature,
) -> Option<(Input, Handover)> {
    let most = if callee.takes_few_objects {
        (arguments.len() as u32 + tuning::FEW_OBJECTS).min(tuning::MOST_OBJECTS)
    } else {
        tuning::MOST_OBJECTS
    };
    let mut renaming = Renaming::new(0, most);
    arguments.iter().for_each(|argument| renaming.visit(&argument.shape));
    let direct = renaming.visited.len();
    renaming.visit_reachable(&state.heap);

    // The length of an argument is its measure, so it needs no anchor of its own.
    let anchored = renaming.visited.iter().enumerate().flat_map(|(index, &id)| {
        let object = state.heap.get(id);
        let cells = object.cells().iter().filter_map(|entry| entry.1.integer.as_ref());
        cells.chain(object.length.as_ref().filter(|_| index >= direct))
    });
    let mut numbers: SmallVec<[Number; 4]> =
        arguments.iter().map(|argument| argument.number.clone()).collect();
    for &(anchor, _) in anchored.flat_map(|quantity| &quantity.offsets) {
        let tracks = |number: &Number| {
            state.numbers.estimate(&number.form.minus(&anchor.into())).as_constant().is_some()
        };
        if numbers.len() < arguments.len() + tuning::EXTRA_ANCHORS && !numbers.iter().any(tracks) {
            numbers.push(Number::of(anchor, &state.numbers));
        }
    }
    let handover = Handover { numbers, renaming };
    let mut input =
        export(caller, state, handover.numbers(), &handover.renaming, Object::mark_unwritten)?;
    for (index, argument) in arguments.iter().enumerate() {
        input.shapes.set(Interface::argument(index), handover.renaming.rename(&argument.shape));
    }
    Some((input.into(), handover))
}

/// The state that a caller sees when the function returns `result`.
pub(crate) fn summarize(
    plan: &Plan,
    state: &State,
    result: &Operand,
    input_count: u32,
    most_fresh: u32,
) -> Option<State> {
    let mut renaming = Renaming::new(input_count, most_fresh);
    renaming.first_new = tuning::MOST_OBJECTS + 1;
    renaming.visit(&result.shape);
    renaming.visit_reachable(&state.heap);
    let inputs: SmallVec<[(Var, Number); 6]> = plan
        .registers
        .interface
        .inputs()
        .map(|register| (register, Number::of(register, &state.numbers)))
        .collect();
    let numbers = [(Interface::RESULT, &result.number)]
        .into_iter()
        .chain(inputs.iter().map(|entry| (entry.0, &entry.1)));
    let mut exit = export(plan, state, numbers, &renaming, |_| {})?;
    exit.shapes.set(Interface::RESULT, renaming.rename(&result.shape));
    exit.heap.wrote_escaped = state.heap.wrote_escaped;
    Some(exit)
}

/// A state with these numbers in these registers, and with the renamed objects.
fn export<'a>(
    plan: &Plan,
    state: &State,
    numbers: impl Iterator<Item = (Var, &'a Number)> + Clone,
    renaming: &Renaming,
    finish: impl Fn(&mut Object),
) -> Option<State> {
    let mut exported = State {
        numbers: project(plan, &state.numbers, numbers.clone())?,
        ..State::empty(plan.settings.domain)
    };
    let anchors = numbers
        .filter(|entry| entry.0 != Interface::RESULT && !entry.1.is_opaque())
        .take(tuning::MOST_RELATED_ARGUMENTS);
    let reanchor = |quantity: &Quantity| {
        let mut shared = Quantity::from(quantity.range);
        for (register, number) in anchors.clone().filter(|_| !quantity.offsets.is_empty()) {
            shared.relate(
                register,
                quantity.offset_from(&number.form, &state.numbers),
                exported.numbers.range(register),
            );
        }
        shared
    };
    let mut heap = Heap::default();
    for &id in &renaming.visited {
        let mut object = state.heap.get(id).map(|shape| renaming.rename(shape), reanchor);
        finish(&mut object);
        let name = renaming.name_of(id);
        heap.insert(
            name,
            heap.find(name)
                .map(|other| other.summarize(&object, &exported.numbers))
                .unwrap_or(object),
        );
    }
    exported.heap = heap;
    Some(exported)
}

/// What is known of some numbers and between them, with each in a register of its own.
fn project<'a>(
    plan: &Plan,
    known: &Numbers,
    numbers: impl Iterator<Item = (Var, &'a Number)> + Clone,
) -> Option<Numbers> {
    let mut projected = Numbers::top(plan.settings.domain);
    let is_relational = plan.settings.domain.is_relational();
    for (register, number) in numbers.clone() {
        projected.assign(
            register,
            &Linear::unknown(),
            if is_relational { number.range_in(known)? } else { number.range },
        )?;
    }
    let is_informative = |number: &Number| match number.form.terms() {
        [] => false,
        [(register, 1)] => {
            known.is_related(*register)
                || numbers.clone().filter(|other| other.1.form.coefficient(*register) != 0).count()
                    > 1
        }
        _ => true,
    };
    let related: SmallVec<[(Var, &Number); 6]> = numbers
        .clone()
        .take(tuning::MOST_RELATED_ARGUMENTS)
        .filter(|entry| is_relational && is_informative(entry.1))
        .collect();
    for (index, &(x, left)) in related.iter().enumerate() {
        for &(y, right) in &related[..index] {
            let distance = known.evaluate(&left.form.minus(&right.form))?.interval();
            projected.restrict(&Linear::difference(x, y), distance.into())?;
        }
    }
    let is_sum = |entry: &(Var, &Number)| !matches!(entry.1.form.terms(), [(_, 1)]);
    if plan.is_full()
        && related.len() > 1
        && (!known.facts().is_empty() || related.iter().any(is_sum))
    {
        project_facts(plan, known.clone(), &related, &mut projected)?;
    }
    Some(projected)
}

/// Copies the numbers to scratch registers, and eliminates every other register from the facts.
fn project_facts(
    plan: &Plan,
    mut known: Numbers,
    numbers: &[(Var, &Number)],
    projected: &mut Numbers,
) -> Option<()> {
    let first = plan.registers.temporary(tuning::TEMPORARIES);
    for &(register, number) in numbers {
        known.assign(Var(first.0 + register.0), &number.form, number.range)?;
    }
    while let Some(other) = known
        .facts()
        .iter()
        .flat_map(Linear::terms)
        .map(|term| term.0)
        .find(|&register| register < first)
    {
        known.forget(other);
    }
    known.facts().iter().try_for_each(|fact| {
        projected.restrict(
            &fact.substitute(|scratch| Var(scratch.0 - first.0).into()),
            Scalar::constant(0),
        )
    })
}

/// New names for the objects that some values reach, in the order in which they are reached, so
/// that heaps of the same form get the same names. Those beyond a limit share the last name.
struct Renaming {
    /// The objects up to this one keep their names.
    kept: u32,
    first_new: u32,
    most_new: u32,
    visited: SmallVec<[ObjectId; 8]>,
    /// By old name: the new one, or 0.
    names: SmallVec<[u32; 16]>,
}

impl Renaming {
    fn new(kept: u32, most_new: u32) -> Self {
        Self {
            kept,
            first_new: 1,
            most_new,
            visited: (1..=kept).map(ObjectId).collect(),
            names: (0..=kept).collect(),
        }
    }

    fn visit(&mut self, shape: &Shape) {
        for id in shape.objects().filter(|&id| id != ObjectId::UNKNOWN) {
            let index = id.0 as usize;
            if self.names.len() <= index {
                self.names.resize(index + 1, 0);
            }
            if self.names[index] == 0 {
                self.names[index] =
                    self.first_new + (self.visited.len() as u32 - self.kept).min(self.most_new - 1);
                self.visited.push(id);
            }
        }
    }

    fn visit_reachable(&mut self, heap: &Heap) {
        let mut next = 0;
        while let Some(&id) = self.visited.get(next) {
            heap.get(id).cells().iter().for_each(|entry| self.visit(&entry.1.shape));
            next += 1;
        }
    }

    fn name_of(&self, id: ObjectId) -> ObjectId {
        ObjectId(self.names[id.0 as usize])
    }

    fn rename(&self, shape: &Shape) -> Shape {
        shape.map_objects(|id| [self.name_of(id)])
    }

    fn originals(&self, name: ObjectId) -> impl Iterator<Item = ObjectId> {
        self.visited.iter().copied().filter(move |&id| self.name_of(id) == name)
    }
}
