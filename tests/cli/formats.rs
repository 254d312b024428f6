//! The `--format` of `trace` and `compare`.

use expect_test::expect;
use serde_json::json;

use crate::{Folder, program, run_at_root};

const NARROWING: &str = "trace docs/examples/lectures/narrowing.tip";

/// Its loop has something for each format to mistake, and the solvers differ on it.
const AWKWARD: &str = r#"// tip: domain=interval widening=classic
main() {
  var i_, j;
  i_ = 0;
  while (i_<9/*\x|<b>&$%#^~{"é;=1*/) { for (j : 0 .. 9) output j; i_++; }
  -i_ = 1;
  return 0;
}
"#;

/// The lines that quote the awkward loop, the first from `trace` and the second from `compare`.
fn awkward(format: &str) -> String {
    let folder = Folder::new().with("=a_|.tip", AWKWARD);
    let lines = ["trace --variables i_", "compare --solvers hybrid"].map(|command| {
        let text = folder.run(&format!("{command} =a_|.tip --format {format}")).stdout;
        text.lines().find(|line| line.contains("/*") || line.contains(r"/\*")).unwrap().to_owned()
    });
    lines.join("\n") + "\n"
}

#[test]
fn source_text_stays_text_in_markdown() {
    expect![[r#"
        | 3 | 5 | 2: while (i\_&lt;9/\*\\x&#124;&lt;b&gt;&amp;\$%\#\^\~{"é;=1\*/) | (2…) | ⊔ join | `[0, 0]` |
        | =a\_&#124;.tip:5: while (i\_&lt;9/\*\\x&#124;&lt;b&gt;&amp;\$%\#\^\~{"é;=1\*/) |  |  |  |
    "#]].assert_eq(&awkward("markdown"));
}

#[test]
fn source_text_stays_text_in_latex() {
    expect![[r#"
        3 & 5 & \texttt{2: while (i\_\textless{}9/*\symbol{92}x\textbar{}\textless{}b\textgreater{}\&\$\%\#\textasciicircum{}\textasciitilde{}\symbol{123}\symbol{34}(U+00E9);=1*/)} & (2\ensuremath{\ldots}) & \ensuremath{\sqcup} join & \texttt{[0, 0]} \\
        \multicolumn{4}{l}{\texttt{=a\_\textbar{}.tip:5: while (i\_\textless{}9/*\symbol{92}x\textbar{}\textless{}b\textgreater{}\&\$\%\#\textasciicircum{}\textasciitilde{}\symbol{123}\symbol{34}(U+00E9);=1*/)}} \\
    "#]].assert_eq(&awkward("latex"));
}

#[test]
fn no_cell_of_csv_is_a_formula() {
    expect![[r#"
        1,3,5,2,"while (i_<9/*\x|<b>&$%#^~{""é;'=1*/)",before,1,ascending,join,,"[0, 0]",
        '=a_|.tip,5,"while (i_<9/*\x|<b>&$%#^~{""é;'=1*/)","i_ ∈ [0, 9]",no,yes,"[0, +∞]"
    "#]]
    .assert_eq(&awkward("csv"));
    let text = program(AWKWARD).run("trace a.tip --format csv").stdout;
    assert!(text.contains(",'-i_ = 1,"), "{text}");
}

#[test]
fn latex_is_ascii_and_splits_a_long_table() {
    let flags = "--widening none --steps 100 --format latex";
    let text =
        run_at_root(&format!("trace docs/examples/lectures/classic-widening.tip {flags}")).stdout;
    assert!(text.is_ascii(), "{text}");
    assert_eq!(text.matches(r"\begin{tabular}").count(), 4, "{text}");
}

#[test]
fn latex_fits_a_comparison_of_all_solvers_to_the_line() {
    let command = "compare docs/examples/gopan-reps/two-phases.tip --solvers all --format latex";
    let text = run_at_root(command).stdout;
    // The two outer columns share what 11 columns of 2em and the gaps of all 13 leave.
    let share = r"p{\dimexpr(\linewidth-26\tabcolsep-22em-1pt)*14/28}";
    let formats = format!("{{{share}{}{share}}}", "p{2em}".repeat(11));
    assert!(text.contains(&formats), "{text}");
    assert!(text.contains("invariant & 1 & 2 & 3 &") && text.contains(", 9~lookahead, "), "{text}");
}

#[test]
fn a_trace_in_json_has_every_step_with_its_numbers() {
    let trace = run_at_root(&format!("{NARROWING} --format json")).json();
    assert_eq!(trace["settings"]["narrowing"], "classic");
    assert_eq!(trace["contexts"][0]["steps"].as_array().unwrap().len(), 11);
    let step = &trace["contexts"][0]["steps"][4];
    assert_eq!([&step["step"], &step["operator"]], [&json!(5), &json!("widen")]);
    assert_eq!(step["before"]["variables"]["x"]["range"], json!([1, null]));
    assert_eq!(step["after"][0]["state"]["variables"]["x"]["range"], json!([1, 9999]));
    assert_eq!(trace["loops"][0]["invariant"], json!(["x ∈ [1, 10000]"]));
}

#[test]
fn a_comparison_in_json_and_in_csv_has_the_figures_of_the_text() {
    let command = "compare docs/examples/amato-scozzari/nested.tip --solvers localized";
    let json = run_at_root(&format!("{command} --format json")).json();
    assert_eq!(json["differences"][0]["proved"], json!({ "recursive": false, "localized": true }));
    assert_eq!(json["totals"][1]["better"], 2);
    let csv = run_at_root(&format!("{command} --summary --format csv")).stdout;
    assert!(csv.starts_with("solver,better,worse,mixed,") && csv.contains("\nlocalized,2,0,0,"));
}
