//! The memory of one run. Nothing is freed before the run ends.

use std::ops::Range;

use super::value::{Address, Array, Record, Value};

/// Every cell that a run has made.
#[derive(Default)]
pub struct Heap<'a> {
    cells: Vec<Value>,
    /// The fields of all records, those of one side by side.
    fields: Vec<(&'a str, Address)>,
    /// Which of those each record has.
    records: Vec<Range<usize>>,
}

impl<'a> Heap<'a> {
    /// What a cell holds.
    #[inline]
    pub fn get(&self, cell: Address) -> Value {
        self.cells[cell.0 as usize]
    }

    /// The name and the cell of each field of a record.
    pub fn fields(&self, record: Record) -> &[(&'a str, Address)] {
        &self.fields[self.records[record.0 as usize].clone()]
    }

    /// The cell of one field.
    pub fn field(&self, record: Record, name: &str) -> Option<Address> {
        self.fields(record).iter().find_map(|&(own, cell)| (own == name).then_some(cell))
    }

    #[inline]
    pub(super) fn set(&mut self, cell: Address, value: Value) {
        self.cells[cell.0 as usize] = value;
    }

    /// The memory in use, counted in cells.
    pub(super) fn size(&self) -> usize {
        self.cells.len() + self.fields.len() + self.records.len()
    }

    pub(super) fn add_cell(&mut self, value: Value) -> Address {
        let cell = Address(self.cells.len() as u32);
        self.cells.push(value);
        cell
    }

    pub(super) fn add_array(&mut self, elements: impl ExactSizeIterator<Item = Value>) -> Array {
        let array = Array { start: self.cells.len() as u32, length: elements.len() as u32 };
        self.cells.extend(elements);
        if array.length == 0 {
            // Without a cell to start at, it would be equal to the next empty array.
            self.add_cell(Value::Null);
        }
        array
    }

    /// Of two fields with one name, the later counts.
    pub(super) fn add_record(&mut self, fields: impl Iterator<Item = (&'a str, Value)>) -> Record {
        let record = Record(self.records.len() as u32);
        self.records.push(self.fields.len()..self.fields.len());
        for (name, value) in fields {
            if let Some(cell) = self.field(record, name) {
                self.set(cell, value);
            } else {
                let cell = self.add_cell(value);
                self.fields.push((name, cell));
                self.records[record.0 as usize].end += 1;
            }
        }
        record
    }

    /// A copy of a record, and of the records in its fields, and so on.
    pub(super) fn copy(&mut self, record: Record) -> Record {
        let first_new_cell = self.cells.len();
        let copy = self.copy_shallowly(record);
        // Each new cell still holds the original of a record. Copying that makes more new cells.
        let mut next = first_new_cell;
        while next < self.cells.len() {
            if let Value::Record(inner) = self.cells[next] {
                self.cells[next] = Value::Record(self.copy_shallowly(inner));
            }
            next += 1;
        }
        copy
    }

    fn copy_shallowly(&mut self, record: Record) -> Record {
        let values: Vec<(&'a str, Value)> =
            self.fields(record).iter().map(|&(name, cell)| (name, self.get(cell))).collect();
        self.add_record(values.into_iter())
    }

    /// Gives `old` the fields of `new`, which nothing else refers to. A field that both have keeps
    /// the cell that it had in `old`, so a pointer to it sees the new value.
    pub(super) fn overwrite(&mut self, old: Record, new: Record) {
        let mut pairs = vec![(old, new)];
        while let Some((old, new)) = pairs.pop() {
            let fields = self.records[new.0 as usize].clone();
            for position in fields.clone() {
                let (name, new_cell) = self.fields[position];
                let Some(old_cell) = self.field(old, name) else { continue };
                self.fields[position].1 = old_cell;
                match (self.get(old_cell), self.get(new_cell)) {
                    (Value::Record(old), Value::Record(new)) => pairs.push((old, new)),
                    (_, value) => self.set(old_cell, value),
                }
            }
            self.records[old.0 as usize] = fields;
        }
    }

    /// Whether two values are equal, with records compared field by field.
    pub(super) fn have_equal_contents(&self, left: Value, right: Value) -> bool {
        let mut pairs = vec![(left, right)];
        while let Some(pair) = pairs.pop() {
            match pair {
                (Value::Record(left), Value::Record(right))
                    if self.fields(left).len() == self.fields(right).len() =>
                {
                    for &(name, own) in self.fields(left) {
                        let Some(other) = self.field(right, name) else { return false };
                        pairs.push((self.get(own), self.get(other)));
                    }
                }
                (left, right) if left == right => {}
                _ => return false,
            }
        }
        true
    }
}
