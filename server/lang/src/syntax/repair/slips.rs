//! Mistakes that leave no doubt of what was meant. Each comes with its mend, and where the grammar
//! can say what was meant, that is what gets analysed.

use std::ops::Range;

use super::{Piece, Repairer, syntax_problem};
use crate::Problem;
use crate::layout::break_before;
use crate::slip::{Declared, Slip, SlipKind};
use crate::syntax::lexer::is_compound_assignment;

const MISSING_RETURN: &str = "expected `return`: every function ends by returning a value";

impl Problem {
    /// Whether it is the lack of a function's final `return`, as in any that is still being written.
    pub fn is_missing_return(&self) -> bool {
        self.message == MISSING_RETURN
    }
}

impl Repairer<'_> {
    /// Repairs `f(x);` if that is what stands before a word, and tells whether it was.
    pub(super) fn call_statement(&mut self, end: usize) -> bool {
        let (words, start) = (self.words, self.position);
        let is_call = words.is_name(start)
            && (words.text(end - 1), words.text(end)) == (")", ";")
            && words.outermost_operators(start..end).next().is_none();
        if is_call {
            let message = "a call is not a statement; assign its result to a variable";
            let problem = syntax_problem(words.span(start..end).range(), message);
            self.report_slip(start, problem, start..end + 1, SlipKind::Call);
            // Values of any kinds can be compared, so this makes the call and nothing else.
            let first = words.piece(start);
            self.output.extend(["if", "("].map(|text| Piece { text, ..first }));
            self.keep_until(end);
            self.insert(&["==", "false"]);
            self.replace_until(end + 1, ")");
            self.insert(&["{", "}"]);
            self.has_intact_statement = true;
        }
        is_call
    }

    /// Repairs the header of an `if` or a `while` whose condition is whole but not in parentheses,
    /// and tells whether it was one. `header_end` is where a header with parentheses would end.
    pub(super) fn bare_condition(&mut self, header_end: Option<usize>) -> bool {
        let (words, keyword) = (self.words, self.position);
        let is_candidate = self.peek() != "for" && !words.starts_line(keyword + 1);
        let Some(end) = words.value(keyword + 1).ok().filter(|_| is_candidate) else {
            return false;
        };
        let has_block = words.text(end) == "{";
        let is_bare = match header_end {
            Some(header_end) => {
                let starts_no_statement = !matches!(words.text(header_end), "*" | "(" | "[" | "-");
                end > header_end && (has_block || starts_no_statement)
            }
            None => has_block || words.indent(end) > words.indent(keyword),
        };
        if is_bare {
            let range = words.span(keyword + 1..end).range();
            let message = format!("the whole condition of `{}` goes in parentheses", self.peek());
            let enclosed = format!("({})", &words.source[range.clone()]);
            let problem = syntax_problem(range.clone(), message);
            self.report_problem(keyword, problem.with_fix("Add the parentheses", range, enclosed));
            self.keep();
            self.insert(&["("]);
            self.keep_until(end);
            self.insert(&[")"]);
        }
        is_bare
    }

    /// Gives the problem of `x -= y` the fix `x = x - y`, unless that would repeat an effect.
    pub(super) fn spell_out_assignment(&self, operator: usize, problem: Problem) -> Problem {
        let (words, target) = (self.words, self.position..operator);
        let sign = match words.text(operator) {
            compound if is_compound_assignment(compound) && !target.is_empty() => &compound[..1],
            _ => return problem,
        };
        let is_repeatable = words.expression(target.start).is_ok_and(|end| end == operator)
            && !target.clone().any(|at| words.opens_call(at) || words.text(at) == "input");
        let end = words.value(operator + 1).and_then(|end| self.terminator(end));
        let Some(end) = end.ok().filter(|_| is_repeatable) else { return problem };

        let binds_first = |inner: &str| match sign {
            "+" => matches!(inner, "+" | "-" | "*" | "/" | "%"),
            "-" => matches!(inner, "*" | "/" | "%"),
            _ => false,
        };
        let source = |range: Range<usize>| &words.source[words.span(range).range()];
        let (target, value) = (source(target), source(operator + 1..end));
        let text = match words.outermost_operators(operator + 1..end).all(binds_first) {
            true => format!("= {target} {sign} {value}"),
            false => format!("= {target} {sign} ({value})"),
        };
        let title = format!("Write `{sign}=` out with `=` and `{sign}`");
        problem.with_fix(title, words.span(operator..end).range(), text)
    }

    /// Reports the `return` that is missing before the last brace.
    pub(super) fn report_missing_return(&mut self, opening: usize, closing: usize) {
        let (words, source) = (self.words, self.words.source);
        let (brace, last_end) = (words.range(closing), words.range(closing - 1).end);
        let (point, text) = match break_before(source, brace.start) {
            Some(space) => {
                let first = (opening + 1 < closing).then(|| words.range(opening + 1).start);
                let line = first.and_then(|first| break_before(source, first));
                let line = line.map_or_else(|| format!("{space}  "), str::to_owned);
                (brace.start - space.len(), format!("{line}return 0;"))
            }
            None if last_end == brace.start => (last_end, " return 0; ".to_owned()),
            None => (last_end, " return 0;".into()),
        };
        let problem = syntax_problem(brace, MISSING_RETURN);
        self.report_problem(closing, problem.with_fix("Add `return 0;`", point..point, text));
    }

    /// Reports a word of the declaration that starts here, which belongs at the top.
    pub(super) fn report_misplaced_declaration(&mut self, word: usize, message: &str) {
        let (problem, keyword) = (syntax_problem(self.words.range(word), message), self.position);
        // The only statement under a header cannot be taken away, or become two.
        let is_body = matches!(self.words.text(keyword - 1), ")" | "else");
        match self.declared_items().filter(|_| !is_body) {
            Some((items, end)) => {
                self.report_slip(word, problem, keyword..end, SlipKind::Declaration(items));
            }
            None => self.report_problem(word, problem),
        }
    }

    /// The items of the `var a, b = 1;` that starts here, and its end.
    fn declared_items(&self) -> Option<(Vec<Declared>, usize)> {
        let words = self.words;
        let (mut items, mut at) = (Vec::new(), self.position);
        loop {
            let name = at + 1;
            at = words.name(name, "a name").ok()?;
            let has_value = words.text(at) == "=";
            if has_value {
                at = words.value(at + 1).ok()?;
            }
            let assignment = has_value.then(|| words.span(name..at));
            items.push(Declared { name: words.range(name).into(), assignment });
            match words.text(at) {
                "," => {}
                ";" => return Some((items, at + 1)),
                _ => return None,
            }
        }
    }

    fn report_slip(&mut self, word: usize, problem: Problem, words: Range<usize>, kind: SlipKind) {
        let (count, reported_at) = (self.problems.len(), problem.range.start);
        self.report_problem(word, problem);
        if self.problems.len() > count {
            self.slips.push(Slip { reported_at, statement: self.words.span(words), kind });
        }
    }
}
