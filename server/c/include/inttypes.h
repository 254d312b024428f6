/* Formats for the integers of a fixed width. */
#pragma once
#include <stdint.h>
#if __SIZEOF_LONG__ == 8
#define __LENGTH_64 "l"
#else
#define __LENGTH_64 "ll"
#endif
#if __SIZEOF_INT__ == 2
#define __LENGTH_32 "l"
#else
#define __LENGTH_32
#endif
#if __SIZEOF_POINTER__ == 8
#define __LENGTH_PTR __LENGTH_64
#else
#define __LENGTH_PTR
#endif
#define PRId8 "d"
#define PRId16 "d"
#define PRId32 __LENGTH_32 "d"
#define PRId64 __LENGTH_64 "d"
#define PRIdPTR __LENGTH_PTR "d"
#define PRIdMAX PRId64
#define PRIi8 "i"
#define PRIi16 "i"
#define PRIi32 __LENGTH_32 "i"
#define PRIi64 __LENGTH_64 "i"
#define PRIiPTR __LENGTH_PTR "i"
#define PRIiMAX PRIi64
#define PRIu8 "u"
#define PRIu16 "u"
#define PRIu32 __LENGTH_32 "u"
#define PRIu64 __LENGTH_64 "u"
#define PRIuPTR __LENGTH_PTR "u"
#define PRIuMAX PRIu64
#define PRIo8 "o"
#define PRIo16 "o"
#define PRIo32 __LENGTH_32 "o"
#define PRIo64 __LENGTH_64 "o"
#define PRIoPTR __LENGTH_PTR "o"
#define PRIoMAX PRIo64
#define PRIx8 "x"
#define PRIx16 "x"
#define PRIx32 __LENGTH_32 "x"
#define PRIx64 __LENGTH_64 "x"
#define PRIxPTR __LENGTH_PTR "x"
#define PRIxMAX PRIx64
#define PRIX8 "X"
#define PRIX16 "X"
#define PRIX32 __LENGTH_32 "X"
#define PRIX64 __LENGTH_64 "X"
#define PRIXPTR __LENGTH_PTR "X"
#define PRIXMAX PRIX64
#define SCNd8 "hhd"
#define SCNd16 "hd"
#define SCNd32 PRId32
#define SCNd64 PRId64
#define SCNdMAX PRIdMAX
#define SCNi8 "hhi"
#define SCNi16 "hi"
#define SCNi32 PRIi32
#define SCNi64 PRIi64
#define SCNiMAX PRIiMAX
#define SCNu8 "hhu"
#define SCNu16 "hu"
#define SCNu32 PRIu32
#define SCNu64 PRIu64
#define SCNuMAX PRIuMAX
#define SCNx8 "hhx"
#define SCNx16 "hx"
#define SCNx32 PRIx32
#define SCNx64 PRIx64
#define SCNxMAX PRIxMAX
intmax_t imaxabs(intmax_t), strtoimax(const char *, char **, int);
uintmax_t strtoumax(const char *, char **, int);
