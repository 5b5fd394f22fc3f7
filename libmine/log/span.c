/* Strays are the few requests at either end that a long silence parts from the rest. The silence
 * is measured against the core: what remains when all that might be strays are set aside. */
#include "log/span.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/cluster.h"
#include "base/text.h"
#include "log/log_details.h"

#define DAY (86400 * MINE_SECOND)
/* One request in this many may be a stray... */
#define RARE 100
/* ...or in a short log up to this many, which then need a far longer silence. */
#define HANDFUL 10

static uint64_t most_strays(uint64_t count)
{
    return MAX(count / RARE, MIN(HANDFUL, count / 3));
}

static bool parts_strays(double silence, double core, uint64_t strays, uint64_t count)
{
    return strays <= count / RARE ? silence > MAX(DAY, core / 10)
                                  : silence > MAX(30 * DAY, core * 10);
}

static double time_between(time_source *time_at, const void *requests, uint64_t from, uint64_t to)
{
    return (double)time_at(requests, to) - (double)time_at(requests, from);
}

/* It reads only the most_strays() + 1 times at each end. */
mine_span span_find(time_source *time_at, const void *requests, uint64_t count)
{
    if (count == 0)
        return (mine_span){0};
    uint64_t start = most_strays(count);
    uint64_t end = count - start;
    const double core = time_between(time_at, requests, start, end - 1);
    while (start > 0 &&
           !parts_strays(time_between(time_at, requests, start - 1, start), core, start, count))
        start--;
    while (end < count &&
           !parts_strays(time_between(time_at, requests, end - 1, end), core, count - end, count))
        end++;
    return (mine_span){time_at(requests, start), time_at(requests, end - 1), start, end};
}

static mine_time time_in_array(const void *times, uint64_t place)
{
    return ((const mine_time *)times)[place];
}

mine_span mine_log_span(const mine_log *log)
{
    return span_find(time_in_array, log->time, log->count);
}

/* The two ends of a cluster's log, in order, without the `missing` times that follow `head`. */
typedef struct {
    const mine_time *times;
    uint64_t head, missing;
} log_ends;

static mine_time time_in_ends(const void *requests, uint64_t place)
{
    const log_ends *ends = requests;
    return ends->times[place < ends->head ? place : place - ends->missing];
}

static int compare_times(const void *left, const void *right)
{
    const mine_time a = *(const mine_time *)left;
    const mine_time b = *(const mine_time *)right;
    return (a > b) - (a < b);
}

static mine_text bytes_of(const mine_log *log, uint64_t start, uint64_t count)
{
    return count ? (mine_text){(const char *)(log->time + start), count * sizeof *log->time}
                 : TEXT("");
}

bool span_share(const mine_log *log, const mine_cluster *cluster, mine_span *span,
                mine_error *error)
{
    double total = log->count;
    if (!mine_cluster_sum(cluster, &total, 1, error))
        return false;
    const uint64_t count = (uint64_t)total;
    const uint64_t reach = most_strays(count) + 1;
    const uint64_t head = MIN(reach, log->count);
    const uint64_t tail = MIN(reach, log->count - head);
    byte_array heard = {0};
    bool ok = ARRAY_RESERVE(&heard, 1, error);
    for (uint32_t root = 0; ok && root < cluster->size; root++)
        ok = cluster_tell(cluster, root, bytes_of(log, 0, head), &heard, error) &&
             cluster_tell(cluster, root, bytes_of(log, log->count - tail, tail), &heard, error);
    if (ok) {
        const size_t known = heard.count / sizeof(mine_time);
        qsort(heard.items, known, sizeof(mine_time), compare_times);
        const log_ends ends = {(const mine_time *)heard.items, reach, count - known};
        *span = span_find(time_in_ends, &ends, count);
    }
    free(heard.items);
    return ok;
}

void outer_places_add(outer_places *places, const outer_lines *part, const char *file,
                      uint64_t lines_before)
{
    const outer_lines old = places->lines;
    for (size_t end = 0; end < 2 && part->line[end]; end++)
        outer_lines_add(&places->lines, part->time[end], lines_before + part->line[end]);
    for (size_t end = 0; end < 2 && part->line[end]; end++)
        if (!old.line[end] || places->lines.time[end] != old.time[end])
            snprintf(places->file[end], sizeof places->file[end], "%s", file);
}

void span_warn(mine_span span, uint64_t count, const outer_places *places,
               const mine_runtime *runtime)
{
    const uint64_t strays[] = {[EARLIEST_LINE] = span.start, [LATEST_LINE] = count - span.end};
    for (size_t end = 0; end < 2; end++)
        if (strays[end])
            mine_note(runtime, MINE_WARNING,
                      "%s:%" PRIu64 ": the time %s is far %s the rest of the log (%s to %s); %s "
                      "such request%s counted, but not in spans and intervals",
                      places->file[end], places->lines.line[end],
                      mine_format_time(places->lines.time[end]).text,
                      end == EARLIEST_LINE ? "before" : "after", mine_format_time(span.first).text,
                      mine_format_time(span.last).text, mine_format_count(strays[end]).text,
                      strays[end] == 1 ? " is" : "s are");
}

bool mine_log_tell_strays(const mine_log *log, const mine_cluster *cluster,
                          const mine_runtime *runtime, mine_error *error)
{
    for (uint32_t root = 1; root < mine_cluster_size(cluster); root++) {
        struct {
            mine_span span;
            uint64_t count;
            outer_places places;
        } shard = {mine_log_span(log), log->count, log->details->outer};
        if (!mine_cluster_broadcast(cluster, root, &shard, sizeof shard, error))
            return false;
        if (cluster->rank == 0)
            span_warn(shard.span, shard.count, &shard.places, runtime);
    }
    return true;
}
