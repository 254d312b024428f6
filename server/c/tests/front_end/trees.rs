//! The shape of the typed tree, and its positions.

use std::fmt::Write;

use expect_test::{Expect, expect};
use tip_c::{ExprKind, Length, Options};

use crate::files::open;
use crate::show::show;

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&show(&open(text, &Options::default())));
}

#[test]
fn every_conversion_is_a_node() {
    check(
        "struct s { unsigned bits : 3; struct { long n; }; };
         int g(long, ...);
         short f(char c, unsigned u, float x, struct s *p) {
             int a[2];
             a[c] = c + u;
             c <<= p->n;
             p++;
             g(p->bits, x, c, \"\");
             return u ? c : x;
         }",
        expect![[r#"
            f:
              a: int[2]
              Assign(Index(ArrayDecay<int *>(a), Promotion<int>(Load(c))), Assignment<int>(+(Usual<unsigned int>(Promotion<int>(Load(c))), Load(u))))
              <<=<int>(c, Load(.0(.1(Deref(Load(p))))))
              old +=<struct s *>(p, 1)
              Call(FunctionDecay(g), Argument<long>(Load(.0(Deref(Load(p))))), Argument<double>(Load(x)), Promotion<int>(Load(c)), ArrayDecay<char *>(String([0])))
              return Assignment<short>(Conditional(Load(u), Usual<float>(Promotion<int>(Load(c))), Load(x)))
        "#]],
    );
}

#[test]
fn a_variable_length_is_a_local() {
    check(
        "void f(int n, int m[n][n + 1]) { char a[2][n]; sizeof a; (int (*)[n])m; }",
        expect![[r#"
            f:
              $1: int =Load(n)
              $2: int =+(Load(n), 1)
              $4: int =Load(n)
              a: char[2][*]
              *(*(1, 2), Usual<unsigned long>(Load($4)))
              { $6: int =Load(n); }(Cast<int (*)[*]>(Load(m)))
        "#]],
    );
}

#[test]
fn an_initialiser_is_a_list_of_parts() {
    check(
        "void f(int n) {
             struct { char s[4]; union { int i; long l; } u; } a[] = { \"x\", n, [1].u.i = 2, [1].u.l = 3 };
             int *p = (int[]){ n };
         }",
        expect![[r#"
            f:
              a: struct {...}[2] [Element(0), Member(0)]@0=String([120, 0]) [Element(0), Member(1), UnionMember(0)]@8=Load(n) [Element(1), Member(1), UnionMember(1)]@24=Assignment<long>(3)
              p: int * =ArrayDecay<int *>(($3: int[1] [Element(0)]@0=Load(n)))
        "#]],
    );
}

#[test]
fn the_library_keeps_its_names() {
    check(
        "#include <assert.h>\n#include <errno.h>\n\
         void f(char *s) { assert(s); errno = __builtin_strlen(s); s = malloc(1); other(1.0f); }",
        expect![[r#"
            f:
              Call(FunctionDecay(assert), Argument<_Bool>(Load(s)))
              Assign(errno, Assignment<int>(Call(FunctionDecay(strlen), Argument<const char *>(Load(s)))))
              Assign(s, Assignment<char *>(Call(FunctionDecay(malloc), Argument<unsigned long>(1))))
              Call(FunctionDecay(other), Argument<double>(Float(1.0)))
        "#]],
    );
}

#[test]
fn a_parameter_remembers_its_brackets() {
    let unit =
        open("void f(int n, int a[n], int b[static 4], int c[], int *d) {}", &Options::default());
    let body = &unit.functions[0].body;
    let found: Vec<_> = body.parameters.iter().map(|p| (p.length, p.is_static)).collect();
    let Some(Length::Variable(length)) = found[1].0 else { panic!("{found:?}") };
    assert!(body.tree[length].initializer.is_some());
    assert_eq!(
        found[2..],
        [(Some(Length::Fixed(4)), true), (Some(Length::Incomplete), false), (None, false)]
    );
}

#[test]
fn a_node_is_where_the_user_wrote_it() {
    let text =
        "#define N 4\n#define AT(i) a[i]\nint x;\nint f(int *a) { return AT(x % N) + (a[N]); }";
    let unit = open(text, &Options::default());
    let (function, mut shown) = (&unit.functions[0], String::new());
    let own = &text[function.location.span.range()];
    for expr in function.body.tree.exprs.iter().filter(|e| !matches!(e.kind, ExprKind::Convert(..)))
    {
        let (all, operator) = (&own[expr.source.span.range()], &own[expr.source.operator.range()]);
        writeln!(shown, "{:?}: `{operator}` of `{all}`", expr.source.origin).unwrap();
    }
    expect![[r#"
        MacroBody: `AT(x % N)` of `AT(x % N)`
        MacroArgument: `x` of `x`
        MacroBody: `N` of `N`
        MacroArgument: `%` of `x % N`
        MacroBody: `AT(x % N)` of `AT(x % N)`
        Text: `a` of `a`
        MacroBody: `N` of `N`
        Text: `[` of `a[N]`
        Text: `+` of `AT(x % N) + (a[N])`
    "#]]
    .assert_eq(&shown);
}

#[test]
fn the_declarations_of_a_global_add_up() {
    let text = "static int a[]; extern int a[3], b; int c; int c = 1; \
                void f(void) __attribute__((constructor)); _Noreturn void f();";
    let unit = open(text, &Options::default());
    let defined: Vec<_> =
        unit.variables.iter().map(|v| (v.name.as_str(), v.value.is_some())).collect();
    assert_eq!(defined, [("a", false), ("c", true)]);
    let (a, f) = (unit.global("a").unwrap(), unit.global("f").unwrap());
    assert_eq!([&a.ty, &f.ty].map(|ty| unit.types().spell(ty)), ["int[3]", "void (void)"]);
    assert!(a.traits.is_static && f.traits.runs_outside_main && f.traits.never_returns);
}
