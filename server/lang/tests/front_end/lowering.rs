//! What valid text means.

use expect_test::expect;
use tip_lang::{LoopId, NodeKind, Program};

use crate::render::{expression, graph, problems};

#[track_caller]
fn assert_reads_as(source: &str, structure: &str) {
    let program = Program::parse(&format!("f(a, b, c, of, by) {{ return {source}; }}"));
    assert_eq!(program.problems(), []);
    let function = &program.functions()[0];
    let NodeKind::Return(value) = function[function.cfg.exit()].kind else { panic!() };
    assert_eq!(expression(function, value), structure);
}

#[test]
fn operators_bind_as_documented() {
    assert_reads_as("a - b - c", "Subtract(Subtract(a, b), c)");
    assert_reads_as("a + b % c", "Add(a, Remainder(b, c))");
    assert_reads_as("a == b < c", "Equal(a, Less(b, c))");
    assert_reads_as("a or b and not c == 1", "Or(a, And(b, Equal(not(c), 1)))");
    assert_reads_as("a ? b : c ? 1 : 2", "?(a, b, ?(c, 1, 2))");
    assert_reads_as("alloc a ? b : c + 1", "alloc(?(a, b, Add(c, 1)))");
    assert_reads_as("-#a[b](c)", "-(#(call(index(a, b), c)))");
}

#[test]
fn two_minus_signs_subtract_a_negation() {
    assert_reads_as("a--b*c", "Subtract(a, Multiply(-(b), c))");
    assert_reads_as("---a", "-(-(-(a)))");
}

#[test]
fn of_and_by_are_names_too() {
    assert_reads_as("[of of by]", "fill(of, by)");
    assert_eq!(problems("poly(by) poly { for (by : by..by by by) {} return poly(by); }"), "");
}

#[test]
fn only_parentheses_settle_where_a_star_applies() {
    assert_reads_as("*a.f.g", "*.f.g(a)");
    assert_reads_as("*(a.f)", "*(.f(a))");
    assert_reads_as("(*a).f", ".f(*(a))");
    assert_reads_as("*(a.f).g", "*.g(.f(a))");
    assert_reads_as("*a.f[b]", "*(index(.f(a), b))");
}

#[test]
fn a_huge_literal_saturates() {
    assert_reads_as(&"9".repeat(5000), &i128::MAX.to_string());
}

#[test]
fn branches_join_and_error_ends_a_path() {
    expect![[r#"
        0: entry [1]
        1: branch x [2, 2]
        2: branch Greater(x, 1) [3, 4]
        3: error x []
        4: branch Less(x, 0) [5, 6]
        5: x += -1 [7]
        6: x += 1 [7]
        7: return x []
    "#]]
    .assert_eq(&graph(
        "f(x) { if (x) {} if (x > 1) error x; else if (x < 0) x--; else x++; return x; }",
    ));
}

#[test]
fn loops_jump_back_to_their_tests() {
    let source = "f(a) { var i, x;
        while (input) {}
        for (i : 0 .. 9 by 2) for (x : a) output x;
        return 0; }";
    expect![[r#"
        0: entry [1]
        1: branch input [1, 2]
        2: start range [3]
        3: test [4, 8]
        4: start each a [5]
        5: test [6, 7]
        6: output x [5]
        7: step [3]
        8: return 0 []
    "#]]
    .assert_eq(&graph(source));

    let program = Program::parse(source);
    let loops = &program.functions()[0].cfg.loops;
    let extents: Vec<_> =
        loops.iter().map(|l| (l.head.index(), l.last.index(), l.parent)).collect();
    assert_eq!(extents, [(1, 1, None), (3, 7, None), (5, 6, Some(LoopId::new(1)))]);
}

#[test]
fn only_a_variable_under_an_ampersand_has_its_address_taken() {
    let program = Program::parse("f(a, b, c) { return [&(a), &b.f, &c[0]]; }");
    let taken: Vec<_> = program.functions()[0].locals.iter().map(|l| l.address_taken).collect();
    assert_eq!(taken, [true, false, false]);
}

#[test]
fn a_function_lists_each_global_name_once() {
    let program = Program::parse("f(x) { x = g(h); return g(x) + f(x); }");
    assert_eq!(program.functions()[0].globals, ["g", "h", "f"]);
}

#[test]
fn files_as_people_save_them_give_the_same_graph() {
    let clean = "// First.\nmain() {\n  var x; // Note.\n  x = 1;\n  return x;\n}\n// Last.";
    let variants = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{a0}"),
        clean.replace("Note", "é\0\u{2028}"),
    ];
    for variant in variants {
        assert_eq!((graph(&variant), problems(&variant)), (graph(clean), String::new()));
    }
}

#[test]
fn directives_know_their_place() {
    let source =
        "// tip: solver=worklist \nmain() { //tip:allow(unused)\r return 0; } /* tip: no */";
    let directives = Program::parse(source).directives();
    let found: Vec<_> = directives.iter().map(|d| (&*d.text, d.before_first_function)).collect();
    assert_eq!(found, [("solver=worklist", true), ("allow(unused)", false)]);
    assert!(directives.iter().all(|directive| source[directive.range.clone()] == directive.text));
}
