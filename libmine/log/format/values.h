/* Reading the values that many formats share. */
#ifndef LOG_FORMAT_VALUES_H
#define LOG_FORMAT_VALUES_H

#include "log/format/parser.h"

#define MILLISECOND 1e3 /* In microseconds, as durations are kept. */

/* Sets method and URL from "GET /a b.html HTTP/1.0", and returns the version, if it has one. They
 * stay empty if the text is no request: "-", or the bytes of some other protocol. */
mine_text value_read_request(mine_text text, mine_request *request);
bool value_is_method(mine_text text);
/* True if the word is in the list, which blanks separate, in any letter case. */
bool value_is_one_of(mine_text word, mine_text list);

/* Takes a word, or a value in quotes with backslash escapes, and the spaces after it. A value that
 * was cut off runs to the end of the line. */
mine_text value_take_quoted(line_parser *parser, mine_text *rest);

/* Three digits at most, or "-" for 0. */
static inline bool value_read_status(mine_text text, uint32_t *status)
{
    uint64_t value = 0;
    const bool ok = (text.length <= 3 && read_number(text, &value)) || text_is(text, "-");
    *status = (uint32_t)value;
    return ok;
}

/* Digits, or "-" for 0. */
static inline bool value_read_size(mine_text text, uint64_t *bytes)
{
    *bytes = 0;
    return (read_number(text, bytes) && *bytes <= INT64_MAX) || text_is(text, "-");
}

/* Sets the request's duration from a number of `unit` microseconds, or from one that names its
 * unit: "12ms". A list of tries, as in nginx's "0.010, 0.002 : 0.100", is summed. False if there is
 * no number. */
bool value_read_duration(mine_text text, double unit, mine_request *request);

/* From a size or a Content-Range, as in "bytes 0-99/1000". 0 if it gives none. */
uint64_t value_read_object_size(mine_text text);

/* The address of an "address:port" whose IPv6 address need not have brackets. */
mine_text value_before_port(mine_text client);
/* Drops the port of "192.0.2.1:80" and "[2001:db8::1]:80". A bare IPv6 address stays whole. */
mine_text value_without_port(mine_text client);
/* True for IPv4 and IPv6, with or without a port. */
bool value_is_address(mine_text text);
bool value_is_bare_address(mine_text text);
/* The first address in a list such as "unknown, 192.0.2.1, 10.0.0.1", or an empty text. */
mine_text value_first_address(mine_text list);
/* The same from a list; from anything else, the text without its port. */
mine_text value_read_client(mine_text text);

#endif
