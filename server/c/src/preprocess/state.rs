//! The preprocessor's data. The other files of this folder each give it one ability.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::vec;

use rustc_hash::FxHashMap;

use super::macros::{Macro, Macros};
use super::token::Token;
use crate::history::Time;
use crate::options::Options;
use crate::position::{FileId, Location, Name, Span};
use crate::problem::{Problem, ProblemCode, TipComment};
use crate::source::{Probes, SearchFolder, SourceFile, Sources};

/// A file that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileRead {
    /// Where it was found. Our own headers are in the folder `<built-in>`.
    pub path: Arc<Path>,
    /// Its bytes.
    pub text: Arc<[u8]>,
    /// Whether it was found in a system folder, or beside a header that was.
    pub is_system: bool,
    /// The first `#include` that named it.
    pub included_at: Option<Location>,
}

/// What the preprocessor makes of a file.
#[derive(Clone, Debug, Default)]
pub struct Preprocessed {
    /// The tokens, with all macros expanded.
    pub tokens: Vec<Token>,
    /// The files, which a [`FileId`] indexes.
    pub files: Vec<FileRead>,
    /// The `// tip:` comments.
    pub comments: Vec<TipComment>,
    /// What went wrong.
    pub problems: Vec<Problem>,
    /// How many tokens came before the first header that could not be read.
    pub(crate) missing_header_at: Option<usize>,
}

/// What happened in the main file that decides whether a part of it can be read again alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    /// The offset of each thing that can change how later text is read, such as a `#define`, with
    /// the time of the macros just before it.
    pub(crate) effects: Vec<(u32, Time)>,
    /// The offsets of each two successive directives of a conditional, such as `#if` and `#else`.
    pub(crate) groups: Vec<Span>,
    /// The text that was searched in vain for the `)` of a macro call. At the end of a file that
    /// search would have gone on, so the span has no end.
    pub(crate) searches: Vec<Span>,
    /// The offset of each use of `__LINE__`.
    pub(crate) line_uses: Vec<u32>,
    /// Whether something happened whose reach is not known, such as an `#endif` with no `#if`.
    pub(crate) is_irregular: bool,
}

/// A file that is being read.
#[derive(Clone, Debug)]
pub(super) struct OpenFile {
    pub(super) source: Arc<SourceFile>,
    pub(super) id: FileId,
    /// The index of the next lexeme.
    pub(super) next: usize,
    /// The index in the search path at which `#include_next` starts.
    pub(super) next_folder: usize,
    /// The conditionals that are open, innermost last.
    pub(super) conditionals: Vec<Conditional>,
    /// What `#line` adds to a line's number, and the name that it gave the file.
    pub(super) line_shift: i64,
    pub(super) presumed_name: Option<Name>,
    /// How many tokens had been put out when the file was opened.
    pub(super) tokens_before: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Conditional {
    /// Its latest `#if`, `#elif` or `#else`.
    pub(super) latest: Location,
    pub(super) was_taken: bool,
    pub(super) has_else: bool,
}

/// All that lasts from one line to the next. A copy of it can go on from where it was made.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub(crate) output: Preprocessed,
    pub(crate) macros: Macros,
    pub(crate) log: Log,
    /// The tokens that have been handled, to compare with the limit.
    pub(crate) work: usize,
    pub(crate) probes: Probes,
    pub(super) search_path: Vec<SearchFolder>,
    /// The main file first, and the file that is being read last.
    pub(super) open: Vec<OpenFile>,
    pub(super) file_ids: FxHashMap<Arc<Path>, FileId>,
    /// The files that said `#pragma once`.
    pub(super) read_once: Vec<Arc<SourceFile>>,
    pub(super) counter: u32,
    pub(super) pack: u8,
    pub(super) pushed_packs: Vec<u8>,
    pub(super) pushed_macros: FxHashMap<Name, Vec<Option<Arc<Macro>>>>,
}

/// Tokens that are read before the rest of the file.
pub(super) struct Context {
    pub(super) tokens: vec::IntoIter<Token>,
    /// The macro that they are the expansion of. With `None` they are an argument or a directive's
    /// line, which is expanded alone, so that reading stops at their end.
    pub(super) expansion_of: Option<Name>,
}

pub(crate) struct Preprocessor<'a> {
    pub(crate) state: State,
    pub(super) options: &'a Options,
    pub(super) sources: &'a Sources,
    pub(super) contexts: Vec<Context>,
    /// Tokens of the file that were taken for the arguments of a call that was never closed.
    pub(super) unread: VecDeque<Token>,
    /// The end of the last token that was taken from the file.
    pub(super) read_until: u32,
    /// What `work` was when the outermost macro call started.
    pub(super) work_before_call: usize,
    /// A macro with white space before it has just expanded to nothing.
    pub(super) owes_space: bool,
}

/// A macro call is past a limit, which the message names.
pub(super) struct TooLarge(pub(super) String);

impl<'a> Preprocessor<'a> {
    pub(super) fn with_state(state: State, options: &'a Options, sources: &'a Sources) -> Self {
        Self {
            state,
            options,
            sources,
            contexts: Vec::new(),
            unread: VecDeque::new(),
            read_until: 0,
            work_before_call: 0,
            owes_space: false,
        }
    }

    pub(super) fn file(&self) -> &OpenFile {
        self.state.open.last().expect("the main file stays open")
    }

    pub(super) fn file_mut(&mut self) -> &mut OpenFile {
        self.state.open.last_mut().expect("the main file stays open")
    }

    pub(super) fn in_system_header(&self) -> bool {
        self.state.output.files[self.file().id.index()].is_system
    }

    pub(super) fn report(&mut self, code: ProblemCode, location: Location, message: String) {
        self.state.log.is_irregular |= code == ProblemCode::Limit;
        self.state.output.problems.push(Problem { location, code, message });
    }

    pub(super) fn syntax_error(&mut self, token: &Token, message: impl Into<String>) {
        self.report(ProblemCode::Syntax, token.location(), message.into());
    }

    /// Records that what stands at `token` can change how later text is read.
    pub(super) fn log_effect(&mut self, token: &Token) {
        if token.file == FileId::MAIN {
            self.state.log.effects.push((token.written.start, self.state.macros.time()));
        }
    }
}
