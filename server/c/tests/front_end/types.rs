//! The compiler confirms our types and constants, for each data model that it knows.

use std::fmt::Write;

use fastrand::Rng;

use crate::compiler::{Judge, compile, has_clang, judges};
use crate::corpus::complaint;
use crate::files::open;
use crate::probes::with_probes;
use crate::random::{INTEGER_TYPES, pick};
use crate::{clang, invariants};

const LANGUAGE: &str = include_str!("../programs/language.c");

fn confirm(judge: &Judge, text: &str, least_claims: usize) {
    let unit = open(text, &judge.options);
    assert_eq!(complaint(&unit), None);
    invariants::check(&unit);
    let (probed, count) = with_probes(&unit);
    assert!(count >= least_claims, "only {count} claims");
    if let Err(errors) = judge.compile(&["-fsyntax-only"], str::from_utf8(&probed).unwrap()) {
        panic!("{:?}\n{}", judge.flags, errors.lines().take(20).collect::<Vec<_>>().join("\n"));
    }
}

#[test]
fn the_corners_of_the_language() {
    for judge in judges().iter().filter(|judge| judge.program == "cc") {
        confirm(judge, LANGUAGE, 400);
    }
}

fn expression(rng: &mut Rng, leaves: &str, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, leaves).to_owned();
    }
    let (a, b) =
        (expression(rng, leaves, depth - 1), expression(rng, leaves, rng.clone().u32(..depth)));
    match rng.u8(..9) {
        0 => format!("{} {a}", pick(rng, "- ~ ! + sizeof")).replace("sizeof s.", "+ s."),
        1 => format!("({} ? {a} : {b})", pick(rng, leaves)),
        2 => format!("(({}){a})", rng.choice(INTEGER_TYPES).unwrap()),
        3 => format!("({a} {} {})", pick(rng, "<< >> / %"), pick(rng, "2 3u 7L")),
        4 => format!("({a} < {})", pick(rng, "1.5 2e3f 0x1p4L")),
        _ => format!("({a} {} {b})", pick(rng, "+ - * & | ^ && || < >= ==")),
    }
}

fn random_program(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut text = String::from("struct { unsigned a : 3, b : 16; int c : 16; _Bool d : 1; } s;\n");
    for (index, ty) in INTEGER_TYPES.iter().enumerate() {
        writeln!(text, "{ty} v{index};").unwrap();
    }
    let variables = "v0 v1 v2 v3 v4 v5 v6 v7 v8 v9 v10 v11 s.a s.b s.c s.d";
    let constants = "0 1 2u 100 255 32767 32768 0x8000 65536 0xffffffff 2147483648 077L 5ul 9ll \
                     0x8000000000000000 'a' '\\377' L'x' u'x'";
    text.push_str("void f(void) {\n");
    for _ in 0..150 {
        let (place, operator) = (pick(rng, variables), pick(rng, "= += *= <<= &="));
        writeln!(text, "{place} {operator} {};", expression(rng, variables, 2)).unwrap();
        writeln!(text, "{};", expression(rng, constants, 3)).unwrap();
    }
    text + "}\n"
}

#[test]
fn random_expressions() {
    for (judge, seed) in judges().iter().zip(0..) {
        confirm(judge, &random_program(seed), 2000);
    }
}

#[test]
#[ignore = "needs clang"]
fn the_conversions_are_those_of_clang() {
    assert!(has_clang());
    let text = random_program(9);
    let dump =
        compile("clang", &["-fsyntax-only", "-Xclang", "-ast-dump"], text.as_bytes()).unwrap();
    let (count, missing) =
        clang::compare(&open(&text, &Default::default()), str::from_utf8(&dump).unwrap());
    assert!(count > 500 && missing.is_empty(), "of {count}: {missing:#?}");
}

#[test]
fn our_headers_are_read_in_every_model() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("include");
    let mut text = String::new();
    for subfolder in ["", "sys/", "netinet/", "arpa/"] {
        for entry in std::fs::read_dir(folder.join(subfolder)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".h") && name != "builtins.h" {
                writeln!(text, "#include <{subfolder}{name}>").unwrap();
            }
        }
    }
    text.push_str(include_str!("../programs/limits.c"));
    use tip_c::DataModel::{Ilp32, Ip16, Llp64, Lp64};
    for model in [Lp64, Llp64, Ilp32, Ip16] {
        let mut options = tip_c::Options::default();
        options.target.model = model;
        assert_eq!(complaint(&open(&text, &options)), None, "{model:?}");
    }
}
