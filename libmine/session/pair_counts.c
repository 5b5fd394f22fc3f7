/* Each pair has one owner among the ranks, which adds up its counts. So the many rare pairs stay
 * spread out, and only those that are kept reach every rank. */
#include "session/pair_counts.h"

#include "base/cluster.h"
#include "base/map.h"

bool pair_counts_add(pair_counts *counts, uint32_t list, id_tally *tally, uint32_t item_count,
                     mine_error *error)
{
    const bool alone = mine_cluster_size(counts->cluster) == 1;
    qsort(tally->seen, tally->seen_count, sizeof *tally->seen, compare_ids);
    for (uint32_t i = 0; i < tally->seen_count; i++) {
        const pair_count pair = {list, tally->seen[i], tally->count[tally->seen[i]]};
        if (pair.item >= item_count ||
            (alone && pair.count < counts->support && ++counts->rare_count > counts->rare_room))
            continue;
        if (!ARRAY_PUSH(&counts->pairs, pair, error))
            return false;
    }
    return true;
}

static uint64_t key_of(const pair_count *pair)
{
    return pair_key(pair->list, pair->item);
}

static int compare_pairs(const void *left, const void *right)
{
    return (key_of(left) > key_of(right)) - (key_of(left) < key_of(right));
}

/* Replaces the pairs by those in `bytes`, which it takes, and sorts them. */
static void adopt(pair_counts *counts, byte_array bytes)
{
    free(counts->pairs.items);
    counts->pairs.items = (pair_count *)bytes.items;
    counts->pairs.count = counts->pairs.capacity = bytes.count / sizeof(pair_count);
    if (counts->pairs.count > 1)
        qsort(counts->pairs.items, counts->pairs.count, sizeof(pair_count), compare_pairs);
}

static mine_text bytes_of(const pair_count *pairs, size_t count)
{
    return (mine_text){(const char *)pairs, count * sizeof *pairs};
}

static bool send_to_owners(pair_counts *counts, mine_error *error)
{
    const mine_cluster *cluster = counts->cluster;
    pair_count *pairs = counts->pairs.items;
    byte_array owned = {0};
    size_t unsent = counts->pairs.count;
    bool ok = true;
    for (uint32_t distance = 0; ok && distance < cluster->size; distance++) {
        const uint32_t owner = (cluster->rank + distance) % cluster->size;
        const size_t end = unsent;
        for (size_t i = end; i-- > 0;) {
            const pair_count pair = pairs[i];
            if (mix_bits(key_of(&pair)) % cluster->size == owner) {
                pairs[i] = pairs[--unsent];
                pairs[unsent] = pair;
            }
        }
        ok = cluster_pass(cluster, distance, bytes_of(end ? pairs + unsent : NULL, end - unsent),
                          &owned, error);
    }
    adopt(counts, owned);
    return ok;
}

static void add_up(pair_counts *counts)
{
    const pair_count *pairs = counts->pairs.items;
    size_t kept = 0;
    for (size_t i = 0; i < counts->pairs.count;) {
        pair_count total = pairs[i++];
        while (i < counts->pairs.count && key_of(&pairs[i]) == key_of(&total))
            total.count += pairs[i++].count;
        counts->rare_count += total.count < counts->support;
        counts->pairs.items[kept++] = total;
    }
    counts->pairs.count = kept;
}

static bool settle_rare(pair_counts *counts, mine_error *error)
{
    double rare = (double)counts->rare_count;
    counts->rare_count = 0;
    if (!mine_cluster_sum(counts->cluster, &rare, 1, error))
        return false;
    if (rare <= (double)counts->rare_room) {
        counts->rare_room -= (size_t)rare;
        return true;
    }
    size_t kept = 0;
    for (size_t i = 0; i < counts->pairs.count; i++)
        if (counts->pairs.items[i].count >= counts->support)
            counts->pairs.items[kept++] = counts->pairs.items[i];
    counts->pairs.count = kept;
    counts->rare_room = 0;
    return true;
}

bool pair_counts_merge(pair_counts *counts, mine_error *error)
{
    if (mine_cluster_size(counts->cluster) == 1)
        return settle_rare(counts, error);
    if (!send_to_owners(counts, error))
        return false;
    add_up(counts);
    byte_array all = {0};
    bool ok = settle_rare(counts, error);
    for (uint32_t root = 0; ok && root < counts->cluster->size; root++)
        ok = cluster_tell(counts->cluster, root, bytes_of(counts->pairs.items, counts->pairs.count),
                          &all, error);
    adopt(counts, all);
    return ok;
}

bool pair_counts_list(const pair_counts *counts, uint32_t list, size_t *next, list_builder *lists,
                      mine_error *error)
{
    for (; *next < counts->pairs.count && counts->pairs.items[*next].list == list; ++*next) {
        const pair_count *pair = &counts->pairs.items[*next];
        if (!list_add(lists, pair->item, (float)pair->count, error))
            return false;
    }
    return list_close(lists, LIST_BY_WEIGHT, error);
}
