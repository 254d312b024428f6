//! How the solving of one function learns about the others. Everything that it learns passes
//! through here and is written down, so the solving can be repeated later with nobody to ask.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_ir::{Program, Symbol};

use super::{Input, Summary};
use crate::budget::Fuel;

/// What a caller has to know of a function to prepare a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) parameter_count: usize,
    /// Whether it has so many contexts that the heap passed to it should be kept small.
    pub(crate) is_crowded: bool,
}

/// How hard a function and those that it calls are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tier {
    /// One quick attempt, in which every call is one of unknown code.
    Apart,
    /// One quick attempt.
    Quick,
    /// A quick attempt, and a little more where a doubt remains. It is for large files.
    Sparing,
    /// A quick attempt, and more where a doubt remains. It is for what is too large for the next two.
    Doubts,
    /// A thorough attempt, with unrolling and execution.
    Thorough,
    /// The same, and more where a doubt remains.
    Deep,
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
    /// `None` means that no function has the name, or that no call may be followed.
    fn signature(&mut self, name: &Symbol) -> Option<Signature>;

    /// The summary of a call, perhaps that of a coarser input, and what it cost if it is new to the
    /// asker. `None` means that the work has been interrupted.
    fn summary(&mut self, callee: &Symbol, input: &Input, tier: Tier) -> Option<(Answer, Fuel)>;

    /// The same call again, tried harder. It is asked only of the calls that are in a final result.
    fn deepen(&mut self, link: Link) -> Option<(Answer, Fuel)>;

    /// The whole program, if it may be executed. What is used of it has to be named to [`Oracle::depend_on`].
    fn program(&self) -> Option<Program>;

    /// Says that a result holds only as long as a name means the same function, or none.
    fn depend_on(&mut self, name: &Symbol);

    /// Takes note of some work, and says whether to stop at once.
    fn is_interrupted(&mut self, work: Fuel) -> bool;
}

/// What one attempt at solving a function was told.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transcript {
    signatures: FxHashMap<Symbol, Option<Signature>>,
    answers: FxHashMap<(Symbol, Input), Answer>,
}

/// A transcript that is being written, or read again.
pub(crate) struct Transcriber<'a> {
    oracle: Option<(&'a mut dyn Oracle, Tier)>,
    transcript: Cow<'a, Transcript>,
}

impl<'a> Transcriber<'a> {
    pub(crate) fn asking(oracle: &'a mut dyn Oracle, tier: Tier) -> Self {
        Self { oracle: Some((oracle, tier)), transcript: Cow::Owned(Transcript::default()) }
    }

    pub(crate) fn replaying(transcript: &'a Transcript) -> Self {
        Self { oracle: None, transcript: Cow::Borrowed(transcript) }
    }

    pub(crate) fn signature(&mut self, name: &Symbol) -> Option<Signature> {
        if let Some(&known) = self.transcript.signatures.get(name) {
            return known;
        }
        let signature = self.oracle.as_mut()?.0.signature(name);
        self.transcript.to_mut().signatures.insert(name.clone(), signature);
        signature
    }

    /// The summary of a call, and what it cost.
    pub(crate) fn ask(&mut self, callee: &Symbol, input: Input) -> Option<(Answer, Fuel)> {
        let question = (callee.clone(), input);
        if let Some(answer) = self.transcript.answers.get(&question) {
            return Some((answer.clone(), 0));
        }
        let (oracle, tier) = self.oracle.as_mut()?;
        let (answer, cost) = oracle.summary(callee, &question.1, *tier)?;
        self.transcript.to_mut().answers.insert(question, answer.clone());
        Some((answer, cost))
    }

    pub(crate) fn is_interrupted(&mut self, work: Fuel) -> bool {
        self.oracle.as_mut().is_some_and(|(oracle, _)| oracle.is_interrupted(work))
    }

    pub(crate) fn into_transcript(self) -> Transcript {
        self.transcript.into_owned()
    }
}
