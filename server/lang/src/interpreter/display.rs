//! Prints values, however large or cyclic.

use std::fmt;

use super::Value;
use super::heap::Heap;
use crate::Program;

/// A value that prints as `7`, `null`, `[1, 2]`, `{x: 1}`, `&7` or the name of a function. A cycle,
/// or what lies very deep or far, prints as `…`.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    /// The value itself.
    pub value: Value,
    pub(super) heap: &'a Heap<'a>,
    pub(super) program: &'a Program,
}

const MAX_DEPTH: usize = 32;
const MAX_VALUES: usize = 10_000;

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer { shown: self, path: Vec::new(), printed: 0, f }.value(self.value)
    }
}

struct Printer<'a, 'f> {
    shown: &'a Shown<'a>,
    /// The references being printed.
    path: Vec<Value>,
    printed: usize,
    f: &'a mut fmt::Formatter<'f>,
}

impl Printer<'_, '_> {
    fn value(&mut self, value: Value) -> fmt::Result {
        let heap = self.shown.heap;
        self.printed += 1;
        match value {
            Value::Integer(integer) => write!(self.f, "{integer}"),
            Value::Null => self.f.write_str("null"),
            Value::Function(id) => self.f.write_str(&self.shown.program[id].name),
            _ if self.path.len() == MAX_DEPTH || self.path.contains(&value) => {
                self.f.write_str("…")
            }
            Value::Pointer(cell) => self.contents(value, "&", [(None, heap[cell])], ""),
            Value::Array(array) => {
                self.contents(value, "[", array.elements().map(|cell| (None, heap[cell])), "]")
            }
            Value::Record(record) => {
                let fields =
                    heap.fields(record).iter().map(|&(name, cell)| (Some(name), heap[cell]));
                self.contents(value, "{", fields, "}")
            }
        }
    }

    fn contents<'n>(
        &mut self,
        reference: Value,
        open: &str,
        items: impl IntoIterator<Item = (Option<&'n str>, Value)>,
        close: &str,
    ) -> fmt::Result {
        self.path.push(reference);
        self.f.write_str(open)?;
        for (index, (label, value)) in items.into_iter().enumerate() {
            self.f.write_str(if index == 0 { "" } else { ", " })?;
            if self.printed > MAX_VALUES {
                self.f.write_str("…")?;
                break;
            }
            if let Some(label) = label {
                write!(self.f, "{label}: ")?;
            }
            self.value(value)?;
        }
        self.path.pop();
        self.f.write_str(close)
    }
}
