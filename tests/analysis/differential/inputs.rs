//! Inputs that take a program some way, also one that rejects most of them.

use fastrand::Rng;
use tip_ir::interpreter::World;
use tip_lang::interpreter::{Console, Shown};
use tip_lang::{ExprKind, Program};

/// The console of a series of runs. It draws each input when it is asked for.
pub(crate) struct Inputs {
    random: Rng,
    /// The program's literals, which are what it compares its inputs with.
    literals: Vec<i64>,
    /// The numbers that this run starts with, followed by those drawn since.
    numbers: Vec<i64>,
    read: usize,
    /// This run prefers numbers from 0 to here.
    usual: i64,
    /// How often it takes another, as a percentage.
    daring: u8,
}

impl Inputs {
    pub(crate) fn new(program: &Program, seed: u64) -> Self {
        let exprs = program.functions().iter().flat_map(|function| &function.exprs);
        let mut literals = vec![0];
        for expr in exprs {
            if let ExprKind::Integer(literal) = expr.kind {
                literals.extend(i64::try_from(literal));
            }
        }
        literals.sort_unstable();
        literals.dedup();
        let random = Rng::with_seed(seed);
        Self { random, literals, numbers: Vec::new(), read: 0, usual: 3, daring: 30 }
    }

    pub(crate) fn start_afresh(&mut self) {
        self.start_with(Vec::new());
    }

    pub(crate) fn start_with(&mut self, numbers: Vec<i64>) {
        (self.numbers, self.read) = (numbers, 0);
        self.usual = [1, 2, 3, 5, 9][self.random.usize(..5)];
        self.daring = [5, 30, 30, 70][self.random.usize(..4)];
    }

    /// Starts another run. After one that was stopped, it often goes the same way until shortly
    /// before the end.
    pub(crate) fn start_after(&mut self, was_stopped: bool) {
        let retries = was_stopped && self.random.u8(..4) > 0;
        let kept = if retries { self.read.saturating_sub(self.random.usize(1..3)) } else { 0 };
        self.start_with(self.numbers[..kept].to_vec());
    }

    /// What this run has read.
    pub(crate) fn read(&self) -> &[i64] {
        &self.numbers[..self.read]
    }

    pub(crate) fn draw(&mut self) -> i64 {
        if self.read == self.numbers.len() {
            let number = self.any_number();
            self.numbers.push(number);
        }
        self.read += 1;
        self.numbers[self.read - 1]
    }

    fn any_number(&mut self) -> i64 {
        if self.random.u8(..100) >= self.daring {
            return self.random.i64(0..=self.usual);
        }
        let literal = self.literals[self.random.usize(..self.literals.len())];
        match self.random.u8(..20) {
            0..6 => self.random.i64(-3..=0),
            6..12 => literal,
            12..17 => literal.saturating_add(self.random.i64(-1..=2)),
            17 | 18 => self.random.i64(-128..=127),
            _ => [i64::MIN, i64::MAX, 1 << 31, -1 << 31, 127, -128][self.random.usize(..6)],
        }
    }
}

impl World for Inputs {
    fn input(&mut self) -> Option<i64> {
        Some(self.draw())
    }
}

impl Console for Inputs {
    fn input(&mut self) -> Result<i64, String> {
        Ok(self.draw())
    }

    fn output(&mut self, _: Shown<'_>) {}
}
