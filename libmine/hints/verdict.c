#include "hints/verdict.h"

#include "hints/entry_odds.h"
#include "session/entries.h"

/* Covering less of what is needed, hints are not worth their upkeep. */
#define LEAST_RECALL 0.05
/* A wasted preload delays the page in hand. A wasted prefetch only costs bytes. */
#define LEAST_PRELOAD_PRECISION 0.5
#define LEAST_PREFETCH_PRECISION 0.25

static bool tally_pays(const mine_hint_tally *tally, double precision)
{
    return tally_precision(tally) >= precision && tally_recall(tally) >= LEAST_RECALL;
}

bool mine_hints_pay(const mine_hint_score *score, mine_hint_kind kind)
{
    if (kind == MINE_HINT_PRELOAD)
        return tally_pays(&score->entry, LEAST_PRELOAD_PRECISION) ||
               tally_pays(&score->tally[kind], LEAST_PRELOAD_PRECISION);
    return tally_pays(&score->tally[kind],
                      kind == MINE_HINT_PREFETCH ? LEAST_PREFETCH_PRECISION : 0);
}

static mine_hint_tally estimate(const mine_hints *hints, browsing_table table)
{
    const mine_lists *needs = &hints->browsing->tables[table].objects;
    double given = 0;
    double needed = 0;
    double used = 0;
    for (uint32_t page = 0; page < hints->browsing->count; page++) {
        const double views = browsing_views(hints, table, page);
        if (views == 0)
            continue;
        const hint_list list =
            table == BROWSING_ENTRIES
                ? hint_links_of(hints, mine_strings_get(hints->model->objects, page))
                : hint_list_of(&hints->of_page[table == BROWSING_CLICKS], page);
        for (uint32_t i = 0; i < list.count; i++)
            if (table != BROWSING_ENTRIES ||
                blocks_rendering(mine_url_type(hint_address(hints, list.objects[i]).target)))
                given += views;
        for (uint32_t i = needs->start[page]; i < needs->start[page + 1]; i++) {
            needed += needs->item[i] == page ? 0 : needs->weight[i];
            used += hint_list_has(list, hints->current[needs->item[i]]) ? needs->weight[i] : 0;
        }
    }
    /* A damaged model may hold any count. */
    const double scale = MIN(1, 1e15 / MAX(MAX(given, needed), 1));
    const uint64_t hits = (uint64_t)llround(MIN(used, given) * scale);
    return (mine_hint_tally){.hints = (uint64_t)llround(given * scale),
                             .used = hits,
                             .needed = (uint64_t)llround(needed * scale),
                             .covered = hits};
}

mine_hint_score verdict_estimate(const mine_hints *hints)
{
    return (mine_hint_score){.tally = {[MINE_HINT_PRELOAD] = estimate(hints, BROWSING_OBJECTS),
                                       [MINE_HINT_PREFETCH] = estimate(hints, BROWSING_CLICKS)},
                             .in_sample = true,
                             .entry = estimate(hints, BROWSING_ENTRIES)};
}

prose verdict_words(const mine_hint_score *score, mine_hint_kind kind)
{
    const bool preload = kind == MINE_HINT_PRELOAD;
    const bool pays = mine_hints_pay(score, kind);
    const mine_hint_tally *tally = &score->tally[kind];
    const bool by_entry = preload && (pays ? tally_pays(&score->entry, LEAST_PRELOAD_PRECISION)
                                           : score->entry.hints > 0);
    tally = by_entry ? &score->entry : tally;
    prose words = {0};
    prose_add(&words, "%s %s on this log%s: ", preload ? "preloading" : "prefetching",
              pays ? "would pay" : "would not pay", pays ? "" : ", so deploy none");
    if (tally->hints == 0)
        prose_add(&words, "no hint is both likely and safe");
    else
        prose_add(&words, "%s of the hints are used, and they cover %s of the %s%s",
                  label_percent(tally_precision(tally)).text,
                  label_percent(tally->needed ? tally_recall(tally) : 0).text,
                  by_entry  ? "style sheets, scripts and fonts of a visit's first page"
                  : preload ? "embedded objects"
                            : "clicks",
                  score->in_sample ? " (in-sample)" : "");
    return words;
}
