/* What the standard headers promise in every data model. */
#define HAS_TYPE(value, type) _Generic(value, type: 1, default: 0)
#define CHECK(condition) _Static_assert(condition, #condition)

CHECK(sizeof(int8_t) == 1 && sizeof(int16_t) == 2 && sizeof(int32_t) == 4 && sizeof(int64_t) == 8);
CHECK(sizeof(intptr_t) == sizeof(void *) && HAS_TYPE(sizeof 0, size_t));
CHECK(HAS_TYPE((char *)0 - (char *)0, ptrdiff_t) && HAS_TYPE(L'x', wchar_t) && HAS_TYPE(U'x', char32_t));
CHECK(UINT_MAX == -1u && ULONG_MAX == -1ul && ULLONG_MAX == -1ull && SIZE_MAX == (size_t)-1);
CHECK(INT_MAX == -1u / 2 && LONG_MIN == -LONG_MAX - 1 && USHRT_MAX == 65535 && CHAR_MIN == -128);
CHECK(HAS_TYPE(INT_MIN, int) && HAS_TYPE(LONG_MIN, long) && HAS_TYPE(UINT32_MAX, uint32_t));
CHECK(HAS_TYPE(INT64_C(1), int64_t) && HAS_TYPE(UINT32_C(1), uint32_t) && INT32_MIN == -2147483648);
CHECK(FLT_DIG == 6 && DBL_DIG == 15 && DBL_MAX_10_EXP == 308 && DBL_MIN_10_EXP == -307);
CHECK(1 + DBL_EPSILON > 1 && 1 + DBL_EPSILON / 2 == 1 && DBL_MAX > 1.797e308 && FLT_MAX < 3.403e38);
