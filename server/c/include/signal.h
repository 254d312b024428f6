/* Signals, as Linux numbers them. */
#pragma once
#include <sys/types.h>
#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGCHLD 17
#define SA_RESTART 0x10000000
typedef __SIG_ATOMIC_TYPE__ sig_atomic_t;
typedef void (*__handler)(int);
typedef struct { unsigned long __bits[16]; } sigset_t;
struct sigaction { __handler sa_handler; sigset_t sa_mask; int sa_flags; };
#define SIG_DFL ((__handler)0)
#define SIG_IGN ((__handler)1)
#define SIG_ERR ((__handler)-1)
__handler signal(int, __handler);
int raise(int), kill(pid_t, int), sigemptyset(sigset_t *), sigaddset(sigset_t *, int);
int sigaction(int, const struct sigaction *, struct sigaction *);
