//! Keeps the examples in the README and the manual true.
//!
//! In a `console` block, each line `$ tip-lsp ...` or `$ echo ... | tip-lsp ...` is run from the
//! root of the repository, and must print the lines after it: standard output, then standard error.
//! `UPDATE_EXPECT=1` rewrites them. Other commands are left as they are.

use std::fs;
use std::path::Path;

use expect_test::expect_file;

use crate::run_in;

#[test]
fn every_example_prints_what_the_manual_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([root.join("README.md")]);
    for page in pages.filter(|path| path.is_file() && path.extension().is_some_and(|it| it == "md"))
    {
        let text = fs::read_to_string(&page).unwrap();
        expect_file![&page].assert_eq(&with_fresh_output(root, &text));
    }
}

fn with_fresh_output(root: &Path, page: &str) -> String {
    let mut fresh = String::new();
    let (mut is_in_block, mut is_old_output) = (false, false);
    for line in page.lines() {
        let command = line.strip_prefix("$ ").filter(|_| is_in_block);
        if line.starts_with("```") {
            (is_in_block, is_old_output) = (line == "```console", false);
        }
        if command.is_some() || !is_old_output {
            fresh += &format!("{line}\n");
        }
        if let Some(command) = command {
            let output = output_of(root, command);
            is_old_output = output.is_some();
            fresh.extend(
                output.iter().flat_map(|it| it.lines()).flat_map(|it| [it.trim_end(), "\n"]),
            );
        }
    }
    fresh
}

fn output_of(root: &Path, command: &str) -> Option<String> {
    let (input, command) =
        command.strip_prefix("echo ").and_then(|it| it.split_once(" | ")).unwrap_or(("", command));
    let arguments = command.strip_prefix("tip-lsp ")?;
    assert!(!arguments.contains(['|', '>', '<', '"', '\'']), "`{command}` needs a shell");
    let outcome = run_in(root, arguments, input);
    Some(outcome.stdout + &outcome.stderr)
}
