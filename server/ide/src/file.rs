//! One analysed version of a file, which every feature reads from.

use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock};

use tip_analysis::{Analysis, Analyzer, Cancelled, FunctionReport, Monitor, Spending, Witnesses};
use tip_lang::{ExprId, ExprKind, Function, FunctionId, Program, Span};

use crate::findings::{FalseGuards, FindingCache};
use crate::settings::Comments;
use crate::shared_analyzer::{Method, SharedAnalyzer, Trials};
use crate::text::{excerpt, touches};
use crate::{Settings, TextRange};

/// Analyses the successive versions of one file, and keeps what they have in common.
#[derive(Default)]
pub struct FileAnalyzer {
    analyzer: Arc<SharedAnalyzer>,
    findings: Arc<Mutex<FindingCache>>,
}

impl FileAnalyzer {
    /// One that never executes the program, so that runs are an independent test of its results.
    pub fn without_execution() -> Self {
        Self {
            analyzer: Arc::new(SharedAnalyzer::new(Analyzer::without_execution())),
            ..Self::default()
        }
    }

    /// Analyses a version. Its `// tip:` comments override `settings`.
    pub fn analyze(
        &mut self,
        program: Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<AnalyzedFile, Cancelled> {
        self.analyze_by(Analyzer::analyze, program, settings, monitor)
    }

    /// The same in the time between two keystrokes. Every range holds, but unless the analysis
    /// [`Analysis::is_final`], some may get tighter and some warnings may go.
    pub fn analyze_quickly(
        &mut self,
        program: Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<AnalyzedFile, Cancelled> {
        self.analyze_by(Analyzer::analyze_quickly, program, settings, monitor)
    }

    fn analyze_by(
        &self,
        method: Method,
        program: Program,
        settings: &Settings,
        monitor: &dyn Monitor,
    ) -> Result<AnalyzedFile, Cancelled> {
        let mut settings = settings.clone();
        let comments = Comments::read(&program, &mut settings);
        self.analyze_as_told(method, program, settings, comments, monitor)
    }

    fn analyze_as_told(
        &self,
        method: Method,
        program: Program,
        settings: Settings,
        comments: Comments,
        monitor: &dyn Monitor,
    ) -> Result<AnalyzedFile, Cancelled> {
        let analysis = self.analyzer.analyze(method, &program, &settings.analysis, monitor)?;
        let (analyzer, findings) = (Arc::clone(&self.analyzer), Arc::clone(&self.findings));
        let false_guards = OnceLock::new();
        Ok(AnalyzedFile { program, analysis, settings, comments, analyzer, findings, false_guards })
    }
}

/// One version of a file with the results of its analysis.
pub struct AnalyzedFile {
    /// The text and its functions.
    pub program: Program,
    /// The ranges and verdicts.
    pub analysis: Analysis,
    /// The settings in force, with those of the file's own comments.
    pub settings: Settings,
    pub(crate) comments: Comments,
    analyzer: Arc<SharedAnalyzer>,
    pub(crate) findings: Arc<Mutex<FindingCache>>,
    /// Set when the diagnostics first ask.
    pub(crate) false_guards: OnceLock<FalseGuards>,
}

impl AnalyzedFile {
    /// Analyses a text that will not be edited.
    pub fn new(text: &str, settings: &Settings) -> Self {
        FileAnalyzer::default()
            .analyze(Program::parse(text), settings, &())
            .expect("`()` never cancels")
    }

    /// Analyses this version again with other settings, which override its comments too.
    pub fn with_settings(
        &self,
        settings: Settings,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        Self::as_told(self.program.clone(), settings, monitor)
    }

    /// Analyses a program with these very settings, whatever its comments say.
    pub(crate) fn as_told(
        program: Program,
        settings: Settings,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let comments = Comments::read(&program, &mut settings.clone());
        FileAnalyzer::default().analyze_as_told(
            Analyzer::analyze,
            program,
            settings,
            comments,
            monitor,
        )
    }

    /// What a cold analysis of this version takes, by function in source order and by attempt.
    pub fn spending(&self) -> Vec<Spending> {
        self.analyzer.spending(&self.program, &self.settings.analysis)
    }

    /// Runs the program in search of inputs that fail its unproved checks.
    pub fn find_witnesses(&self, monitor: &dyn Monitor) -> Result<Witnesses, Cancelled> {
        tip_analysis::find_witnesses(
            &self.program,
            &self.analysis,
            &self.settings.analysis,
            monitor,
        )
    }

    /// Analyses edits to this version. The analysis of a newer version cancels the work.
    pub(crate) fn try_edits<T>(
        &self,
        monitor: &dyn Monitor,
        work: impl FnOnce(&mut Trials) -> Result<T, Cancelled>,
    ) -> Result<T, Cancelled> {
        self.analyzer.lend(&self.program, &self.settings.analysis, monitor, work)
    }

    pub(crate) fn function(&self, id: FunctionId) -> AnalyzedFunction<'_> {
        AnalyzedFunction { file: self, id, report: self.analysis.report(id) }
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = AnalyzedFunction<'_>> {
        self.program.function_ids().map(|id| self.function(id))
    }

    /// The functions that a range can touch.
    pub(crate) fn functions_in(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = AnalyzedFunction<'_>> {
        let first = self.program.last_function_from(range.start).map_or(0, FunctionId::index);
        let end = self.program.last_function_from(range.end).map_or(0, |last| last.index() + 1);
        (first..end).map(|index| self.function(FunctionId::new(index)))
    }
}

/// A function with its results and its place in the file.
#[derive(Clone, Copy)]
pub(crate) struct AnalyzedFunction<'a> {
    pub(crate) file: &'a AnalyzedFile,
    pub(crate) id: FunctionId,
    pub(crate) report: &'a Arc<FunctionReport>,
}

impl AnalyzedFunction<'_> {
    /// Whether a span overlaps or touches a range of the file.
    pub(crate) fn touches(&self, span: Span, range: &TextRange) -> bool {
        touches(&self.range(span), range)
    }

    pub(crate) fn range(&self, span: Span) -> TextRange {
        self.file.program.range(self.id, span)
    }

    /// The function that an expression is the name of.
    pub(crate) fn named_by(&self, expr: ExprId) -> Option<Self> {
        let ExprKind::Global(name) = &self[expr].kind else { return None };
        Some(self.file.function(self.file.program.resolve(name)?))
    }

    /// The line on which a span starts, counted from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        self.file.program.text().byte_to_line(self.range(span).start) + 1
    }

    /// The text of an expression, fit to stand in a label.
    pub(crate) fn excerpt(&self, expr: ExprId) -> String {
        excerpt(self.source(self[expr].span))
    }

    /// The same as one side of a formula, where `c ? a : b` and `x == 0` need parentheses.
    pub(crate) fn term(&self, expr: ExprId) -> String {
        let binds_loosely = match self[expr].kind {
            ExprKind::Binary(operator, ..) => !operator.is_arithmetic(),
            ExprKind::Conditional(..) => true,
            _ => false,
        };
        if binds_loosely { format!("({})", self.excerpt(expr)) } else { self.excerpt(expr) }
    }

    /// The text of a span between backticks, fit to stand in a sentence.
    pub(crate) fn quote(&self, span: Span) -> String {
        format!("`{}`", excerpt(self.source(span)))
    }

    /// A quote with its line: "`i < n` (line 5)".
    pub(crate) fn cite(&self, span: Span) -> String {
        format!("{} (line {})", self.quote(span), self.line(span))
    }
}

impl Deref for AnalyzedFunction<'_> {
    type Target = Function;

    fn deref(&self) -> &Function {
        &self.file.program[self.id]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Document;

    const PROGRAM: &str = "
at(a, i) { return a[i]; }
sum(a) { var i, s; s = 0; for (i : 0 .. #a) s = s + at(a, i); return s; }
bump(p) { *p = *p + 1; return 0; }
main(n) {
  var a, i, r;
  a = [10 of 1]; i = 0;
  while (i < 10) { r = bump(&n); a[i] = i; i++; }
  return sum(a) / (n % 3);
}
";

    const INSERTIONS: &[&str] = &[
        "",
        "1",
        "=",
        "-",
        "i",
        "\n",
        "}",
        "{",
        ";",
        "/*",
        "é",
        " output at(a, 10);",
        "\nf() { return sum([]); }\n",
        "// tip: allow(out-of-bounds)\n",
        "// tip: int-bits=8\n",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 48, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Default::default()
        })]

        /// Some edits are undone, so that the text does not stay broken.
        #[test]
        fn what_is_shown_does_not_depend_on_earlier_versions(
            edits in prop::collection::vec((any::<Index>(), 0..3_usize, select(INSERTIONS), any::<bool>()), 1..8),
        ) {
            let (mut document, mut analyzer) = (Document::new(PROGRAM), FileAnalyzer::default());
            let mut compare = |document: &mut Document| {
                let shown = |file: AnalyzedFile| {
                    let everywhere = 0..file.program.text().len_bytes();
                    (file.hints(everywhere), file.diagnostics(&Witnesses::default()))
                };
                let edited = analyzer.analyze(document.snapshot(), &Settings::default(), &());
                let fresh = AnalyzedFile::new(&document.text().to_string(), &Settings::default());
                assert_eq!(shown(edited.unwrap()), shown(fresh), "{}", document.text());
            };
            compare(&mut document);
            for (place, removed, inserted, is_undone) in edits {
                let before = document.text().to_string();
                let start = place.index(before.len());
                document.edit(start..start + removed, inserted);
                compare(&mut document);
                if is_undone {
                    document.edit(0..usize::MAX, &before);
                    compare(&mut document);
                }
            }
        }
    }
}
