/* Waiting for a child process. */
#pragma once
#include <sys/types.h>
#define WNOHANG 1
#define WTERMSIG(status) ((status) % 128)
#define WEXITSTATUS(status) ((status) / 256 % 256)
#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) (WTERMSIG(status) % 127 != 0)
pid_t wait(int *), waitpid(pid_t, int *, int);
