//! Translates the call tree to C, line for line.
//!
//! This is no general translator: it knows the forms that the tree's generator writes. An array
//! becomes a local array or a pointer, with its length in a second variable.

use super::kernels::ARRAYS;

/// Stands before the first function, on its line, so that both programs number their lines alike.
const PRELUDE: &str = "extern volatile int input, output; ";

/// Returns the C program that does what the call tree `tip` does, with each statement on its line.
pub(crate) fn c_twin(tip: &str) -> String {
    let mut c = PRELUDE.to_owned();
    for line in tip.lines() {
        let content = line.trim_start();
        c += &line[..line.len() - content.len()];
        c += &translate_line(content);
        c.push('\n');
    }
    c
}

fn translate_line(line: &str) -> String {
    if line.starts_with("//") {
        return line.to_owned();
    }
    if line == "main() {" {
        return "int main(void) {".to_owned();
    }
    if let Some(name) = line.strip_suffix("(data, limit) {") {
        return format!("int {name}(int *data, int data_length, int limit) {{");
    }
    if let Some(names) = line.strip_prefix("var ") {
        let integers: Vec<_> = names.split(", ").filter(|name| !ARRAYS.contains(name)).collect();
        return format!("int {}", integers.join(", "));
    }
    let mut line = line.replace(" and ", " && ").replace(" or ", " || ");
    line = line.replace("output ", "output = ");
    for array in ARRAYS {
        line = line.replace(&format!("({array}, "), &format!("({array}, #{array}, "));
        line = line.replace(&format!("#{array}"), &format!("{array}_length"));
    }
    for_loop(&line).or_else(|| allocation(&line)).unwrap_or(line)
}

fn for_loop(line: &str) -> Option<String> {
    let (variable, rest) = line.strip_prefix("for (")?.split_once(" : ")?;
    let (source, body) = rest.split_once(") ")?;
    let Some((start, end)) = source.split_once(" .. ") else {
        let header = format!("for (int at = 0; at < {source}_length; at++)");
        return Some(format!("{header} {{ {variable} = {source}[at];"));
    };
    let (end, step) = end.split_once(" by ").unwrap_or((end, "1"));
    Some(format!("for ({variable} = {start}; {variable} < {end}; {variable} += {step}) {body}"))
}

fn allocation(line: &str) -> Option<String> {
    let (name, rest) = line.split_once(" = [")?;
    let (length, value) = rest.strip_suffix("];")?.split_once(" of ")?;
    let declaration = format!("int {name}_length = {length}, {name}[{length}]");
    Some(if value == "0" && length.parse::<usize>().is_ok() {
        format!("{declaration} = {{0}};")
    } else {
        format!("{declaration}; for (int at = 0; at < {name}_length; at++) {name}[at] = {value};")
    })
}
