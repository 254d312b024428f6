//! Problems with names.

use expect_test::expect;

use crate::render::{fixed, problems};

#[test]
fn each_misuse_of_a_name_is_reported() {
    expect![[r#"
        1 ‹a› `a` is already declared in this function
        1 ‹g› `g` is already the name of a function
        1 ‹b› `b` is already declared in this function
        1 ‹missing› there is no function `missing`
        1 ‹c› `c` is not declared
        2 ‹f› `f` is a function, not a variable
        2 ‹x + 1› only a variable, `*p`, a field or an element can be assigned
        2 ‹x < 1› only a variable, `*p`, a field or an element can be assigned
        2 ‹f› `f` is a function, not a variable
        2 ‹3› `&` needs a variable, a field or an element
        2 ‹f› `f` takes 2 arguments, but is given 1
        3 ‹f› there is already a function `f`
        3 ‹g› `g` takes 1 argument, but is given 0
    "#]]
    .assert_eq(&problems(
        "f(a, a) { var b, g, b; return missing(c); }
         g(x) { f = 1; x + 1 = 2; x < 1--; x = &f; x = &3; return f(x); }
         f() { return g(); }",
    ));
}

#[test]
fn the_fix_declares_a_variable() {
    assert_eq!(fixed("f() { var a; return b; }"), "f() { var a, b; return b; }");
    assert_eq!(fixed("f(a) {\r\n\treturn b;\r\n}"), "f(a) {\r\n\tvar b;\r\n\treturn b;\r\n}");
    assert_eq!(fixed("f() { return b; }"), "f() { var b; return b; }");
}
