//! What programs mean.

use expect_test::expect;
use tip_lang::interpreter::{
    CheckEvent, Console, FaultKind, Interpreter, Locals, Observer, Options, Records, Script, Shown,
    Value,
};
use tip_lang::{ExprId, FunctionId, LocalId, LoopId, NodeId, Program};

/// The outputs, then the result or the fault with the text that it points at.
fn run_with(source: &str, options: Options, inputs: &[i64]) -> String {
    let program = Program::parse(source);
    let (mut console, mut observer) = (Script::new(inputs), ());
    let mut interpreter = Interpreter::new(&program, options, &mut console, &mut observer);
    let end = match interpreter.call(program.resolve("main").unwrap(), &[]) {
        Ok(value) => interpreter.show(value).to_string(),
        Err(fault) => format!("‹{}› {fault}", program[fault.function].source(fault.operator)),
    };
    console.outputs.push(end);
    console.outputs.join(" ")
}

fn main_with(body: &str) -> String {
    format!("say(n) {{ output n; return n; }} main() {{ var a, b, i, p; {body} }}")
}

fn run(body: &str) -> String {
    run_with(&main_with(body), Options::default(), &[])
}

#[test]
fn arithmetic_truncates_and_comparisons_give_zero_or_one() {
    assert_eq!(
        run("return [-7 / 2, -7 % 2, 7 % -2, 2 and 3, not 5, true + 1];"),
        "[-3, -1, 1, 1, 0, 2]"
    );
    assert_eq!(
        run("a = []; return [a == a, [] == [], 0 == null, say == say, b];"),
        "[1, 0, 0, 1, 0]"
    );
    assert_eq!(run("return (-9223372036854775807 - 1) % -1;"), "0");
}

#[test]
fn evaluation_goes_left_to_right_and_only_the_conditional_skips() {
    assert_eq!(run("return (say(0) and say(1)) ? say(2) : say(3);"), "0 1 3 3");
    assert_eq!(run("a = [0]; a[say(0)] = say(1); a[say(0)]++; return a;"), "0 1 0 [2]");
    assert_eq!(
        run("a = []; a[0] = say(1); return 0;"),
        "‹[› index 0 is outside an array of length 0"
    );
    assert_eq!(run("a = [2 of [say(1)]]; a[0][0] = 5; return a;"), "1 [[5], [5]]");
}

#[test]
fn for_loops_evaluate_their_bounds_once() {
    assert_eq!(
        run("b = 5; for (i : 0 .. b by say(2)) { b = 0; output i; } return i;"),
        "2 0 2 4 6"
    );
    assert_eq!(run("for (i : 0 .. 5) { output i; i++; } return i;"), "0 2 4 6");
    assert_eq!(run("a = [1, 2]; b = a; for (i : a) { a = []; b[1] = 7; } return i;"), "7");
}

#[test]
fn a_star_applies_to_the_first_pointer_on_its_path() {
    assert_eq!(run("p = alloc {f: 1}; a = {f: alloc 2}; *p.f = 3; return [*p.f, *a.f];"), "[3, 2]");
}

#[test]
fn a_pointer_to_a_local_outlives_the_call() {
    let source = "f(n) { return &n; } main() { var p; p = f(1); return [f(2), p]; }";
    assert_eq!(run_with(source, Options::default(), &[]), "[&2, &1]");
}

#[test]
fn the_two_readings_of_records_differ() {
    let both = |body| {
        [Records::Reference, Records::Value].map(|records| {
            run_with(&main_with(body), Options { records, ..Options::default() }, &[])
        })
    };
    assert_eq!(both("a = {f: {g: 1}}; b = a; b.f.g = 2; return a.f.g;"), ["2", "1"]);
    assert_eq!(both("a = [2 of {f: 1}]; a[0].f = 2; return a[1].f;"), ["2", "1"]);
    assert_eq!(both("a = {f: {g: 1}}; p = &a.f.g; a = {e: 0, f: {g: 2}}; return *p;"), ["1", "2"]);
    assert_eq!(both("a = {f: 1}; a.f = a; return a;"), ["{f: …}", "{f: {f: 1}}"]);
    assert_eq!(both("return {f: 0, f: 1} == {f: 1};"), ["0", "1"]);
}

#[test]
fn each_fault_names_its_place_and_its_numbers() {
    let bodies = [
        "p = &[1, 2][2];",
        "a = [-1 of 0];",
        "a = 1 % b;",
        "p = null; p = &*p;",
        "error [1];",
        "a = 9223372036854775807; a++;",
        "a = 9223372036854775808;",
        "if (null) {}",
        "a = [] + 1;",
        "a = {f: 1}.g;",
        "a = *b;",
        "a = b();",
        "a = say();",
        "a = c;",
        "say = 1;",
        "a = ;",
        "a = [9000000000000 of 0];",
    ];
    let faults: String = bodies.map(|body| run(&format!("{body} return 0;")) + "\n").concat();
    expect![[r#"
        ‹[› index 2 is outside an array of length 2
        ‹[› an array cannot have length -1
        ‹%› division by zero
        ‹*› `null` is dereferenced
        ‹error› the program stops with error [1]
        ‹++› overflow: 9223372036854775808 does not fit in 64 bits
        ‹9223372036854775808› overflow: this number does not fit in 64 bits
        ‹null› expected an integer, found `null`
        ‹[]› expected an integer, found an array
        ‹g› the record has no field `g`
        ‹*b› expected a pointer, found an integer
        ‹b› expected a function, found an integer
        ‹say()› `say` takes 1 argument, but is given 0
        ‹c› `c` is not declared
        ‹say› expected a variable, `*p`, a field or an element
        ‹a = ;› the run reaches code that does not parse
        ‹[9000000000000 of 0]› the run needs more than 33554432 cells of memory
    "#]]
    .assert_eq(&faults);
}

#[test]
fn a_width_bounds_inputs_and_results() {
    let options = Options { int_bits: Some(8), ..Options::default() };
    let run = |input| run_with("main() { return -128 + input + 255; }", options, &[input]);
    assert_eq!(run(0), "127");
    assert_eq!(run(1), "‹+› overflow: 128 does not fit in 8 bits");
    assert_eq!(run(128), "‹input› the input 128 does not fit in 8 bits");
}

#[test]
fn limits_stop_a_run() {
    let options = Options { max_steps: 1_000_000, max_cells: 1000, ..Options::default() };
    let run = |body| run_with(&main_with(body), options, &[]);
    assert!(run("while (1) {} return 0;").ends_with("more than 1000000 steps"));
    assert!(run("while (1) p = alloc p; return 0;").ends_with("more than 1000 cells of memory"));
    let endless = run_with("main() { return main(); }", Options::default(), &[]);
    assert_eq!(endless, "‹main()› calls nest more than 100000 deep");
}

#[test]
fn long_and_cyclic_structures_print_in_part() {
    assert_eq!(run("p = &p; return p;"), "&…");
    assert_eq!(run("for (i : 0 .. 100000) p = alloc p; return p;"), "&".repeat(32) + "…");
    assert!(run("for (i : 0 .. 60) a = [a, a]; return a;").len() < 100_000);
}

#[test]
fn the_console_can_cancel() {
    struct Impatient(bool);
    impl Console for Impatient {
        fn input(&mut self) -> Result<i64, String> {
            Ok(1)
        }
        fn output(&mut self, _: Shown<'_>) {
            self.0 = true;
        }
        fn is_cancelled(&self) -> bool {
            self.0
        }
    }
    let program = Program::parse("main() { while (input) output 1; return 0; }");
    let result = Interpreter::new(&program, Options::default(), &mut Impatient(false), &mut ())
        .call(FunctionId::new(0), &[]);
    assert_eq!(result.unwrap_err().kind, FaultKind::Cancelled);
}

struct Log<'a>(&'a Program, String);

impl Log<'_> {
    fn note(&mut self, function: FunctionId, expr: ExprId, what: String) {
        let function = &self.0[function];
        self.1 += &format!("{} {what}\n", function.source(function[expr].span));
    }
}

impl Observer for Log<'_> {
    const WANTS_DEFINITIONS: bool = true;

    fn read(&mut self, function: FunctionId, expr: ExprId, value: Value) {
        if let Value::Integer(value) = value {
            self.note(function, expr, format!("is {value}"));
        }
    }
    fn written(&mut self, function: FunctionId, target: ExprId, value: Value) {
        self.note(function, target, format!("gets {value:?}"));
    }
    fn variable_read(&mut self, function: FunctionId, expr: ExprId, definition: NodeId) {
        self.note(function, expr, format!("comes from node {}", definition.index()));
    }
    fn loop_head(&mut self, _: FunctionId, _: LoopId, locals: Locals<'_>) {
        self.1 += &format!("head with {:?}\n", locals.get(LocalId::new(1)));
    }
    fn check(&mut self, _: FunctionId, event: CheckEvent) {
        self.1 += &format!("{:?} {} passes: {}\n", event.kind, event.operand, event.passed);
    }
}

#[test]
fn an_observer_sees_a_call_with_an_array() {
    let program = Program::parse("f(a) { var i; for (i : 0 .. #a) a[i] = 5; return a[i]; }");
    let (mut console, mut log) = (Script::default(), Log(&program, String::new()));
    let mut interpreter = Interpreter::new(&program, Options::default(), &mut console, &mut log);
    let array = interpreter.new_array(&[Value::Integer(9)]);
    let fault = interpreter.call(FunctionId::new(0), &[array]).unwrap_err();
    assert_eq!(fault.kind, FaultKind::Index { index: 1, length: 1 });
    expect![[r#"
        0 is 0
        a comes from node 0
        #a is 1
        head with Integer(0)
        i comes from node 1
        i gets Integer(0)
        a comes from node 0
        i comes from node 1
        i is 0
        Index 0 passes: true
        5 is 5
        a[i] gets Integer(5)
        i comes from node 1
        Overflow 1 passes: true
        head with Integer(1)
        i comes from node 4
        a comes from node 0
        i comes from node 4
        i is 1
        Index 1 passes: false
    "#]]
    .assert_eq(&log.1);
}
