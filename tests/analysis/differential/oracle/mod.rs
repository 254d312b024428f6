//! Runs a program, and holds everything that the runs see against what was said about it: the
//! analysis's own results ([`watcher`]), the hints, hovers and messages ([`shown`]), and the
//! engine's whole states ([`states`]).

mod arguments;
mod claims;
mod frames;
mod shown;
mod states;
mod watcher;

use std::fmt;

use tip_analysis::{Limit, Widening};
use tip_engine::{Room, Tally};
use tip_ide::AnalyzedFile;
use tip_lang::interpreter::{Interpreter, Options, Records, Value};

use self::claims::Claims;
pub(crate) use self::states::compare_states_with_runs;
use self::watcher::Watcher;
use super::inputs::Inputs;

/// What a lie is about. A wrong value is also shown wrongly, so the earliest topic is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    Panic,
    Fixpoint,
    Value,
    Relation,
    Verdict,
    Reachability,
    Dataflow,
    Call,
    State,
    Hint,
    Hover,
    Message,
}

impl Topic {
    /// Whether `TIP_TOPICS` is unset or names it.
    pub(crate) fn is_wanted(self) -> bool {
        let name = format!("{self:?}").to_lowercase();
        std::env::var("TIP_TOPICS").ok().is_none_or(|topics| topics.split(',').any(|it| it == name))
    }
}

/// Something that was said, and a run that shows it to be false.
#[derive(Clone, Debug)]
pub(crate) struct Lie {
    pub(crate) topic: Topic,
    /// Where, what was said and what was seen.
    pub(crate) description: String,
    /// The source text that it is about.
    pub(crate) subject: String,
    /// The run in words.
    pub(crate) run: String,
    /// The arguments of `main` followed by the inputs.
    pub(crate) numbers: Vec<i64>,
    pub(crate) analysis: &'static str,
}

impl Lie {
    pub(crate) fn new(topic: Topic, description: String) -> Self {
        let (subject, run) = (String::new(), "without a run".to_owned());
        Self { topic, description, subject, run, numbers: Vec::new(), analysis: "an analysis" }
    }
}

impl fmt::Display for Lie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} in {}: {}\n{}", self.topic, self.analysis, self.description, self.run)
    }
}

/// How hard to look.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    pub(crate) seed: u64,
    /// The runs of each entry point. They take turns between the two readings of records.
    pub(crate) runs: usize,
    /// The steps of each run.
    pub(crate) steps: u64,
    /// How many expressions get a hover, for each of which the function may be solved again.
    pub(crate) hovers: usize,
    /// Whether to solve each function again, to see that it ends on a post-fixpoint.
    pub(crate) tests_fixpoints: bool,
    /// Nothing is read for the topics after this one.
    pub(crate) last_topic: Topic,
    /// How much the states hold that are held against runs.
    pub(crate) room: Room,
    /// A lie in a similar program, whose run and subject are tried first.
    pub(crate) lead: Option<Lie>,
}

impl Effort {
    /// What suits a small program among many.
    pub(crate) fn quick(seed: u64) -> Self {
        Self {
            seed,
            runs: 12,
            steps: 4_000,
            hovers: 4,
            tests_fixpoints: false,
            last_topic: Topic::Message,
            room: [Room::Usual, Room::Small, Room::Usual, Room::Least]
                [fastrand::Rng::with_seed(seed).usize(..4)],
            lead: None,
        }
    }

    pub(crate) fn includes(&self, topic: Topic) -> bool {
        topic <= self.last_topic
    }
}

/// How much was compared, so that a test can show that it compared something.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coverage {
    pub(crate) runs: u64,
    pub(crate) returned_runs: u64,
    pub(crate) values: u64,
    pub(crate) relations: u64,
    pub(crate) passed_checks: u64,
    pub(crate) failed_checks: u64,
    pub(crate) hints: u64,
    pub(crate) hovers: u64,
    pub(crate) messages: u64,
    pub(crate) net: Tally,
}

/// Runs `main` and every function that is analysed with unknown arguments.
pub(crate) fn compare_with_runs(
    file: &AnalyzedFile,
    effort: &Effort,
    coverage: &mut Coverage,
) -> Result<(), Box<Lie>> {
    if effort.tests_fixpoints {
        require_post_fixpoints(file)?;
    }
    let (program, claims) = (&file.program, Claims::shown_for(file, effort));
    let (mut random, mut gravest) = (fastrand::Rng::with_seed(effort.seed), None::<Lie>);
    let mut watcher = Watcher::new(file, &claims, coverage);
    for function in program.function_ids() {
        let is_main = program.resolve("main") == Some(function);
        if !is_main && !file.analysis.report(function).is_entry_point {
            continue;
        }
        let (mut inputs, mut was_stopped) = (Inputs::new(program, effort.seed), false);
        for run in 0..effort.runs {
            match &effort.lead {
                Some(lead) if run < 2 => inputs.start_with(lead.numbers.clone()),
                _ => inputs.start_after(was_stopped),
            }
            let records = if run % 2 == 0 { Records::Reference } else { Records::Value };
            let (int_bits, max_steps) = (file.settings.analysis.int_bits, effort.steps);
            let options =
                Options { records, int_bits, max_steps, max_depth: 40, max_cells: 1 << 15 };
            let count = program[function].parameter_count;
            let integers = if is_main { count } else { 0 };
            let mut arguments: Vec<Value> =
                (0..integers).map(|_| Value::Integer(inputs.draw())).collect();

            watcher.start_run(function);
            let mut interpreter = Interpreter::new(program, options, &mut inputs, &mut watcher);
            while arguments.len() < count {
                arguments.push(arguments::any(&mut interpreter, &mut random, &arguments, 2));
            }
            let shown: Vec<String> =
                arguments.iter().map(|&it| arguments::shown(&interpreter, it)).collect();
            was_stopped = interpreter.call(function, &arguments).is_err();

            if let Some(lie) = watcher.finish_run(was_stopped)
                && gravest.as_ref().is_none_or(|known| lie.topic < known.topic)
            {
                let (name, shown, read) =
                    (&program[function].name, shown.join(", "), inputs.read());
                let run = format!(
                    "in the run `{name}({shown})` with the inputs {:?} and records by {records:?}",
                    &read[integers..]
                );
                let lie = Lie { run, numbers: read.to_vec(), ..lie };
                if lie.topic < Topic::Hint {
                    return Err(Box::new(lie));
                }
                gravest = Some(lie);
            }
            // Without any input, each reading of records has only one run.
            if run > 0 && count == 0 && inputs.read().is_empty() {
                break;
            }
        }
    }
    gravest.map_or(Ok(()), |lie| Err(Box::new(lie)))
}

/// With widening, a small program has no excuse for being abandoned either.
fn require_post_fixpoints(file: &AnalyzedFile) -> Result<(), Box<Lie>> {
    let may_diverge = file.settings.analysis.widening == Widening::None;
    for function in file.program.function_ids() {
        let (report, name) = (file.analysis.report(function), &file.program[function].name);
        let fault = if !report.is_post_fixpoint() {
            "does not end on a post-fixpoint"
        } else if !may_diverge && report.limits.contains(&Limit::Abandoned) {
            "is abandoned"
        } else {
            continue;
        };
        return Err(Box::new(Lie::new(Topic::Fixpoint, format!("`{name}` {fault}"))));
    }
    Ok(())
}
