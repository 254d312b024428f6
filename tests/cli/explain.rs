//! `tip-lsp explain`.

use tip_ide::Code;

use crate::{Folder, program};

#[test]
fn the_example_of_each_code_gets_that_code_and_no_other_error_or_warning() {
    for code in Code::ALL.map(Code::name) {
        let text = Folder::new().run(&format!("explain {code}")).stdout;
        let example: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("    ")).collect();
        let file = program(example.join("\n")).run("check --format json a.tip").file();
        let all = file["diagnostics"].as_array().unwrap();
        assert!(all.iter().any(|it| it["code"] == code), "{code}: {all:?}");
        assert!(all.iter().all(|it| it["code"] == code || it["severity"] == "hint"), "{all:?}");
    }
}

#[test]
fn the_codes_are_listed_when_none_or_a_wrong_one_is_named() {
    let (list, refusal) = (Folder::new().run("explain"), Folder::new().run("explain bounds"));
    assert_eq!((list.status, refusal.status), (0, 2));
    for code in Code::ALL.map(Code::name) {
        assert!(list.stdout.contains(code) && refusal.stderr.contains(code), "{code}");
    }
}
