/* Memory that lasts until its function returns. */
#pragma once
#include <stddef.h>
void *alloca(size_t);
