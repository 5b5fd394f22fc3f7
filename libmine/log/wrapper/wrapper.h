/* What a wrapper is: something that a program put in front of a log's line, or around it. To add
 * one, write a file that defines its peeler, declare it here, and add it to the table in unwrap.c.
 */
#ifndef LOG_WRAPPER_WRAPPER_H
#define LOG_WRAPPER_WRAPPER_H

#include "base/map.h"
#include "log/format/format.h"
#include "log/wrapper/parts.h"

#define WRAPPER_LIMIT 17 /* The depths at which a line can be: it has at most 16 wrappers. */

/* As the summary names them. */
typedef enum {
    WRAPPER_ARRAY,
    WRAPPER_INDENTED,
    WRAPPER_GREP,
    WRAPPER_COLOUR,
    WRAPPER_KUBECTL,
    WRAPPER_COMPOSE,
    WRAPPER_CLOUDWATCH,
    WRAPPER_CSV,
    WRAPPER_GOOGLE,
    WRAPPER_JOURNAL,
    WRAPPER_MESSAGE,
    WRAPPER_DOCKER,
    WRAPPER_CRI,
    WRAPPER_TIMESTAMP,
    WRAPPER_SYSLOG,
    WRAPPER_COUNT
} wrapper_kind;

/* What a line is taken for if no format knows it. */
typedef enum {
    STRANGER_REJECTED,
    STRANGER_TOLERATED, /* A program's other output, unless it looks like a request. */
    STRANGER_IGNORED    /* A remark, unless it is a damaged request of a known format. */
} stranger_rule;

/* A line, less the wrappers that have been peeled off it. */
typedef struct {
    mine_text text;
    mine_text time;    /* Of the innermost wrapper that has one. */
    uint64_t source;   /* A hash of the names in the wrappers: file, container, stream. */
    uint32_t found;    /* A bit for each wrapper_kind. */
    uint8_t depth;     /* Colour does not count, since only some lines may have it. */
    uint8_t last;      /* The wrapper_kind last peeled, if `depth` is not 0. */
    uint8_t strangers; /* A stranger_rule. */
    bool has_controls;
} wrapped_line;

typedef struct {
    uint8_t count, message, time; /* The last two count from 1. All are 0 for none. */
} csv_columns;

/* All that the wrappers of a line owe to the lines before it, but for parts. It has no padding. */
typedef struct {
    uint8_t header_depth;           /* Where the header of the current format was found. */
    bool numbered[WRAPPER_LIMIT];   /* By depth: grep wrote line numbers. */
    bool docker_ends_lines;         /* So a record with no line end is a part. */
    bool has_heroku_router;         /* So the application's own lines only repeat its requests. */
    csv_columns csv[WRAPPER_LIMIT]; /* By depth. */
} wrapper_memory;

/* What a peeler works with. It lasts for one block. */
typedef struct {
    line_parser *parser;
    mine_text block;
    wrapper_memory memory;
    pending_lines *pending;
    bool sought_docker, sought_router;
    uint64_t
        envelope_keys[WRAPPER_LIMIT]; /* By depth, a hash of the last's, if it held a request. */
} peeling;

typedef enum {
    PEELED_NOTHING,     /* The line is unchanged. */
    PEELED_PREFIX,      /* It may yet prove to be a format's first field. */
    PEELED_ENVELOPE,    /* There is no doubt about it. */
    PEELED_PART,        /* The text goes on in a later line from the same source. */
    PEELED_RECORDS,     /* The text is a JSON array. */
    PEELED_NON_REQUEST, /* Whatever the text is. */
    PEELED_DIRECTIVE    /* The line is the wrapper's own. */
} peel_result;

/* The text is not empty. */
typedef peel_result peeler(peeling *state, wrapped_line *line);

peeler peel_array, peel_compose, peel_cri, peel_csv, peel_envelope, peel_grep, peel_indented,
    peel_kubectl, peel_stern, peel_syslog, peel_timestamp;

/* Removes a terminal's codes from the whole line, if it was written for one. */
void strip_colour(peeling *state, wrapped_line *line);
/* If the line heads a table that has a log's lines in one column, remembers which. */
bool csv_read_header(peeling *state, const wrapped_line *line);

/* These take a time and the space after it. RFC 3339, where a space may stand for the T: */
bool take_iso_stamp(mine_text *rest, mine_text *stamp);
/* "Mar  8 23:59:58", perhaps with a weekday and a year: */
bool take_month_stamp(mine_text *rest);

/* Leaves the line with what was `inside` a wrapper. */
static inline void peel_to(wrapped_line *line, wrapper_kind kind, mine_text inside)
{
    line->text = inside;
    line->found |= 1U << kind;
    line->last = (uint8_t)kind;
    line->depth++;
}

static inline void name_source(wrapped_line *line, mine_text name)
{
    line->source = line->source * 31 + text_hash(name);
}

/* The length of the letters, digits, dots, dashes, underscores and `others` that start the text. */
ALWAYS_INLINE size_t name_length(mine_text text, const char *others)
{
    size_t length = 0;
    for (; length < text.length; length++) {
        const char byte = text.data[length];
        if (!(is_digit(byte) || is_letter(byte) || byte == '.' || byte == '-' || byte == '_' ||
              (byte > ' ' && strchr(others, byte)) || (uint8_t)byte >= 0x80))
            break;
    }
    return length;
}

static inline bool text_holds_string(mine_text text, const char *part)
{
    return text.length && memmem(text.data, text.length, part, strlen(part));
}

#endif
