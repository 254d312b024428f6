//! Finds, opens and closes files.

use std::path::Path;
use std::sync::Arc;

use super::state::{FileRead, OpenFile, Preprocessor};
use super::token::{Token, spell};
use crate::lex::TokenKind;
use crate::limits::MAX_INCLUDE_DEPTH;
use crate::position::{FileId, Location, Span};
use crate::problem::ProblemCode;
use crate::source::{STAND_IN_FOLDER, SourceFile, normalize, refusal};

/// What opening a file counts as, in tokens, so that empty files cannot be included without end.
const COST_OF_OPENING: usize = 64;

/// `<name>` or `"name"`.
pub(super) struct HeaderName {
    name: String,
    is_quoted: bool,
}

impl HeaderName {
    pub(super) fn parse(tokens: &[Token]) -> Option<Self> {
        let first = tokens.first()?;
        let is_quoted = first.kind == TokenKind::String && first.text.starts_with('"');
        if is_quoted || first.kind == TokenKind::HeaderName {
            // Code from Windows may separate folders with a backslash.
            let name = first.text[1..first.text.len() - 1].replace('\\', "/");
            return Some(Self { name, is_quoted });
        }
        let close = tokens.iter().position(|token| token.is(">"))?;
        first.is("<").then(|| Self { name: spell(&tokens[1..close]), is_quoted })
    }
}

pub(super) struct Found {
    source: Arc<SourceFile>,
    is_system: bool,
    next_folder: usize,
}

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: &Token, rest: &[Token]) {
        self.log_effect(directive);
        let operand = self.expand_line(rest);
        let Some(header) = HeaderName::parse(&operand) else {
            self.note_missing_header();
            return self.syntax_error(directive, "`#include` needs `<name.h>` or `\"name.h\"`");
        };
        let span = rest[0].written.cover(rest[rest.len() - 1].written);
        let location = Location { file: directive.file, span };
        let Some(found) = self.find(&header, directive.is("include_next")) else {
            return self.report_missing(&header.name, location);
        };
        if self.state.open.len() > MAX_INCLUDE_DEPTH {
            return self.abandon_includes(&header.name);
        }
        // A copy of a file under another path is the same header.
        let is_same = |other: &Arc<SourceFile>| {
            other.text == found.source.text
                && other.path.file_name() == found.source.path.file_name()
        };
        let is_known = self.state.file_ids.contains_key(&found.source.path);
        let is_guarded =
            found.source.guard.as_ref().is_some_and(|name| self.state.macros.get(name).is_some());
        if (is_known && is_guarded) || self.state.read_once.iter().any(is_same) {
            return;
        }
        if directive.is("import") {
            self.state.read_once.push(found.source.clone());
        }
        self.open(found.source, found.is_system, Some(location), found.next_folder);
    }

    /// Looks beside the current file for a quoted name, and then along the search path.
    pub(super) fn find(&mut self, header: &HeaderName, is_next: bool) -> Option<Found> {
        if header.is_quoted && !is_next {
            let current = &self.file().source.path;
            let folder = current.parent().unwrap_or(Path::new(""));
            // The path of an `-include` starts at the working folder.
            let is_command_line = folder == Path::new(STAND_IN_FOLDER) && !self.in_system_header();
            let path = if is_command_line {
                header.name.clone().into()
            } else {
                folder.join(&header.name)
            };
            if let Some(source) = self.probe(&path) {
                return Some(Found { source, is_system: self.in_system_header(), next_folder: 0 });
            }
        }
        let first = if is_next { self.file().next_folder } else { 0 };
        (first..self.state.search_path.len()).find_map(|index| {
            let folder = &self.state.search_path[index];
            let is_system = folder.is_system;
            let source = self.probe(&folder.path.join(&header.name))?;
            Some(Found { source, is_system, next_folder: index + 1 })
        })
    }

    fn probe(&mut self, path: &Path) -> Option<Arc<SourceFile>> {
        let entry = self.state.probes.entry(normalize(path));
        entry.or_insert_with_key(|path| self.sources.get(path)).clone()
    }

    pub(super) fn open(
        &mut self,
        source: Arc<SourceFile>,
        is_system: bool,
        included_at: Option<Location>,
        next_folder: usize,
    ) {
        let files = &mut self.state.output.files;
        let new = FileId(files.len() as u32);
        // The main file is left out of the table. If it includes itself, that is a header.
        let id = match included_at {
            Some(_) => *self.state.file_ids.entry(source.path.clone()).or_insert(new),
            None => new,
        };
        if id == new {
            let (path, text) = (source.path.clone(), source.text.clone());
            files.push(FileRead { path, text, is_system, included_at });
        }
        if id != FileId::MAIN {
            self.state.work += COST_OF_OPENING + source.lexed.lexemes.len();
        }
        self.state.open.push(OpenFile {
            source,
            id,
            next: 0,
            next_folder,
            conditionals: Vec::new(),
            line_shift: 0,
            presumed_name: None,
            tokens_before: self.state.output.tokens.len(),
        });
    }

    pub(super) fn close(&mut self) {
        self.report_unclosed();
        self.state.open.pop();
    }

    /// Reports what is wrong at the end of the current file.
    pub(super) fn report_unclosed(&mut self) {
        let OpenFile { source, id: file, conditionals, .. } = self.file().clone();
        if let Some((code, message)) = refusal(&source.text) {
            self.report(code, Location { file, span: Span::default() }, message);
            self.note_missing_header();
        }
        if let Some(span) = source.lexed.unclosed_comment {
            let message = "this comment is never closed with `*/`".to_owned();
            self.report(ProblemCode::Syntax, Location { file, span }, message);
        }
        for conditional in conditionals {
            self.state.log.is_irregular = true;
            let message = "this conditional has no `#endif`".to_owned();
            self.report(ProblemCode::Syntax, conditional.latest, message);
        }
    }

    fn report_missing(&mut self, name: &str, location: Location) {
        self.note_missing_header();
        let message = format!("cannot find the header `{name}`; name its folder with `-I`");
        if self.state.output.problems.iter().all(|problem| problem.message != message) {
            self.report(ProblemCode::Undeclared, location, message);
        }
    }

    pub(super) fn note_missing_header(&mut self) {
        let output = &mut self.state.output;
        let count = output.tokens.len();
        output.missing_header_at = Some(output.missing_header_at.map_or(count, |at| at.min(count)));
    }

    /// Drops the whole `#include` of the main file that has led too deep.
    fn abandon_includes(&mut self, name: &str) {
        self.state.output.tokens.truncate(self.state.open[1].tokens_before);
        self.state.open.truncate(1);
        self.note_missing_header();
        let main = self.file();
        let last = main.source.lexed.lexemes.get(main.next.saturating_sub(1));
        let span = last.map(|lexeme| lexeme.span).unwrap_or_default();
        let message = format!(
            "headers nest more than {MAX_INCLUDE_DEPTH} levels deep; \
             `{name}` may include itself, and need an include guard"
        );
        self.report(ProblemCode::Limit, Location { file: FileId::MAIN, span }, message);
    }
}
