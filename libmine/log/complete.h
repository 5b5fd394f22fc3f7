/* What every format's requests need, so that none of the formats has to do it. */
#ifndef LOG_COMPLETE_H
#define LOG_COMPLETE_H

#include "log/format/parser.h"

/* Settles the client and the host, and makes each text safe to write in a table. */
void request_complete(line_parser *parser, mine_request *request);

#endif
