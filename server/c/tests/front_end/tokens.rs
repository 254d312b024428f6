//! Our tokens are those of `cc -E`.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;
use tip_c::{Options, Preprocessed, Sources, preprocess};

use crate::compiler::compile;
use crate::files::{Disk, with_headers};
use crate::random::pick;

pub(crate) fn as_a_compiler() -> Options {
    Options { expand_library_macros: true, ..Options::default() }
}

/// The limits of the floating types, each with its text here. A compiler spells them differently.
pub(crate) fn float_limits() -> Vec<(String, String)> {
    let names =
        |ty| ["MAX", "MIN", "EPSILON", "DENORM_MIN"].map(|limit| format!("__{ty}_{limit}__"));
    let sources = with_headers(&[]);
    let with_text = |name: String| {
        let tokens =
            preprocess(Path::new("main.c"), name.as_bytes(), &Options::default(), &sources).tokens;
        (name, tokens[0].text.to_string())
    };
    ["FLT", "DBL", "LDBL"].into_iter().flat_map(names).map(with_text).collect()
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_limits_of_the_floating_types_have_the_values_of_the_compiler() {
    let mut text = String::new();
    for (name, ours) in float_limits() {
        let claim = format!("{name} == {ours} && sizeof {name} == sizeof {ours}");
        writeln!(text, "_Static_assert(__builtin_constant_p({claim}) ? {claim} : 0, \"\");")
            .unwrap();
    }
    compile("cc", &["-fsyntax-only"], text.as_bytes()).unwrap();
}

/// The first place at which our tokens are not those in a compiler's output.
pub(crate) fn difference(ours: &Preprocessed, output: &[u8]) -> Option<String> {
    // The output is only split into tokens: it has no macro left, and pragmas vanish.
    let theirs = preprocess(Path::new("out.i"), output, &Options::default(), &with_headers(&[]));
    let [ours, theirs] =
        [ours, &theirs].map(|all| Vec::from_iter(all.tokens.iter().map(|t| t.spelt())));
    let at = (0..ours.len().max(theirs.len())).find(|&at| ours.get(at) != theirs.get(at))?;
    let around = |all: &[&str]| all[at.saturating_sub(8)..all.len().min(at + 8)].join(" ");
    Some(format!("ours:   {}\ntheirs: {}", around(&ours), around(&theirs)))
}

/// Whether the compiler accepted the text. If it did, we must agree on every token.
fn agrees(text: &str, sources: &Sources) -> bool {
    let Ok(output) = compile("cc", &["-E", "-P"], text.as_bytes()) else { return false };
    let ours = preprocess(Path::new("main.c"), text.as_bytes(), &as_a_compiler(), sources);
    assert_eq!(ours.problems, [], "in\n{text}");
    if let Some(difference) = difference(&ours, &output) {
        panic!("{difference}\nin\n{text}");
    }
    true
}

#[test]
fn the_hard_cases_of_macros() {
    assert!(agrees(include_str!("../programs/macros.c"), &with_headers(&[])));
}

#[test]
fn a_file_as_windows_saves_it() {
    let text = format!("\u{FEFF}{}", include_str!("../programs/macros.c").replace('\n', "\r\n"));
    assert!(agrees(&text, &with_headers(&[])));
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
fn the_headers_of_the_machine() {
    let names = "assert ctype errno inttypes limits locale math setjmp signal stdarg stdbool \
                 stddef stdint stdio stdlib string time wchar unistd pthread sys/stat";
    let mut text = String::new();
    // Headers choose their text by the compiler's version, so we pass for this one.
    let version = compile("cc", &["-E", "-P"], b"__GNUC__ __GNUC_MINOR__").unwrap();
    for (name, number) in ["__GNUC__", "__GNUC_MINOR__"]
        .iter()
        .zip(str::from_utf8(&version).unwrap().split_whitespace())
    {
        writeln!(text, "#undef {name}\n#define {name} {number}").unwrap();
    }
    names.split(' ').for_each(|name| writeln!(text, "#include <{name}.h>").unwrap());
    text.push_str("isdigit(errno) INT_MAX UINT64_C(1) PRIx64 SIZE_MAX offsetof(a, b) NULL\n");
    assert!(agrees(&text, &Sources::new(Disk)));
}

/// Macros `A` and `B` have no parameters, `F` has one, `G` two, and `V` one and the rest.
fn phrase(rng: &mut Rng, leaves: &str, depth: u32) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(0..4) {
        let mut inner = || if depth == 0 { String::new() } else { phrase(rng, leaves, depth - 1) };
        let (first, second) = (inner(), inner());
        text += &match rng.u8(..12) {
            0 => format!("F({first})"),
            1 => format!("G({first},{second})"),
            2 => format!("V({first})"),
            3 => format!("V({first}, {second}, 1)"),
            4 => format!("({first})"),
            _ => pick(rng, leaves).to_owned(),
        };
        text.push(' ');
    }
    text
}

#[test]
fn random_macros() {
    let sources = with_headers(&[]);
    let accepted = (0..150).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let plain = "A B F n 1 +";
        let mut text = String::new();
        for (head, leaves) in [
            ("A", plain),
            ("B", "A B F n##n 2"),
            ("F(x)", "A B F x x x #x n##x"),
            ("G(x, y)", "A F x y x##y #y"),
            ("V(x, ...)", "B x __VA_ARGS__ #__VA_ARGS__ (x,##__VA_ARGS__) __VA_OPT__(x-)"),
        ] {
            writeln!(text, "#define {head} {}", phrase(rng, leaves, 1)).unwrap();
        }
        (0..4).for_each(|_| writeln!(text, "{};", phrase(rng, plain, 2)).unwrap());
        agrees(&text, &sources)
    });
    assert!(accepted.count() > 75);
}

fn condition(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let leaves = "0 1 2 7u 63 0x7fffffffffffffff 0xffffffffffffffff 'a' '\\377' X Y defined(X)";
        return pick(rng, leaves).to_owned();
    }
    let (a, b) = (condition(rng, depth - 1), condition(rng, depth - 1));
    match rng.u8(..8) {
        0 => format!("{} {a}", pick(rng, "- ~ ! +")),
        1 => format!("({a} ? {b} : {})", condition(rng, depth - 1)),
        2 => format!("(({a}) {} (({b}) & 31))", pick(rng, "<< >>")),
        3 => format!("({a} {} (({b}) | 1))", pick(rng, "/ %")),
        _ => format!("{a} {} {b}", pick(rng, "+ - * & | ^ && || < <= > >= == !=")),
    }
}

#[test]
fn random_conditions() {
    let rng = &mut Rng::with_seed(1);
    let mut text = String::from("#define X -3\n");
    for number in 0..1000 {
        let test = pick(rng, "<0 &1 &4 >2");
        writeln!(text, "#if ({}) {test}\n{number}\n#endif", condition(rng, 3)).unwrap();
    }
    assert!(agrees(&text, &with_headers(&[])));
}
