//! What no compiler can judge: positions, messages, limits and the search for headers.

use std::fmt::Write;
use std::path::Path;

use expect_test::expect;
use tip_c::{DataModel, Options, Preprocessed, ProblemCode, Span, preprocess};

use crate::files::with_headers;

fn read(text: &str, flags: &[&str], headers: &[(&str, &str)]) -> Preprocessed {
    let mut options = Options::default();
    options.add_flags(flags, Path::new("/p")).unwrap();
    preprocess(Path::new("/p/main.c"), text.as_bytes(), &options, &with_headers(headers))
}

fn words(output: &Preprocessed) -> String {
    output.tokens.iter().map(|token| token.spelt()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_token_knows_its_way_through_macros() {
    let text = "#define N 10\n#define CHECK(c) if (c)\nx; CHECK(i < N)";
    let at = |span: Span| &text[span.range()];
    let mut shown = String::new();
    for token in read(text, &[], &[]).tokens {
        let (spelt, written, call) = (token.spelling.span.start, at(token.written), at(token.call));
        writeln!(shown, "{} {:?}: at {spelt}, `{written}` in `{call}`", token.text, token.origin)
            .unwrap();
    }
    expect![[r#"
        x Text: at 37, `x` in `x`
        ; Text: at 38, `;` in `;`
        if MacroBody: at 30, `CHECK(i < N)` in `CHECK(i < N)`
        ( MacroBody: at 33, `CHECK(i < N)` in `CHECK(i < N)`
        i MacroArgument: at 46, `i` in `CHECK(i < N)`
        < MacroArgument: at 48, `<` in `CHECK(i < N)`
        10 MacroBody: at 10, `N` in `CHECK(i < N)`
        ) MacroBody: at 35, `CHECK(i < N)` in `CHECK(i < N)`
    "#]]
    .assert_eq(&shown);
}

#[test]
fn positions_count_the_bytes_of_the_file() {
    let text = "\u{FEFF}a\\\r\nb c // tip: assume x > 0 \r\n#if 0\r\n// tip: no\r\n#endif";
    let output = read(text, &[], &[]);
    let written: Vec<&str> = output.tokens.iter().map(|t| &text[t.written.range()]).collect();
    assert_eq!(written, ["a\\\r\nb", "c"]);
    let [comment] = &output.comments[..] else { panic!("{:?}", output.comments) };
    assert_eq!(
        (&*comment.text, &text[comment.location.span.range()]),
        ("assume x > 0", "assume x > 0")
    );
}

#[test]
fn headers_are_found_as_a_compiler_finds_them() {
    let headers = [
        ("/p/a.h", "#pragma once\nbeside"),
        ("/p/one/a.h", "first\n#include_next <a.h>"),
        ("/p/two/a.h", "second\n#include \"../a.h\""),
        ("/p/forced.h", "forced"),
    ];
    let text = "#include \"a.h\"\n#define A <a.h>\n#include A\nX Y F(1)";
    let flags =
        ["-isystem", "two", "-Ione", "-include", "forced.h", "-DX", "-DY=2", "-UY", "-DF(x)=-x"];
    let output = read(text, &flags, &headers);
    assert_eq!(words(&output), "forced beside first second 1 Y - 1");
    let read: Vec<_> =
        output.files[2..].iter().map(|f| (f.path.to_str().unwrap(), f.is_system)).collect();
    assert_eq!(
        read,
        [("/p/forced.h", false), ("/p/a.h", false), ("/p/one/a.h", false), ("/p/two/a.h", true)]
    );
}

#[test]
fn a_guarded_header_costs_nothing_the_second_time() {
    let large = format!(
        "#ifndef LARGE\n#define LARGE\n#if 0\n{}\n#endif\nlarge\n#endif",
        "x ".repeat(20_000)
    );
    let headers = [
        ("/p/large.h", &*large),
        ("/p/else.h", "#ifndef LARGE\n#else\nelse\n#endif"),
        ("/p/tail.h", "#ifndef LARGE\n#endif\ntail"),
    ];
    let text = "#include \"large.h\"\n".repeat(1000)
        + &"#include \"else.h\"\n#include \"tail.h\"\n".repeat(2);
    let output = read(&text, &[], &headers);
    assert_eq!(
        (words(&output).as_str(), &output.problems[..]),
        ("large else tail else tail", &[][..])
    );
}

#[test]
fn a_strict_standard_leaves_the_names_of_posix_free() {
    let declares_getline =
        |flag| words(&read("#include <stdio.h>", &[flag], &[])).contains("getline");
    assert_eq!(["-std=gnu17", "-std=c99", "-ansi"].map(declares_getline), [true, false, false]);
}

#[test]
fn a_library_function_keeps_its_name() {
    let headers = [("/s/ctype.h", "#define isdigit(c) table[c]\n#define other(c) table[c]")];
    let text = "#include <ctype.h>\n#include <assert.h>\nassert(isdigit(other(c)))\n\
                #define NDEBUG\n#include <assert.h>\nassert(x)\n#define isdigit(c) mine\nisdigit(c)";
    let output = read(text, &["-isystem/s"], &headers);
    assert_eq!(words(&output), "assert ( isdigit ( table [ c ] ) ) ( ( void ) 0 ) mine");
}

#[test]
fn the_predefined_macros_follow_the_target() {
    let text = b"__INT_MAX__ __SIZEOF_LONG__ __SIZE_TYPE__ __CHAR_UNSIGNED__";
    let shown =
        [DataModel::Lp64, DataModel::Llp64, DataModel::Ilp32, DataModel::Ip16].map(|model| {
            let mut options = Options::default();
            options.target.model = model;
            options.target.unsigned_char = model == DataModel::Ip16;
            words(&preprocess(Path::new("main.c"), text, &options, &with_headers(&[])))
        });
    expect![[r#"
        0x7fffffff 8 long unsigned int __CHAR_UNSIGNED__
        0x7fffffff 4 long long unsigned int __CHAR_UNSIGNED__
        0x7fffffff 4 unsigned int __CHAR_UNSIGNED__
        0x7fff 4 unsigned int 1"#]]
    .assert_eq(&shown.join("\n"));
}

#[test]
fn each_mistake_gets_one_message() {
    let mut shown = String::new();
    for text in [
        "#include <gone.h>\n#include <gone.h>\n#if GONE(1)\n#endif",
        "#include gone",
        "#inclde <stdio.h>",
        "#define",
        "#define F(a, a) a",
        "#define F(a b",
        "#define F(a) #b",
        "#define F ## b",
        "#define F(a, b) a ## b\nF(+, /)",
        "#define F(a, b) a\nF(1)",
        "#define F(a) a\nF(1",
        "#if 1 +\n#endif",
        "#if 1 / 0\n#endif",
        "#if 1.5\n#endif",
        "#if F(1)\n#endif",
        "#ifdef X",
        "#endif",
        "#if 0\n#else\n#else\n#endif",
        "#error no  way",
        "a /* b",
    ] {
        let output = read(text, &[], &[]);
        let [problem] = &output.problems[..] else { panic!("{text}: {:?}", output.problems) };
        let place = &text[problem.location.span.range()];
        writeln!(shown, "{} at `{place}`: {}", problem.code.name(), problem.message).unwrap();
    }
    expect![[r#"
        undeclared at `<gone.h>`: cannot find the header `gone.h`; name its folder with `-I`
        syntax at `include`: `#include` needs `<name.h>` or `"name.h"`
        syntax at `inclde`: `#inclde` is not a directive
        syntax at `define`: `#define` needs the name of a macro
        syntax at `a`: two parameters of this macro have the same name
        syntax at `F`: the parameters of this macro have no `)`
        syntax at `#`: `#` must be followed by a parameter of the macro
        syntax at `##`: `##` needs a token on each side
        syntax at `F(+, /)`: `##` cannot join `+` and `/` into one token
        syntax at `F(1)`: the macro `F` takes 2 arguments, not 1
        syntax at `F`: this call of the macro `F` has no `)`
        syntax at `+`: expected a value in this condition
        syntax at `0`: this condition divides by zero
        syntax at `1.5`: `1.5` is not a valid integer
        syntax at `F`: `F` is not defined as a macro with parameters
        syntax at `ifdef`: this conditional has no `#endif`
        syntax at `endif`: this `#endif` has no `#if`
        syntax at `else`: `#else` cannot follow `#else`
        syntax at `error`: #error no way
        syntax at `/*`: this comment is never closed with `*/`
    "#]]
    .assert_eq(&shown);
}

#[test]
fn what_would_never_end_meets_a_limit() {
    let lines = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let doubling = lines(40, |n| format!("#define M{n} M{0} M{0}\n", n + 1)) + "M0";
    let chain = lines(2000, |n| format!("#define M{n} M{}\n", n + 1)) + "M0";
    let nested = |open: &str, count| format!("{}x{}", open.repeat(count), ")".repeat(count));
    let arguments = format!("#define F(x) x\n{}", nested("F(", 20_000));
    let long_name = format!("#define J(x) x##x\n#define F(x) J(x)\n{}", nested("F(", 60));
    let condition = format!("#if {}\n#endif", nested("(", 20_000));
    let cycle = "#include \"cycle.h\"".to_owned();
    let headers = [("/p/cycle.h", "int x;\n#include \"cycle.h\"\n#include \"cycle.h\"")];
    for text in [doubling, chain, arguments, long_name, condition, cycle] {
        let output = read(&format!("{text}\nafter"), &[], &headers);
        let codes: Vec<ProblemCode> = output.problems.iter().map(|problem| problem.code).collect();
        assert_eq!(codes, [ProblemCode::Limit], "{}", &text[..18]);
        assert!(words(&output).ends_with("after") && output.tokens.len() <= 2);
    }
}

#[test]
fn headers_that_multiply_without_a_cycle_meet_a_limit() {
    let filler = format!("#if 0\n{}\n#endif\n", "x ".repeat(2000));
    let header = |n: usize| (format!("/p/{n}.h"), format!("#include \"{}.h\"\n", n + 1).repeat(2));
    let owned: Vec<_> = (0..40).map(header).chain([("/p/40.h".to_owned(), filler)]).collect();
    let headers: Vec<(&str, &str)> = owned.iter().map(|(path, text)| (&**path, &**text)).collect();
    let problems = read("#include \"0.h\"", &[], &headers).problems;
    assert_eq!(Vec::from_iter(problems.iter().map(|problem| problem.code)), [ProblemCode::Limit]);
}
