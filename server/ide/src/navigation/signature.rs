//! The header of the function being called, and which argument the cursor is in.

use std::ops::Range;

use tip_lang::{Function, Program};

use super::cursor::Cursor;

/// The header of a function. It is all ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The text, as `name(a, b)`.
    pub label: String,
    /// Where each parameter stands in the label.
    pub parameters: Vec<Range<usize>>,
}

/// A call that the cursor is in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    /// The header of the callee.
    pub signature: Signature,
    /// Which argument the cursor is in. It can be past the last parameter.
    pub argument: usize,
}

impl Signature {
    pub(super) fn of(function: &Function) -> Self {
        let mut label = format!("{}(", function.name);
        let mut parameters = Vec::new();
        for parameter in &function.locals[..function.parameter_count] {
            label += if parameters.is_empty() { "" } else { ", " };
            parameters.push(label.len()..label.len() + parameter.name.len());
            label += &parameter.name;
        }
        Self { label: label + ")", parameters }
    }
}

/// The innermost call of a named function around an offset.
pub fn signature_help(program: &Program, offset: usize) -> Option<SignatureHelp> {
    let cursor = Cursor::at(program, offset)?;
    let (mut closed, mut argument) = (0, 0);
    for (index, token) in cursor.before.iter().enumerate().rev() {
        match token.text {
            ";" => return None,
            ")" | "]" | "}" => closed += 1,
            "(" | "[" | "{" if closed > 0 => closed -= 1,
            "," if closed == 0 => argument += 1,
            "(" | "[" | "{" => {
                if let [.., before, name] = &cursor.before[..index]
                    && token.text == "("
                    && before.text != "."
                    && let Some(callee) = program.resolve(name.text)
                {
                    return Some(SignatureHelp {
                        signature: Signature::of(&program[callee]),
                        argument,
                    });
                }
                // The commas so far belong to an array, a record or a call of something else.
                argument = 0;
            }
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::super::fixture::at_cursor;
    use super::*;

    /// The callee and the parameter for a cursor in the body of `main`.
    fn active(body: &str) -> Option<String> {
        let (program, offset) =
            at_cursor(&format!("f(a, b) {{ return 0; }} g(c) {{ return 0; }} main(x) {{ {body}"));
        let SignatureHelp { signature, argument } = signature_help(&program, offset)?;
        let parameter = &signature.label[signature.parameters[argument].clone()];
        Some(format!("{} at {parameter}", signature.label))
    }

    #[test]
    fn the_innermost_open_call_counts() {
        assert_eq!(active("x = f($").unwrap(), "f(a, b) at a");
        assert_eq!(active("x = f(g(1), $").unwrap(), "f(a, b) at b");
        assert_eq!(active("x = f(1, g($)); return x; }").unwrap(), "g(c) at c");
        assert_eq!(active("x = f([1, 2, (3 + $").unwrap(), "f(a, b) at a");
    }

    #[test]
    fn there_is_no_help_outside_a_call_of_a_function() {
        for body in ["x = f(1, 2)$", "x = f(1; x = $", "if ($", "x = x.f($", "x = x($"] {
            assert_eq!(active(body), None, "{body}");
        }
    }
}
