//! How the solving of one function learns about the others. Everything that it learns passes
//! through here and is written down, so the solving can be repeated later with nobody to ask.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tip_ir::{Program, Symbol};

use super::input::{Input, Signature};
use super::summary::Summary;
use crate::effort::{Depth, Fuel};

/// The oracle's own name for the context that gave an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link(pub(crate) u32);

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) summary: Arc<Summary>,
    /// `None` means that the call was taken for one of unknown code.
    pub(crate) link: Option<Link>,
    /// Whether the callee is in the same recursion as the caller.
    pub(crate) is_inner: bool,
}

/// Knows the rest of the program.
pub(crate) trait Oracle {
    /// `None` means that no function has the name.
    fn signature(&mut self, name: &Symbol) -> Option<Signature>;

    /// The summary of a call, perhaps that of a coarser input. `None` means that the work has been
    /// interrupted.
    fn summary(&mut self, callee: &Symbol, input: &Input, depth: Depth) -> Option<Answer>;

    /// The same call again, with a climb for each doubt.
    fn deepen(&mut self, link: Link) -> Option<Answer>;

    /// Says that the calls from now on are for another doubt, which does not pay for the earlier.
    fn open_account(&mut self);

    /// Whether the calls for this doubt have taken less than some fuel so far.
    fn has_spent_less_than(&mut self, fuel: Fuel) -> bool;

    /// The whole program, if it may be executed. What is used of it has to be named to
    /// [`Oracle::depend_on`].
    fn program(&self) -> Option<Program>;

    /// Says that a result holds only as long as a name means the same body, or none.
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
    oracle: Option<(&'a mut dyn Oracle, Depth)>,
    transcript: Cow<'a, Transcript>,
}

impl<'a> Transcriber<'a> {
    pub(crate) fn asking(oracle: &'a mut dyn Oracle, depth: Depth) -> Self {
        Self { oracle: Some((oracle, depth)), transcript: Cow::Owned(Transcript::default()) }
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

    /// The summary of a call.
    pub(crate) fn ask(&mut self, callee: &Symbol, input: Input) -> Option<Answer> {
        let question = (callee.clone(), input);
        if let Some(answer) = self.transcript.answers.get(&question) {
            return Some(answer.clone());
        }
        let (oracle, depth) = self.oracle.as_mut()?;
        let answer = oracle.summary(callee, &question.1, *depth)?;
        self.transcript.to_mut().answers.insert(question, answer.clone());
        Some(answer)
    }

    pub(crate) fn is_interrupted(&mut self, work: Fuel) -> bool {
        self.oracle.as_mut().is_some_and(|(oracle, _)| oracle.is_interrupted(work))
    }

    pub(crate) fn into_transcript(self) -> Transcript {
        self.transcript.into_owned()
    }
}
