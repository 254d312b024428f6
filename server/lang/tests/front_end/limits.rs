//! Extreme input gets an answer, on the small stack of a test thread.

use tip_lang::{Document, MAX_FILE_SIZE, MAX_NESTING, ProblemCode, Program};

fn codes(source: &str) -> Vec<ProblemCode> {
    Program::parse(source).problems().iter().map(|problem| problem.code).collect()
}

fn nested(open: &str, middle: &str, close: &str, levels: usize) -> String {
    format!("{}{middle}{}", open.repeat(levels), close.repeat(levels))
}

/// Bodies that nest in each possible way.
fn bodies(levels: usize) -> [String; 6] {
    [
        format!("x = {};", nested("(", "1", ")", levels)),
        format!("x = {};", nested("", "1", "+1", levels)),
        format!("x = {};", nested("[", "1", "]", levels)),
        nested("{", "x = 1;", "}", levels),
        nested("while (x) {", "x = 1;", "}", levels),
        nested("if (x) x = 1; else ", "x = 2;", "", levels),
    ]
}

#[test]
fn nesting_up_to_the_limit_is_fine() {
    for body in bodies(MAX_NESTING) {
        assert_eq!(codes(&format!("f(x) {{ {body} return x; }}")), []);
    }
}

#[test]
fn a_function_past_the_limit_is_broken_and_its_neighbour_is_not() {
    for body in bodies(20 * MAX_NESTING) {
        let source = format!("f(x) {{ {body} return x; }} g() {{ return f(1); }}");
        assert_eq!(codes(&source), [ProblemCode::Limit]);
        let program = Program::parse(&source);
        assert!(program.functions()[0].is_broken && !program.functions()[1].is_broken);
    }
}

#[test]
fn deep_nesting_with_a_syntax_error_meets_the_limit_too() {
    for body in bodies(20 * MAX_NESTING) {
        let source = format!("f(x) {{ x = ;\n{body} return x; }}");
        assert_eq!(codes(&source), [ProblemCode::Limit, ProblemCode::Syntax]);
    }
}

#[test]
fn a_long_run_of_one_token_gets_few_problems() {
    for token in ["(", "{", "}", "[", "-", "if ", "if (", "else ", "g(", "var ", "return ", "/*"] {
        let codes = codes(&format!("f() {{ {} }}", token.repeat(20_000)));
        assert!((1..=3).contains(&codes.len()), "{token} gives {} problems", codes.len());
    }
}

#[test]
fn an_empty_file_is_fine() {
    assert_eq!(codes(""), []);
    assert_eq!(codes("\u{feff} // Nothing yet."), []);
}

#[test]
fn an_oversized_file_is_refused_until_it_shrinks() {
    let function = "main() { return 0; }";
    let mut document = Document::new(&format!("{function}{}", " ".repeat(MAX_FILE_SIZE)));
    let refused = document.snapshot();
    assert!(refused.functions().is_empty());
    assert_eq!(refused.problems()[0].code, ProblemCode::Limit);

    document.edit(function.len()..usize::MAX, "");
    assert_eq!(document.snapshot().problems(), []);
    assert_eq!(document.snapshot().functions().len(), 1);
}
