/* Accounts for every line, and tells the user what was rejected or assumed. */
#ifndef LOG_TALLY_H
#define LOG_TALLY_H

#include <mine/units.h>

#include "log/block.h"

#define TALLY_FORMAT_LIMIT 16

/* Start it zeroed but for `options` and `runtime`. */
typedef struct {
    const mine_reader_options *options;
    const mine_runtime *runtime;
    mine_line_counts total;
    uint64_t file_count, rejects_shown;
    uint32_t noticed, wrappers;
    uint32_t doubts_told;
    outer_places outer;
    merged_sizes merged;
    const log_format *formats[TALLY_FORMAT_LIMIT];
    size_t format_count;

    const char *name; /* Of the file being read. */
    mine_line_counts file;
    log_doubts doubts;
    uint64_t line_ends, records;
    uint64_t long_line; /* Bytes skipped of a line that is over the limit. */
    mine_error first_reject;
    mine_error empty; /* Of the last file with no request. An error only if all are so. */
} line_tally;

/* Refuses a file whose first block shows that it is no log at all. */
bool tally_start_file(line_tally *tally, const char *name, const log_block *first,
                      mine_error *error);
/* Takes the file's blocks in order. Fails at a line that ends the reading. */
bool tally_block(line_tally *tally, const log_block *block, mine_error *error);
/* Fails if the file has lines, but no readable one. */
bool tally_end_file(line_tally *tally, mine_error *error);
/* Gives the summary. Fails if no file had a readable line. */
bool tally_end(line_tally *tally, mine_error *error);

#endif
