//! The spellings of slides and of other TIP tools, and their standard forms.

use std::ops::Range;

use crate::function::Form;
use crate::layout::{end_of_quiet_line, indentation, line_end};
use crate::{
    CheckKind, CheckSite, ExprId, Function, FunctionId, Local, Program, Replacement, Span, tokens,
};

/// One use of a spelling that has a meaning here, but that `tipc` rejects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OtherSpelling {
    /// The bytes to underline.
    pub range: Range<usize>,
    /// What to tell the user.
    pub message: &'static str,
    function: FunctionId,
    form: Form,
    span: Span,
}

impl Program {
    /// The other spellings in one function, in source order.
    pub fn other_spellings(&self, id: FunctionId) -> impl Iterator<Item = OtherSpelling> {
        self[id].other_spellings.iter().map(move |&(span, form)| {
            let first = tokens(self[id].source(span)).next().expect("a spelling has a token");
            let start = self.range(id, span).start;
            let range = match form {
                Form::BracedArray => self.range(id, span),
                _ => start + first.start..start + first.end(),
            };
            let message = match form {
                Form::Fragment => {
                    "statements outside a function are not standard TIP; \
                     they are read as the body of `main`"
                }
                Form::Allocation if first.text == "malloc" => {
                    "`malloc` is not standard TIP; it is read as `alloc 0`"
                }
                Form::Allocation => {
                    "`alloc` without a value is not standard TIP; it is read as `alloc 0`"
                }
                Form::BracedArray => "an array in braces is not standard TIP; it is read as `[…]`",
                Form::Assertion { .. } => {
                    "`assert` is not standard TIP; it is read as `if (not (…)) error 0;`"
                }
            };
            OtherSpelling { range, message, function: id, form, span }
        })
    }
}

impl Function {
    /// The condition of the `assert` that a check stands for, if it stands for one.
    pub fn asserted(&self, site: CheckSite) -> Option<ExprId> {
        let spellings = &self.other_spellings;
        let first = spellings.partition_point(|&(span, _)| span < site.span);
        let mut here = spellings[first..].iter().take_while(|&&(span, _)| span == site.span);
        here.find_map(|&(_, form)| match (form, site.kind) {
            (Form::Assertion { condition }, CheckKind::Error) => Some(condition),
            _ => None,
        })
    }
}

impl OtherSpelling {
    /// The edit that writes the same in standard TIP, given the program that the spelling is from.
    pub fn standard_form(&self, program: &Program) -> Replacement {
        let function = &program[self.function];
        let written = function.source(self.span);
        let next = tokens(&function.text[self.span.end as usize..]).code().next();
        let next = next.map_or("", |token| token.text);
        let (title, text) = match self.form {
            Form::Fragment => return wrapped_in_main(program, self.function),
            Form::Allocation => {
                // `alloc` takes the whole expression after it.
                let is_last = matches!(next, ";" | "," | ":" | ")" | "]" | "}" | "");
                ("Write `alloc 0`", if is_last { "alloc 0" } else { "(alloc 0)" }.to_owned())
            }
            Form::BracedArray => {
                ("Write the array in `[` and `]`", format!("[{}]", &written[1..written.len() - 1]))
            }
            Form::Assertion { condition } => {
                let test = negated_test(function, self.span, condition);
                // The new `if` must not take the `else` of one around it.
                let text = if next == "else" { format!("{{ {test} }}") } else { test };
                ("Write the assertion with `if` and `error`", text)
            }
        };
        Replacement { range: program.range(self.function, self.span), text, title: title.into() }
    }
}

fn negated_test(function: &Function, statement: Span, condition: ExprId) -> String {
    let operand = &function.source(statement)["assert".len()..];
    let operand = operand.strip_suffix(';').unwrap_or(operand).trim_matches([' ', '\t']);
    // The span of an expression leaves out the parentheses around it.
    let before = Span { end: function[condition].span.start, ..statement };
    match tokens(function.source(before)).any(|token| token.text == "(") {
        true => format!("if (not {operand}) error 0;"),
        false => format!("if (not ({operand})) error 0;"),
    }
}

fn wrapped_in_main(program: &Program, id: FunctionId) -> Replacement {
    let (function, start) = (&program[id], program.offset(id));
    let rest = program.text().byte_slice(start..).to_string();
    let body =
        &rest[..end_of_quiet_line(&rest, function.text.len()).unwrap_or(function.text.len())];
    // Statements that are indented already stay where they are, and others move as far as their blocks.
    let indent =
        body.split(['\r', '\n']).map(indentation).find(|it| !it.is_empty()).unwrap_or("  ");
    let step = if indentation(body).is_empty() { indent } else { "" };
    let newline = line_end(program.text().bytes());
    let list = |locals: &[Local]| {
        locals.iter().map(|local| local.name.as_str()).collect::<Vec<_>>().join(", ")
    };

    let mut text =
        format!("main({}) {{{newline}", list(&function.locals[..function.parameter_count]));
    if let variables @ [_, ..] = &function.locals[function.declared_locals.end..] {
        text += &format!("{indent}var {};{newline}", list(variables));
    }
    for line in body.split_inclusive(['\r', '\n']) {
        text.extend([if line.trim().is_empty() { "" } else { step }, line]);
    }
    if function[function.cfg.exit()].span.range().is_empty() {
        text += &format!("{newline}{indent}return 0;");
    }
    text.extend([newline, "}"]);
    let title = "Put the statements in a function `main`".to_owned();
    Replacement { range: start..start + body.len(), text, title }
}
