//! What an edit reads again, and that its result is that of a fresh open.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use tip_c::{Document, Effort, Options, Sources, Unit};

use crate::files::Memory;
use crate::invariants;
use crate::show::{problems, show};

const EDITED: &str = include_str!("../programs/edited.c");

struct Editor {
    memory: Memory,
    sources: Arc<Sources>,
    document: Document,
    text: String,
    unit: Arc<Unit>,
}

impl Editor {
    fn new(text: &str) -> Self {
        let memory = Memory::default();
        memory
            .write("/p/shared.h", "#define SHARED 1\nstatic inline int helper(void) { return 2; }");
        memory.write("/p/late.h", "extern int late;");
        let sources = Arc::new(Sources::new(memory.clone()));
        let mut document =
            Document::new(Path::new("/p/main.c"), Options::default(), sources.clone());
        let unit = document.update(text.as_bytes());
        Self { memory, sources, document, text: text.to_owned(), unit }
    }

    /// Takes a new text, and checks the result against a fresh open.
    fn set(&mut self, text: String) -> Effort {
        self.unit = self.document.update(text.as_bytes());
        let mut fresh =
            Document::new(Path::new("/p/main.c"), Options::default(), self.sources.clone());
        let (fresh, effort) = (fresh.update(text.as_bytes()), self.document.effort());
        assert!(
            self.unit == fresh,
            "{effort:?} from\n{}\nto\n{text}\ngives\n{}\nand not\n{}",
            self.text,
            show(&self.unit),
            show(&fresh)
        );
        invariants::check(&self.unit);
        self.text = text;
        effort
    }

    fn replace(&mut self, old: &str, new: &str) -> Effort {
        assert!(self.text.contains(old), "{old}");
        self.set(self.text.replacen(old, new, 1))
    }

    fn write_header(&mut self, path: &str, text: &str) -> Effort {
        self.memory.write(path, text);
        self.sources.changed(Path::new(path));
        self.set(self.text.clone())
    }
}

#[test]
fn an_edit_in_a_body_reads_that_function_alone() {
    let mut editor = Editor::new(EDITED);
    for (old, new) in [
        ("best = 0", "best = N + sizeof(struct later) + sizeof(Later)"),
        ("return best", "if (best) { return best"),
        ("if (best) { return best", "} return best"),
        ("} return best", "return MAX(best, "),
        ("return MAX(best, ", "return best"),
        ("#ifdef SHARED", "#ifndef SHARED"),
        ("assume i < n", "assume i <= n"),
    ] {
        let before = editor.unit.clone();
        assert_eq!(editor.replace(old, new), Effort::Functions(1), "{new}");
        for (before, after) in before.functions.iter().zip(&editor.unit.functions) {
            assert_eq!(Arc::ptr_eq(&before.body, &after.body), after.name != "first", "{new}");
        }
    }
    for (old, new) in [("return total", "return -total"), ("+ k;", "+ k +;"), ("+ missing", "")] {
        assert_eq!(editor.replace(old, new), Effort::Functions(1), "{new}");
    }
}

#[test]
fn a_new_line_also_reads_the_functions_that_ask_for_their_line() {
    assert_eq!(Editor::new(EDITED).replace("best = 0;", "best = 0;\n"), Effort::Functions(3));
}

#[test]
fn an_edit_elsewhere_keeps_the_includes_and_the_equal_bodies() {
    let mut editor = Editor::new(EDITED);
    let before = editor.unit.clone();
    assert_eq!(editor.replace("#define N 4", "#define N  5"), Effort::AfterIncludes);
    let is_kept = |name| {
        Arc::ptr_eq(&before.function(name).unwrap().body, &editor.unit.function(name).unwrap().body)
    };
    assert_eq!(["helper", "first", "main"].map(is_kept), [true, false, true]);
    assert_eq!(editor.replace("best = 0;", "best = 0;\n#define total 1\n"), Effort::AfterIncludes);
    assert_eq!(editor.replace("<stddef.h>", "<stdint.h>"), Effort::Everything);
}

#[test]
fn a_changed_header_is_read_again() {
    let mut editor = Editor::new(EDITED);
    assert_eq!(problems(&editor.unit), ["undeclared at `missing`: `missing` is not declared"]);
    assert_eq!(editor.write_header("/p/other.h", ""), Effort::Functions(0));
    assert_eq!(editor.write_header("/p/late.h", "int missing;"), Effort::AfterIncludes);
    assert_eq!(editor.unit.problems, []);
    assert_eq!(editor.write_header("/p/shared.h", ""), Effort::Everything);
    editor.replace("shared.h", "new.h");
    assert_eq!(editor.unit.problems.len(), 1);
    editor.write_header("/p/new.h", "");
    assert_eq!(editor.unit.problems, []);
}

const FRAGMENTS: &[&str] = &[
    "{",
    "}",
    "\n}\n",
    "\n{",
    "(",
    ")",
    ";",
    ",",
    "\n",
    " ",
    "\r\n",
    "\\\n",
    "\"",
    "'",
    "/*",
    "*/",
    "//",
    "x",
    "0",
    "=",
    "int ",
    "struct later ",
    "Later ",
    "MAX(",
    "N",
    "__LINE__",
    "__COUNTER__",
    "if (x) ",
    "else ",
    "case 1:",
    "[n]",
    "...",
    "\n#if 0\n",
    "\n#else\n",
    "\n#endif\n",
    "\n#define N {\n",
    "\n#undef N\n",
    "\n#line 7\n",
    "\n#pragma pack(1)\n",
    "\n#include \"late.h\"\n",
    "\n#include <gone.h>\n",
    "\nint f(void) {\n",
    "// tip: x\n",
    "goto out;",
    "({",
    "typedef ",
];

fn mutate(rng: &mut Rng, text: &str) -> String {
    let start = rng.usize(..=text.len());
    let length = if rng.bool() { 0 } else { rng.usize(..12) };
    let end = text.len().min(start + length);
    let from = rng.usize(..=text.len());
    let insertion = match rng.u8(..6) {
        0 => "",
        1 => &text[from..text.len().min(from + rng.usize(..40))],
        _ => rng.choice(FRAGMENTS).unwrap(),
    };
    format!("{}{insertion}{}", &text[..start], &text[end..])
}

/// Edits a text at random, and gives how many edits read only functions.
fn edit_at_random(text: &str, seeds: std::ops::Range<u64>) -> usize {
    let mut local = 0;
    for seed in seeds {
        let (rng, mut editor) = (&mut Rng::with_seed(seed), Editor::new(text));
        for _ in 0..12 {
            let (before, after) = (editor.text.clone(), mutate(rng, &editor.text));
            local += usize::from(matches!(editor.set(after), Effort::Functions(1..)));
            if rng.u8(..3) == 0 {
                editor.set(before);
            }
        }
    }
    local
}

#[test]
fn any_edits_give_the_result_of_a_fresh_open() {
    assert!(edit_at_random(EDITED, 0..40) > 60);
}

#[test]
fn nothing_panics_on_a_mutated_program() {
    edit_at_random(include_str!("../programs/language.c"), 0..12);
    edit_at_random(include_str!("../programs/macros.c"), 0..8);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_edits() {
    edit_at_random(EDITED, 40..1500);
    edit_at_random(include_str!("../programs/language.c"), 12..300);
}
