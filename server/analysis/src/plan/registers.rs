//! Which variable of the numeric domain stands for what.

use tip_absint::{BitSet, Var};
use tip_lang::{Function, LocalId, LoopId, LoopKind};

use crate::dataflow::assigned_local;
use crate::tuning;

/// The registers that a caller and a callee share: the result, the arguments as they were on
/// entry, and a few of the caller's anchors. They depend on nothing but the number of arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interface {
    pub(crate) argument_count: usize,
}

impl Interface {
    pub(crate) const RESULT: Var = Var(0);

    pub(crate) fn argument(index: usize) -> Var {
        Var(1 + index as u32)
    }

    pub(crate) fn arguments(self) -> impl Iterator<Item = Var> + Clone {
        (0..self.argument_count).map(Self::argument)
    }

    pub(crate) fn extras(self) -> impl Iterator<Item = Var> + Clone {
        (self.argument_count..self.argument_count + tuning::EXTRA_ANCHORS).map(Self::argument)
    }

    /// The arguments, then the extras.
    pub(crate) fn inputs(self) -> impl Iterator<Item = Var> + Clone {
        self.arguments().chain(self.extras())
    }

    pub(crate) fn contains(self, register: Var) -> bool {
        register < self.end()
    }

    fn end(self) -> Var {
        Self::argument(self.argument_count + tuning::EXTRA_ANCHORS)
    }
}

/// After the interface come the locals, two registers for each level of `for` loops, the memos
/// and the temporaries.
pub(crate) struct Registers {
    pub(crate) interface: Interface,
    of_locals: Vec<Var>,
    /// The locals that have registers of their own, in order.
    owners: Vec<LocalId>,
    of_loops: Vec<u32>,
    first_memo: u32,
}

impl Registers {
    pub(super) fn of(function: &Function) -> Self {
        let interface = Interface { argument_count: function.parameter_count };
        let nodes = function.cfg.node_ids();
        let assigned: BitSet =
            nodes.filter_map(|node| assigned_local(function, node)).map(LocalId::index).collect();
        let mut owners = Vec::new();
        let mut place = |index: usize| {
            let can_change = assigned.contains(index)
                || function.locals[index].address_taken
                || function.is_broken;
            if index < function.parameter_count && !can_change {
                return Interface::argument(index);
            }
            owners.push(LocalId::new(index));
            Var(interface.end().0 + owners.len() as u32 - 1)
        };
        let of_locals = (0..function.locals.len()).map(&mut place).collect();
        let next = interface.end().0 + owners.len() as u32;
        // Each entry is the end of the registers that a loop and those around it use.
        let mut of_loops: Vec<u32> = Vec::with_capacity(function.cfg.loops.len());
        for each in &function.cfg.loops {
            let start = each.parent.map_or(next, |parent| of_loops[parent.index()]);
            of_loops.push(if each.kind == LoopKind::While { start } else { start + 2 });
        }
        let first_memo = of_loops.iter().copied().max().unwrap_or(next);
        Self { interface, of_locals, owners, of_loops, first_memo }
    }

    pub(crate) fn of_local(&self, local: LocalId) -> Var {
        self.of_locals[local.index()]
    }

    /// The local that lives in a register, if one does.
    pub(crate) fn local_in(&self, register: Var) -> Option<LocalId> {
        let local = match register.0.checked_sub(self.interface.end().0) {
            Some(index) => *self.owners.get(index as usize)?,
            None => LocalId::new(register.0.checked_sub(1)? as usize),
        };
        (self.of_locals.get(local.index()) == Some(&register)).then_some(local)
    }

    /// The end and the step of a range loop, or the array and the position of an array loop.
    pub(crate) fn of_loop(&self, id: LoopId) -> [Var; 2] {
        let end = self.of_loops[id.index()];
        [Var(end - 2), Var(end - 1)]
    }

    pub(super) fn memo(&self, index: usize) -> Var {
        Var(self.first_memo + index as u32)
    }

    /// Those from [`tuning::TEMPORARIES`] on are scratch space for calls.
    pub(crate) fn temporary(&self, index: u32) -> Var {
        Var(self.memo(tuning::MEMOS).0 + index)
    }
}
