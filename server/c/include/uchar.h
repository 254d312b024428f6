/* Units of UTF-16 and UTF-32. */
#pragma once
#include <wchar.h>
typedef __CHAR16_TYPE__ char16_t;
typedef __CHAR32_TYPE__ char32_t;
