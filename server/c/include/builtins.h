/* What a compiler knows without any header. It is read before every file.
 *
 * `__library_f` gives its type to `__builtin_f`, and to an `f` that is called without a declaration,
 * as in gcc. A builtin that takes any type has `...` here. */

#if defined __x86_64__ && defined __LP64__
typedef struct __va_list_tag {
    unsigned gp_offset, fp_offset;
    void *overflow_arg_area, *reg_save_area;
} __builtin_va_list[1];
#else
typedef char *__builtin_va_list;
#endif
#ifdef __SIZEOF_INT128__
typedef __int128 __int128_t;
typedef unsigned __int128 __uint128_t;
#endif

/* These two stand for `assert` and `errno`, whose macros are left unexpanded. */
void __library_assert(_Bool);
extern int __library_errno;

void __builtin_va_start(__builtin_va_list, ...), __builtin_va_end(__builtin_va_list);
void __builtin_va_copy(__builtin_va_list, __builtin_va_list);
_Noreturn void __builtin_trap(void), __builtin_unreachable(void);
long __builtin_expect(long, long), __builtin_expect_with_probability(long, long, double);
void __builtin_prefetch(const void *, ...), *__builtin_assume_aligned(const void *, __SIZE_TYPE__, ...);
void *__builtin_frame_address(unsigned), *__builtin_return_address(unsigned);
__SIZE_TYPE__ __builtin_object_size(const void *, int), __builtin_dynamic_object_size(const void *, int);
void *__builtin_thread_pointer(void);
int __builtin_va_arg_pack(void), __builtin_va_arg_pack_len(void);
void __sync_synchronize(void), __atomic_thread_fence(int), __atomic_signal_fence(int);

int __builtin_clz(unsigned), __builtin_clzl(unsigned long), __builtin_clzll(unsigned long long);
int __builtin_ctz(unsigned), __builtin_ctzl(unsigned long), __builtin_ctzll(unsigned long long);
int __builtin_popcount(unsigned), __builtin_popcountl(unsigned long), __builtin_popcountll(unsigned long long);
int __builtin_parity(unsigned), __builtin_parityl(unsigned long), __builtin_parityll(unsigned long long);
int __builtin_ffs(int), __builtin_ffsl(long), __builtin_ffsll(long long);
int __builtin_clrsb(int), __builtin_clrsbl(long), __builtin_clrsbll(long long);
__UINT16_TYPE__ __builtin_bswap16(__UINT16_TYPE__);
__UINT32_TYPE__ __builtin_bswap32(__UINT32_TYPE__);
__UINT64_TYPE__ __builtin_bswap64(__UINT64_TYPE__);
_Bool __builtin_add_overflow(...), __builtin_sub_overflow(...), __builtin_mul_overflow(...);
_Bool __builtin_sadd_overflow(int, int, int *);
_Bool __builtin_saddl_overflow(long, long, long *);
_Bool __builtin_saddll_overflow(long long, long long, long long *);
_Bool __builtin_uadd_overflow(unsigned int, unsigned int, unsigned int *);
_Bool __builtin_uaddl_overflow(unsigned long, unsigned long, unsigned long *);
_Bool __builtin_uaddll_overflow(unsigned long long, unsigned long long, unsigned long long *);
_Bool __builtin_ssub_overflow(int, int, int *);
_Bool __builtin_ssubl_overflow(long, long, long *);
_Bool __builtin_ssubll_overflow(long long, long long, long long *);
_Bool __builtin_usub_overflow(unsigned int, unsigned int, unsigned int *);
_Bool __builtin_usubl_overflow(unsigned long, unsigned long, unsigned long *);
_Bool __builtin_usubll_overflow(unsigned long long, unsigned long long, unsigned long long *);
_Bool __builtin_smul_overflow(int, int, int *);
_Bool __builtin_smull_overflow(long, long, long *);
_Bool __builtin_smulll_overflow(long long, long long, long long *);
_Bool __builtin_umul_overflow(unsigned int, unsigned int, unsigned int *);
_Bool __builtin_umull_overflow(unsigned long, unsigned long, unsigned long *);
_Bool __builtin_umulll_overflow(unsigned long long, unsigned long long, unsigned long long *);

float __builtin_inff(void), __builtin_huge_valf(void), __builtin_nanf(const char *);
double __builtin_inf(void), __builtin_huge_val(void), __builtin_nan(const char *);
long double __builtin_infl(void), __builtin_huge_vall(void), __builtin_nanl(const char *);
int __builtin_isnan(...), __builtin_isinf(...), __builtin_isinf_sign(...), __builtin_isfinite(...);
int __builtin_isnormal(...), __builtin_signbit(...), __builtin_fpclassify(...), __builtin_isunordered(...);
int __builtin_isless(...), __builtin_islessequal(...), __builtin_islessgreater(...);
int __builtin_isgreater(...), __builtin_isgreaterequal(...);
double _Complex __builtin_complex(double, double);

float __library_fabsf(float), __library_sqrtf(float), __library_powf(float, float), __library_floorf(float);
double __library_fabs(double), __library_sqrt(double), __library_pow(double, double), __library_exp(double);
double __library_sin(double), __library_cos(double), __library_tan(double), __library_atan(double);
double __library_asin(double), __library_acos(double), __library_atan2(double, double);
double __library_log(double), __library_log2(double), __library_log10(double), __library_round(double);
double __library_floor(double), __library_ceil(double), __library_fmod(double, double);
double __library_fmin(double, double), __library_fmax(double, double), __library_copysign(double, double);
long double __library_fabsl(long double);
int __library_abs(int);
long __library_labs(long);
long long __library_llabs(long long);

_Noreturn void __library_abort(void), __library_exit(int);
void *__library_malloc(__SIZE_TYPE__), *__library_calloc(__SIZE_TYPE__, __SIZE_TYPE__);
void *__library_realloc(void *, __SIZE_TYPE__), *__library_alloca(__SIZE_TYPE__), __library_free(void *);
void *__library_memcpy(void *, const void *, __SIZE_TYPE__), *__library_memset(void *, int, __SIZE_TYPE__);
void *__library_memmove(void *, const void *, __SIZE_TYPE__), *__library_memchr(const void *, int, __SIZE_TYPE__);
int __library_memcmp(const void *, const void *, __SIZE_TYPE__);
int __library_strcmp(const char *, const char *), __library_strncmp(const char *, const char *, __SIZE_TYPE__);
char *__library_strcpy(char *, const char *), *__library_strncpy(char *, const char *, __SIZE_TYPE__);
char *__library_strcat(char *, const char *), *__library_strncat(char *, const char *, __SIZE_TYPE__);
char *__library_strchr(const char *, int), *__library_strrchr(const char *, int);
char *__library_strstr(const char *, const char *), *__library_strdup(const char *);
__SIZE_TYPE__ __library_strlen(const char *);
int __library_printf(const char *, ...), __library_scanf(const char *, ...);
int __library_sprintf(char *, const char *, ...), __library_snprintf(char *, __SIZE_TYPE__, const char *, ...);
int __library_puts(const char *), __library_putchar(int);
