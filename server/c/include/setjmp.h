/* Jumps out of a call. */
#pragma once
typedef struct { long __state[25]; } jmp_buf[1];
int setjmp(jmp_buf) __attribute__((__returns_twice__));
_Noreturn void longjmp(jmp_buf, int);
