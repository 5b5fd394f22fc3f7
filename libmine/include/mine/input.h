/* Files and pipes as streams of bytes, decompressed by their content. */
#ifndef MINE_INPUT_H
#define MINE_INPUT_H

#include <mine/base.h>

MINE_BEGIN_DECLS

/* The longest line that anything here reads. */
#define MINE_LINE_LIMIT ((size_t)1 << 20)

/* One file: plain, or packed as mine-inputs(5) lists. Read it as bytes or as lines, not both. */
typedef struct mine_input mine_input;

/* NULL or "-" is standard input. */
MINE_API mine_input *mine_input_open(const char *path, mine_error *error);
/* Borrows `bytes`, which may be compressed too. `name` is for messages. */
MINE_API mine_input *mine_input_open_memory(const char *name, mine_text bytes, mine_error *error);
MINE_API void mine_input_close(mine_input *input);
MINE_API const char *mine_input_name(const mine_input *input);

/* Shows the first bytes, at least 4096 if there are so many, and consumes nothing. Call it before
 * reading. */
MINE_API bool mine_input_peek(mine_input *input, mine_text *start, mine_error *error);
/* Fills the buffer; `*length` is below `capacity` only at the end. */
MINE_API bool mine_input_read(mine_input *input, char *buffer, size_t capacity, size_t *length,
                              mine_error *error);
/* Gives the next line without its end (LF or CRLF), valid until the next call. A byte-order mark
 * is dropped and UTF-16 becomes UTF-8. A line over MINE_LINE_LIMIT is an error. */
MINE_API mine_step mine_input_line(mine_input *input, mine_text *line, mine_error *error);
/* The number, from 1, of the line last given. */
MINE_API uint64_t mine_input_line_number(const mine_input *input);

/* The files that a command was given, opened one at a time. Each file in a zip or tar archive
 * counts as one. */
typedef struct mine_inputs mine_inputs;

/* Borrows `paths`. With none, the list is standard input alone. */
MINE_API mine_inputs *mine_inputs_new(const char *const *paths, size_t count, mine_error *error);
/* A list of one input that is already open. It takes `input`, even on failure. */
MINE_API mine_inputs *mine_inputs_of(mine_input *input, mine_error *error);
MINE_API void mine_inputs_free(mine_inputs *inputs);
/* The first input, for peeking at what it holds; mine_inputs_next still gives it first. */
MINE_API mine_input *mine_inputs_first(mine_inputs *inputs, mine_error *error);
/* Closes the previous input and lends the next. */
MINE_API mine_step mine_inputs_next(mine_inputs *inputs, mine_input **input, mine_error *error);

MINE_END_DECLS

#endif
