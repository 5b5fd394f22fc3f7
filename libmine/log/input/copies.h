/* Finds the inputs that repeat earlier ones, as a whole or for a run of lines.
 *
 * Each input passes through a stream that hashes its lines. Only one that starts as an earlier one
 * did may be a copy, so only that one has to be read before it is used. */
#ifndef LOG_INPUT_COPIES_H
#define LOG_INPUT_COPIES_H

#include "log/input/stream.h"

/* What the inputs so far held, in bounded memory but for a record of each. */
typedef struct copy_index copy_index;

copy_index *copies_new(mine_error *error);
void copies_free(copy_index *index);

/* Whether an earlier input had the same first bytes, as stream_peek shows them. */
bool copies_know_start(const copy_index *index, mine_text start);
/* Reads `stream` for as long as it may be a copy. `*original` is the name of the input that it
 * repeats, or NULL. What was read is also written to the file `kept`, unless that is -1. */
bool copies_find(const copy_index *index, byte_stream *stream, int kept, const char **original,
                 mine_error *error);

/* Passes on the bytes of the next input and adds them to the index, which must outlive it. */
byte_stream *copies_watch(copy_index *index, const char *name, byte_stream *below,
                          mine_error *error);
/* Warns, once, if the input last watched shares a long run of lines with an earlier one, or repeats
 * one of its own. */
void copies_report_run(copy_index *index, const mine_runtime *runtime);

#endif
