//! Differential testing of the analysis against the interpreter, shared by the soundness tests and
//! the fuzz target.
//!
//! Programs come from the [`generator`] or by [`mutation`]. The [`oracle`] runs one and looks for
//! a lie, and [`shrinking`] makes a program small that still shows it.

pub(crate) mod generator;
pub(crate) mod inputs;
pub(crate) mod mutation;
pub(crate) mod oracle;
pub(crate) mod refactoring;
pub(crate) mod settings;
pub(crate) mod shrinking;
pub(crate) mod source;

use std::panic::{AssertUnwindSafe, catch_unwind};

use tip_ide::{AnalyzedFile, FileAnalyzer, Program, Settings};

use self::oracle::{Coverage, Effort, Lie, Topic, compare_states_with_runs, compare_with_runs};

/// Each way to analyse a program whose results must hold, with its name. The default comes first.
fn analyses(program: &Program) -> Vec<(&'static str, AnalyzedFile)> {
    let (settings, never) = (Settings::default(), "`()` never cancels");
    let mut analyzer = FileAnalyzer::default();
    let first = analyzer.analyze_quickly(program.clone(), &settings, &()).expect(never);
    let last = analyzer.analyze(program.clone(), &settings, &()).expect(never);
    let is_executed = program.function_ids().any(|it| last.analysis.report(it).is_executed());
    let mut all = vec![("the default analysis", last)];
    all.extend((!first.analysis.is_final()).then_some(("the first answer", first)));
    // Without this, the interpreter would be compared with itself.
    if is_executed {
        let solved = FileAnalyzer::without_execution().analyze(program.clone(), &settings, &());
        all.push(("the analysis without execution", solved.expect(never)));
    }
    all
}

/// Analyses a text in each way, and holds the results against its runs.
pub(crate) fn examine(
    text: &str,
    effort: &Effort,
    coverage: &mut Coverage,
) -> Result<(), Box<Lie>> {
    let examination = AssertUnwindSafe(|| {
        let (analyses, mut lies) = (analyses(&Program::parse(text)), Vec::new());
        for &(analysis, ref file) in &analyses {
            if let Err(lie) = compare_with_runs(file, effort, coverage) {
                lies.push(Box::new(Lie { analysis, ..*lie }));
            }
        }
        if effort.includes(Topic::State) && Topic::State.is_wanted() {
            lies.extend(compare_states_with_runs(&analyses[0].1, effort, coverage).err());
        }
        lies.retain(|lie| lie.topic.is_wanted());
        lies.into_iter().min_by_key(|lie| lie.topic).map_or(Ok(()), Err)
    });
    catch_unwind(examination).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(Box::new(Lie::new(Topic::Panic, message.to_owned())))
    })
}
