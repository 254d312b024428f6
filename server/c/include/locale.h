/* Locales. */
#pragma once
#define LC_CTYPE 0
#define LC_NUMERIC 1
#define LC_TIME 2
#define LC_COLLATE 3
#define LC_MONETARY 4
#define LC_ALL 6
#include <stddef.h>
struct lconv { char *decimal_point, *thousands_sep, *grouping, *currency_symbol; };
char *setlocale(int, const char *);
struct lconv *localeconv(void);
