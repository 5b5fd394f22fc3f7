/* The options that choose requests and rewrite their queries. */
#ifndef LOG_FILTER_H
#define LOG_FILTER_H

#include <mine/reader.h>

#include "log/scratch.h"

/* Only "*" is special, since URLs hold "?" and "[". The whole text must match. */
bool pattern_matches(mine_text pattern, mine_text text, bool any_case);

/* Looks at time, shard, host and URL. */
bool filter_keeps(const mine_reader_options *options, const mine_request *request);
/* The URL with its query's parameters stripped and sorted as the options say. */
mine_text filter_query(const mine_reader_options *options, text_scratch *scratch, mine_text url);

#endif
