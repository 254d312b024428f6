//! The edits that mend what the messages describe.

use tip_lang::Program;

/// The text after the first mend of the first problem, until there is no problem or no mend.
fn mended(source: &str) -> String {
    let program = Program::parse(source);
    let Some(problem) = program.problems().into_iter().next() else { return source.to_owned() };
    let Some(edit) = program.mends(&problem).into_iter().next() else { return "no mend".into() };
    let mut text = source.to_owned();
    text.replace_range(edit.range, &edit.text);
    mended(&text)
}

fn check(frame: &str, cases: &[(&str, &str)]) {
    for (written, meant) in cases {
        let expected =
            if *meant == "no mend" { (*meant).into() } else { frame.replace('$', meant) };
        assert_eq!(mended(&frame.replace('$', written)), expected);
    }
}

#[test]
fn a_compound_assignment_is_written_out() {
    check(
        "f(a, j) { $ return j; }",
        &[
            ("j -= 1;", "j = j - 1;"),
            ("j -= a * -2;", "j = j - a * -2;"),
            ("j -= a + 1;", "j = j - (a + 1);"),
            ("j += a - 1;", "j = j + a - 1;"),
            ("j += a ? 1 : 2;", "j = j + (a ? 1 : 2);"),
            ("a[j + 1] *= j / 2;", "a[j + 1] = a[j + 1] * (j / 2);"),
            ("*a %= f(j + 1, a).n;", "*a = *a % f(j + 1, a).n;"),
            ("a[input] += 1;", "no mend"),
            ("a[f(a, j)] += 1;", "no mend"),
            ("a = j += 1;", "no mend"),
        ],
    );
}

#[test]
fn a_missing_return_is_added_in_the_layout_of_the_body() {
    check(
        "$",
        &[
            ("f() {}", "f() { return 0; }"),
            ("f() { output 1; }", "f() { output 1; return 0; }"),
            ("f() {\n}", "f() {\n  return 0;\n}"),
            (
                "f() {\r\n\toutput 1; // One.\r\n}",
                "f() {\r\n\toutput 1; // One.\r\n\treturn 0;\r\n}",
            ),
        ],
    );
}

#[test]
fn the_result_of_a_call_is_assigned() {
    check(
        "f(a) {\n  $\n  return a;\n}",
        &[
            ("f(a);\n  f(1);", "var ignored;\n  ignored = f(a);\n  ignored = f(1);"),
            ("var b;\n  if (a) f(b);", "var b, ignored;\n  if (a) ignored = f(b);"),
            ("var ignored;\n  f(ignored);", "var ignored, ignored2;\n  ignored2 = f(ignored);"),
            (
                "var ignored;\n  for (ignored : 0 .. 3) f(a);",
                "var ignored, ignored2;\n  for (ignored : 0 .. 3) ignored2 = f(a);",
            ),
            (
                "var ignored;\n  f(a); ignored++;",
                "var ignored, ignored2;\n  ignored2 = f(a); ignored++;",
            ),
            ("print(a);", "no mend"),
        ],
    );
}

#[test]
fn a_declaration_goes_to_the_top() {
    check(
        "f(a) {\n  $\n  return a;\n}",
        &[
            ("a = 1;\n  var b, c;\n  b = c;", "var b, c;\n  a = 1;\n  b = c;"),
            ("var b;\n  if (a) { var c; c = b; }", "var b, c;\n  if (a) { c = b; }"),
            ("var b = 1;", "var b;\n  b = 1;"),
            (
                "var b;\n  a = 1;\n  var c = f(2), d, e = c;",
                "var b, c, d, e;\n  a = 1;\n  c = f(2); e = c;",
            ),
            ("var b;\n  a = 1;\n  var b;", "var b;\n  a = 1;"),
            ("if (a) var b;", "no mend"),
            ("var b = /* one */ 1;", "var b;\n  b = /* one */ 1;"),
            ("var b = 1, /* why */ c;", "no mend"),
        ],
    );
    check("$", &[("var x = 1;\nvar y;", "var x, y;\nx = 1;")]);
}

#[test]
fn a_condition_gets_its_parentheses() {
    check(
        "f(p) {\n  $\n  return p;\n}",
        &[
            ("while (*p).rest != null {}", "while ((*p).rest != null) {}"),
            ("if p > 0\n    p = 0;", "if (p > 0)\n    p = 0;"),
        ],
    );
}

#[test]
fn a_misspelt_name_becomes_the_nearest_one() {
    check(
        "search(key) { return key; }\nf(count, i) {\n  $\n}",
        &[
            ("return cuont;", "return count;"),
            ("return I;", "return i;"),
            ("return serach(inptu);", "return search(input);"),
            ("return True;", "return true;"),
            ("retrun i;", "return i;"),
            ("whlie (i) { i--; } return i;", "while (i) { i--; } return i;"),
            ("return j;", "var j;\n  return j;"),
            ("return kye;", "var kye;\n  return kye;"),
        ],
    );
}
