#include "cache/policy/lru_k/tournament.h"

#include <string.h>

#define NEVER UINT32_MAX

size_contender contender_of(const reference_history *history, uint32_t id, uint64_t size)
{
    const uint32_t kth_last = history_time(history, id, history->k);
    return (size_contender){.size = (double)size,
                            .id = id,
                            .since = kth_last ? kth_last : history_time(history, id, 1),
                            .standing = kth_last ? CONTENDER_PROVEN : CONTENDER_UNPROVEN};
}

static double burden(const size_contender *contender, uint32_t now)
{
    return (now - contender->since) * contender->size;
}

bool contender_goes_first(const size_contender *a, const size_contender *b, uint32_t now)
{
    if (a->standing != b->standing)
        return a->standing > b->standing;
    const double lead = burden(a, now) - burden(b, now);
    return lead > 0 || (lead == 0 && a->since < b->since);
}

static size_t most_nodes(uint32_t id_count)
{
    size_t leaves = 1;
    while (leaves < id_count)
        leaves *= 2;
    return 2 * leaves;
}

bool tournament_init(size_tournament *tournament, uint32_t id_count, mine_error *error)
{
    *tournament = (size_tournament){.nodes = NEW(size_contender, most_nodes(id_count), error),
                                    .leaf_count = 1,
                                    .slot = NEW(uint32_t, id_count, error),
                                    .free_slots = NEW(uint32_t, id_count, error)};
    return tournament->nodes && tournament->slot && tournament->free_slots;
}

bool tournament_grow(size_tournament *tournament, uint32_t old_count, uint32_t id_count,
                     mine_error *error)
{
    return GROW(tournament->nodes, most_nodes(old_count), most_nodes(id_count), error) &&
           GROW(tournament->slot, old_count, id_count, error) &&
           RESIZE(tournament->free_slots, id_count, error);
}

void tournament_clear(size_tournament *tournament)
{
    free(tournament->nodes);
    free(tournament->slot);
    free(tournament->free_slots);
    *tournament = (size_tournament){0};
}

/* The tree is only as deep as the cache's contents need. */
static uint32_t take_slot(size_tournament *tournament)
{
    if (tournament->free_count)
        return tournament->free_slots[--tournament->free_count];
    const size_t leaves = tournament->leaf_count;
    if (tournament->slot_count == leaves) {
        size_contender *nodes = tournament->nodes;
        memcpy(nodes + 2 * leaves, nodes + leaves, leaves * sizeof *nodes);
        memset(nodes, 0, 2 * leaves * sizeof *nodes);
        tournament->leaf_count *= 2;
    }
    return ++tournament->slot_count;
}

static void set_leaf(size_tournament *tournament, uint32_t slot, size_contender contender)
{
    size_t node = tournament->leaf_count + slot - 1;
    tournament->nodes[node] = contender;
    for (node /= 2; node > 0 && tournament->nodes[node].due; node /= 2)
        tournament->nodes[node].due = 0;
}

void tournament_set(size_tournament *tournament, size_contender contender)
{
    uint32_t *slot = &tournament->slot[contender.id];
    if (*slot == 0)
        *slot = take_slot(tournament);
    set_leaf(tournament, *slot, contender);
}

void tournament_remove(size_tournament *tournament, uint32_t id)
{
    const uint32_t slot = tournament->slot[id];
    if (slot == 0)
        return;
    set_leaf(tournament, slot, (size_contender){0});
    tournament->free_slots[tournament->free_count++] = slot;
    tournament->slot[id] = 0;
}

/* After `now`, and no later than the loser draws level. */
static uint32_t catches_up(const size_contender *winner, const size_contender *loser, uint32_t now)
{
    if (winner->standing != loser->standing || loser->size <= winner->size)
        return NEVER;
    const double wait = (burden(winner, now) - burden(loser, now)) / (loser->size - winner->size);
    const double due = now + MAX(wait, 1);
    return due < NEVER ? (uint32_t)due : NEVER;
}

/* Brings a node up to date, and returns when it is next due. */
static uint32_t play(size_tournament *tournament, size_t node, uint32_t now)
{
    size_contender *nodes = tournament->nodes;
    if (node >= tournament->leaf_count)
        return NEVER;
    if (nodes[node].due > now)
        return nodes[node].due;
    const uint32_t left_due = play(tournament, 2 * node, now);
    const uint32_t right_due = play(tournament, 2 * node + 1, now);
    const size_t winner =
        2 * node + contender_goes_first(&nodes[2 * node + 1], &nodes[2 * node], now);
    const uint32_t own_due = catches_up(&nodes[winner], &nodes[winner ^ 1], now);
    const uint32_t children_due = MIN(left_due, right_due);
    nodes[node] = nodes[winner];
    nodes[node].due = MIN(own_due, children_due);
    return nodes[node].due;
}

uint32_t tournament_victim(size_tournament *tournament, uint32_t now)
{
    play(tournament, 1, now);
    return tournament->nodes[1].id;
}
