//! The leading includes of a file, preprocessed and parsed once. Most of a small file is here.

use std::sync::Arc;

use crate::lex::{Lexeme, TokenKind};
use crate::options::Options;
use crate::parse::Declarations;
use crate::preprocess::{Preprocessor, State, Token};
use crate::problem::ProblemCode;
use crate::source::{BUILTINS, Probes, SourceFile, Sources};

pub(super) struct Preamble {
    /// What [`end_of_includes`] gave.
    end: usize,
    /// The lexemes that were read, which go past `end` if a conditional skipped them, and their text.
    lexemes: Vec<Lexeme>,
    text: Vec<u8>,
    /// Whether all of the file was read, as happens when a conditional has no end.
    is_whole_file: bool,
    state: State,
    declarations: Declarations,
}

impl Preamble {
    pub(super) fn new(main: &Arc<SourceFile>, options: &Options, sources: &Sources) -> Self {
        let end = end_of_includes(&main.lexed.lexemes);
        let mut preprocessor = Preprocessor::new(main.clone(), BUILTINS, options, sources);
        preprocessor.run_until(end);
        let lexemes = main.lexed.lexemes[..preprocessor.position()].to_vec();
        let text = main.text[..lexemes.last().map_or(0, |last| last.span.end as usize)].to_vec();
        let is_whole_file = lexemes.len() > end && lexemes.len() == main.lexed.lexemes.len();

        let mut state = preprocessor.state;
        let mut declarations = Declarations::default();
        declarations.unit.target = options.target;
        // Tokens that stop in the middle of a declaration wait for the rest of the file.
        if ends_a_declaration(&state.output.tokens) {
            let output = &mut state.output;
            declarations.add(&std::mem::take(&mut output.tokens), output.missing_header_at);
            output.missing_header_at = output.missing_header_at.map(|_| 0);
        }
        Self { end, lexemes, text, is_whole_file, state, declarations }
    }

    /// Whether a text of the main file starts with this preamble.
    pub(super) fn starts(&self, main: &SourceFile) -> bool {
        let lexemes = &main.lexed.lexemes;
        !self.is_whole_file
            && self.state.output.problems.iter().all(|problem| problem.code != ProblemCode::Limit)
            && main.text.starts_with(&self.text)
            && end_of_includes(lexemes) == self.end
            && lexemes.starts_with(&self.lexemes)
            && (self.lexemes.len() == self.end || self.skips_to_the_same_line(lexemes))
    }

    /// A skipped group ends at a directive that has not been read. It must still be one.
    fn skips_to_the_same_line(&self, lexemes: &[Lexeme]) -> bool {
        let [hash, name, ..] = &lexemes[self.lexemes.len()..] else { return false };
        hash.starts_directive()
            && !name.starts_line
            && matches!(name.text.as_str(), "elif" | "else" | "endif")
    }

    pub(super) fn probes(&self) -> &Probes {
        &self.state.probes
    }

    /// Reads the rest of a text that starts with this preamble.
    pub(super) fn finish(
        &self,
        main: Arc<SourceFile>,
        options: &Options,
        sources: &Sources,
    ) -> (State, Declarations) {
        let state = Preprocessor::resume(self.state.clone(), main, options, sources).finish();
        let mut declarations = self.declarations.clone();
        declarations.add(&state.output.tokens, state.output.missing_header_at);
        (state, declarations)
    }
}

/// How many lexemes it takes to pass the last `#include` before the first line of code.
fn end_of_includes(lexemes: &[Lexeme]) -> usize {
    let (mut read, mut end) = (0, 0);
    for line in lexemes.chunk_by(|_, next| !next.starts_line) {
        if !line[0].starts_directive() && line[0].kind != TokenKind::TipComment {
            break;
        }
        read += line.len();
        if line.get(1).is_some_and(|name| name.text == "include") {
            end = read;
        }
    }
    end
}

/// Whether the last token is the `;` of a declaration or the `}` of a function.
fn ends_a_declaration(tokens: &[Token]) -> bool {
    let (mut depth, mut is_body) = (0, false);
    for pair in tokens.windows(2) {
        if depth == 0 && pair[1].is("{") {
            is_body = pair[0].is(")") || pair[0].is(";");
        }
        depth += i32::from(pair[1].is("{")) - i32::from(pair[1].is("}"));
    }
    depth == 0 && tokens.last().is_some_and(|last| last.is(";") || (last.is("}") && is_body))
}
