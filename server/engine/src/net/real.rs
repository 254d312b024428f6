//! What a call in progress really holds.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tip_absint::{Int, Var};
use tip_ir::interpreter::{Address, Array, Heap, Locals, Records, Value};
use tip_ir::{Body, CursorId, CursorKind, NodeId, Program, Statement};

use crate::memory::reserved;
use crate::plan::Plan;

/// The value of an integer, or the length of an array.
pub(super) fn measure(value: Value) -> Option<Int> {
    match value {
        Value::Integer(integer) => Some(integer.into()),
        Value::Array(array) => Some(array.length().into()),
        _ => None,
    }
}

/// The arrays of a run, by their first cell.
#[derive(Default)]
pub(super) struct Arrays(BTreeMap<Address, Array>);

impl Arrays {
    pub(super) fn add(&mut self, array: Array) {
        if let Some(first) = array.element(0) {
            self.0.insert(first, array);
        }
    }

    /// The array that a cell is an element of, if it is one.
    pub(super) fn around(&self, cell: Address) -> Option<Array> {
        let (_, &array) = self.0.range(..=cell).next_back()?;
        (cell <= array.element(array.length() - 1)?).then_some(array)
    }
}

/// What a state speaks of that the interpreter does not keep.
pub(super) struct History {
    /// The arguments as they were on entry.
    arguments: Vec<Value>,
    /// Each cell that they reached, with what it held then.
    pub(super) cells: FxHashMap<Address, Value>,
    /// By level: the cursor that was opened last.
    cursors: Vec<Option<CursorId>>,
}

impl History {
    pub(super) fn on_entry(body: &Body, locals: Locals<'_>, arrays: &Arrays) -> Self {
        let arguments: Vec<Value> = body.parameters().map(|it| locals.get(it)).collect();
        let (mut cells, mut pending) = (FxHashMap::default(), arguments.clone());
        while let Some(value) = pending.pop() {
            for cell in cells_of(value, locals.heap, arrays) {
                let content = locals.heap.get(cell);
                if cells.insert(cell, content).is_none() {
                    pending.push(content);
                }
            }
        }
        Self { arguments, cells, cursors: vec![None; body.cursor_levels()] }
    }

    pub(super) fn arrive_at(&mut self, body: &Body, node: NodeId) {
        if let Statement::Next(cursor) = body[node].statement {
            self.cursors[body[cursor].level] = Some(cursor);
        }
    }
}

/// The cells that a value refers to. A pointer to an element refers to its whole array.
fn cells_of(value: Value, heap: &Heap<'_>, arrays: &Arrays) -> Vec<Address> {
    match value {
        Value::Pointer(cell) => {
            arrays.around(cell).map_or(vec![cell], |it| it.elements().collect())
        }
        Value::Array(array) => array.elements().collect(),
        Value::Record(record) => heap.fields(record).iter().map(|field| field.1).collect(),
        Value::Integer(_) | Value::Null | Value::Function(_) => Vec::new(),
    }
}

/// One call of a run, just before a node.
pub(super) struct Real<'a> {
    pub(super) program: &'a Program,
    pub(super) records: Records,
    pub(super) arrays: &'a Arrays,
    pub(super) history: &'a History,
    pub(super) locals: Locals<'a>,
    pub(super) node: NodeId,
}

/// A register with its real value.
pub(super) struct Register {
    pub(super) variable: Var,
    pub(super) value: Value,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A local that may still be read.
    Live,
    /// A local that will not be, or an argument as it was on entry.
    Dead,
    /// One of the two values of a cursor, which are out of use once it is closed.
    Cursor,
}

impl Real<'_> {
    pub(super) fn registers(&self, plan: &Plan) -> Vec<Register> {
        let (body, live) = (&*plan.body, plan.flow.liveness.before(self.node));
        let mut registers = Vec::new();
        for local in body.local_ids() {
            let variable = plan.registers.of_local(local);
            if !body[local].address_taken {
                let role = if live.contains(local.index()) { Role::Live } else { Role::Dead };
                registers.push(Register { variable, value: self.locals.get(local), role });
            }
            if let Some(&value) = self.history.arguments.get(local.index())
                && !plan.registers.is_argument(variable)
            {
                let variable = reserved::argument(local.index());
                registers.push(Register { variable, value, role: Role::Dead });
            }
        }
        for &cursor in self.history.cursors.iter().flatten() {
            let mut values = self.locals.of_cursor(cursor);
            // The analysis moves on to the next element only as a run comes back for it.
            if let (CursorKind::Elements(_), Value::Integer(next)) = (body[cursor].kind, values[1])
                && body[self.node].statement != Statement::Next(cursor)
            {
                values[1] = Value::Integer(next - 1);
            }
            for (variable, value) in plan.registers.of_cursor(&body[cursor]).into_iter().zip(values)
            {
                registers.push(Register { variable, value, role: Role::Cursor });
            }
        }
        registers
    }
}
