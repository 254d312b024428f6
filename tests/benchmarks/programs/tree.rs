//! The call tree: functions of 25 lines, each of which calls up to three others.

use super::kernels::{LOCALS, NESTED, SHORT};
use super::{Program, Random};

const FUNCTION_LINES: usize = 25;
const CALLS_PER_FUNCTION: usize = 3;
const SEED: u64 = 1977;

/// Generates a call tree of exactly `lines` lines, which must be a multiple of 25 from 50 up.
pub(crate) fn call_tree(lines: usize) -> Program {
    let mut random = Random(SEED);
    let count = lines / FUNCTION_LINES - 1;
    let kernels: Vec<_> = (0..count).map(|_| *random.pick(NESTED)).collect();
    let names: Vec<_> =
        kernels.iter().enumerate().map(|(index, (name, _))| format!("{name}_{index}")).collect();

    // Callees come before their callers, so the C twin needs no prototypes.
    let mut text = String::new();
    for index in (0..count).rev() {
        let first = (index * CALLS_PER_FUNCTION + 1).min(count);
        let callees = &names[first..(first + CALLS_PER_FUNCTION).min(count)];
        text += &function(&names[index], kernels[index].1, callees, &mut random);
    }
    text += &MAIN.replace("$ROOT", &names[0]);
    Program::from_marked(format!("tree-{lines}"), &text)
}

fn function(name: &str, kernel: &str, callees: &[String], random: &mut Random) -> String {
    let calls: Vec<_> = callees.iter().map(|callee| call(callee, random)).collect();
    let passes_buffer = calls.iter().any(|call| call.contains("(buffer,"));
    let mark = if passes_buffer { "@P" } else { "" };
    let mut body = vec![format!("buffer = [{mark}{} of 0];", random.between(8, 64))];
    body.push("total = 0;".to_owned());
    body.extend(with_constants(kernel, random));

    // Callees that saw only zeros would have dead branches, which cost nothing to analyse.
    let mut ending = Vec::new();
    if passes_buffer {
        ending.push("for (i : 0 .. #buffer) buffer[i] = buffer[i] + data[i % #data];".to_owned());
    }
    ending.extend(calls);
    ending.push(format!("digest = (total + data[0]) % @L{};", random.between(20, 250)));
    ending.push("output digest;".to_owned());
    ending.push(result(random));

    // The header, the declarations, the closing brace and a blank line take four lines.
    loop {
        let room = FUNCTION_LINES - 4 - body.len() - ending.len();
        if room == 0 {
            break;
        }
        let fitting: Vec<_> =
            SHORT.iter().copied().filter(|piece| piece.lines().count() <= room).collect();
        let piece = *random.pick(&fitting);
        body.extend(with_constants(piece, random));
    }
    body.extend(ending);

    let body = body.join("\n  ");
    let words: Vec<_> = body.split(|letter: char| !letter.is_ascii_alphanumeric()).collect();
    let locals: Vec<_> = LOCALS.iter().copied().filter(|local| words.contains(local)).collect();
    format!("{name}(data, limit) {{\n  var {};\n  {body}\n}}\n\n", locals.join(", "))
}

fn with_constants(kernel: &str, random: &mut Random) -> Vec<String> {
    let small = random.between(2, 6).to_string();
    let big = random.between(20, 250).to_string();
    kernel.lines().map(|line| line.replace("$S", &small).replace("$B", &big)).collect()
}

fn call(callee: &str, random: &mut Random) -> String {
    let array = random.pick(&["buffer", "buffer", "data"]);
    let constant = random.between(2, 99);
    let limit = match random.between(0, 3) {
        0 => "limit".to_owned(),
        1 => format!("limit + {constant}"),
        2 => format!("total % {constant}"),
        _ => constant.to_string(),
    };
    match random.between(0, 3) {
        0 => format!("if ({callee}({array}, {limit}) > {constant}) total++;"),
        1 => format!("buffer[{}] = {callee}({array}, {limit});", random.between(0, 7)),
        _ => format!("total = total + {callee}({array}, {limit});"),
    }
}

fn result(random: &mut Random) -> String {
    let bound = random.between(100, 900);
    match random.between(0, 2) {
        0 => format!("return total > limit ? @R{bound} : 0;"),
        1 => format!("return total % 10 + @R{bound};"),
        _ => format!("return (total + data[1]) % @R{bound};"),
    }
}

/// Reads an array whose length and contents are unknown, and hands it to the root of the tree.
const MAIN: &str = "\
// Reads a length, a limit and that many numbers.
main() {
  var data, count, limit, item, i, total;
  count = input;
  if (count < 8) {
    count = 8;
  }
  if (count > 200) {
    count = 200;
  }
  limit = input;
  if (limit < 0 or limit > 1000) {
    limit = 1000;
  }
  data = [count of 0];
  for (i : 0 .. count) {
    item = input;
    data[i] = item % 1000;
  }
  total = $ROOT(data, limit);
  for (item : data) {
    output item;
  }
  return total;
}
";
