#include <stddef.h>
#include "shared.h"
#define N 4
#define MAX(a, b) ((a) > (b) ? (a) : (b))

struct later;
int total;

// tip: requires n > 0
static int first(int n, int a[n]) {
    int best = 0;
    for (int i = 0; i < N; i++) {
        // tip: assume i < n
        best = MAX(best, a[i]);
    }
#ifdef SHARED
    best += SHARED;
#endif
    return best;
}

#undef N
#define N 8
struct later {
    char name[N];
};
typedef struct later Later;

int one_line(void) { return __LINE__; }
  int indented(void) { return total; }

int
old(p, k)
Later *p;
{
    switch (k) {
    case 1:
        goto out;
    }
out:
    return sizeof *p + k;
}

int table[] = { 1, 2, N };
#include "late.h"

int main(void)
{
    Later it = { "it" };
    return first(3, table) + old(&it, __LINE__) + missing; // tip: allow(unproved)
}
