//! One state, ready to be held against runs.

use std::fmt;

use tip_absint::{Linear, Numeric};

use crate::memory::State;

/// A closed state, with its relations listed once for all runs.
pub(super) struct Claim {
    pub(super) state: State,
    pub(super) relations: Vec<Linear>,
}

impl Claim {
    /// `None` means that the state turns out to be empty.
    pub(super) fn of(mut state: State) -> Option<Self> {
        state.close()?;
        Some(Self { relations: state.numbers().relations(), state })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (state, mut lines) = (&self.state, Vec::new());
        state.for_each_variable(|variable, shape| {
            lines.push(format!("{variable:?}: {shape:?}, {:?}", state.numbers().range(variable)));
        });
        lines.extend(self.relations.iter().map(|relation| format!("0 in {relation:?}")));
        lines.extend(state.ghosts().iter().map(|ghost| format!("{ghost:?}")));
        for id in state.heap.ids() {
            let object = state.heap.get(id);
            lines.push(format!("{id:?}: {object:?}"));
            for (_, cell) in object.cells.iter() {
                lines.extend(
                    state.heap.segments(*cell).iter().map(|it| format!("{cell:?}: {it:?}")),
                );
            }
        }
        lines.iter().try_for_each(|line| writeln!(f, "    {line}"))
    }
}
