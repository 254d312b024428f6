//! The everyday features of an editor. They work in half-typed code. All but the callers and callees
//! need names and tokens only, so they never wait for the analysis.

mod calls;
mod completion;
mod cursor;
mod directives;
mod documentation;
#[cfg(test)]
mod fixture;
mod folding;
mod meaning;
mod occurrences;
mod outline;
mod references;
mod rename;
mod semantic_tokens;
mod signature;

pub use calls::{Calls, callees, callers, function_at};
pub use completion::{Completion, CompletionKind, completions};
pub use directives::{DirectiveCompletions, directive_completions};
pub(crate) use documentation::comment_lines;
pub use folding::{Fold, FoldKind, folds};
pub use occurrences::{NameKind, Occurrence, Role};
pub use outline::{OutlineItem, function_outline, outline};
pub use references::{definitions, references};
pub use rename::{prepare_rename, rename};
pub use semantic_tokens::semantic_tokens;
pub use signature::{Signature, SignatureHelp, signature_help};

#[cfg(test)]
mod tests {
    use tip_lang::Program;

    use super::*;

    #[test]
    fn every_range_holds_a_name_while_a_file_is_typed() {
        let source = "f(a, b) { /* é */ var r;\r\n r = {x: f(a, [b]), y: &a}; // é\n if (a ≤ 1) \
                      *r.y = r.x; return r; }\ng() { return f(1, 2).x; }";
        let offsets = |text: &str| {
            (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect::<Vec<_>>()
        };
        for typed in offsets(source) {
            let text = &source[..typed];
            let program = Program::parse(text);
            let is_name = |name: &Occurrence| {
                text[name.range.clone()].bytes().all(|it| it.is_ascii_alphabetic())
            };
            assert!(semantic_tokens(&program, 0..typed).iter().all(is_name), "{text}");
            assert!(folds(&program).iter().all(|fold| fold.range.end <= typed), "{text}");
            for offset in offsets(text) {
                assert!(references(&program, offset).iter().all(is_name), "{text}");
                assert!(
                    completions(&program, offset).iter().all(|it| !it.label.is_empty()),
                    "{text}"
                );
                let help = signature_help(&program, offset);
                assert!(help.is_none_or(|it| it.signature.label == "f(a, b)"), "{text}");
            }
        }
    }
}
