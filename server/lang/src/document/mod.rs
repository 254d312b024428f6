//! A file that is being edited.
//!
//! An edit only changes the rope. The next snapshot splits the text around the edits into functions
//! again, builds those whose text is new, and shares the rest with the previous snapshot.

mod builder;
mod region;

use std::ops::Range;

use ropey::Rope;

use self::builder::Builder;
use self::region::{Region, Untouched};
use crate::{MAX_FILE_SIZE, Problem, ProblemCode, Program, Replacement};

/// A text and what is known of it. Its snapshots depend on the text alone, never on the edits that
/// led to it.
#[derive(Debug)]
pub struct Document {
    text: Rope,
    /// The last snapshot.
    program: Program,
    /// What is left of the last snapshot's text, if there were edits since.
    untouched: Option<Untouched>,
    builder: Builder,
}

impl Document {
    /// Opens a text. Nothing is parsed before the first snapshot.
    pub fn new(text: &str) -> Self {
        Self {
            text: Rope::from_str(text),
            program: Program::default(),
            untouched: Some(Untouched::NOTHING),
            builder: Builder::default(),
        }
    }

    /// The current text.
    pub fn text(&self) -> &Rope {
        &self.text
    }

    /// Replaces a range of bytes. Each end is clamped to the text, and to the start of a character.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) {
        let length = self.text.len_bytes();
        let start = self.text.byte_to_char(range.start.min(length));
        let end = self.text.byte_to_char(range.end.min(length)).max(start);

        let (prefix, suffix) =
            (self.text.char_to_byte(start), length - self.text.char_to_byte(end));
        let earlier = self.untouched.unwrap_or(Untouched { prefix, suffix });
        self.untouched = Some(Untouched {
            prefix: prefix.min(earlier.prefix),
            suffix: suffix.min(earlier.suffix),
        });

        self.text.remove(start..end);
        self.text.insert(start, replacement);
    }

    /// The program as it stands.
    pub fn snapshot(&mut self) -> Program {
        if let Some(untouched) = self.untouched.take() {
            self.program = if self.text.len_bytes() > MAX_FILE_SIZE {
                refused(&self.text)
            } else {
                Region::around(untouched, &self.program, &self.text).rebuild(&mut self.builder)
            };
        }
        self.program.clone()
    }

    /// How many control-flow graphs the snapshots so far have built.
    pub fn cfgs_built(&self) -> usize {
        self.builder.built_count
    }
}

impl Program {
    /// Parses a text that will not be edited. Any text gives a program; see [`Program::problems`].
    pub fn parse(text: &str) -> Self {
        Document::new(text).snapshot()
    }

    /// The program after some edits, which are in source order and do not overlap. It shares the
    /// functions that they leave alone.
    pub fn with_edits(&self, edits: &[Replacement]) -> Self {
        let (text, program) = (self.text.clone(), self.clone());
        let mut document = Document { text, program, untouched: None, builder: Builder::default() };
        edits.iter().rev().for_each(|edit| document.edit(edit.range.clone(), &edit.text));
        document.snapshot()
    }
}

fn refused(text: &Rope) -> Program {
    let message = format!("this file is over {} MiB, so it is not analysed", MAX_FILE_SIZE >> 20);
    let problem = Problem::new(ProblemCode::Limit, 0..0, message);
    Program { text: text.clone(), strays: [problem].into(), ..Program::default() }
}
