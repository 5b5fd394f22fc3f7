/* Regions from who reads what, in place of what the pages say. */
#ifndef HYPERTEXT_TOPIC_REGIONS_H
#define HYPERTEXT_TOPIC_REGIONS_H

#include <mine/session.h>

/* Trains plain PLSA with `k` topics on `visits`, and fills `topic` with that of each path. */
bool topic_regions_find(const mine_lists *paths, const mine_visits *visits, uint32_t k,
                        uint64_t seed, uint32_t *topic, const mine_runtime *runtime,
                        mine_error *error);

#endif
