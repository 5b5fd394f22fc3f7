/* A stable sort by time, in 8 spare bytes a request. Logs are nearly sorted already, so the merges
 * touch only the stretches where two runs overlap. */
#include <string.h>

#include "log/log_details.h"

typedef struct {
    const mine_time *time;
    uint32_t *order; /* The request that belongs at each place. */
    uint32_t *spare;
} sorter;

static void merge_sort(const sorter *sort, size_t start, size_t end)
{
    if (end - start < 2)
        return;
    const size_t middle = start + (end - start) / 2;
    merge_sort(sort, start, middle);
    merge_sort(sort, middle, end);

    uint32_t *order = sort->order;
    size_t place = middle;
    while (place > start && sort->time[order[place - 1]] > sort->time[order[middle]])
        place--;
    const size_t moved = middle - place;
    memcpy(sort->spare, order + place, moved * sizeof *order);
    for (size_t left = 0, right = middle; left < moved;) {
        if (right < end && sort->time[order[right]] < sort->time[sort->spare[left]])
            order[place++] = order[right++];
        else
            order[place++] = sort->spare[left++];
    }
}

/* Moves items of `size` bytes, `lane` bytes at a time so that `spare` can hold them. */
static inline void permute(const sorter *sort, size_t count, void *column, size_t size)
{
    const size_t lane = MIN(size, sizeof *sort->spare);
    for (size_t offset = 0; column && offset < size; offset += lane) {
        char *items = (char *)column + offset;
        for (size_t i = 0; i < count; i++)
            memcpy(&sort->spare[i], items + sort->order[i] * size, lane);
        for (size_t i = 0; i < count; i++)
            memcpy(items + i * size, &sort->spare[i], lane);
    }
}

#define PERMUTE(column) permute(&sort, log->count, (column), sizeof *(column))

bool log_sort(mine_log *log, mine_error *error)
{
    uint32_t sorted = 1;
    while (sorted < log->count && log->time[sorted - 1] <= log->time[sorted])
        sorted++;
    if (sorted >= log->count)
        return true;

    const sorter sort = {log->time, NEW(uint32_t, log->count, error),
                         NEW(uint32_t, log->count, error)};
    const bool ok = sort.order && sort.spare;
    if (ok) {
        for (uint32_t i = 0; i < log->count; i++)
            sort.order[i] = i;
        merge_sort(&sort, 0, log->count);
        PERMUTE(log->time);
        PERMUTE(log->client);
        PERMUTE(log->object);
        PERMUTE(log->bytes);
        PERMUTE(log->flags);
        PERMUTE(log->details->referrer.id);
        PERMUTE(log->details->agent.id);
        PERMUTE(log->details->action.id);
        PERMUTE(log->details->given_session);
        PERMUTE(log->details->signs.crawler.items);
        PERMUTE(log->details->replies.status);
        PERMUTE(log->details->replies.method);
        PERMUTE(log->details->replies.verdict);
        PERMUTE(log->details->replies.content);
        PERMUTE(log->details->replies.duration);
        PERMUTE(log->details->replies.object_bytes);
    }
    free(sort.order);
    free(sort.spare);
    return ok;
}
