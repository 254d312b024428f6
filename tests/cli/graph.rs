//! `tip-lsp graph`. The tests in `tests/browser` look at the drawing and drive the page.

use expect_test::expect;

use crate::program;

const HOSTILE: &str = "\
main() {
  var x;
  // </script><script>alert(1)</script> <!-- \x1b[2J
  x = 1 /* \"\\N\" <b>&lt; \x07 */ + 2;
  while (x < 9) x = \"</style> & ;
  return x;
}
";

#[test]
fn dot_has_ranges_on_its_edges_and_marks_loop_heads() {
    let folder = program("main() { var i; for (i : 0 .. 3) output i; return i; }");
    expect![[r#"
        digraph "main" {
          graph [label="main()\ndomain=interval solver=hybrid widening=thresholds narrowing=repeat", labelloc=t, fontname=Helvetica];
          node [shape=box, fontname=Courier];
          edge [fontname=Courier, fontsize=11];
          0 [label="0: main()"];
          1 [label="1: for: i = 0"];
          2 [label="2: for: i < 3", style=rounded, peripheries=2];
          3 [label="3: output i"];
          4 [label="4: for: i = i + 1"];
          5 [label="5: return i"];
          0 -> 1 [label="i = 0"];
          1 -> 2 [label="i = 0"];
          2 -> 3 [label="true\ni ∈ [0, 2]"];
          2 -> 5 [label="false\ni = 3"];
          3 -> 4 [label="i ∈ [0, 2]"];
          4 -> 2 [label="i ∈ [1, 3]", style=dashed];
        }
    "#]].assert_eq(&folder.run("graph a.tip --domain interval").stdout);
}

#[test]
fn source_text_is_escaped_in_every_format() {
    let forms = [
        ("dot", r#"/* \"\\N\" <b>&amp;lt; ␇ */"#, 0),
        ("svg", r"/* &quot;\N&quot; &lt;b&gt;&amp;lt; ␇ */", 0),
        ("html", r"/* &quot;\N&quot; &lt;b&gt;&amp;lt; ␇ */", 2),
    ];
    for (format, comment, scripts) in forms {
        let outcome = program(HOSTILE).run(&format!("graph a.tip --format {format}"));
        assert!(outcome.stdout.contains(comment), "{}", outcome.stdout);
        assert_eq!(outcome.stdout.matches("</script").count(), scripts);
        assert!(!outcome.stdout.contains(|it: char| it.is_control() && it != '\n'));
        assert!(outcome.stderr.contains("error[syntax]"));
    }
}

#[test]
fn a_picture_of_one_context_says_so() {
    let folder = program("f(n) { return n; } main() { return f(1) + f(20); }");
    let first = folder.run("graph a.tip --function f --format svg").stdout;
    assert!(first.contains("f(n = 1), context 1 of 2") && first.contains("this context alone"));
    let second = folder.run("graph a.tip --function f --format svg --context 2").stdout;
    assert!(second.contains(">n = 20<") && !second.contains(">n = 1<"));
}

#[test]
fn every_shape_of_function_can_be_drawn() {
    let nested = |opening: &str| format!("{} x++; {}", opening.repeat(160), "}".repeat(160));
    let bodies = [
        String::new(),
        "while (x) {} if (x) {} else {} for (x : [1]) {}".to_owned(),
        "error 1; while (x) { error 2; x++; while (x) error 3; } x++;".to_owned(),
        "while (x < { if (x) else ;".to_owned(),
        "if (input) x++;".repeat(100),
        "if (input) x++; else ".repeat(100) + "x--;",
        nested("if (input) {"),
        nested("while (input) {"),
    ];
    for body in bodies {
        let folder = program(format!("main() {{ var x; {body} return x; }}"));
        let outcome = folder.run("graph a.tip --format html --domain sign --solver worklist");
        assert_eq!(outcome.status, 0, "{body}: {}", outcome.stderr);
        assert!(outcome.stdout.contains(r#"<g class="edge" data-source="0">"#), "{body}");
    }
}
