//! Programs that nest deeply.

/// A program on one line for each way to nest. Each begins `main() { var x;`.
pub(crate) fn deep_programs(levels: usize) -> [String; 7] {
    let nested = |open: &str, middle: &str, close: &str| {
        open.repeat(levels) + middle + &close.repeat(levels)
    };
    let bodies = [
        format!("x = {};", nested("(", "x", ")")),
        format!("x = {};", nested("", "x", " + 1")),
        format!("x = {};", nested("[", "x", "]")),
        format!("x = {};", nested("alloc ", "x", "")),
        format!("x = {};", nested("x ? 1 : ", "0", "")),
        nested("if (input) {", "x++;", "}"),
        nested("if (input) x = 1; else ", "x = 2;", ""),
    ];
    bodies.map(|body| format!("main() {{ var x; x = input; {body} return x; }}\n"))
}
