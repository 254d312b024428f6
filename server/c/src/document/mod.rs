//! A file that is being edited. An update does the least work that gives the result of a fresh open.
//!
//! | The edit is | What is read again | Module |
//! |---|---|---|
//! | Inside the body of one function | That function | `edit` |
//! | Elsewhere below the leading includes | The rest of the file | `reading` |
//! | Among them, or in a header | All, though a header that has not changed is not lexed again | `preamble` |

mod edit;
mod preamble;
mod reading;

use std::path::Path;
use std::sync::Arc;

use crate::options::Options;
use crate::source::{SourceFile, Sources, normalize};
use crate::unit::Unit;
use preamble::Preamble;
use reading::Reading;

/// An open file.
pub struct Document {
    path: Arc<Path>,
    options: Options,
    sources: Arc<Sources>,
    /// What [`Sources::changes`] was at the last update.
    changes: u64,
    preamble: Option<Preamble>,
    reading: Option<Reading>,
    effort: Effort,
}

/// How much an update had to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// So many functions: the one that was edited, and those in which `__LINE__` changed.
    Functions(usize),
    /// All that follows the leading includes.
    AfterIncludes,
    /// The file and its headers.
    Everything,
}

impl Document {
    /// Opens a file. Its text is given to [`Document::update`], and never read from `sources`.
    pub fn new(path: &Path, options: Options, sources: Arc<Sources>) -> Self {
        let (path, changes) = (normalize(path).into(), sources.changes());
        Self {
            path,
            options,
            sources,
            changes,
            preamble: None,
            reading: None,
            effort: Effort::Everything,
        }
    }

    /// The unit for a new text of the file. The edit is found by comparing it with the last text.
    pub fn update(&mut self, text: &[u8]) -> Arc<Unit> {
        self.forget_changed_headers();
        let text: Arc<[u8]> = text.into();
        if let Some(reading) = &mut self.reading
            && let Some(count) = reading.edit(&text, &self.options, &self.sources)
        {
            self.effort = Effort::Functions(count);
            return reading.unit.clone();
        }
        let main = Arc::new(SourceFile::new(self.path.clone(), text));
        self.preamble.take_if(|preamble| !preamble.starts(&main));
        self.effort =
            if self.preamble.is_some() { Effort::AfterIncludes } else { Effort::Everything };
        let preamble =
            self.preamble.get_or_insert_with(|| Preamble::new(&main, &self.options, &self.sources));
        let (state, declarations) = preamble.finish(main, &self.options, &self.sources);
        let reading = Reading::new(state, declarations, self.reading.as_ref());
        self.reading.insert(reading).unit.clone()
    }

    /// How much the last update had to read.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    fn forget_changed_headers(&mut self) {
        let changes = self.sources.changes();
        if std::mem::replace(&mut self.changes, changes) == changes {
            return;
        }
        self.preamble.take_if(|preamble| !self.sources.still_has(preamble.probes()));
        if let Some(reading) = &mut self.reading {
            reading.is_stale |= !self.sources.still_has(&reading.probes);
        }
    }
}
