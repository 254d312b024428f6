//! The main loop, and the ways to start it: at the top of a file, after its leading includes, or
//! on one part of it.

use std::path::Path;
use std::sync::Arc;

use super::macros::Macros;
use super::predefined::predefined;
use super::state::{Preprocessed, Preprocessor, State, TooLarge};
use super::token::Token;
use crate::lex::TokenKind;
use crate::limits::MAX_TOKENS;
use crate::options::Options;
use crate::position::{FileId, Location, Origin, Span};
use crate::problem::ProblemCode;
use crate::source::{STAND_IN_FOLDER, SourceFile, Sources, normalize, search_path};

/// Preprocesses a file, as `cc -E` does.
pub fn preprocess(path: &Path, text: &[u8], options: &Options, sources: &Sources) -> Preprocessed {
    let main = Arc::new(SourceFile::new(normalize(path).into(), text.into()));
    Preprocessor::new(main, "", options, sources).finish().output
}

impl<'a> Preprocessor<'a> {
    /// Starts at the top of a file. The predefined macros, `prelude` and the options come first.
    pub(crate) fn new(
        main: Arc<SourceFile>,
        prelude: &str,
        options: &'a Options,
        sources: &'a Sources,
    ) -> Self {
        let (macros, search_path) = (Macros::special(), search_path(options, sources));
        let state = State { macros, search_path, ..State::default() };
        let mut this = Self::with_state(state, options, sources);
        this.open(main, false, None, 0);
        let path = Path::new(STAND_IN_FOLDER).join("<command line>");
        let text = predefined(options, prelude).into_bytes();
        this.open(Arc::new(SourceFile::new(path.into(), text.into())), false, None, 0);
        this
    }

    /// Goes on from a state, in a new text of the main file that starts as the old one did.
    pub(crate) fn resume(
        mut state: State,
        main: Arc<SourceFile>,
        options: &'a Options,
        sources: &'a Sources,
    ) -> Self {
        state.output.files[0].text = main.text.clone();
        state.open[0].source = main;
        Self::with_state(state, options, sources)
    }

    /// Starts on a part of the main file, with the macros and the `#pragma pack` that it saw before.
    pub(crate) fn for_part(
        part: Arc<SourceFile>,
        macros: Macros,
        pack: u8,
        after_missing_header: bool,
        options: &'a Options,
        sources: &'a Sources,
    ) -> Self {
        let mut this =
            Self::with_state(State { macros, pack, ..State::default() }, options, sources);
        this.state.output.missing_header_at = after_missing_header.then_some(0);
        this.open(part, false, None, 0);
        this
    }

    /// How many lexemes of the main file have been read.
    pub(crate) fn position(&self) -> usize {
        self.state.open[0].next
    }

    /// Reads the rest of the main file.
    pub(crate) fn finish(mut self) -> State {
        self.run_until(usize::MAX);
        self.report_unclosed();
        self.state
    }

    /// Reads on until at least `end` lexemes of the main file are done with, or all of them.
    pub(crate) fn run_until(&mut self, end: usize) {
        loop {
            let in_main = self.state.open.len() == 1;
            if in_main && self.position() >= end {
                return;
            }
            if self.state.work > MAX_TOKENS {
                return self.give_up();
            }
            if self.unread.is_empty() && self.obey_directive(false) {
                continue;
            }
            match self.take_from_file() {
                Some(token) => self.put_out(token),
                None if in_main => return,
                None => self.close(),
            }
        }
    }

    /// Puts out a token of the file, or all that it expands to.
    fn put_out(&mut self, mut token: Token) {
        token.pack = self.state.pack;
        if !token.is_identifier() || self.state.macros.get(&token.text).is_none() {
            return self.state.output.tokens.push(token);
        }
        let name = token.clone();
        let mut tokens = match self.expand_call(token) {
            Ok(tokens) => tokens,
            Err(TooLarge(message)) => {
                self.report(ProblemCode::Limit, name.location(), message);
                vec![name.replaced(TokenKind::Invalid, name.text.clone())]
            }
        };
        // Only now is the end of the call known: the last macro of an expansion may take its
        // arguments from the file.
        let call = Span { start: name.written.start, end: self.read_until.max(name.written.end) };
        for (index, token) in tokens.iter_mut().enumerate() {
            token.call = call;
            token.starts_line = index == 0 && name.starts_line;
            token.in_first_column = index == 0 && name.in_first_column;
            if token.origin == Origin::MacroBody && token.written.start == call.start {
                token.written = call;
            }
        }
        self.state.output.tokens.append(&mut tokens);
    }

    fn expand_call(&mut self, name: Token) -> Result<Vec<Token>, TooLarge> {
        self.work_before_call = self.state.work;
        let mut tokens = Vec::new();
        let mut next = Some(name);
        while let Some(token) = next {
            match self.expand(token) {
                Ok(Some(token)) => tokens.push(Token { pack: self.state.pack, ..token }),
                Ok(None) => {}
                Err(limit) => {
                    self.contexts.clear();
                    return Err(limit);
                }
            }
            next = self.take_from_contexts();
        }
        self.owes_space = false;
        Ok(tokens)
    }

    /// Leaves the rest of the file unread.
    fn give_up(&mut self) {
        self.state.open.truncate(1);
        self.unread.clear();
        let main = self.file_mut();
        let lexemes = &main.source.lexed.lexemes;
        let last = lexemes.get(main.next.saturating_sub(1));
        let span = last.map(|lexeme| lexeme.span).unwrap_or_default();
        main.next = lexemes.len();
        main.conditionals.clear();
        let message = format!(
            "with its headers and macros this file has more than {MAX_TOKENS} tokens, \
             so the rest of it is not read"
        );
        self.report(ProblemCode::Limit, Location { file: FileId::MAIN, span }, message);
        self.note_missing_header();
    }
}
