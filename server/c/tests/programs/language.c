/* The corners of C17 and GNU C. It has no macro, so that a compiler can judge each expression. */
typedef int T, Row[3], (*Handler)(int);
typedef unsigned Byte __attribute__((mode(QI)));
enum colour { RED, GREEN = 5, BLUE, } colour;
enum __attribute__((packed)) small { LOW = -1, HIGH = 100 } small;
enum wide { HUGE = 0x100000000 };
struct node { struct node *next; const char *name; union { int i; struct { short lo, hi; }; }; char tail[]; };
struct point { int x, y; } origin = { .y = 1 }, *corner = &(struct point){ 3, 4 };
union number { int i; double d; };
extern int table[];
int table[] = { [4] = 1, 2, [1 ... 2] = 7 };
static const char text[] = "a\0b" "\x41\101\u00e9";
int (*pick(int which))(int);
int later();
implicit_int;
_Static_assert(sizeof table == 6 * sizeof(int) && sizeof text == 8, "lengths");

old_style(a, b, c, d) char *b; float c; register short d; { return a + *b + c + d; }

int names_and_types(void) {
    T T = 1;
    (T) + (T) * T;
    { typedef long T; (T) + 1; sizeof(T); sizeof (T){ 1 }; }
    { enum { T = 3 }; T * 2; }
    { struct point { char c; } p; p; sizeof(struct point) + 0; }
    Row rows[2]; const Row fixed = { 1 }; Byte byte;
    rows; rows[1]; *rows + 1; &rows; &rows[0][1]; 1[fixed]; byte; byte + byte;
    colour; colour + 1; BLUE; small; +small; HUGE; implicit_int; undeclared(1.0f, byte);
    __typeof__(rows[0]) copy; __auto_type pointer = rows; copy; pointer;
    return sizeof __func__;
}

void pointers(struct node *n, const void *v, volatile int *p, int a[static 2], int f(int), int m[][3]) {
    n->next->name[1]; n->hi; (*n).i; n->tail; &n->lo; a; f; m; m[1]; **f; (*pick)(1)(2); later(1, 2);
    p - a; p + 1; 1 + a; p == 0; !p; p && n; v + 1;
    1 ? v : p; 1 ? p : (void *)0; 1 ? 0 : n; 1 ? a : p; 1 ? origin : *corner; p ?: a;
    1 ? (void)0 : (void)1; (1, text); *p = 1.5; p++; --*p; p -= 2;
    (unsigned long)&((struct node *)0)->hi; __builtin_offsetof(struct node, tail[3]);
    ((union number)1.0).d;
}

void numbers(float f, double d, long double l, _Complex float z, unsigned u, long long w) {
    f + 1; f * d; l - f; z * d; __real__ z; -f; 2.0i; u + w; u << w; f += w; f < w; f++;
    'ab'; '\e'; L"wide" "r"; u8"x"; u"\U0001F600"; 0b101; 1e3f; 0x1.8p1; (int)0x1.8p1; (char)300;
    (_Bool)0.5; -7 / 2; -7 % 2; -1 < 0u; -1L < 0u; 1 ? 2 : 1 / 0; 0 && 1 / 0; (int)(16777217.0f - 16777216);
    _Generic(f, float: 'f', default: 0.0); _Generic(text, const char *: 1, char *: 2L);
    _Generic(colour, enum small: 1, enum colour: 2L); _Alignof(struct node); __alignof__(origin.y);
    _Alignas(32) char wide; __alignof__(wide); __alignof__(d); __alignof__(double[2]); _Alignof(double);
    _Alignof(_Atomic long long); (long long)4611686018427387905.0L;
    __builtin_types_compatible_p(int[], int[3]); __builtin_types_compatible_p(enum colour, enum wide);
    __builtin_types_compatible_p(int (*)(), int (*)(char)); __builtin_choose_expr(0, f, u);
    __builtin_constant_p(1 + 1); __builtin_expect(u, 0); __builtin_strlen(text); __builtin_bswap16(u);
    __sync_fetch_and_add(&w, 1); __atomic_load_n(&u, 0); __builtin_add_overflow(u, w, &u);
}

int lengths(int n, int m, double grid[n][m], ...) {
    int line[n], (*rest)[m + 1] = 0;
    typedef char Name[n][2];
    __builtin_va_list list;
    __builtin_va_start(list, grid);
    grid[1][2]; line[0]; (*rest)[0]; sizeof(Name); __builtin_va_arg(list, char *);
    __builtin_va_end(list);
    return ({ __label__ out; int k = n; if (k) goto out; k++; out: k; }) + 1;
}

static void release(int *p) { __asm__ volatile("" : "=r"(*p) : "r"(p) : "memory"); }

int control(int n) {
    static void *targets[] = { &&first, &&second };
    int held __attribute__((cleanup(release))) = 0;
    switch (n) {
    case 1 ... 3: n++; __attribute__((fallthrough));
    case BLUE: do { default: n--; } while (n > 0);
    }
    for (int i = 0, j = 1; i < j; i++) if (i) continue; else break;
    goto *targets[n];
first: second: <% return targets<:0:> != 0; %>
}
