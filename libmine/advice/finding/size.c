/* A cache that is too small. */
#include "advice/lines.h"

#define MEBIBYTE (UINT64_C(1) << 20)

static bool gain_with(advice_study *study, uint64_t bytes, hit_ratios *gain)
{
    scenario changed = study->now;
    changed.limits.bytes = bytes;
    return gain_of(study, &changed, gain);
}

bool find_size(advice_study *study)
{
    const uint64_t bytes = study->inferred.cache_bytes;
    finding_draft draft = {.kind = MINE_FINDING_SIZE};
    if (bytes != UINT64_MAX && !gain_with(study, UINT64_MAX, &draft.gain))
        return false;
    if (!gain_matters(draft.gain))
        return true;
    uint64_t larger = MEBIBYTE / 2;
    while (larger < bytes / 4 * 3)
        larger *= 2;
    hit_ratios gain = {0};
    while (!gain_is_enough(gain, draft.gain) && larger < UINT64_MAX / 4)
        if (!gain_with(study, larger *= 2, &gain))
            return false;

    prose_add(&draft.subject, "%llu", (unsigned long long)bytes);
    prose_add(&draft.title, "Give the cache more than %s", label_size(bytes).text);
    prose_add(&draft.advice,
              "Copies are evicted once about %s of others have come after them. A cache of %s "
              "would gain %.1f points of hits. If yours is set that large already, check what "
              "else bounds it: a full disk, or in nginx a keys_zone that is too small. If it "
              "cannot grow, cachetune finds the settings that make the most of it.",
              label_size(bytes).text, label_size(larger).text, 100 * gain.hits);
    if (lines_for(study, MINE_NGINX))
        lines_cache_path(study, larger);
    else if (lines_for(study, MINE_VARNISH))
        lines_add(study,
                  "# On the command line of varnishd, in place of your -s:\n#   -s malloc,%llum\n",
                  (unsigned long long)(larger / MEBIBYTE));
    return finding_add(study, &draft);
}
