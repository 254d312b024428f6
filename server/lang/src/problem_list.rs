//! All the problems of a file, in one list.

use crate::names::name_problems;
use crate::{MAX_PROBLEMS, Problem, ProblemCode, Program};

impl Program {
    /// The mistakes in syntax and names, in source order. After [`MAX_PROBLEMS`] of them, one
    /// more says that the rest are left out.
    pub fn problems(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        for &id in self.with_problems.iter() {
            let offset = self.offset(id) as isize;
            problems
                .extend(self[id].problems.iter().map(|problem| problem.clone().shifted(offset)));
            problems.extend(name_problems(self, id));
            if problems.len() > MAX_PROBLEMS {
                break;
            }
        }
        problems.splice(0..0, self.strays.iter().take(MAX_PROBLEMS + 1).cloned());
        problems.sort_by_key(|problem| problem.range.start);
        problems.truncate(MAX_PROBLEMS + 1);
        if let Some(next) = problems.get_mut(MAX_PROBLEMS) {
            let message = format!(
                "this file has more than {MAX_PROBLEMS} errors in syntax and names, \
                 so those from here on are not shown"
            );
            *next = Problem::new(ProblemCode::Limit, next.range.clone(), message);
        }
        problems
    }
}
