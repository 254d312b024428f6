//! Holds runs against the whole states of the engine, with the net that it has for that.

use tip_analysis::lower_program;
use tip_engine::{Analysis, Analyzer, Breach, Net};
use tip_ide::AnalyzedFile;
use tip_ir::interpreter::{Limits, Records};
use tip_lang::{FunctionId, NodeId, Program};

use super::super::inputs::Inputs;
use super::{Coverage, Effort, Lie, Topic};

/// Analyses a file once more, with the room that `effort` asks for, and checks the states of the
/// first answer and of the last. Execution is off, as it would take the place of the deep attempts.
pub(crate) fn compare_states_with_runs(
    file: &AnalyzedFile,
    effort: &Effort,
    coverage: &mut Coverage,
) -> Result<(), Box<Lie>> {
    let form = lower_program(&file.program, &file.settings.analysis);
    let settings =
        tip_engine::Settings { room: effort.room, ..file.settings.analysis.for_engine() };
    let (mut analyzer, never) = (Analyzer::without_execution(), "`()` never cancels");
    let first = analyzer.analyze_quickly(&form, &settings, &()).expect(never);
    let last = analyzer.analyze(&form, &settings, &()).expect(never);
    let mut compare = |analysis, name| {
        run_all(&file.program, &form, analysis, effort, coverage)
            .map_err(|lie| Box::new(Lie { analysis: name, ..*lie }))
    };
    if !first.is_final() {
        compare(&first, "the first answer")?;
    }
    compare(&last, "the analysis without execution")
}

/// Runs `main`, and each function that is analysed with unknown arguments, on integers.
fn run_all(
    program: &Program,
    form: &tip_ir::Program,
    analysis: &Analysis,
    effort: &Effort,
    coverage: &mut Coverage,
) -> Result<(), Box<Lie>> {
    let net = Net::new(form, analysis);
    let limits = Limits { steps: effort.steps, depth: 40, cells: 1 << 11 };
    for function in form.function_ids() {
        if form.entry() != Some(function) && !analysis.report(function).has_unknown_arguments() {
            continue;
        }
        let body = &form[function];
        let (mut inputs, mut was_stopped) = (Inputs::new(program, effort.seed), false);
        for run in 0..effort.runs {
            match &effort.lead {
                Some(lead) if run < 2 => inputs.start_with(lead.numbers.clone()),
                _ => inputs.start_after(was_stopped),
            }
            let records = if run % 2 == 0 { Records::Shared } else { Records::Copied };
            let arguments: Vec<i64> = body.parameters().map(|_| inputs.draw()).collect();
            let is_allowed =
                |&it: &i64| body.starts_runs.is_none_or(|width| width.contains(it.into()));
            if !arguments.iter().all(is_allowed) {
                was_stopped = true;
                continue;
            }
            match net.run((function, &arguments), records, limits, &mut inputs, &mut coverage.net) {
                Ok(end) => was_stopped = end.is_err(),
                Err(breach) => {
                    let run = format!(
                        "in the run of `{}` on {arguments:?} with the inputs {:?}, records {records:?} and room {:?}",
                        body.name,
                        &inputs.read()[arguments.len()..],
                        effort.room
                    );
                    let numbers = inputs.read().to_vec();
                    return Err(Box::new(Lie { run, numbers, ..lie_of(program, &breach) }));
                }
            }
            // Without any input, each reading of records has only one run.
            if run > 0 && inputs.read().is_empty() {
                break;
            }
        }
    }
    Ok(())
}

fn lie_of(program: &Program, breach: &Breach) -> Lie {
    // Functions and nodes keep their numbers in the intermediate form.
    let code = &program[FunctionId::new(breach.function.index())];
    let statement = code.source(code[NodeId::new(breach.node.index())].span);
    let place =
        format!("before `{}` in `{}`", statement.lines().next().unwrap_or_default(), code.name);
    Lie::new(Topic::State, format!("no state covers the run {place}, where {}", breach.explanation))
}
