/* Folders. */
#pragma once
#include <sys/types.h>
typedef struct __folder DIR;
struct dirent { ino_t d_ino; off_t d_off; unsigned short d_reclen; unsigned char d_type; char d_name[256]; };
enum { DT_UNKNOWN = 0, DT_DIR = 4, DT_REG = 8, DT_LNK = 10 };
DIR *opendir(const char *);
struct dirent *readdir(DIR *);
int closedir(DIR *);
