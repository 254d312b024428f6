//! A proof survives moving code into records and helpers.
//!
//! `TIP_REFACTORED` names a folder to write the refactored programs to.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tip_analysis::{Check, Verdict};
use tip_lang::interpreter::{Fault, Interpreter, Options, Records, Script, Value};
use tip_lang::{CheckKind, CheckSite, Program};

use crate::differential::generator;
use crate::differential::inputs::Inputs;
use crate::differential::refactoring::Refactoring;
use crate::{analyze, own_programs, public_programs, public_programs_if_any};

/// The share of the fully proved programs that must stay so, as a percentage.
const KEPT: usize = 90;

#[test]
fn our_everyday_programs_stay_proved() {
    assert_proofs_are_kept(&own_everyday_programs());
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn public_everyday_programs_stay_proved() {
    assert_proofs_are_kept(&public_programs("everyday"));
}

#[test]
fn a_refactored_program_does_the_same() {
    let everyday = [own_everyday_programs(), public_programs_if_any("everyday")];
    let everyday = everyday.concat().into_iter().map(|(_, text)| text);
    let texts: Vec<String> = everyday.chain((0..20).map(generator::program)).collect();
    let compare = |text: &String| {
        let refactored = Refactoring::ALL.map(|refactoring| refactoring.apply(text).unwrap());
        let (original, mut compared) = (Program::parse(text), 0);
        let refactored = refactored.map(|text| Program::parse(&text));
        let (mut inputs, mut was_stopped) = (Inputs::new(&original, 0), false);
        for records in [Records::Reference, Records::Value].repeat(5) {
            inputs.start_after(was_stopped);
            let Some(ending) = draw_a_run(&original, records, &mut inputs) else { continue };
            was_stopped = ending.is_err();
            let expected = behaviour(&original, records, inputs.read());
            for program in &refactored {
                assert_eq!(program.problems(), [], "{}", program.text());
                let found = behaviour(program, records, inputs.read());
                assert_eq!(found, expected, "on {:?}:\n{}", inputs.read(), program.text());
            }
            compared += usize::from(!was_stopped);
        }
        compared
    };
    let finished_runs: usize = texts.par_iter().map(compare).sum();
    assert!(finished_runs > 5 * texts.len(), "only {finished_runs} runs reach their end");
}

#[test]
fn each_refactoring_moves_what_it_says() {
    let text = "f(a, n) {\n  var i;\n  for (i : 0 .. n) a[i * n + 1] = i;\n  return i;\n}\n";
    let all = Refactoring::ALL.map(|refactoring| refactoring.apply(text).unwrap()).join("\n");
    expect_test::expect![[r#"
        f(a, n) {
          var state;
          state = alloc {a: a, n: n, i: 0};
          for ((*state).i : 0 .. (*state).n) (*state).a[(*state).i * (*state).n + 1] = (*state).i;
          return (*state).i;
        }

        f(a, n) {
          var state, finished;
          state = alloc {a: a, n: n, i: 0};
          finished = loop1(state);
          return (*state).i;
        }

        loop1(state) {
          for ((*state).i : 0 .. (*state).n) (*state).a[(*state).i * (*state).n + 1] = (*state).i;
          return 0;
        }

        f(a, n) {
          var i;
          for (i : 0 .. n) a[index1(i, n)] = i;
          return i;
        }

        index1(v0, v1) {
          return v0 * v1 + 1;
        }
    "#]]
    .assert_eq(&all);
}

fn own_everyday_programs() -> Vec<(PathBuf, String)> {
    let is_everyday = |path: &Path| path.parent().is_some_and(|it| it.ends_with("everyday"));
    own_programs().into_iter().filter(|(path, _)| is_everyday(path)).collect()
}

fn assert_proofs_are_kept(programs: &[(PathBuf, String)]) {
    let proved: Vec<_> = programs.par_iter().filter(|(_, text)| is_proved(text, text)).collect();
    assert!(3 * proved.len() > programs.len(), "only {} programs are proved at all", proved.len());
    let shares = Refactoring::ALL.map(|refactoring| {
        programs.iter().for_each(|(path, text)| dump(refactoring, path, text));
        let lost =
            proved.par_iter().filter(|it| !is_proved(&refactoring.apply(&it.1).unwrap(), &it.1));
        let lost: Vec<_> =
            lost.map(|(path, _)| path.file_stem().unwrap().display().to_string()).collect();
        let (kept, all) = (proved.len() - lost.len(), proved.len());
        println!("{refactoring:?}: {kept} of {all} stay proved. Lost: {}", lost.join(", "));
        100 * kept / all
    });
    assert!(shares.iter().all(|&share| share >= KEPT), "only {shares:?} percent stay proved");
}

/// Whether every check is proved. In a library, where each function is also analysed with unknown
/// arguments, a helper that the original lacks is judged by the calls that it gets.
fn is_proved(text: &str, original: &str) -> bool {
    let (file, original) = (analyze(text), Program::parse(original));
    file.program.function_ids().all(|id| {
        let report = file.analysis.report(id);
        let doubts: Vec<CheckSite> =
            if report.is_entry_point && original.resolve(&file.program[id].name).is_none() {
                file.analysis.calls_to(id).into_iter().flat_map(|call| call.doubts).collect()
            } else {
                let is_open =
                    |check: &&Check| matches!(check.verdict, Verdict::Fails | Verdict::Unproved);
                report.checks.iter().filter(is_open).map(|check| check.site).collect()
            };
        doubts.iter().all(|site| site.kind == CheckKind::Error)
    })
}

fn dump(refactoring: Refactoring, path: &Path, text: &str) {
    if let Some(folder) = std::env::var_os("TIP_REFACTORED") {
        let folder = Path::new(&folder).join(format!("{refactoring:?}").to_lowercase());
        std::fs::create_dir_all(&folder).unwrap();
        let refactored = refactoring.apply(text).unwrap();
        std::fs::write(folder.join(path.file_name().unwrap()), refactored).unwrap();
    }
}

/// Runs `main` on inputs drawn as it goes, unless it has none or is cut off.
fn draw_a_run(
    program: &Program,
    records: Records,
    inputs: &mut Inputs,
) -> Option<Result<Value, Fault>> {
    let main = program.resolve("main")?;
    let count = program[main].parameter_count;
    let arguments: Vec<Value> = (0..count).map(|_| Value::Integer(inputs.draw())).collect();
    let options = Options { records, max_steps: 20_000, max_cells: 1 << 16, ..Options::default() };
    let ending = Interpreter::new(program, options, inputs, &mut ()).call(main, &arguments);
    Some(ending).filter(|it| !it.as_ref().is_err_and(|fault| fault.kind.is_cut_off()))
}

/// What a run prints, followed by its result or by the check that stops it.
fn behaviour(program: &Program, records: Records, numbers: &[i64]) -> Vec<String> {
    let main = program.resolve("main").unwrap();
    let (arguments, inputs) = numbers.split_at(program[main].parameter_count);
    let (mut script, options) = (Script::new(inputs), Options { records, ..Options::default() });
    let arguments: Vec<Value> = arguments.iter().copied().map(Value::Integer).collect();
    let mut nobody = ();
    let mut interpreter = Interpreter::new(program, options, &mut script, &mut nobody);
    let ending = match interpreter.call(main, &arguments) {
        Ok(result) => interpreter.show(result).to_string(),
        Err(fault) if fault.kind.check().is_some() => fault.to_string(),
        Err(_) => "an operand of the wrong kind".to_owned(),
    };
    [script.outputs, vec![ending]].concat()
}
