//! Files as people save them.

use crate::{OVERRUN, command, program};

#[test]
fn encodings_and_line_ends_change_no_result() {
    let text = format!("{OVERRUN}// café");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 8] = [
        format!("\u{feff}{text}").into(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("  ", "\t\t").into(),
        text.replace("  ", "\u{a0}\u{a0}").into(),
    ];
    let clean = program(&text).run("ranges --format json a.tip");
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(program(variant).run("ranges --format json a.tip"), clean, "variant {index}");
    }
}

#[test]
fn an_empty_file_is_fine() {
    for arguments in ["check --strict a.tip", "ranges a.tip"] {
        let outcome = program("").run(arguments);
        assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
    }
}

#[test]
fn a_binary_file_gets_one_line() {
    for command in ["check", "ranges", "run"] {
        let outcome = program(b"\x7fELF\x02\x01\x01\0\0\0\0\0").run(&format!("{command} a.tip"));
        assert_eq!((outcome.status, &*outcome.stdout), (2, ""));
        assert_eq!(outcome.stderr, "error: cannot read a.tip: it is a binary file, not text\n");
    }
}

#[test]
fn pasted_symbols_and_foreign_habits_get_one_error_that_names_the_cause() {
    let mistakes = [
        ("x = −1; return x;", "write `-`"),
        ("return x ≤ 1;", "write `<=`"),
        ("return x ≠ 1;", "write `!=`"),
        ("int y; y = x; return y;", "TIP has no `int`"),
        ("output x;", "expected `return`"),
        ("if (x) return 1; return x;", "`return` must be the last statement"),
        ("x++; var y; y = x; return y;", "`var` must come before the first statement"),
    ];
    for (body, cause) in mistakes {
        let outcome = program(format!("main(x) {{ {body} }}")).run("check a.tip");
        assert!(outcome.stdout.lines().next().unwrap().contains(cause), "{outcome:?}");
        assert!(outcome.stdout.ends_with("1 error and 0 warnings in 1 file\n"), "{outcome:?}");
    }
}

#[test]
fn source_text_cannot_steer_the_terminal() {
    let folder = program("main() { return 1 /* \x1b]0;title\x07 \u{9b}2J \u{202e} */ / 0; } \x1b");
    for arguments in ["check a.tip", "ranges a.tip", "run a.tip"] {
        let output =
            command(folder.0.path(), arguments).env("CLICOLOR_FORCE", "1").output().unwrap();
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(shown.contains("␛]0;title␇"), "{shown}");
        assert!(
            !shown.contains("\x1b]") && !shown.contains(['\x07', '\u{9b}', '\u{202e}']),
            "{shown}"
        );
    }
}

#[test]
fn a_closed_output_pipe_is_no_crash() {
    let talker = "main() { while (true) output 1; return 0; }\n".to_owned();
    let folder = program(talker + &"// More than a pipe holds.\n".repeat(9000));
    for arguments in ["ranges a.tip", "run a.tip", "check a.tip", "completions bash"] {
        let mut child = command(folder.0.path(), arguments).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{arguments}");
    }
}
