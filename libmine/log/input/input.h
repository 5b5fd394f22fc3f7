/* What the rest of the library needs of an input, beyond <mine/input.h>. */
#ifndef LOG_INPUT_INPUT_H
#define LOG_INPUT_INPUT_H

#include <mine/input.h>

#include "log/input/copies.h"

#define UTF8_MARK "\xef\xbb\xbf"

/* Like mine_input_read, but a byte-order mark is dropped and UTF-16 becomes UTF-8. `*length` counts
 * what came before a failure, too. */
bool input_read_text(mine_input *input, char *buffer, size_t capacity, size_t *length,
                     mine_error *error);
/* How much of the file, as it is stored, has been read. `*total` is 0 for a pipe. */
void input_progress(const mine_input *input, uint64_t *done, uint64_t *total);

/* Promises that input_next_member will be called. Otherwise an archive of several files is an
 * error, so that none is skipped in silence. */
void input_expect_members(mine_input *input);
/* Makes the input stand for the next file of its archive, if it is one and has one. */
mine_step input_next_member(mine_input *input, mine_error *error);

/* Sets `*original` if the input, which must be unread, is a copy of one in the index. Otherwise it
 * enters the index as it is read. An input that is `alone` does not, unless it is an archive or a
 * pipe, which may hold several files. */
bool input_check_copy(mine_input *input, copy_index *index, bool alone, const char **original,
                      mine_error *error);
/* Makes mine_inputs_next pass over an input whose content repeats an earlier one's. The runtime,
 * which is borrowed, hears of that, and of long runs of lines that two inputs share. */
bool inputs_skip_copies(mine_inputs *inputs, const mine_runtime *runtime, mine_error *error);

/* Whether the bytes start as a compressed file does, beyond doubt. */
bool input_is_packed(mine_text start);

#endif
