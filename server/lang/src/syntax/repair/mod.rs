//! Explains why a function does not parse, and rewrites it into one that does.
//!
//! Half-typed code is the normal case in an editor. This pass reads the function's tokens one
//! statement at a time, reports one problem for each mistake, and writes a valid function:
//!
//! | Written                 | Becomes             |
//! |-------------------------|---------------------|
//! | an intact statement     | itself              |
//! | one that lacks its `;`  | itself with the `;` |
//! | `a && b`, `a ≤ b`       | `a and b`, `a <= b` |
//! | `f(x);`                 | a test of `f(x)`    |
//! | `if x < n {`            | `if (x < n) {`      |
//! | a broken statement      | `hole++;`           |
//! | a broken `if` header    | `if (hole)`         |
//! | any other broken header | `while (hole)`      |
//! | a late or broken `var`  | a `var` at the top  |
//!
//! Tree-sitter parses the result, and the nodes get the spans of the original tokens. So lowering
//! sees one kind of tree, in which a *hole* stands for the text that it replaced.

mod expressions;
mod function;
mod messages;
mod slips;
mod statements;
mod words;

pub(crate) use self::messages::explain_stray;
use self::messages::{Mistake, explain, syntax_problem};
use self::words::{Piece, Words};
use super::parser::parse;
use super::tree::{Kind, SyntaxTree};
use crate::slip::Slip;
use crate::surroundings::Surroundings;
use crate::{MAX_PROBLEMS, Problem};

/// A function that did not parse as it was written.
pub(crate) struct Repaired {
    pub(crate) tree: SyntaxTree,
    pub(crate) problems: Vec<Problem>,
    pub(crate) slips: Vec<Slip>,
    pub(crate) has_broken_header: bool,
}

/// Repairs the text of a function or a fragment. With a `cut`, the text is read up to there, and it
/// is no mistake that the rest is missing.
pub(crate) fn repair(text: &str, cut: Option<usize>, surroundings: Surroundings) -> Repaired {
    let words = Words::new(text, cut, surroundings);
    let mut repairer = Repairer::new(&words);
    let has_broken_header = if surroundings.is_fragment {
        repairer.fragment();
        false
    } else {
        repairer.function()
    };
    let Repairer { output, problems, slips, .. } = repairer;
    Repaired { tree: tree_of(&output), problems, slips, has_broken_header }
}

/// The text of a [`Piece`] that is a hole. It is no token, so no name can be mistaken for it.
const HOLE: &str = "";

/// The same for a hole that changes no variable.
const IDLE_HOLE: &str = " ";

fn tree_of(pieces: &[Piece]) -> SyntaxTree {
    let mut text = String::new();
    let mut starts = Vec::with_capacity(pieces.len());
    for piece in pieces {
        starts.push(text.len() as u32);
        text.extend([
            if matches!(piece.text, HOLE | IDLE_HOLE) { "hole" } else { piece.text },
            " ",
        ]);
    }
    let piece_at = |offset| pieces[starts.partition_point(|&start| start <= offset) - 1];

    let mut tree = SyntaxTree::new(&parse(&text, None).expect("a repaired function parses"));
    for node in tree.nodes_mut() {
        let first = piece_at(node.span.start);
        node.span = first.span.to(piece_at(node.span.end - 1).span);
        node.kind = match (node.kind, first.text) {
            (Kind::Identifier, HOLE) => Kind::Hole,
            (Kind::Identifier, IDLE_HOLE) => Kind::IdleHole,
            (kind, _) => kind,
        };
    }
    tree
}

/// Reads words and writes pieces.
struct Repairer<'a> {
    words: &'a Words<'a>,
    /// The next word to read.
    position: usize,
    output: Vec<Piece<'a>>,
    /// The variables declared anywhere in the body.
    variables: Vec<Piece<'a>>,
    problems: Vec<Problem>,
    slips: Vec<Slip>,
    /// The line of the last problem. Another on that line would most likely be its echo.
    reported_line: Option<u32>,
    /// Where the last broken text ended. What seems amiss just there is an echo too.
    broken_until: Option<usize>,
    /// How many more `{` than `}` there are, less those accounted for.
    unclosed_braces: isize,
    /// The `return` that nothing but closing braces follows.
    final_return: Option<usize>,
    has_early_return: bool,
    has_intact_statement: bool,
}

impl<'a> Repairer<'a> {
    fn new(words: &'a Words<'a>) -> Self {
        let count = |text| (0..words.len()).filter(|&at| words.text(at) == text).count() as isize;
        Self {
            words,
            position: 0,
            output: Vec::new(),
            variables: Vec::new(),
            problems: Vec::new(),
            slips: Vec::new(),
            reported_line: None,
            broken_until: None,
            unclosed_braces: if words.is_cut { 0 } else { count("{") - count("}") },
            final_return: words.final_return(),
            has_early_return: false,
            has_intact_statement: false,
        }
    }

    /// The text of the next word, or nothing at the end.
    fn peek(&self) -> &'a str {
        self.words.text(self.position)
    }

    /// Copies words up to `end`, reporting those that are spelt as in another language.
    fn keep_until(&mut self, end: usize) {
        for at in self.position..end {
            self.output.push(self.words.piece(at));
            if let Some(problem) = messages::explain_spelling(self.words, at) {
                self.add_problem(problem);
            }
        }
        self.position = end;
    }

    fn keep(&mut self) {
        self.keep_until(self.position + 1);
    }

    /// Writes a piece in place of the words up to `end`.
    fn replace_until(&mut self, end: usize, text: &'static str) {
        self.output.push(Piece { text, span: self.words.span(self.position..end) });
        self.position = end;
    }

    /// Writes tokens that the original lacks.
    fn insert(&mut self, tokens: &[&'static str]) {
        for text in tokens {
            self.replace_until(self.position, text);
        }
    }

    /// Writes a hole in place of the words up to `end`. Their braces leave the balance.
    fn hole_until(&mut self, end: usize, hole: &'static str) {
        for at in self.position..end {
            match self.words.text(at) {
                "{" => self.unclosed_braces -= 1,
                "}" => self.unclosed_braces += 1,
                _ => {}
            }
        }
        self.replace_until(end, hole);
        self.broken_until = Some(end);
    }

    fn follows_broken_text(&self) -> bool {
        self.broken_until == Some(self.position)
    }

    fn report_mistake(&mut self, mistake: Mistake) {
        let (word, problem) = explain(self.words, mistake);
        if mistake.at < self.words.len() || !self.words.ends_early() {
            self.report_problem(word, self.spell_out_assignment(mistake.at, problem));
        }
    }

    /// Reports a problem that underlines one word.
    fn report(&mut self, word: usize, message: impl Into<String>) {
        self.report_problem(word, syntax_problem(self.words.range(word), message));
    }

    fn report_problem(&mut self, word: usize, problem: Problem) {
        let line = Some(self.words.line(word));
        if self.reported_line != line {
            self.reported_line = line;
            self.add_problem(problem);
        }
    }

    /// One more than a file shows is enough to tell that there are more.
    fn add_problem(&mut self, problem: Problem) {
        if self.problems.len() <= MAX_PROBLEMS {
            self.problems.push(problem);
        }
    }
}
