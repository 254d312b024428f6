/* What a process has used. */
#pragma once
#include <sys/time.h>
#define RUSAGE_SELF 0
#define RUSAGE_CHILDREN (-1)
struct rusage { struct timeval ru_utime, ru_stime; long ru_maxrss, __counts[13]; };
int getrusage(int, struct rusage *);
