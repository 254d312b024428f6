//! What the code of a diagnostic means. `tip-lsp explain`, the rules of a SARIF log and the editors
//! all show the same text.

mod texts;

use tip_ide::Code;

/// The most columns of a line of prose in a terminal.
const WIDTH: usize = 80;

const LEAD_IN: &str = "This program gets the diagnostic:";

pub(crate) struct Explanation {
    code: Code,
    /// What the diagnostic says about a program, in one paragraph.
    pub(crate) meaning: &'static str,
    /// The lines of a program that gets it.
    example: &'static [&'static str],
    /// What to do about it.
    advice: &'static str,
}

impl Explanation {
    pub(crate) fn markdown(&self) -> String {
        let Self { code, meaning, example, advice } = self;
        let (name, example) = (code.name(), example.join("\n"));
        format!("# {name}\n\n{meaning}\n\n{LEAD_IN}\n\n```tip\n{example}\n```\n\n{advice}\n")
    }

    pub(crate) fn plain_text(&self) -> String {
        let lines = self.example.iter().map(|line| format!("    {line}").trim_end().to_owned());
        let example = lines.collect::<Vec<_>>().join("\n");
        let [meaning, advice] = [self.meaning, self.advice].map(wrapped);
        format!("{meaning}\n\n{LEAD_IN}\n\n{example}\n\n{advice}\n")
    }
}

/// Breaks a paragraph at the spaces that are not inside backticks.
fn wrapped(paragraph: &str) -> String {
    let mut is_in_code = false;
    let words = paragraph.split(|character| {
        is_in_code ^= character == '`';
        character == ' ' && !is_in_code
    });
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}
