/* Text for the preprocessor alone. */
#define str(...) #__VA_ARGS__
#define show(...) str(__VA_ARGS__)
#define join(a, b) a##b
#define nothing
#define same(x) x

/* A macro is not expanded inside itself, even when it is read again. */
#define grow (grow + 1)
#define ping pong
#define pong ping
#define again(x) x again
grow ping pong same(same(grow)) again(1)(2) same(same)(3)

/* A call may take its arguments from beyond an expansion. */
#define alias same
#define half same(1 +
alias(4) alias
(5) half 2) same nothing (6)

/* Pasting, with empty operands. */
#define three(a, b, c) a##b##c
join(1, 2) join(, x) join(x, ) join(, ) three(a, , c) three(, , c) join(<, <=) join(1e, +)
join(no, thing) join(nothing, 1) join(L, "wide") join(a b, c d) join(%:, %:)

/* Strings keep single spaces, and escape their literals. */
str(  a  +   b ) str("a\n" '"') str() str(a, b , c) show(a nothing+b) show(same( a )b)
str(a/* gone */b) str(<: :>) str(one
two)

/* Variable arguments. */
#define log(format, ...) print(format, ##__VA_ARGS__)
#define named(first, rest...) call(first, ##rest) #rest
#define only(...) f(0, ##__VA_ARGS__)
#define option(x, ...) x __VA_OPT__(, x##x __VA_ARGS__) #__VA_OPT__(a  b)
log("a") log("a", ) log("a", 1, grow) named(1) named(1, 2, 3) only() only(1)
option(1) option(1, nothing) option(1, 2, 3)

/* Splices and digraphs. */
#def\
ine long_one 1 + \
  2
long\
_one // a comment \
that goes on
%:define digraph <% %>
digraph

/* Conditionals, also inside arguments. */
#if 0
# if garbage ( don't
# else
# endif
#elif defined same && !defined(other) && (2 || 1 / 0) && -1 > 0u
taken
#else
#error not taken
#endif
same(
#ifdef nothing
inside
#endif
)
#if __has_include(<stddef.h>) && !__has_include("no such file") && __has_attribute(packed)
found
#endif

#pragma push_macro("nothing")
#undef nothing
nothing
#pragma pop_macro("nothing")
nothing _Pragma("pack(1)") __COUNTER__ __COUNTER__ __INCLUDE_LEVEL__ __LINE__ show(__LINE__)
#line 500 "other.c"
__LINE__ __FILE__
