/* What precedes the time in a Common or Combined line: [vhost] client ident user. */
#ifndef LOG_FORMAT_FRONT_H
#define LOG_FORMAT_FRONT_H

#include "log/format/parser.h"

#define STAMP_LIMIT 64 /* The bytes of a [time]. */

/* Sets the client and the host, and gives LINE_REQUEST or LINE_REJECT. `*has_names` says whether
 * an ident and a user follow the client. */
line_kind front_read(line_parser *parser, mine_text front, mine_request *request, bool *has_names);

#endif
