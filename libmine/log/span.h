/* Telling a log's span from its stray times, and naming the lines that hold them. */
#ifndef LOG_SPAN_H
#define LOG_SPAN_H

#include <mine/log.h>

/* The time of a request, by its place in time order. */
typedef mine_time time_source(const void *requests, uint64_t place);

mine_span span_find(time_source *time_at, const void *requests, uint64_t count);
/* Of the whole that the ranks' logs make up. Only `first` and `last` apply to one rank. */
bool span_share(const mine_log *log, const mine_cluster *cluster, mine_span *span,
                mine_error *error);

enum {
    EARLIEST_LINE,
    LATEST_LINE
};

/* The lines with the earliest and the latest time. Zeroed, it has seen none. */
typedef struct {
    mine_time time[2];
    uint64_t line[2];
} outer_lines;

/* Lines count from 1. */
static inline void outer_lines_add(outer_lines *outer, mine_time time, uint64_t line)
{
    if (!outer->line[EARLIEST_LINE] || time < outer->time[EARLIEST_LINE]) {
        outer->time[EARLIEST_LINE] = time;
        outer->line[EARLIEST_LINE] = line;
    }
    if (!outer->line[LATEST_LINE] || time > outer->time[LATEST_LINE]) {
        outer->time[LATEST_LINE] = time;
        outer->line[LATEST_LINE] = line;
    }
}

/* The same over several files. */
typedef struct {
    outer_lines lines;
    char file[2][256];
} outer_places;

/* Adds a part of a file, which `lines_before` lines precede. */
void outer_places_add(outer_places *places, const outer_lines *part, const char *file,
                      uint64_t lines_before);
/* Warns if some of the `count` requests are strays. */
void span_warn(mine_span span, uint64_t count, const outer_places *places,
               const mine_runtime *runtime);

/* Of what the reader has kept so far. */
const outer_places *reader_outer_places(const mine_reader *reader);

#endif
