/* What the formats, and the readers of their values, know of the line at hand. */
#ifndef LOG_FORMAT_PARSER_H
#define LOG_FORMAT_PARSER_H

#include "log/doubts.h"
#include "log/rules.h"
#include "log/scan.h"
#include "log/scratch.h"

#define COLUMN_LIMIT 1024

typedef enum {
    LINE_REQUEST,
    LINE_NON_REQUEST, /* Well formed, but nothing was asked for: an idle connection, a notice. */
    LINE_DIRECTIVE,   /* Also a header, a comment or a blank. */
    LINE_REJECT,
    LINE_FOREIGN, /* Rejected by a format that it does not even resemble. */
    LINE_FATAL    /* Reading cannot go on without the user's help. */
} line_kind;

static inline bool is_refused(line_kind kind)
{
    return kind == LINE_REJECT || kind == LINE_FOREIGN;
}

typedef struct log_format log_format;

/* All that a line's meaning owes to the lines before it. */
typedef struct {
    const log_format *format; /* NULL until a line has been recognised. */
    mine_date_order date_order;
    char date[12]; /* From a W3C #Date, for rows that have none. */
    char separator;
    uint8_t dialect;  /* A log_dialect. */
    bool in_utc;      /* Its times are UTC by definition. */
    bool serial_days; /* Its times are a spreadsheet's day numbers. */
    uint16_t column_count;
    uint16_t needed_count;        /* Up to the last column that is read. */
    uint8_t fields[COLUMN_LIMIT]; /* The log_field of each column. */
} log_layout;

/* Bits for what a parser had to assume or came across, which the user is told once. */
enum {
    NOTICED_NO_ZONE = 1,
    NOTICED_NO_METHOD = 2,
    NOTICED_NO_STATUS = 4,
    NOTICED_NO_CLOCK = 8,
    NOTICED_FORWARDED = 16
};

typedef struct {
    const log_rules *rules;
    log_layout layout;
    text_scratch *scratch;
    uint32_t noticed;

    /* From the end of the line to the end of its block. A record that runs on takes from it. */
    mine_text following;
    bool has_controls;      /* The fields may hold control bytes. */
    mine_text forwarded;    /* The line's X-Forwarded-For. */
    mine_text wrapper_time; /* The time that a wrapper gave the line, if any. */
    const char *cause;      /* Why the line was rejected. */
    mine_text culprit;      /* The part of it that did not fit; may be empty. */

    struct {
        char text[11];
        mine_time midnight;
    } last_day; /* Saves working out the date on each line. */
    log_doubts doubts;
} line_parser;

/* Where to list a line's keys or a header's names, emptied; NULL once a request has been read. */
static inline seen_keys *start_keys(line_parser *parser)
{
    if (parser->doubts.requests)
        return NULL;
    parser->doubts.keys = (seen_keys){0};
    return &parser->doubts.keys;
}

/* False for a zeroed text: a field that the log lacks, as opposed to one that it left empty. */
static inline bool is_logged(mine_text field)
{
    return field.length > 0 || field.data != NULL;
}

static inline line_kind reject_line(line_parser *parser, const char *cause, mine_text culprit)
{
    parser->cause = cause;
    parser->culprit = culprit;
    return LINE_REJECT;
}

static inline line_kind foreign_line(line_parser *parser, const char *cause, mine_text line)
{
    reject_line(parser, cause, line);
    return LINE_FOREIGN;
}

#endif
