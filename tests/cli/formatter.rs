//! `tip-lsp format` changes the white space of files, and nothing else about them.

use std::path::{Path, PathBuf};
use std::{env, fs};

use rayon::prelude::*;
use tip_ide::{AnalyzedFile, Code, Settings, Verdict, Witnesses};
use tip_lang::tokens;

use crate::{Folder, program};

const UNTIDY: &str = "main(){ // café\nreturn 1+2;}";
const TIDY: &str = "main() { // café\n  return 1 + 2;\n}\n";

#[test]
fn check_lists_what_a_plain_run_then_rewrites() {
    let folder = program(UNTIDY).with("b/c.SIP", UNTIDY).with("d.tip", TIDY).with("e.txt", UNTIDY);
    let outcome = folder.run("format --check a.tip b d.tip");
    assert_eq!((outcome.status, outcome.stdout.replace('\\', "/")), (1, "a.tip\nb/c.SIP\n".into()));
    assert_eq!(folder.read("a.tip"), UNTIDY.as_bytes());

    let modified = || fs::metadata(folder.path("d.tip")).unwrap().modified().unwrap();
    let before = modified();
    for arguments in ["format .", "format --check ."] {
        let outcome = folder.run(arguments);
        assert_eq!((outcome.status, outcome.stdout + &outcome.stderr), (0, String::new()));
    }
    assert_eq!(
        ["a.tip", "b/c.SIP", "e.txt"].map(|it| folder.read(it)),
        [TIDY, TIDY, UNTIDY].map(Vec::from)
    );
    assert_eq!(modified(), before);
    assert_eq!(fs::read_dir(folder.path("b")).unwrap().count(), 1);
}

#[test]
fn standard_input_goes_to_standard_output_with_the_chosen_indent() {
    let printed = |arguments, input| Folder::new().run_with_input(arguments, input).stdout;
    assert_eq!(printed("format -", UNTIDY), TIDY);
    assert_eq!(printed("format -", TIDY), TIDY);
    assert_eq!(printed("format -", "x=1; // \x1b[1m"), "x = 1; // \x1b[1m\n");
    assert_eq!(printed("format --indent 4 -", UNTIDY), TIDY.replace("  ", "    "));
    assert_eq!(printed("format --tabs -", UNTIDY), TIDY.replace("  ", "\t"));
    assert_eq!(
        (printed("format --check -", UNTIDY), printed("format --check -", TIDY)),
        ("-\n".into(), "".into())
    );
}

#[test]
fn the_encoding_the_mark_and_the_line_ends_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("{text}\x1a").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| [b"/* \x82\xa0 \xf0\x9f */ ", text.as_bytes()].concat(),
        |text| format!("\u{feff}/*😀*/ {text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for (index, encode) in encodings.into_iter().enumerate() {
        let folder = program(encode(&UNTIDY.replace("return ", "return\u{a0}")));
        assert_eq!(folder.run("format a.tip").status, 0);
        assert_eq!(folder.read("a.tip"), encode(TIDY), "encoding {index}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_stay_and_a_read_only_file_is_refused() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = program(UNTIDY).with("locked.tip", UNTIDY);
    fs::set_permissions(folder.path("a.tip"), fs::Permissions::from_mode(0o750)).unwrap();
    fs::set_permissions(folder.path("locked.tip"), fs::Permissions::from_mode(0o444)).unwrap();
    symlink("a.tip", folder.path("link.tip")).unwrap();

    let outcome = folder.run("format locked.tip link.tip");
    assert_eq!(
        (outcome.status, &*outcome.stderr),
        (2, "error: cannot format locked.tip: it is read-only\n")
    );
    assert_eq!([folder.read("a.tip"), folder.read("locked.tip")], [TIDY, UNTIDY].map(Vec::from));
    assert!(folder.path("link.tip").is_symlink());
    assert_eq!(fs::metadata(folder.path("a.tip")).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn a_function_that_does_not_parse_is_left_and_mentioned() {
    let folder = program(format!("f(){{return 1+;}}\n{UNTIDY}"));
    let outcome = folder.run("format a.tip");
    assert_eq!(folder.read("a.tip"), format!("f(){{return 1+;}}\n{TIDY}").as_bytes());
    assert_eq!(outcome.status, 0);
    assert!(outcome.stderr.contains("left as it is: expected an expression"), "{outcome:?}");
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn public_programs_keep_every_token_comment_and_verdict() {
    let root = env::var_os("TIP_CORPUS").expect("set TIP_CORPUS to a folder of programs");
    let mut folder = Folder::new();
    let mut originals = Vec::new();
    for path in programs_under(Path::new(&root)) {
        let (name, bytes) = (format!("{}.tip", originals.len()), fs::read(&path).unwrap());
        folder = folder.with(&name, &bytes);
        originals.push((path, name, bytes));
    }
    assert!(!originals.is_empty());

    assert_eq!(folder.run("format .").status, 0);
    assert_eq!(folder.run("format --check .").stdout, "");
    originals.par_iter().for_each(|(path, name, original)| {
        let formatted = folder.read(name);
        if formatted != *original {
            assert_eq!(meaning(&formatted), meaning(original), "{}", path.display());
        }
    });
}

fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let paths = ignore::Walk::new(folder).map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "tip" || it == "sip")).collect()
}

/// The tokens and comments of a file, its verdicts, and the codes of its diagnostics.
fn meaning(bytes: &[u8]) -> (Vec<String>, Vec<Verdict>, Vec<Code>) {
    let text = String::from_utf8_lossy(bytes);
    let (file, none) = (AnalyzedFile::new(&text, &Settings::default()), Witnesses::default());
    (
        tokens(&text).map(|token| token.text.to_owned()).collect(),
        file.checks(&none).map(|check| check.verdict).collect(),
        file.diagnostics(&none).iter().map(|diagnostic| diagnostic.code).collect(),
    )
}
