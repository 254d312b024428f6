//! One useful message for each mistake, and a graph that claims nothing false.

use std::fmt::Write;

use expect_test::expect;
use tip_lang::Program;

use crate::render::{fixed, graph, problems};

/// A function with a line, or several, in the middle of a loop.
fn inside_a_loop(lines: &str) -> String {
    format!(
        "main(a) {{
  var x, y;
  while (x < 9) {{
    {lines}
    y = 2;
  }}
  return next(x);
}}
next(n) {{
  return n + 1;
}}"
    )
}

/// Each case, followed by its problems.
fn table(cases: &[&str], embed: fn(&str) -> String) -> String {
    let mut table = String::new();
    for case in cases {
        writeln!(table, "{}", case.escape_debug()).unwrap();
        for line in problems(&embed(case)).lines() {
            writeln!(table, "    {line}").unwrap();
        }
    }
    table
}

#[test]
fn half_typed_statements() {
    let cases = [
        "x",
        "x =",
        "x = 1",
        "x = 1 +",
        "x = ;",
        "x = (1 + 2;",
        "x = a[1;",
        "x = a.",
        "x = 1 2;",
        "x = y ? 1;",
        "x = {f: 1;",
        "x = next(1,);",
        "x++",
        "output",
        "if",
        "if (",
        "if (x <) {}",
        "if (x < 1 {}",
        "if x < 1 {}",
        "if (x) {",
        "while (x) { x = 1;",
        "for (x",
        "for (x : 0 ..) {}",
        "else {}",
        "}",
        "  }",
        ";",
        ")",
        "/* note",
    ];
    expect![[r#"
        x
            4 ‹x› expected `=`
        x =
            4 ‹=› expected an expression
        x = 1
            4 ‹1› expected `;`
        x = 1 +
            4 ‹+› expected an expression
        x = ;
            4 ‹;› expected an expression, found `;`
        x = (1 + 2;
            4 ‹;› expected `)`, found `;`
        x = a[1;
            4 ‹;› expected `]`, found `;`
        x = a.
            4 ‹.› expected a field name
        x = 1 2;
            4 ‹2› expected `;`, found `2`
        x = y ? 1;
            4 ‹;› expected `:`, found `;`
        x = {f: 1;
            4 ‹;› expected `}`, found `;`
        x = next(1,);
            4 ‹)› expected an expression, found `)`
        x++
            4 ‹++› expected `;`
        output
            4 ‹output› expected an expression
        if
            4 ‹if› expected `(`
        if (
            4 ‹(› expected an expression
        if (x <) {}
            4 ‹)› expected an expression, found `)`
        if (x < 1 {}
            4 ‹{› expected `)`, found `{`
        if x < 1 {}
            4 ‹x < 1› the whole condition of `if` goes in parentheses
        if (x) {
            4 ‹{› this `{` is never closed
        while (x) { x = 1;
            4 ‹{› this `{` is never closed
        for (x
            4 ‹for› a loop is written `for (i : 0 .. n)` or `for (x : a)`
        for (x : 0 ..) {}
            4 ‹)› expected an expression, found `)`
        else {}
            4 ‹else› this `else` has no `if`
        }
            4 ‹}› this `}` has no `{`
          }
            4 ‹}› this `}` has no `{`
        ;
            4 ‹;› this `;` ends no statement
        )
            4 ‹)› expected a statement, found `)`
        /* note
            4 ‹/*› this comment is never closed with `*/`
    "#]]
    .assert_eq(&table(&cases, inside_a_loop));
}

#[test]
fn habits_from_other_languages() {
    let cases = [
        "if (x && y || !a) {}",
        "x = −1;",
        "if (x ≤ 1 or x ≠ 2) {}",
        "x += 1;",
        "++x;",
        "x = y++;",
        "x = y--;",
        "if (x = 1) {}",
        "next(x);",
        "break;",
        "int z; z = 1;",
        "var z; z = 1;",
        "var z = 1; x = z;",
        "if (x) return 1;",
        "x = \"hi!\";",
        "x = 1.5;",
        "x = x & 1;",
        "x = {1, 2;",
        "while (*a).rest != null { x = 1; }",
        "if (x > 0) and (y > 0) x = 1;",
        "for (int i = 0; i < 9; i++) { x = i; }",
        "whlie (x) { y = 1; }",
        "if (x) {} elif (y) {} else {}",
        "do { x++; } while (x);",
        "inner(p, q) { x = 1; }",
        "é = 1;",
        "x = \u{1b};",
    ];
    expect![[r#"
        if (x && y || !a) {}
            4 ‹&&› TIP has no `&&`; write `and`
            4 ‹||› TIP has no `||`; write `or`
            4 ‹!› TIP has no `!`; write `not`
        x = −1;
            4 ‹−› `−` is a typeset symbol (U+2212); write `-`
        if (x ≤ 1 or x ≠ 2) {}
            4 ‹≤› `≤` is a typeset symbol (U+2264); write `<=`
            4 ‹≠› `≠` is a typeset symbol (U+2260); write `!=`
        x += 1;
            4 ‹+=› TIP has no `+=`; write `x = x + y`
        ++x;
            4 ‹++› `++` is a statement of its own, written `x++;`
        x = y++;
            4 ‹++› `++` is a statement of its own, written `x++;`
        x = y--;
            4 ‹-› `--` is a statement of its own, written `x--;`
        if (x = 1) {}
            4 ‹=› `=` assigns; compare with `==`
        next(x);
            4 ‹next(x)› a call is not a statement; assign its result to a variable
        break;
            4 ‹break› TIP has no `break`; put it in the loop's condition
        int z; z = 1;
            4 ‹int› TIP has no `int`; declare variables with `var`
        var z; z = 1;
            4 ‹var› `var` must come before the first statement of the function
        var z = 1; x = z;
            4 ‹=› a declaration cannot give a value: declare first, then assign
        if (x) return 1;
            4 ‹return› `return` must be the last statement of the function
        x = \"hi!\";
            4 ‹"› TIP has no strings or characters
        x = 1.5;
            4 ‹5› TIP has only whole numbers
        x = x & 1;
            4 ‹&› TIP has no bitwise `&`
        x = {1, 2;
            4 ‹;› expected `}`, found `;`
        while (*a).rest != null { x = 1; }
            4 ‹(*a).rest != null› the whole condition of `while` goes in parentheses
        if (x > 0) and (y > 0) x = 1;
            4 ‹(x > 0) and (y > 0)› the whole condition of `if` goes in parentheses
        for (int i = 0; i < 9; i++) { x = i; }
            4 ‹for› a loop is written `for (i : 0 .. n)` or `for (x : a)`
        whlie (x) { y = 1; }
            4 ‹whlie› expected `if`, `while` or `for`, found `whlie`
        if (x) {} elif (y) {} else {}
            4 ‹elif› expected `if`, `while` or `for`, found `elif`
        do { x++; } while (x);
            4 ‹do› expected `if`, `while` or `for`, found `do`
        inner(p, q) { x = 1; }
            4 ‹inner› `inner` starts before the function above it ends
        é = 1;
            4 ‹é› unexpected `é`: a name has only ASCII letters, digits and `_`
        x = \u{1b};
            4 ‹› unexpected character U+001B
    "#]]
    .assert_eq(&table(&cases, inside_a_loop));
}

#[test]
fn mistakes_in_the_frame_of_a_function() {
    let cases = [
        "g",
        "g(",
        "g(a,",
        "g(a)",
        "g(a) {",
        "g(a) {}",
        "g(a b) { return a + b; }",
        "g(a)\n  return a;\n}",
        "g(a) {\n  return a;",
        "g(a) {\n  return a\n}",
        "g(a) { return; }",
        "g(a) { return a; }}",
        "g(a) { return a; };",
        "g(a) {\n  retrun a;\n}",
        "g(a) {\n  return a;\n  a = 1;\n}",
        "g(a) {\n  if (a)\n  return a;\n}",
        "g(a) {\n  if (a) {\n  return a;\n}",
        "g(a) {\n  if (a) return 1;\n  else return 2;\n}",
        "g() {\n  var a\n  return a;\n}",
        "g() {\n  var a,\n  a = 1;\n  return a;\n}",
        "g() {\n  var a b;\n  return a + b;\n}",
        "g() {\n  var input;\n  return 0;\n}",
        "g() {\n  vra a;\n  return a;\n}",
        "int g() { return 0; }",
        "g(int a) { return a; }",
        "var total;",
        "#include <stdio.h>",
    ];
    let between = |case: &str| format!("f() {{ return h(); }}\n{case}\nh() {{ return f(); }}");
    expect![[r#"
        g
            2 ‹g› expected a function, such as `main() { return 0; }`
        g(
            2 ‹(› expected a parameter or `)`
        g(a,
            2 ‹,› expected a parameter
        g(a)
            2 ‹)› expected `{`
        g(a) {
            2 ‹{› this `{` is never closed
        g(a) {}
            2 ‹}› expected `return`: every function ends by returning a value
        g(a b) { return a + b; }
            2 ‹b› expected `)`, found `b`
        g(a)\n  return a;\n}
            2 ‹)› expected `{`
        g(a) {\n  return a;
            2 ‹{› this `{` is never closed
        g(a) {\n  return a\n}
            3 ‹a› expected `;`
        g(a) { return; }
            2 ‹;› expected an expression, found `;`
        g(a) { return a; }}
            2 ‹}› this `}` has no `{`
        g(a) { return a; };
            2 ‹;› no `;` follows a function
        g(a) {\n  retrun a;\n}
            3 ‹retrun› no statement starts with `retrun`
        g(a) {\n  return a;\n  a = 1;\n}
            3 ‹return› `return` must be the last statement of the function
        g(a) {\n  if (a)\n  return a;\n}
            3 ‹)› expected a statement
        g(a) {\n  if (a) {\n  return a;\n}
            3 ‹{› this `{` is never closed
        g(a) {\n  if (a) return 1;\n  else return 2;\n}
            3 ‹return› `return` must be the last statement of the function
            4 ‹return› `return` must be the last statement of the function
        g() {\n  var a\n  return a;\n}
            3 ‹a› expected `;`
        g() {\n  var a,\n  a = 1;\n  return a;\n}
            3 ‹,› expected a name
        g() {\n  var a b;\n  return a + b;\n}
            3 ‹b› expected `;`, found `b`
        g() {\n  var input;\n  return 0;\n}
            3 ‹input› `input` is a keyword, so it cannot be a name
        g() {\n  vra a;\n  return a;\n}
            3 ‹vra› no statement starts with `vra`
        int g() { return 0; }
            2 ‹int› TIP has no types; remove `int`
        g(int a) { return a; }
            2 ‹int› TIP has no types; remove `int`
        var total;
            2 ‹var› TIP has no global variables; declare this inside a function
        #include <stdio.h>
            2 ‹#› TIP has no preprocessor, and its comments start with `//`
    "#]]
    .assert_eq(&table(&cases, between));

    for case in cases {
        let program = Program::parse(&between(case));
        for name in ["f", "h"] {
            assert!(!program[program.resolve(name).unwrap()].is_broken, "{name} beside {case}");
        }
    }
}

#[test]
fn fixes_give_a_program_without_problems() {
    let repaired = fixed("f(int a) {\n int b;\n b = !a&&(!b || a ≥ −1)\n return b;;\n};");
    expect![[r#"
        f(a) {
         var b;
         b = not a and (not b or a >= -1);
         return b;
        }"#]]
    .assert_eq(&repaired);
    assert_eq!(problems(&repaired), "");
}

#[test]
fn intact_statements_stay_and_broken_ones_list_their_names() {
    expect![[r#"
        0: entry [1]
        1: broken(x, g, p) [2]
        2: x = 1 [3]
        3: broken(x, p) [4]
        4: x += 1 [5]
        5: return broken() []
    "#]]
    .assert_eq(&graph("f(p) {\n var x = g(&p);\n x = 1\n x = p.x +;\n x++;\n}"));
}

#[test]
fn a_body_under_a_broken_header_stays_conditional_or_repeated() {
    expect![[r#"
        0: entry [1]
        1: branch broken(x) [2, 3]
        2: x = 1 [4]
        3: x = 2 [4]
        4: branch broken(x) [5, 6]
        5: x = 3 [4]
        6: branch broken(whlie, x) [7, 8]
        7: x = 4 [6]
        8: return x []
    "#]]
    .assert_eq(&graph(
        "f(x) {
           if (x <) x = 1; else x = 2;
           for (x : 0 ..) { x = 3; }
           whlie (x)
             x = 4;
           return x;
         }",
    ));
}

#[test]
fn a_half_typed_line_that_only_reads_leaves_the_lines_below_alone() {
    for line in
        ["if (", "if (a >", "if (a >)", "while (a < #", "output a[", "error a +", "assert(a"]
    {
        for next in ["a[x] = 1;", "*a = 1;", "(*a).f++;", "x--;", "output x;"] {
            let graph = graph(&format!("f(a, x) {{\n  {line}\n  {next}\n  return a;\n}}"));
            let steps: Vec<_> = graph.lines().collect();
            let intact = self::graph(&format!("f(a, x) {{ output 0; {next} return a; }}"));
            assert!(steps[1].contains("broken()"), "{line} {next}: {graph}");
            assert_eq!(steps[2..], intact.lines().collect::<Vec<_>>()[2..], "{line} {next}");
        }
    }
}

#[test]
fn a_half_typed_assignment_may_change_all_but_the_operands_of_its_arithmetic() {
    let changed = |line: &str| {
        let graph = graph(&format!("f(a, x) {{\n  {line}\n  return 0;\n}}"));
        graph.lines().nth(1).unwrap().contains("a)")
    };
    for line in ["x = x + a[", "x = 2 * a[", "x = [#a of", "x = (x) < a."] {
        assert!(!changed(line), "{line}");
    }
    for line in ["x = a[", "x = x + f(a", "x = 1 + a(", "x = *a +", "x + a[0] =", "x >> a"] {
        assert!(changed(line), "{line}");
    }
}

#[test]
fn what_is_plainly_meant_is_analysed() {
    expect![[r#"
        0: entry [1]
        1: branch Equal(call(f, p), 0) [2, 2]
        2: branch NotEqual(.rest(*(p)), null) [3, 4]
        3: p = 1 [2]
        4: return p []
    "#]]
    .assert_eq(&graph("f(p) {\n f(p);\n while (*p).rest != null {\n  p = 1;\n }\n return p;\n}"));
}

#[test]
fn an_early_return_makes_the_result_unknown() {
    expect![[r#"
        0: entry [1]
        1: branch x [2, 3]
        2: broken(x) [3]
        3: return broken() []
    "#]]
    .assert_eq(&graph("f(x) { if (x) return x; return 1; }"));
}

#[test]
fn indentation_closes_an_unclosed_block() {
    expect![[r#"
        0: entry [1]
        1: branch Less(x, 9) [2, 5]
        2: branch a [3, 4]
        3: y = 1 [4]
        4: y = 2 [1]
        5: return call(next, x) []
    "#]]
    .assert_eq(&graph(&inside_a_loop("if (a) {\n      y = 1;")));
}

#[test]
fn indentation_opens_a_block_that_lacks_its_brace() {
    let lacking = |header| inside_a_loop(&format!("{header}\n      x = 1;\n      x = 2;\n    }}"));
    assert_eq!(problems(&lacking("if (a)")), "4 ‹)› expected `{`\n");
    assert_eq!(problems(&lacking("if (a <")), "4 ‹<› expected an expression\n");
    assert_eq!(graph(&lacking("if (a)")), graph(&lacking("if (a) {")));
}
