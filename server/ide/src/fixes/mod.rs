//! Quick fixes for the diagnostics at a place.

mod allow;
mod checked;
mod conditional;
mod false_guards;
mod off_by_one;
mod runs;
mod verdicts;

use tip_analysis::{Cancelled, Monitor};
use tip_lang::Replacement;

use crate::text::touches;
use crate::{AnalyzedFile, Code, Diagnostic, TextRange};

/// An edit that answers a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// The diagnostic.
    pub diagnostic: Diagnostic,
    /// The edit, with its title.
    pub edit: Replacement,
    /// Whether the edit removes the cause, and is not known to change what the program computes.
    pub is_repair: bool,
}

/// An edit that removes the cause of the diagnostic with a code and a range.
struct Repair {
    code: Code,
    range: TextRange,
    edit: Replacement,
    /// How many runs that passed were seen to end otherwise after it.
    changed_runs: usize,
}

impl AnalyzedFile {
    /// The fixes for the diagnostics that touch a range, repairs first.
    pub fn fixes(
        &self,
        range: TextRange,
        diagnostics: &[Diagnostic],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Fix>, Cancelled> {
        let diagnostics: Vec<_> =
            diagnostics.iter().filter(|it| touches(&it.range, &range)).collect();
        if diagnostics.is_empty() {
            return Ok(Vec::new());
        }
        let mut repairs = self.repairs_of_the_text(&range);
        repairs.extend(checked::repairs(self, &range, monitor)?);
        repairs.sort_by_key(|repair| repair.changed_runs);

        let mut fixes: Vec<Fix> = Vec::new();
        let mut offer = |diagnostic: &Diagnostic, edit: Replacement, is_repair| {
            if !fixes.iter().any(|fix| fix.edit == edit) {
                fixes.push(Fix { diagnostic: diagnostic.clone(), edit, is_repair });
            }
        };
        for Repair { code, range, edit, changed_runs } in repairs {
            if let Some(diagnostic) =
                diagnostics.iter().find(|it| (it.code, &it.range) == (code, &range))
            {
                offer(diagnostic, edit, changed_runs == 0);
            }
        }
        for diagnostic in diagnostics {
            if let Some(edit) = allow::edit(self, diagnostic) {
                offer(diagnostic, edit, false);
            }
        }
        Ok(fixes)
    }

    /// The edits that the front end has for mistakes and other spellings.
    fn repairs_of_the_text(&self, range: &TextRange) -> Vec<Repair> {
        let program = &self.program;
        let repair = |code, range, edit| Repair { code, range, edit, changed_runs: 0 };
        let mut repairs = Vec::new();
        for problem in program.problems().iter().filter(|it| touches(&it.range, range)) {
            let mends = program.mends(problem).into_iter();
            repairs.extend(mends.map(|it| repair(problem.code.into(), problem.range.clone(), it)));
        }
        let functions = self.functions_in(range.clone());
        let spellings = functions.flat_map(|function| program.other_spellings(function.id));
        for spelling in spellings.filter(|it| touches(&it.range, range)) {
            repairs.push(repair(
                Code::Dialect,
                spelling.range.clone(),
                spelling.standard_form(program),
            ));
        }
        repairs
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::check_fixes;

    #[test]
    fn a_misspelling_and_another_spelling() {
        check_fixes(
            "f(count) {\n  return $cuont;\n}",
            expect![[r#"
            Did you mean `count`? «  return count;»
            Declare `cuont` «f(count) {»
        "#]],
        );
        check_fixes(
            "f() {\n  return $malloc;\n}",
            expect![[r#"
            Write `alloc 0` «  return alloc 0;»
            Allow `dialect` on this line «  // tip: allow(dialect)»
        "#]],
        );
    }

    #[test]
    fn the_front_end_brings_its_own_repairs() {
        check_fixes(
            "main() {\n  var x;\n  x = 1;\n  $y = x;\n  return 0;\n}",
            expect![[r#"
            Declare `y` «  var x, y;»
        "#]],
        );
        check_fixes(
            "main(a, b) {\n  return a $&& b;\n}",
            expect![[r#"
            Replace `&&` with `and` «  return a and b;»
        "#]],
        );
    }
}
