/* Rows of the request stream. */
#ifndef LOG_ROW_H
#define LOG_ROW_H

#include <mine/reader.h>

#include "base/array.h"

/* What mine_write_request and mine_write_cache_columns write, and a line end, at a fraction of the
 * cost. */
bool row_append(byte_array *rows, const mine_request *request, mine_error *error);

#endif
