#include "cache/policy/lru_k/regions.h"

#include "base/lists.h"

/* By object: the region of each path that it is on. */
static bool list_path_regions(mine_lists *lists, const mine_cache_setup *setup, mine_error *error)
{
    const mine_lists *paths = &setup->mined.paths;
    const uint32_t steps = paths->count ? paths->start[paths->count] : 0;
    uint32_t *page = NEW(uint32_t, steps, error);
    uint32_t *region = NEW(uint32_t, steps, error);
    bool ok = page && region;
    for (uint32_t path = 0; ok && path < paths->count; path++)
        for (uint32_t step = paths->start[path]; step < paths->start[path + 1]; step++) {
            page[step] = setup->predictions->log_object[paths->item[step]];
            region[step] = setup->mined.path_region[path];
        }
    ok = ok && lists_group(lists, page, steps, setup->object_count, error);
    for (uint32_t i = 0; ok && i < steps; i++)
        lists->item[i] = region[lists->item[i]];
    free(page);
    free(region);
    return ok;
}

static bool list_regions(mine_lists *regions, const mine_cache_setup *setup, mine_error *error)
{
    const uint32_t last_region = setup->mined.region_count;
    mine_lists repeated = {0};
    list_builder builder = {.unweighted = true};
    id_tally tally;
    bool ok =
        tally_init(&tally, last_region + 1, error) && list_path_regions(&repeated, setup, error);
    for (uint32_t object = 0; ok && object < setup->object_count; object++) {
        for (uint32_t i = repeated.start[object]; i < repeated.start[object + 1]; i++)
            tally_add(&tally, repeated.item[i]);
        if (tally.seen_count == 0)
            tally_add(&tally, last_region);
        for (uint32_t i = 0; ok && i < tally.seen_count; i++)
            ok = list_add(&builder, tally.seen[i], 0, error);
        ok = ok && list_close_top(&builder, LIST_AS_ADDED, REGIONS_OF_A_DOCUMENT, error);
        tally_reset(&tally);
    }
    tally_clear(&tally);
    mine_lists_clear(&repeated);
    return lists_finish(&builder, ok, regions, error);
}

bool seating_init(region_seating *seating, const mine_cache_setup *setup, mine_error *error)
{
    *seating = (region_seating){0};
    const mine_lists *regions = &seating->regions;
    mine_lists *documents = &seating->documents;
    if (!list_regions(&seating->regions, setup, error))
        return false;
    const uint32_t seats = regions->start[regions->count];
    seating->place = NEW(uint32_t, seats, error);
    if (!seating->place ||
        !lists_group(documents, regions->item, seats, setup->mined.region_count + 1, error))
        return false;
    for (uint32_t region = 0; region < documents->count; region++)
        for (uint32_t place = 0; place < list_length(documents, region); place++)
            seating->place[list_items(documents, region)[place]] = place;
    for (uint32_t object = 0; object < regions->count; object++)
        for (uint32_t seat = regions->start[object]; seat < regions->start[object + 1]; seat++)
            documents->item[documents->start[regions->item[seat]] + seating->place[seat]] = object;
    return true;
}

void seating_clear(region_seating *seating)
{
    mine_lists_clear(&seating->regions);
    mine_lists_clear(&seating->documents);
    free(seating->place);
    seating->place = NULL;
}
