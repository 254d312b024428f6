//! Messages, how much a mistake costs, and the limits.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use expect_test::{Expect, expect};
use tip_c::{Document, ExprKind, Options, ProblemCode};

use crate::files::{open, with_headers};
use crate::show::{problems, show};

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&show(&open(text, &Options::default())));
}

#[test]
fn a_half_typed_statement_costs_itself() {
    let mut shown = String::new();
    for line in [
        "x = g +;",
        "x = g",
        "h(x, ",
        "h(\"abc);",
        "int y = nope, z; y = z;",
        "retrun x;",
        "whle (x) { g++; if (x) return; }",
        "if (x +) g = 2; else g = 3;",
        "if (x > { g = 2; }",
        "if (x\n g = 2;",
        "for (x = 0; x < ; x++) { a: g++; } goto a;",
        "while (x) { break x; }",
        "switch (x) { case y: x = 2; }",
        "do { x++; } while (x)",
        "x = MAX(g, ",
        "struct t v = { 1, 2 };",
        "thing *p = 0; p->a = x;",
        "goto nowhere;",
        "for (x = 0\n x++;\n x--;\n x++;",
    ] {
        let text =
            format!("#define MAX(a, b) a\nint g, h();\nvoid f(int x) {{\n {line}\n g = 1;\n}}");
        writeln!(shown, "{}", show(&open(&text, &Options::default())).replacen("f:", line, 1))
            .unwrap();
    }
    expect![[r#"
        x = g +;
          BROKEN(x, ::g)
          Assign(g, 1)
        syntax at `;`: expected an expression before `;`

        x = g
          BROKEN(x, ::g)
          Assign(g, 1)
        syntax at `g`: expected `;` after `g`

        h(x, 
          BROKEN(x, ::g, h())
        syntax at `;`: expected `,` or `)` before `;`

        h("abc);
          BROKEN(h(), anything, return)
          Assign(g, 1)
        syntax at `"abc);`: this `"` is not closed on its line

        int y = nope, z; y = z;
          y: int
          BROKEN(y)
          BROKEN(y)
          Assign(g, 1)
        undeclared at `nope`: `nope` is not declared

        retrun x;
          BROKEN(x)
          Assign(g, 1)
        undeclared at `retrun`: `retrun` is not declared

        whle (x) { g++; if (x) return; }
          BROKEN(x, ::g, whle(), return)
          Assign(g, 1)
        syntax at `{`: expected `;` before `{`

        if (x +) g = 2; else g = 3;
          if BROKEN(x) Assign(g, 2) else Assign(g, 3)
          Assign(g, 1)
        syntax at `)`: expected an expression before `)`

        if (x > { g = 2; }
          if BROKEN(x) { Assign(g, 2); }
          Assign(g, 1)
        syntax at `{`: expected an expression before `{`

        if (x
         g = 2;
          BROKEN(x, ::g)
          Assign(g, 1)
        syntax at `x`: expected `)` after `x`

        for (x = 0; x < ; x++) { a: g++; } goto a;
          BROKEN(x, ::g, a:)
          Goto(LabelId(0))
          Assign(g, 1)
        syntax at `;`: expected an expression before `;`

        while (x) { break x; }
          while Load(x) { BROKEN(x, break); }
          Assign(g, 1)
        syntax at `x`: expected `;` before `x`

        switch (x) { case y: x = 2; }
          switch Load(x) { BROKEN(case); Assign(x, 2); }
          Assign(g, 1)
        undeclared at `y`: `y` is not declared

        do { x++; } while (x)
          BROKEN(x)
          Assign(g, 1)
        syntax at `)`: expected `;` after `)`

        x = MAX(g, 
          BROKEN(x, ::g, anything, return)
        syntax at `MAX`: this call of the macro `MAX` has no `)`

        struct t v = { 1, 2 };
          v: struct t
          BROKEN(v)
          Assign(g, 1)
        type at `v`: this object has the type `struct t`, whose size is not known

        thing *p = 0; p->a = x;
          p: ? * =Assignment<? *>(0)
          BROKEN(x, p)
          Assign(g, 1)
        undeclared at `thing`: the type `thing` is not declared

        goto nowhere;
          BROKEN(return)
          Assign(g, 1)
        undeclared at `goto nowhere;`: this function has no label `nowhere`

        for (x = 0
         x++;
         x--;
         x++;
          BROKEN(x)
          Assign(g, 1)
        syntax at `0`: expected `;` after `0`

    "#]]
    .assert_eq(&shown);
}

#[test]
fn an_unmatched_brace_costs_one_function() {
    let rest = "struct s {\n int a;\n};\nstruct s v;\nint\nnext(void)\n{\n return v.a;\n}\n";
    let mut shown = String::new();
    for first in [
        "void f(int x) {\n if (x) {\n x = 1;\n}\n",
        "void f(int x) {\n x = 1;\n",
        "void f(int x) {\n x = 1; }\n x = 2;\n}\n",
        "void f(int x, {\n x = 1;\n}\n",
        "int half = \n",
    ] {
        writeln!(shown, "{}", show(&open(&format!("{first}{rest}"), &Options::default()))).unwrap();
    }
    expect![[r#"
        f:
          if Load(x) { Assign(x, 1); }
        next:
          return Load(.0(v))
        syntax at `{`: a `{` in this function is never closed

        f:
          Assign(x, 1)
        next:
          return Load(.0(v))
        syntax at `{`: a `{` in this function is never closed

        f:
          Assign(x, 1)
          Assign(x, 2)
        next:
          return Load(.0(v))
        syntax at `}`: this `}` ends the function, but more of it follows

        next:
          return Load(.0(v))
        BROKEN(f())
        syntax at `{`: expected the type of a parameter before `{`

        next:
          return Load(.0(v))
        BROKEN(::half)
        syntax at `=`: expected an expression after `=`

    "#]]
    .assert_eq(&shown);
}

#[test]
fn a_broken_declaration_gets_one_message() {
    check(
        "typedef struct { int a; int b c; } T;\nint g, *p = &g +;\n\
         struct open { int a;\nint f(T *t) {\n t->a = 1; return g;\n}",
        expect![[r#"
            f:
              BROKEN(t)
              return Load(g)
            BROKEN()
            BROKEN(::g, ::p)
            BROKEN()
            syntax at `c`: expected `;` before `c`
            syntax at `;`: expected an expression before `;`
            syntax at `;`: expected `}` after `;`
        "#]],
    );
}

#[test]
fn a_missing_header_costs_only_what_needs_it() {
    let text = "#include \"gone.h\"\nstruct s { thing t; };\nthing make(thing *, int);\n\
                int needs(int x) { thing t = make(0, x); SWAP(x, LIMIT); return sizeof(struct s); }\n\
                int fine(int x) { return abs(x); }";
    check(
        text,
        expect![[r#"
        needs:
          t: ?
          BROKEN(x, t, make(), return)
          BROKEN(x, SWAP(), return)
          BROKEN(return)
        fine:
          return Call(FunctionDecay(abs), Load(x))
        undeclared at `"gone.h"`: cannot find the header `gone.h`; name its folder with `-I`
    "#]],
    );
    let unit = open(text, &Options::default());
    assert_eq!(
        Vec::from_iter(unit.functions.iter().map(|f| f.body.needs_missing_header)),
        [true, false]
    );
}

#[test]
fn a_system_header_gets_one_message_at_its_include() {
    let vectors = "typedef int four __attribute__((vector_size(16)));\nint g(void) { return __builtin_nope(); }";
    let sources = with_headers(&[("/s/outer.h", "#include <inner.h>"), ("/s/inner.h", vectors)]);
    let options = Options { system_folders: vec!["/s".into()], ..Options::default() };
    let mut document = Document::new(Path::new("/p/main.c"), options, Arc::new(sources));
    let unit = document.update(b"#include <outer.h>\nint f(int x) { four v = { x }; return x; }");
    expect![[r#"
        g:
          BROKEN(__builtin_nope(), return)
        f:
          v: ?
          BROKEN(x, v)
          return Load(x)
        type at `<outer.h>`: part of this header cannot be read. /s/inner.h:1: an attribute makes this a type that is not supported, such as a vector
    "#]].assert_eq(&show(&unit));
}

#[test]
fn each_mistake_gets_one_message() {
    let mut shown = String::new();
    let context = "struct s { int a, b : 2; } s, *p; const int c; int a[2], n, g(int);";
    for statement in [
        "n = m + m;",
        "p.a;",
        "s->a;",
        "s.z;",
        "n[1];",
        "a[1.5];",
        "*n;",
        "&1;",
        "&s.b;",
        "n();",
        "g();",
        "g(s);",
        "c = 1;",
        "a = 0;",
        "1++;",
        "s + 1;",
        "p * 2;",
        "1.5 % 2;",
        "if (s);",
        "(struct s)n;",
        "n ? s : 1;",
        "int n, n;",
        "int v[-1];",
        "int v[n] = { 0 };",
        "struct t v;",
        "void v;",
        "long char v;",
        "static int v = n;",
        "int v[2] = { [2] = 1 };",
        "int v[2] = 1;",
        "extern long n;",
        "struct { int w : 33; } v;",
        "union s v;",
        "switch (n) { case 1: case 0 ... 2:; }",
        "switch (n) { case n:; }",
        "case 1:;",
        "break;",
        "else;",
        "l: l:;",
        "_Static_assert(0, \"why\");",
        "_Generic(n, long: 1);",
        "n = 08;",
        "n = 1x;",
        "n = '';",
        "n = “1;",
        "n = 1 @ 2;",
        "__builtin_nope();",
        "int h(void) { return 1; }",
        "int v __attribute__((vector_size(16)));",
        "if (n) int v;",
    ] {
        let unit = open(&format!("{context} void f(void) {{ {statement} }}"), &Options::default());
        let [problem] = &problems(&unit)[..] else { panic!("{statement}: {:#?}", problems(&unit)) };
        writeln!(shown, "{problem}").unwrap();
    }
    expect![[r#"
        undeclared at `m`: `m` is not declared
        type at `.`: `struct s *` is not a struct or a union; use `->`
        type at `->`: `->` needs a pointer, but this is `struct s`; use `.`
        type at `.`: `struct s` has no member `z`
        type at `[`: `[` needs an array or a pointer, but this is `int`
        type at `[`: an index must be an integer, but this is `double`
        type at `*`: `*` needs a pointer, but this is `int`
        type at `&`: `&` needs a variable or another place in memory
        type at `&`: a bit-field has no address
        type at `(`: only a function can be called, but this is `int`
        type at `(`: `g` takes 1 argument, not 0
        type at `s`: `int` is needed here, but this is `struct s`
        type at `=`: this is `const`, so it cannot be assigned
        type at `=`: an array cannot be assigned; copy its elements
        type at `++`: only a variable or another place in memory can be assigned
        type at `+`: `+` cannot take `struct s` and `int`
        type at `*`: `*` cannot take `struct s *` and `int`
        type at `%`: `%` cannot take `double` and `int`
        type at `s`: a condition must be a number or a pointer, but this is `struct s`
        type at `(`: `int` cannot be cast to `struct s`
        type at `?`: `?:` cannot take `struct s` and `int`
        type at `n`: `n` is already declared in this scope
        type at `-1`: an array cannot have the length -1
        type at `v`: an array of variable length cannot be initialised
        type at `v`: this variable has the type `struct t`, whose size is not known
        type at `v`: this variable has the type `void`, whose size is not known
        syntax at `char`: these words do not make a type
        type at `n`: a static or global variable must start as a constant
        type at `[2]`: this designator lies outside its array
        type at `1`: an array is initialised by a list in braces, or by a string of its kind
        type at `n`: `n` is `long` here, but was declared as `int`
        type at `w`: this bit-field must have 1 to 32 bits
        type at `union s`: this tag already names another kind of type
        type at `case 0 ... 2`: the `switch` already has this `case`
        type at `n`: a `case` must be an integer constant
        syntax at `case`: `case` is not in a `switch`
        syntax at `break`: `break` is not in a loop or a `switch`
        syntax at `else`: this `else` has no `if`
        type at `l`: this label is already in the function
        type at `_Static_assert(0, "why")`: this static assertion fails: why
        type at `_Generic`: `_Generic` has no choice for `int`
        syntax at `08`: `08` starts with 0, so it is octal and cannot have an 8 or a 9
        syntax at `1x`: `1x` is not a valid integer
        syntax at `''`: a character constant cannot be empty
        syntax at `“`: the character `“` (U+201C) has no meaning in C
        syntax at `@`: `@` has no meaning in C
        undeclared at `__builtin_nope`: the builtin `__builtin_nope` is not supported
        type at `h`: a function inside a function is not supported
        type at `v`: an attribute makes this a type that is not supported, such as a vector
        syntax at `int`: a declaration needs braces around it here
    "#]]
    .assert_eq(&shown);
}

#[test]
fn deep_nesting_meets_a_limit_and_costs_one_function() {
    let nest = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(5000), close.repeat(5000))
    };
    let typedefs: String =
        (0..40).map(|n| format!("typedef void (*t{})(t{n}, t{n});", n + 1)).collect();
    for statement in [
        nest("(", "x", ")") + ";",
        nest("{", "", "}"),
        nest("-", " x", "").replace("--", "- ~") + ";",
        nest("x + ", "x;", ""),
        nest("x = ", "x;", ""),
        nest("x ? x : ", "x;", ""),
        nest("if (x) x++; else ", ";", ""),
        nest("({", "x;", "});"),
        format!("int {};", nest("(", "y", ")")),
        format!("int {};", nest("*", "y", "")),
        format!("int y = {};", nest("{", "1", "}")),
        format!("int y{};", nest("(int (*)", "(int)", ")")),
        nest("struct {", "int a;", "} a;"),
        nest("typeof(", "x", ")") + " y;",
        format!("typedef int t0; {typedefs}"),
        "char y[1 << 30] = { [0 ... (1 << 30) - 1] = 1 };".to_owned(),
    ] {
        let unit = open(
            &format!("void f(int x) {{ {statement} }}\nint g(void) {{ return 1; }}"),
            &Options::default(),
        );
        let codes: Vec<ProblemCode> = unit.problems.iter().map(|problem| problem.code).collect();
        assert!(
            !codes.is_empty() && codes.iter().all(|&code| code == ProblemCode::Limit),
            "{}: {codes:?}",
            &statement[..30]
        );
        assert_eq!(unit.function("g").unwrap().body.tree.exprs[0].kind, ExprKind::Int(1));
    }
}
