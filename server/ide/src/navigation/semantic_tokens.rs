//! What each name is, for colouring. Keywords, numbers and comments are left to the editor's own
//! highlighting, which needs no round trip.

use tip_lang::{FunctionId, Program};

use super::Occurrence;
use super::occurrences::occurrences;
use crate::TextRange;
use crate::text::touches;

/// The names that a range touches, in source order.
pub fn semantic_tokens(program: &Program, range: TextRange) -> Vec<Occurrence> {
    let first = program.last_function_from(range.start).map_or(0, FunctionId::index);
    let functions =
        program.function_ids().skip(first).take_while(|&id| program.offset(id) <= range.end);
    let names = functions.flat_map(|id| occurrences(program, id)).map(|(_, occurrence)| occurrence);
    names.filter(|name| touches(&name.range, &range)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::marked;
    use super::*;

    #[test]
    fn each_name_in_the_range_has_its_kind() {
        let program =
            Program::parse("g() { return 0; } f(a) { var of; return [of of g].a + b + a; }");
        let names = semantic_tokens(&program, 18..56).into_iter();
        assert_eq!(
            marked(&program, names.map(|it| (it.range, format!("{:?}", it.kind)))),
            "g() { return 0; } ‹f:Function›(‹a:Parameter›) { var ‹of:Variable›; \
             return [‹of:Variable› of ‹g:Function›].‹a:Field› + b + a; }"
        );
    }
}
