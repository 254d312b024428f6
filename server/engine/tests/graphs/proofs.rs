//! What the engine must find in graphs that TIP cannot write.

use std::sync::Arc;

use tip_absint::Interval;
use tip_engine::{Analysis, Analyzer, Settings, Subject, Verdict};
use tip_ir::{
    Arithmetic, Body, Expr, ExprId, FunctionId, LocalId, Overflow, Predicate, Program, Statement,
    Type, WatchId, Width,
};

use crate::builder::Builder;
use crate::listing;
use crate::oracle::{Coverage, compare_with_runs};

const INT: Width = Width::Signed(32);
const BYTE: Width = Width::Unsigned(8);

/// Analyses some bodies without executing them, and holds the result against their runs.
fn analyze(bodies: Vec<Arc<Body>>) -> Analysis {
    let program = Program::new(bodies);
    let analysis = Analyzer::without_execution().analyze(&program, &Settings::default(), &());
    let analysis = analysis.unwrap();
    if let Err(lie) = compare_with_runs(&program, &analysis, 0, &mut Coverage::default()) {
        panic!("{lie}\n{}", listing::program(&program));
    }
    analysis
}

/// The verdicts of the first body.
fn verdicts(analysis: &Analysis) -> Vec<Verdict> {
    analysis.report(FunctionId::new(0)).judgements.iter().map(|it| it.verdict).collect()
}

/// The bounds of something in the first body.
fn bounds(analysis: &Analysis, subject: Subject) -> Option<Interval> {
    let values = analysis.report(FunctionId::new(0)).values(0);
    let (_, value) = values.iter().find(|it| it.0 == subject)?;
    Some(value.integer()?.interval())
}

/// Adds a node that gives a new variable an array of zeros.
fn zeros(builder: &mut Builder, length: ExprId) -> LocalId {
    let (array, zero) = (builder.local(Type::Dynamic), builder.number(0));
    let value = builder.fill(length, zero);
    let statement = builder.assignment(array, value);
    builder.then(statement);
    array
}

/// Adds a node that stores a constant in `array[index]`.
fn store(builder: &mut Builder, array: LocalId, index: LocalId, value: i128) {
    let index = builder.read(index);
    let (target, value) = (builder.element(array, index), builder.number(value));
    builder.then(Statement::Assign { target, value });
}

fn return_zero(builder: &mut Builder) {
    let zero = builder.number(0);
    builder.node(Statement::Return(zero), &[]);
}

/// ```c
/// int main(unsigned char n) {
///     int a[n], i = 0;  goto test;
///     body: a[i] = 7;  i++;
///     test: if (i < n) goto body;
///     return n > 0 ? a[0] : 7;
/// }
/// ```
#[test]
fn a_loop_of_gotos_fills_an_array_in_any_order_of_its_nodes() {
    for positions in [[0, 1, 2, 3, 4, 5, 6], [0, 6, 5, 4, 3, 2, 1], [0, 3, 6, 1, 5, 2, 4]] {
        let mut main = Builder::main(1, BYTE);
        let (n, i) = (LocalId::new(0), main.local(Type::Integer(INT)));
        let length = main.read(n);
        let array = zeros(&mut main, length);
        let zero = main.number(0);
        let start = main.assignment(i, zero);
        main.node(start, &[5]);
        store(&mut main, array, i, 7);
        let (target, overflow) = (main.read(i), main.checked(INT));
        main.then(Statement::Increment { target, by: 1, overflow });
        let end = main.read(n);
        let test = main.compare(i, Predicate::Less, end);
        main.node(Statement::Branch(test), &[3, 6]);
        let [zero, index, seven] = [0, 0, 7].map(|value| main.number(value));
        let (has_one, first) =
            (main.compare(n, Predicate::Greater, zero), main.element(array, index));
        let result = main.expr(Expr::Conditional(has_one, first, seven));
        main.node(Statement::Return(result), &[]);
        main.reorder(&positions);

        let analysis = analyze(vec![main.finish()]);
        assert_eq!(verdicts(&analysis), [Verdict::Safe; 4], "{positions:?}");
        assert_eq!(bounds(&analysis, Subject::Read(result)), Interval::new(7, 7), "{positions:?}");
    }
}

/// ```c
/// int get(int a[], int i) { if (i < 0) return 0;  if (i >= countof(a)) return 0;  return a[i]; }
/// int main(unsigned char n) { int a[n];  return get(a, input()); }
/// ```
#[test]
fn early_returns_guard_an_index() {
    for (beyond, verdict) in
        [(Predicate::GreaterOrEqual, Verdict::Safe), (Predicate::Greater, Verdict::Unproved)]
    {
        let mut get = Builder::new("get", &[Type::Dynamic, Type::Integer(INT)]);
        let (array, i, zero) = (LocalId::new(0), LocalId::new(1), get.number(0));
        let is_negative = get.compare(i, Predicate::Less, zero);
        get.node(Statement::Branch(is_negative), &[2, 3]);
        return_zero(&mut get);
        let whole = get.read(array);
        let length = get.expr(Expr::Length(whole));
        let is_beyond = get.compare(i, beyond, length);
        get.node(Statement::Branch(is_beyond), &[4, 5]);
        return_zero(&mut get);
        let index = get.read(i);
        let element = get.element(array, index);
        get.node(Statement::Return(element), &[]);

        let mut main = Builder::main(1, BYTE);
        let length = main.read(LocalId::new(0));
        let array = zeros(&mut main, length);
        let arguments = vec![main.read(array), main.expr(Expr::Input(INT))];
        let result = main.call("get", arguments);
        main.node(Statement::Return(result), &[]);

        assert_eq!(verdicts(&analyze(vec![get.finish(), main.finish()])), [verdict]);
    }
}

/// ```c
/// int main(void) { int a[length];  unsigned char i = 0;  for (;;) { a[i] = 1;  i++; } }
/// ```
#[test]
fn a_counter_that_wraps_stays_within_its_width() {
    for (length, verdict) in [(256, Verdict::Safe), (255, Verdict::Unproved)] {
        let mut main = Builder::main(0, INT);
        let (i, length) = (main.local(Type::Integer(BYTE)), main.number(length));
        let array = zeros(&mut main, length);
        store(&mut main, array, i, 1);
        let target = main.read(i);
        main.node(Statement::Increment { target, by: 1, overflow: Overflow::Wrapping(BYTE) }, &[2]);

        assert_eq!(verdicts(&analyze(vec![main.finish()])), [Verdict::Safe, verdict]);
    }
}

/// ```c
/// int main(unsigned char n) { int a[n];  unsigned i = n;  while ((i = i - 1) < n) a[i] = 1; }
/// ```
#[test]
fn an_unsigned_counter_ends_its_loop_by_wrapping() {
    let (mut main, unsigned) = (Builder::main(1, BYTE), Width::Unsigned(32));
    let (n, i) = (LocalId::new(0), main.local(Type::Integer(unsigned)));
    let length = main.read(n);
    let array = zeros(&mut main, length);
    let count = main.read(n);
    let start = main.assignment(i, count);
    main.then(start);
    let operands = [main.read(i), main.number(1)];
    let less = main.arithmetic(Arithmetic::Subtract, Overflow::Wrapping(unsigned), operands);
    let step = main.assignment(i, less);
    main.then(step);
    let end = main.read(n);
    let test = main.compare(i, Predicate::Less, end);
    main.node(Statement::Branch(test), &[5, 7]);
    store(&mut main, array, i, 1);
    let shown = main.read(i);
    main.node(Statement::Output(shown), &[3]);
    return_zero(&mut main);

    assert_eq!(verdicts(&analyze(vec![main.finish()])), [Verdict::Safe; 2]);
}

/// ```c
/// int main(int skips) {
///     int a[10], i = 0;  if (skips) goto step;
///     body: a[i] = 1;
///     step: i++;  if (i < 10) goto body;
///     return i;
/// }
/// ```
#[test]
fn a_loop_with_two_ways_in_keeps_its_bounds() {
    let mut main = Builder::main(1, INT);
    let (i, length) = (main.local(Type::Integer(INT)), main.number(10));
    let array = zeros(&mut main, length);
    let skips = main.read(LocalId::new(0));
    main.node(Statement::Branch(skips), &[4, 3]);
    store(&mut main, array, i, 1);
    let (target, overflow) = (main.read(i), main.checked(INT));
    main.then(Statement::Increment { target, by: 1, overflow });
    let end = main.number(10);
    let test = main.compare(i, Predicate::Less, end);
    main.node(Statement::Branch(test), &[3, 6]);
    let result = main.read(i);
    main.node(Statement::Return(result), &[]);

    let analysis = analyze(vec![main.finish()]);
    assert_eq!(verdicts(&analysis), [Verdict::Safe; 3]);
    assert_eq!(bounds(&analysis, Subject::Read(result)), Interval::new(10, 10));
}

/// Exact execution starts at the loop, and must not take `n` for 0 because nothing reads it.
#[test]
fn a_watch_sees_a_local_that_is_never_read() {
    let mut main = Builder::main(1, Width::Unsigned(2));
    let (i, first) = (main.local(Type::Integer(INT)), main.expr(Expr::Input(Width::Unsigned(1))));
    let start = main.assignment(i, first);
    main.then(start);
    let zero = main.number(0);
    main.then(Statement::Output(zero));
    let end = main.number(3);
    let test = main.compare(i, Predicate::Less, end);
    main.node(Statement::Branch(test), &[4, 5]);
    let target = main.read(i);
    main.node(Statement::Increment { target, by: 1, overflow: Overflow::Wrapping(INT) }, &[3]);
    return_zero(&mut main);
    main.watch(3);

    let program = Program::new(vec![main.finish()]);
    let analysis = Analyzer::default().analyze(&program, &Settings::default(), &()).unwrap();
    assert!(analysis.report(FunctionId::new(0)).is_executed());
    let n = Subject::Watched(WatchId::new(0), LocalId::new(0));
    assert_eq!(bounds(&analysis, n), Interval::new(0, 3));
}
