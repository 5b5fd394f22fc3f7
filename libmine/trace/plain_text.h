/* Plain traces as text: tables of time, id and size, and lists of ids. */
#ifndef TRACE_PLAIN_TEXT_H
#define TRACE_PLAIN_TEXT_H

#include "trace/plain_builder.h"

/* Whether an input that starts so is such a trace or a log. MINE_TRACE_UNKNOWN on failure. */
mine_trace_format plain_detect_text(mine_text start, const mine_reader_options *options,
                                    mine_error *error);
bool plain_read_text(plain_builder *builder, mine_input *input, mine_error *error);

#endif
