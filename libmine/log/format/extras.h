/* The fields that people add to a Common or Combined line, known by their looks. */
#ifndef LOG_FORMAT_EXTRAS_H
#define LOG_FORMAT_EXTRAS_H

#include "log/format/parser.h"

bool looks_like_duration(mine_text value);
bool looks_like_host(mine_text value);
bool looks_like_content_type(mine_text value);

/* The value in "x", [x], (x), name=x or name:x. */
mine_text extras_undecorated(mine_text word);
/* Fills in the verdict, duration, host, content type and whole size that the request still lacks
 * from fields such as `HIT`, `0.012`, `"www.example.org"` and `urt="0.010"`. Others are passed
 * over. */
void extras_read(line_parser *parser, mine_text fields, mine_request *request);

#endif
