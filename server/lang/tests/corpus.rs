//! Public programs, from the folder `corpus` under `TIP_CORPUS`. Its `expected.tsv` has how each
//! run ends when every argument and input is 3.

use std::path::PathBuf;
use std::{env, fs};

use tip_lang::interpreter::{Console, FaultKind, Interpreter, Options, Shown, Value};
use tip_lang::{ProblemCode, Program};

struct Entry {
    name: String,
    program: Program,
    outcome: String,
    output: String,
}

fn entries() -> Vec<Entry> {
    let root = env::var_os("TIP_CORPUS").expect("set TIP_CORPUS to a folder of programs");
    let folder = PathBuf::from(root).join("corpus");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let entry = |line: &str| {
        let [name, outcome, output] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let text = fs::read(folder.join(name)).unwrap();
        let program = Program::parse(&String::from_utf8_lossy(&text));
        Entry { name: name.into(), program, outcome: outcome.into(), output: output.into() }
    };
    table.lines().skip(1).map(entry).collect()
}

fn has_problem(program: &Program, code: ProblemCode) -> bool {
    program.problems().iter().any(|problem| problem.code == code)
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn only_invalid_public_files_have_syntax_errors() {
    for Entry { name, program, outcome, .. } in entries() {
        assert!(!has_problem(&program, ProblemCode::Syntax) || outcome == "invalid", "{name}");
    }
}

struct Threes(Vec<String>);

impl Console for Threes {
    fn input(&mut self) -> Result<i64, String> {
        Ok(3)
    }

    fn output(&mut self, value: Shown<'_>) {
        self.0.push(value.to_string());
    }
}

/// How a run ends and what it prints, in the words of the table.
fn run(program: &Program, max_steps: u64) -> (String, String) {
    let Some(main) = program.resolve("main") else { return ("no-main".into(), String::new()) };
    let (mut console, mut observer) = (Threes(Vec::new()), ());
    let options = Options { max_steps, max_depth: 150, ..Options::default() };
    let mut interpreter = Interpreter::new(program, options, &mut console, &mut observer);
    let outcome = match interpreter
        .call(main, &vec![Value::Integer(3); program[main].parameter_count])
    {
        Ok(value) => {
            let result = interpreter.show(value).to_string();
            console.0.push(result);
            "ok".to_owned()
        }
        Err(fault) if fault.kind.is_cut_off() => "long".to_owned(),
        Err(fault) => match (&fault.kind, fault.kind.check()) {
            (FaultKind::Overflow { .. } | FaultKind::LiteralTooWide, _) => "overflow".to_owned(),
            (_, None) => "invalid-at-run-time".to_owned(),
            (_, Some(check)) => {
                let (text, offset) =
                    (program.text(), program.range(fault.function, fault.operator).start);
                let line = text.byte_to_line(offset);
                let column = text.byte_to_char(offset) - text.line_to_char(line);
                format!("{check:?} at {}:{}", line + 1, column + 1).to_lowercase()
            }
        },
    };
    (outcome, console.0.join(" "))
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn runs_of_public_programs_end_as_the_table_says() {
    let mut differences = Vec::new();
    for Entry { name, program, outcome, output } in entries() {
        if outcome == "invalid" {
            assert_ne!(program.problems(), [], "{name}");
            continue;
        }
        // The table's runs stop after 200,000 statements, and a statement is at least one step.
        let (ours, printed) = run(&program, if outcome == "long" { 200_000 } else { 10_000_000 });
        // The table's interpreter lets a program assign to a function's name. Ours stops there.
        if ours == "invalid-at-run-time" && has_problem(&program, ProblemCode::NotAssignable) {
            continue;
        }
        if ours != outcome || (!output.is_empty() && printed != output) {
            differences.push(format!("{name}: {ours} {printed}, not {outcome} {output}"));
        }
    }
    assert_eq!(differences, [""; 0]);
}
