/* Giving several objects one key. */
#ifndef ADVICE_MERGE_H
#define ADVICE_MERGE_H

#include "advice/study.h"

/* A hash of the key that an object would have. 0 leaves it as it is. */
typedef uint64_t key_hasher(const advice_study *study, uint32_t object, const void *context);

/* By object, the first of those that would share its key: as now, or by an equal hash. For free().
 */
uint32_t *merge_objects(const advice_study *study, key_hasher *hash, const void *context);
/* What it gains to merge the objects whose hashes are equal. */
bool merge_gain(advice_study *study, key_hasher *hash, const void *context, hit_ratios *gain);
/* If the verdicts show that the cache merges them already, the study does so from now on. */
bool merge_adopt(advice_study *study, key_hasher *hash, const void *context);

#endif
