/* Peels the wrappers off a line, in whatever order they come, and has a format read what is left.
 *
 * A prefix may instead be a format's first field, as the time is for a classic load balancer. So
 * the innermost text is tried first, and then the text with one prefix more each time. */
#ifndef LOG_WRAPPER_UNWRAP_H
#define LOG_WRAPPER_UNWRAP_H

#include "log/wrapper/array.h"
#include "log/wrapper/wrapper.h"

/* What a record turned out to be. The parser has the cause of a reject. */
typedef struct {
    line_kind kind; /* Never LINE_FOREIGN. */
    mine_request request;
    mine_text text; /* The line or record, or what its parts were joined into. */
    int64_t number; /* Of the line that it starts on. */
    uint32_t found; /* A bit for each wrapper_kind. */
} line_outcome;

/* An array, or an envelope with several lines in it, that is being read. */
typedef struct {
    wrapped_line rest;
    array_walk walk;
    bool is_array;
} record_list;

/* Start it zeroed but for `state`'s parser, block, memory and pending. */
typedef struct {
    peeling state;
    int64_t number;
    uint64_t joined;      /* First parts that have no outcome, but whose line has had one since. */
    uint32_t json_depths; /* A bit for each depth whose last JSON object was a request itself. */
    size_t list_count;
    record_list lists[WRAPPER_LIMIT];
} unwrapper;

/* Reads a line that is not blank. One line may have no outcome, and then this gives false, or many:
 * call unwrap_more until it does. */
bool unwrap_line(unwrapper *self, const wrapped_line *whole, int64_t number, line_outcome *outcome);
bool unwrap_more(unwrapper *self, line_outcome *outcome);
/* At the end of the input: unwrap_more then rejects the lines that lack their last part. */
void unwrap_end(unwrapper *self);

const char *wrapper_name(wrapper_kind kind);

#endif
