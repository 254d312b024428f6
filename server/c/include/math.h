/* Mathematics. */
#pragma once
typedef float float_t;
typedef double double_t;
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476

/* Each function comes in three precisions. `T` is the type, and `s` ends the name. */
#define __FUNCTIONS(T, s) \
    T acos##s(T), asin##s(T), atan##s(T), atan2##s(T, T), cos##s(T), sin##s(T), tan##s(T); \
    T acosh##s(T), asinh##s(T), atanh##s(T), cosh##s(T), sinh##s(T), tanh##s(T); \
    T exp##s(T), exp2##s(T), expm1##s(T), log##s(T), log2##s(T), log10##s(T), log1p##s(T); \
    T pow##s(T, T), sqrt##s(T), cbrt##s(T), hypot##s(T, T), erf##s(T), erfc##s(T); \
    T tgamma##s(T), lgamma##s(T), fabs##s(T), ceil##s(T), floor##s(T), round##s(T); \
    T trunc##s(T), rint##s(T), nearbyint##s(T), fmod##s(T, T), remainder##s(T, T); \
    T fmin##s(T, T), fmax##s(T, T), fdim##s(T, T), fma##s(T, T, T), copysign##s(T, T); \
    T frexp##s(T, int *), ldexp##s(T, int), scalbn##s(T, int), modf##s(T, T *); \
    T nextafter##s(T, T), nan##s(const char *); \
    long lround##s(T), lrint##s(T); \
    long long llround##s(T), llrint##s(T);
__FUNCTIONS(double, )
__FUNCTIONS(float, f)
__FUNCTIONS(long double, l)
