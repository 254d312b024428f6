//! How the solving of one function learns about the others. Everything that it learns passes
//! through here and is written down, so the solving can be repeated later with nobody to ask.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tip_lang::{ExprId, Name};

use super::{Input, Summary};

/// What a caller has to know of a function to prepare a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) parameter_count: usize,
    /// Whether it has so many contexts that the heap passed to it should be kept small.
    pub(crate) takes_few_objects: bool,
}

/// The oracle's own name for the context that gave an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link(pub(crate) u32);

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) summary: Arc<Summary>,
    pub(crate) link: Link,
}

/// Knows the rest of the program.
pub(crate) trait Oracle {
    fn signature(&mut self, name: &Name) -> Option<Signature>;

    /// The summary of a call, or `None` if the analysis has been cancelled. It may be that of a coarser input.
    fn summary(&mut self, callee: &Name, input: &Input) -> Option<Answer>;

    fn is_cancelled(&self) -> bool;
}

/// What one attempt at solving a function was told.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transcript {
    signatures: FxHashMap<Name, Option<Signature>>,
    answers: FxHashMap<ExprId, SmallVec<[Exchange; 1]>>,
}

/// A callee, what it was passed, and what it answered.
type Exchange = (Name, Input, Answer);

/// A transcript that is being written, or read again.
pub(crate) struct Line<'a> {
    oracle: Option<&'a mut dyn Oracle>,
    transcript: Cow<'a, Transcript>,
}

impl<'a> Line<'a> {
    pub(crate) fn to(oracle: &'a mut dyn Oracle) -> Self {
        Self { oracle: Some(oracle), transcript: Cow::Owned(Transcript::default()) }
    }

    pub(crate) fn replaying(transcript: &'a Transcript) -> Self {
        Self { oracle: None, transcript: Cow::Borrowed(transcript) }
    }

    pub(crate) fn signature(&mut self, name: &Name) -> Option<Signature> {
        if let Some(&known) = self.transcript.signatures.get(name) {
            return known;
        }
        let signature = self.oracle.as_mut()?.signature(name);
        self.transcript.to_mut().signatures.insert(name.clone(), signature);
        signature
    }

    /// The summary for a call at `site`, and whether this attempt has not asked for it before.
    pub(crate) fn ask(
        &mut self,
        site: ExprId,
        callee: &Name,
        input: Input,
    ) -> Option<(Answer, bool)> {
        let earlier = self.transcript.answers.get(&site).map_or(&[][..], SmallVec::as_slice);
        if let Some((.., answer)) =
            earlier.iter().find(|entry| entry.1 == input && entry.0 == *callee)
        {
            return Some((answer.clone(), false));
        }
        let answer = self.oracle.as_mut()?.summary(callee, &input)?;
        let exchange = (callee.clone(), input, answer.clone());
        self.transcript.to_mut().answers.entry(site).or_default().push(exchange);
        Some((answer, true))
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.oracle.as_ref().is_some_and(|oracle| oracle.is_cancelled())
    }

    pub(crate) fn into_transcript(self) -> Transcript {
        self.transcript.into_owned()
    }
}
