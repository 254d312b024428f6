//! Which variable of the numeric domain stands for which local.

use tip_absint::{BitSet, Var};
use tip_ir::{Body, Cursor, LocalId};

use crate::memory::reserved;

/// The intermediate results of one statement that can be related to anything.
pub(crate) const TEMPORARIES: u32 = 16;

/// The variables that no call and no store can change: the arguments, the locals, two for each level
/// of cursors, and the temporaries. After them come the locals whose address is taken.
pub(crate) struct Registers {
    argument_count: usize,
    of_locals: Vec<Var>,
    /// The register of each local, in order of register.
    owners: Vec<(Var, LocalId)>,
    first_cursor: u32,
    first_temporary: u32,
    end: Var,
}

impl Registers {
    pub(super) fn of(body: &Body) -> Self {
        let nodes = body.node_ids();
        let assigned: BitSet =
            nodes.filter_map(|node| body.assigned_local(node)).map(LocalId::index).collect();
        let mut of_locals: Vec<Var> = (0..body.locals.len()).map(reserved::argument).collect();
        let mut number = |is_boxed: bool, mut next: u32| {
            for (index, local) in body.locals.iter().enumerate() {
                let can_change = assigned.contains(index) || is_boxed || body.is_guessed;
                if local.address_taken == is_boxed && (can_change || index >= body.parameter_count)
                {
                    of_locals[index] = Var(next);
                    next += 1;
                }
            }
            next
        };
        let first_cursor = number(false, reserved::argument(body.parameter_count).0);
        let first_temporary = first_cursor + 2 * body.cursor_levels() as u32;
        let end = Var(number(true, first_temporary + TEMPORARIES));
        let mut owners: Vec<_> = of_locals.iter().copied().zip((0..).map(LocalId::new)).collect();
        owners.sort_unstable();
        let argument_count = body.parameter_count;
        Self { argument_count, of_locals, owners, first_cursor, first_temporary, end }
    }

    pub(crate) fn arguments(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        (0..self.argument_count).map(reserved::argument)
    }

    /// Whether a variable holds an argument as it was on entry.
    pub(crate) fn is_argument(&self, variable: Var) -> bool {
        (reserved::argument(0)..reserved::argument(self.argument_count)).contains(&variable)
    }

    /// Whether a variable is out of the reach of calls and stores.
    pub(crate) fn contains(&self, variable: Var) -> bool {
        (reserved::argument(0)..self.temporary(TEMPORARIES)).contains(&variable)
    }

    /// The first variable that is none of these.
    pub(crate) fn end(&self) -> Var {
        self.end
    }

    pub(crate) fn of_local(&self, local: LocalId) -> Var {
        self.of_locals[local.index()]
    }

    /// The local that lives in a variable, if one does.
    pub(crate) fn local_in(&self, variable: Var) -> Option<LocalId> {
        Some(self.owners[self.owners.binary_search_by_key(&variable, |it| it.0).ok()?].1)
    }

    /// The end and the step of a cursor that counts, or else its array and its position there.
    pub(crate) fn of_cursor(&self, cursor: &Cursor) -> [Var; 2] {
        let first = self.first_cursor + 2 * cursor.level as u32;
        [Var(first), Var(first + 1)]
    }

    pub(crate) fn temporary(&self, index: u32) -> Var {
        Var(self.first_temporary + index)
    }
}
