/* Undoes the encoding that some CDNs add to what a client sent. */
#ifndef LOG_FORMAT_DIALECTS_H
#define LOG_FORMAT_DIALECTS_H

#include "log/format/parser.h"

void dialect_decode(line_parser *parser, log_dialect dialect, mine_request *request);

#endif
