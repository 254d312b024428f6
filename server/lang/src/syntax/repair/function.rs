//! Repairs the frame of a function: its header, its braces, its declarations and its `return`.

use super::messages::{Mistake, explain_type, is_type};
use super::{HOLE, Piece, Repairer, syntax_problem};

impl Repairer<'_> {
    /// Repairs the whole function, and tells whether its header is broken.
    pub(super) fn function(&mut self) -> bool {
        let has_broken_header = !self.header();
        let brace = self.position - 1;
        let body_start = self.output.len();
        // The function's own brace is not one of the inner blocks' concern.
        let last = self.words.len() - 1;
        let is_closed = self.words.text(last) == "}";
        self.unclosed_braces -= isize::from(self.words.text(brace) == "{") - isize::from(is_closed);

        let end = if is_closed { last } else { self.words.len() };
        let has_return = self.statements_until(end);
        if self.is_cut_short() {
            // The broken text may be the very thing that seems to be missing.
        } else if !is_closed {
            self.report(brace, "this `{` is never closed");
        } else if !has_return && !self.has_early_return {
            self.report_missing_return(brace, last);
        }
        if !has_return {
            self.insert(&["return", HOLE, ";"]);
        }
        self.replace_until(self.words.len(), "}");
        self.declare_variables_at(body_start);
        has_broken_header
    }

    /// Repairs statements that have no function around them.
    pub(super) fn fragment(&mut self) {
        self.position = 1;
        // The grammar wants one statement at least.
        self.insert(&["{", "}"]);
        if !self.statements_until(self.words.len()) && self.has_early_return {
            self.insert(&["return", HOLE, ";"]);
        }
        self.declare_variables_at(0);
    }

    /// Repairs the statements of a body, and tells whether a `return` ends them.
    fn statements_until(&mut self, end: usize) -> bool {
        while self.position < end && Some(self.position) != self.final_return {
            self.statement(0);
        }
        let has_return = Some(self.position) == self.final_return;
        if has_return {
            self.return_statement();
            while self.position < end {
                self.stray_symbol();
            }
        }
        if let Some(comment) = self.words.unclosed_comment.clone() {
            self.add_problem(syntax_problem(comment, "this comment is never closed with `*/`"));
        }
        has_return
    }

    fn declare_variables_at(&mut self, body_start: usize) {
        let declarations = self.variables.iter().flat_map(|&variable| {
            [Piece { text: "var", ..variable }, variable, Piece { text: ";", ..variable }]
        });
        self.output.splice(body_start..body_start, declarations);
    }

    /// Repairs `name(a, b) poly {`, and tells whether it was intact.
    fn header(&mut self) -> bool {
        let words = self.words;
        let mistake = match self.end_of_header() {
            Ok(end) => {
                self.keep_until(end);
                return true;
            }
            Err(mistake) => mistake,
        };
        match mistake.at - 1 {
            before if before > 1 && is_type(words, before) => {
                self.report_problem(before, explain_type(words, before, ""));
            }
            _ => self.report_mistake(mistake),
        }

        let ends_header = |at| {
            matches!(words.text(at), "{" | "}")
                || (at >= mistake.at && words.starts_line(at) && words.text(at - 1) != ",")
                || at == words.len()
        };
        let end = (1..=words.len()).find(|&at| ends_header(at)).unwrap_or(words.len());
        let close = (1..end).find(|&at| words.text(at) == ")").map_or(end, |at| at + 1);
        self.keep();
        self.insert(&["("]);
        let parameters = (1..close).filter(|&at| words.is_name(at) && !is_type(words, at));
        for (index, parameter) in parameters.enumerate() {
            if index > 0 {
                self.insert(&[","]);
            }
            self.output.push(words.piece(parameter));
        }
        self.replace_until(close, ")");
        self.replace_until(end + usize::from(words.text(end) == "{"), "{");
        self.broken_until = Some(self.position);
        false
    }

    fn end_of_header(&self) -> Result<usize, Mistake> {
        let words = self.words;
        let mut at = words.symbol(1, "`(`")?;
        if words.text(at) != ")" {
            at = words.name(at, "a parameter or `)`")?;
            while words.text(at) == "," {
                at = words.name(at + 1, "a parameter")?;
            }
        }
        at = words.symbol(at, "`)`")?;
        words.symbol(at + usize::from(words.text(at) == "poly"), "`{`")
    }

    /// Repairs a block whose `{` is written. Where braces do not balance, indentation says which one
    /// is at fault.
    pub(super) fn rest_of_block(&mut self, header: usize, depth: usize) {
        let words = self.words;
        let brace = self.position - 1;
        let margin = words.indent(header);
        loop {
            let at = self.position;
            let is_brace = words.text(at) == "}";
            let indent = words.starts_line(at).then(|| words.indent(at));
            let has_left = indent.is_some_and(|indent| match is_brace {
                true => indent < margin,
                false => indent <= margin && margin > 0,
            });
            let is_at_end = Some(at) == self.final_return || (is_brace && at + 1 == words.len());
            if at == words.len() || (self.unclosed_braces > 0 && (has_left || is_at_end)) {
                if at < words.len() || !self.is_cut_short() {
                    self.report(brace, "this `{` is never closed");
                }
                self.unclosed_braces -= 1;
                return self.insert(&["}"]);
            }
            let is_extra = self.unclosed_braces < 0 && indent.is_some_and(|indent| indent > margin);
            if is_brace && !is_extra {
                return self.keep();
            }
            self.statement(depth);
        }
    }

    /// Whether the text ends in something that is reported already.
    fn is_cut_short(&self) -> bool {
        self.words.ends_early() || self.follows_broken_text()
    }

    /// Reads `var a, b;`, wherever it stands, or the same with a type in place of `var`.
    pub(super) fn declaration(&mut self, depth: usize) {
        let (words, keyword) = (self.words, self.position);
        let list_end = self.end_of_variable_list();
        let stop = list_end.unwrap_or_else(|mistake| mistake.at);
        if words.text(keyword) != "var" {
            self.report_problem(keyword, explain_type(words, keyword, "var "));
        } else if words.text(stop) == "=" {
            let message = "a declaration cannot give a value: declare first, then assign";
            self.report_misplaced_declaration(stop, message);
        } else if depth > 0 || self.has_intact_statement {
            let message = "`var` must come before the first statement of the function";
            self.report_misplaced_declaration(keyword, message);
        }
        if list_end.is_err() || words.text(stop) != ";" {
            self.report_mistake(list_end.err().unwrap_or(Mistake { at: stop, expected: "`;`" }));
        }

        let end = words.end_of_broken_statement(keyword, stop);
        let (mut brackets, mut has_effects) = (0, false);
        for at in keyword + 1..end {
            let follows_item = at == keyword + 1 || words.text(at - 1) == "," || at == stop;
            match words.text(at) {
                "(" | "[" | "{" => brackets += 1,
                ")" | "]" | "}" => brackets -= 1,
                "," | ";" => continue,
                _ if words.is_name(at) && follows_item && brackets == 0 => {
                    self.variables.push(words.piece(at));
                    continue;
                }
                _ => {}
            }
            has_effects = true;
        }
        self.position = if has_effects { keyword + 1 } else { end };
        if has_effects {
            self.broken_statement_until(end);
        }
    }

    fn end_of_variable_list(&self) -> Result<usize, Mistake> {
        let words = self.words;
        let mut at = self.position;
        loop {
            at = words.name(at + 1, "a name")?;
            if words.text(at) != "," {
                return Ok(at);
            }
        }
    }

    /// Repairs the `return` that ends the function.
    fn return_statement(&mut self) {
        let keyword = self.position;
        self.keep();
        match self.words.value(self.position).and_then(|end| self.terminator(end)) {
            Ok(end) => {
                // After an early `return`, this value is not all that the function can give.
                if self.has_early_return {
                    self.replace_until(end, HOLE);
                }
                self.finish_statement(end);
            }
            Err(mistake) => {
                self.report_mistake(mistake);
                let end = self.words.end_of_broken_statement(keyword, mistake.at);
                self.hole_until(end, HOLE);
                self.insert(&[";"]);
            }
        }
    }
}
