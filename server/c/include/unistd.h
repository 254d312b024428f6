/* The system calls of POSIX. */
#pragma once
#include <sys/types.h>
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
typedef __INTPTR_TYPE__ intptr_t;
ssize_t read(int, void *, size_t), write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), pipe(int[2]), isatty(int), usleep(useconds_t), pause(void);
int access(const char *, int), unlink(const char *), rmdir(const char *), chdir(const char *);
int execl(const char *, const char *, ...), execlp(const char *, const char *, ...);
int execv(const char *, char *const[]), execvp(const char *, char *const[]);
char *getcwd(char *, size_t);
void *sbrk(intptr_t);
unsigned sleep(unsigned), alarm(unsigned);
pid_t fork(void), getpid(void), getppid(void);
_Noreturn void _exit(int);
int getopt(int, char *const[], const char *);
extern char *optarg;
extern int optind, opterr, optopt;
