//! The explanation of each code. A test checks that each example gets its code.

use tip_ide::Code;

use super::Explanation;

impl Explanation {
    pub(crate) fn of(code: Code) -> Self {
        match code {
            Code::OutOfBounds => Self {
                code,
                meaning: "An index must be at least 0 and less than the length of its array, or the run \
                    stops. An error means that a run was seen to fail there, or that every run that \
                    gets there fails. A warning means that it was neither proved safe nor seen to \
                    fail.",
                example: &[
                    "main() {",
                    "  var a, i;",
                    "  a = [3 of 0];",
                    "  for (i : 0 .. 4) a[i] = i;",
                    "  return a[0];",
                    "}",
                ],
                advice: "The last index of `a` is `#a - 1`. Correct the bound of the loop, or test the \
                    index in an `if` or with `?:`. A test on the left of `and` guards nothing, \
                    because `and` evaluates both sides.",
            },
            Code::NegativeLength => Self {
                code,
                meaning: "The `n` of `[n of v]` must not be negative, or the run stops. An error means \
                    that a run was seen to fail there, or that every run that gets there fails. A \
                    warning means that it was neither proved safe nor seen to fail.",
                example: &["main(n) {", "  return #[n of 0];", "}"],
                advice: "Test the length first, as in `if (n < 0) error n;`. A parameter of `main` and an \
                    `input` can be any integer.",
            },
            Code::DivisionByZero => Self {
                code,
                meaning: "The right side of `/` or `%` must not be 0, or the run stops. An error means \
                    that a run was seen to fail there, or that every run that gets there fails. A \
                    warning means that it was neither proved safe nor seen to fail.",
                example: &["main(count) {", "  return 100 / count;", "}"],
                advice: "Test the divisor in an `if` or with `?:`, as in `count > 0 ? 100 / count : 0`.",
            },
            Code::NullDereference => Self {
                code,
                meaning: "The operand of `*` and the array of an index must not be `null`, or the run \
                    stops. An error means that a run was seen to fail there, or that every run that \
                    gets there fails. A warning means that it was neither proved safe nor seen to \
                    fail. A `null` in another place, such as `#a`, `r.f` or a call, gets this error if \
                    a run was seen to stop at it.",
                example: &[
                    "main(n) {",
                    "  var p;",
                    "  p = null;",
                    "  if (n > 0) p = alloc n;",
                    "  return *p;",
                    "}",
                ],
                advice: "Give the variable a value on every path, or test `p != null` in an `if` or with \
                    `?:`. A test on the left of `and` guards nothing, because `and` evaluates both \
                    sides.",
            },
            Code::Overflow => Self {
                code,
                meaning: "When the setting `int-bits` gives integers a width, the result of each \
                    arithmetic operation must fit it, or the run stops. An error means that a run \
                    was seen to fail there, or that every run that gets there fails. A warning means \
                    that it was neither proved safe nor seen to fail.",
                example: &["// tip: int-bits=8", "main(n) {", "  return n + 1;", "}"],
                advice: "Bound the operands first, or reorder the arithmetic: `lo + (hi - lo) / 2` fits \
                    where `(lo + hi) / 2` may not.",
            },
            Code::ErrorReached => Self {
                code,
                meaning: "A run was seen to reach an `error` statement, or an `assert` is not proved. The \
                    first is only information, as most such statements refuse bad input on purpose. \
                    An `assert` gets a warning, or an error if a run was seen to fail it.",
                example: &["main(n) {", "  if (n < 0) error n;", "  return n;", "}"],
                advice: "If no run was meant to get there, repeat the one that the message names with \
                    `tip-lsp run`, and see where it goes wrong.",
            },
            Code::Syntax => Self {
                code,
                meaning: "The text is not TIP or SIP. The rest of the function is still analysed, but the \
                    program is not run and the function is not formatted.",
                example: &["main(n) {", "  n += 1;", "  return n;", "}"],
                advice: "A function has its `var` lines first, then its statements, and one `return` at \
                    the very end. There is no `+=`, `&&` or `break`, and a call alone is not a \
                    statement. Editors have a quick fix for many such slips.",
            },
            Code::Undeclared => Self {
                code,
                meaning: "A name is neither a parameter or a variable of its function, nor a function of \
                    the file.",
                example: &["main() {", "  total = 1;", "  return total;", "}"],
                advice: "Correct the spelling, or add the name to a `var` line at the top of the \
                    function. There are no global variables.",
            },
            Code::Duplicate => Self {
                code,
                meaning: "Two things have one name. Each function needs a name of its own, and a parameter \
                    or a variable needs one that no function and no other local of its function has.",
                example: &["main(n) {", "  var n;", "  return n;", "}"],
                advice: "Rename one of the two, or remove it.",
            },
            Code::Arity => Self {
                code,
                meaning: "A function is called with more or fewer arguments than it has parameters. A run \
                    stops at such a call.",
                example: &[
                    "twice(n) {",
                    "  return 2 * n;",
                    "}",
                    "",
                    "main() {",
                    "  return twice(1, 2);",
                    "}",
                ],
                advice: "Give one argument for each parameter. No parameter has a default.",
            },
            Code::NotAssignable => Self {
                code,
                meaning: "The left side of `=` and the operand of `&` must be a place: a variable, `*p`, a \
                    field or an element.",
                example: &["main(n) {", "  n + 1 = 2;", "  return n;", "}"],
                advice: "Assign to a place. To compare two values, write `==`.",
            },
            Code::Type => Self {
                code,
                meaning: "An operand is of a kind that its operation does not take, such as an integer \
                    that is indexed or an array that is added to. A run stops there.",
                example: &["main() {", "  var a;", "  a = [1, 2];", "  return a + 1;", "}"],
                advice: "Hover on the operand to see what it holds. A variable that has not been assigned \
                    holds the integer 0.",
            },
            Code::Uninitialized => Self {
                code,
                meaning: "On some path a variable may be read before it is assigned. Here it then holds 0, \
                    but some implementations of TIP stop.",
                example: &[
                    "main(n) {",
                    "  var sign;",
                    "  if (n > 0) sign = 1;",
                    "  return sign;",
                    "}",
                ],
                advice: "Assign the variable on every path, or give it a first value at the top of the \
                    function.",
            },
            Code::Setting => Self {
                code,
                meaning: "A `// tip:` comment has an unknown name or value, or gives a setting after the \
                    first function. That part has no effect. Editors also use this code for a note \
                    on a comment that overrides your own setting.",
                example: &["// tip: domain=cubes", "main() {", "  return 0;", "}"],
                advice: "Write each setting as `name=value`, before the first function. `tip-lsp --help` \
                    lists the names and their values.",
            },
            Code::Limit => Self {
                code,
                meaning: "As a warning, it says that the analysis used up one of its budgets. Every range \
                    still holds, but some may be wider and fewer checks may be proved. As an error, \
                    it says that the file is too large, nests too deeply or has too many errors.",
                example: &[
                    "// tip: domain=interval widening=none",
                    "main() {",
                    "  var i;",
                    "  i = 0;",
                    "  while (input) i++;",
                    "  return i;",
                    "}",
                ],
                advice: "The message says which limit was met. Smaller functions and the default settings \
                    need the least work.",
            },
            Code::Unreachable => Self {
                code,
                meaning: "No run gets to this code, whatever the input. Either a test always goes the \
                    other way, or every run stops or loops before it.",
                example: &[
                    "main() {",
                    "  var n;",
                    "  n = 5;",
                    "  if (n > 10) output n;",
                    "  return n;",
                    "}",
                ],
                advice: "Correct the test or the fault that comes before it, or remove the code.",
            },
            Code::DeadStore => Self {
                code,
                meaning: "The value that is assigned is never read, because the variable is assigned again \
                    first or the function ends.",
                example: &[
                    "main(n) {",
                    "  var x;",
                    "  x = n + 1;",
                    "  x = n + 2;",
                    "  return x;",
                    "}",
                ],
                advice: "See whether another variable was meant. If not, remove the assignment, but keep \
                    any call or `input` in it.",
            },
            Code::Unused => Self {
                code,
                meaning: "A variable or a parameter is never read.",
                example: &["main() {", "  var spare;", "  return 0;", "}"],
                advice: "See whether another name was written in its place. If not, remove it.",
            },
            Code::Dialect => Self {
                code,
                meaning: "The text uses a spelling from slides or from other TIP tools: statements without \
                    a function, `malloc`, `{1, 2}` for an array, or `assert`. It is analysed and run \
                    by its meaning, but the compiler `tipc` would reject it.",
                example: &["main() {", "  var p;", "  p = malloc;", "  return *p;", "}"],
                advice: "The quick fix in an editor writes the standard form.",
            },
        }
    }
}
