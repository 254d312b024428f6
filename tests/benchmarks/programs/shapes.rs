//! Programs whose shape is hard on an incremental analysis. All of them are correct.

use super::{Program, Random};

/// Generates every shape, each with the words that describe it.
pub(crate) fn hurting_shapes() -> Vec<(&'static str, Program)> {
    vec![
        ("One function of 5,000 lines and 1,000 variables", long_function(1000)),
        ("A chain of 1,000 calls", call_chain(1000)),
        ("One helper with 1,000 callers", shared_helper(1000)),
        ("20 functions with loops nested 8 deep", nested_loops(20, 8)),
        ("100 groups of lists, matrices and pointers", heap(100)),
    ]
}

/// Each variable takes five lines, and depends on earlier ones both near and far.
pub(crate) fn long_function(variables: usize) -> Program {
    let mut random = Random(1);
    let names: Vec<_> = (0..variables).map(|index| format!("v{index}")).collect();
    let mut text = "main() {\n  var data, i;\n".to_owned();
    for row in names.chunks(20) {
        text += &format!("  var {};\n", row.join(", "));
    }
    text += "  data = [64 of 0];\n  v0 = input % 100;\n";
    for (index, name) in names.iter().enumerate().skip(1) {
        let near = &names[index - random.between(1, index.min(4))];
        let far = random.pick(&names[..index]);
        let (small, big) = (random.between(2, 60), random.between(70, 250));
        text += &format!("  {name} = ({near} + input) % @L{big};\n");
        text += &match random.between(0, 3) {
            0 => format!(
                "  for (i : 0 .. {small}) {{
    if (data[i] > {far}) {name} = {name} + 1;
    data[i + 1] = {name} % {big};
  }}\n"
            ),
            1 => format!(
                "  if ({name} >= 0 and {name} < #data) {{
    data[{name}] = {far} % {big};
    output data[{name}];
  }}\n"
            ),
            2 => format!(
                "  while ({name} > {small}) {{
    {name} = {name} - {small};
    output {name} + {far};
  }}\n"
            ),
            _ => format!(
                "  if ({name} < {far})
    {name} = {far} - {name};
  else
    {name} = {name} + data[{small}];\n"
            ),
        };
    }
    text += &format!("  return v{};\n}}\n", variables - 1);
    Program::from_marked("long-function", &text)
}

/// Arguments flow all the way down the chain, and results all the way up.
fn call_chain(depth: usize) -> Program {
    let mut random = Random(2);
    let mut text = format!("step_{depth}(data, at) {{\n  return data[at % #data];\n}}\n\n");
    for index in (0..depth).rev() {
        let (next, big) = (index + 1, random.between(20, 250));
        let (stride, bonus) = (random.between(1, 5), random.between(1, 9));
        text += &format!(
            "step_{index}(data, at) {{
  var i, digest, rest;
  for (i : 1 .. #data) data[i] = (data[i - 1] + at) % 100;
  digest = (data[0] + input) % @L{big};
  output digest;
  rest = step_{next}(data, at + @P{stride});
  return rest + @R{bonus};
}}\n\n"
        );
    }
    text += "main() {\n  return step_0([32 of 1], 0);\n}\n";
    Program::from_marked("call-chain", &text)
}

/// The callers pass different arrays and bounds. The sites are in the helper, where edits cost most.
fn shared_helper(callers: usize) -> Program {
    let mut random = Random(3);
    let mut text = "largest(data, start, end) {
  var i, best, digest;
  best = start;
  for (i : start .. end) {
    if (data[i] > data[best]) best = i;
  }
  digest = (data[best] + input) % @L50;
  output digest;
  return data[best] % 100 + @R1;
}\n\n"
        .to_owned();
    for index in 0..callers {
        let (length, big) = (random.between(8, 200), random.between(20, 250));
        let (start, end) = (random.between(0, 3), random.between(4, length));
        text += &format!(
            "caller_{index}() {{
  var data, i, found;
  data = [{length} of 0];
  for (i : 0 .. #data) data[i] = input % {big};
  found = largest(data, {start}, {end});
  return found * 2;
}}\n\n"
        );
    }
    text += &main_calling("caller", callers);
    Program::from_marked("shared-helper", &text)
}

/// Each loop has a constant bound, or starts or ends at the counter of the loop around it.
fn nested_loops(functions: usize, depth: usize) -> Program {
    let mut random = Random(4);
    let counters: Vec<_> = (0..depth).map(|level| format!("i{level}")).collect();
    let mut text = String::new();
    for index in 0..functions {
        text +=
            &format!("nest_{index}() {{\n  var data, total, digest, {};\n", counters.join(", "));
        text += &format!("  data = [{} of 1];\n  total = 0;\n", random.between(12, 20));
        for (level, counter) in counters.iter().enumerate() {
            let range = match if level == 0 { 0 } else { random.between(0, 2) } {
                0 => format!("0 .. {}", random.between(2, 6)),
                1 => format!("{} .. 6", counters[level - 1]),
                _ => format!("0 .. {} + 1", counters[level - 1]),
            };
            let indent = "  ".repeat(level + 1);
            text += &format!("{indent}for ({counter} : {range}) {{\n");
            text += &format!("{indent}  total = total + data[{counter}];\n");
        }
        let (first, second) = (random.pick(&counters), &counters[depth - 1]);
        text += &format!("{}data[{first} + {second}] = total % 100;\n", "  ".repeat(depth + 1));
        for level in (0..depth).rev() {
            text += &format!("{}}}\n", "  ".repeat(level + 1));
        }
        text += "  digest = total % @L50;\n  output digest;\n  return total % @R100;\n}\n\n";
    }
    text += &main_calling("nest", functions);
    Program::from_marked("nested-loops", &text)
}

/// Every group allocates at sites of its own, and all of them share one record of statistics.
fn heap(groups: usize) -> Program {
    let mut random = Random(5);
    let mut text = "swap(left, right) {
  var held;
  held = *left;
  *left = *right;
  *right = held;
  return 0;
}\n\n"
        .to_owned();
    for index in 0..groups {
        let (rows, columns) = (random.between(3, 12), random.between(3, 12));
        let (length, big) = (random.between(5, 40), random.between(20, 250));
        text += &format!(
            "list_{index}(count, statistics) {{
  var head, i;
  head = null;
  for (i : 0 .. count) {{
    head = alloc {{value: i % {rows}, next: head}};
    (*statistics).nodes = (*statistics).nodes + 1;
  }}
  return head;
}}

matrix_{index}(rows, columns) {{
  var matrix, i;
  matrix = [rows of [columns of 0]];
  for (i : 0 .. rows) matrix[i] = [columns of i];
  return matrix;
}}

group_{index}(statistics) {{
  var node, matrix, row, cell, low, high, done, digest;
  node = list_{index}(@P{length}, statistics);
  matrix = matrix_{index}({rows}, {columns});
  low = 0;
  high = {columns} - 1;
  while (node != null) {{
    row = matrix[(*node).value];
    cell = &row[low];
    *cell = (*cell + row[high]) % {big};
    done = swap(&low, &high);
    node = (*node).next;
  }}
  (*statistics).last = matrix;
  digest = (matrix[0][low] + input) % @L{big};
  output digest;
  return matrix[1][high] % 10 + @R{length};
}}\n\n"
        );
    }
    text += "main() {\n  var statistics, total;\n  total = 0;\n";
    text += "  statistics = alloc {nodes: 0, last: [1 of [1 of 0]]};\n";
    for index in 0..groups {
        text += &format!("  total = total + group_{index}(statistics);\n");
    }
    text += "  return total + (*statistics).nodes;\n}\n";
    Program::from_marked("heap", &text)
}

fn main_calling(prefix: &str, count: usize) -> String {
    let calls: String =
        (0..count).map(|index| format!("  total = total + {prefix}_{index}();\n")).collect();
    format!("main() {{\n  var total;\n  total = 0;\n{calls}  return total;\n}}\n")
}
