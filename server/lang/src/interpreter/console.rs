//! The world outside a run.

use super::Shown;

/// Where `input` reads and `output` writes.
pub trait Console {
    /// The next input, or a message that stops the run.
    fn input(&mut self) -> Result<i64, String>;

    /// Takes the value of an `output` statement.
    fn output(&mut self, value: Shown<'_>);

    /// Whether to stop the run. It is asked every few thousand steps.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A console that reads from a list, then zeros, and keeps what is written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Script {
    /// The inputs.
    pub inputs: Vec<i64>,
    /// How many times the run has read, which can be more than there are inputs.
    pub reads: usize,
    /// Each output as it would be printed.
    pub outputs: Vec<String>,
}

impl Script {
    /// A console with these inputs.
    pub fn new(inputs: impl Into<Vec<i64>>) -> Self {
        Self { inputs: inputs.into(), ..Self::default() }
    }
}

impl Console for Script {
    fn input(&mut self) -> Result<i64, String> {
        self.reads += 1;
        Ok(self.inputs.get(self.reads - 1).copied().unwrap_or(0))
    }

    fn output(&mut self, value: Shown<'_>) {
        self.outputs.push(value.to_string());
    }
}
