//! Help, settings and mistakes on the command line.

use crate::{Folder, command, program};

#[test]
fn help_and_version() {
    let help = Folder::new().run("--help");
    assert_eq!(help.status, 0);
    for word in ["ranges", "check", "run", "completions", "--stdio", "--widening-delay"] {
        assert!(help.stdout.contains(word), "{word} is not in {}", help.stdout);
    }
    let version = Folder::new().run("--version").stdout;
    assert_eq!(version, format!("tip-lsp {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn completions_know_the_values_of_settings() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Folder::new().run(&format!("completions {shell}")).stdout.contains("round-robin"));
    }
}

#[test]
fn bad_usage_ends_with_2() {
    let folder = program("main(n) { return n; }");
    for arguments in
        ["frobnicate", "check", "check --format xml a.tip", "run a.tip one", "ranges ."]
    {
        let outcome = folder.run(arguments);
        assert_eq!((outcome.status, &*outcome.stdout), (2, ""), "{arguments}");
    }
}

#[test]
fn a_bad_setting_lists_the_valid_values() {
    let outcome = program("").run("check a.tip --domain cubes");
    assert_eq!(outcome.status, 2);
    assert!(
        outcome.stderr.contains("use full, interval, zone, octagon, polyhedra, sign or congruence"),
        "{outcome:?}"
    );
}

#[test]
fn a_flag_works_anywhere_and_the_comment_overrides_it() {
    let text = "main() { return 2 * 3; }";
    let folder = program(text).with("b.tip", format!("// tip: domain=interval\n{text}"));
    for arguments in ["--domain sign ranges a.tip", "ranges --thresholds -1,0 a.tip --domain=sign"]
    {
        assert!(folder.run(arguments).stdout.ends_with("· ∈ [1, +∞]\n"), "{arguments}");
    }
    assert!(folder.run("ranges b.tip --domain sign").stdout.ends_with("· = 6\n"));
}

#[test]
fn a_comment_that_overrides_a_flag_says_so() {
    let folder = crate::program("\n// tip: domain=sign solver=worklist\nmain() { return 2 * 3; }");
    for command in ["ranges", "check", "run", "trace", "compare", "graph"] {
        let plain = folder.run(&format!("{command} a.tip"));
        let overridden = folder.run(&format!("{command} a.tip --domain full --solver worklist"));
        assert_eq!((&plain.stdout, &*plain.stderr), (&overridden.stdout, ""));
        assert_eq!(overridden.stderr, "note: `domain=sign` at a.tip:2 overrides --domain\n");
    }
}

#[test]
fn every_command_that_reads_a_file_logs_it_on_request() {
    let folder = program("main() { return 0; }");
    let log = |level, arguments: &str| {
        let output = command(folder.0.path(), arguments).env("TIP_LOG", level).output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    for name in ["ranges", "check", "run", "trace", "compare", "graph", "format"] {
        assert!(log("debug", &format!("{name} a.tip")).contains(r#"read path="a.tip""#), "{name}");
    }
    assert!(log("info", "check a.tip").contains(r#"analysed path="a.tip" functions=1"#));
    assert_eq!(log("warn", "check a.tip"), "");
    assert!(log("loud", "check a.tip").contains("use off, error, warn, info, debug or trace"));
}
