/* What a log format is. To add one, write a file that defines a log_format, declare it here, and
 * add it to the table in format.c. */
#ifndef LOG_FORMAT_FORMAT_H
#define LOG_FORMAT_FORMAT_H

#include "log/format/parser.h"

struct log_format {
    const char *name;
    /* Fills a zeroed request. Its texts may be "-" and hold control bytes. */
    line_kind (*parse)(line_parser *parser, mine_text line, mine_request *request);
    /* For a format that needs a header: if the line is one, sets the parser's layout by it and
     * gives LINE_DIRECTIVE. A header that will not do is a LINE_REJECT. */
    line_kind (*read_header)(line_parser *parser, mine_text line);
};

extern const log_format stream_format, bare_stream_format, w3c_format, table_format, json_format,
    squid_format, balancer_format, iis_format, common_format, epa_format, template_format,
    numbered_format, haproxy_format, envoy_format, heroku_format, pairs_format, s3_format,
    realtime_format, bunny_format, proxy_manager_format;

/* Reads a line that is not blank, in the layout's format or else in any that fits. It gives
 * LINE_FOREIGN, with a cause, if no format resembles the line. */
line_kind format_parse_line(line_parser *parser, mine_text line, mine_request *request);
/* The same in the layout's format alone. A line that starts with "#" is foreign to all. */
line_kind format_parse_current(line_parser *parser, mine_text line, mine_request *request);
bool layout_equal(const log_layout *a, const log_layout *b);

#endif
