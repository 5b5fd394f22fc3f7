/* The few items with the highest scores, out of any number. Zeroed, it is empty. */
#ifndef REPORT_SHORTLIST_H
#define REPORT_SHORTLIST_H

#include <mine/base.h>

#define SHORTLIST_LIMIT 96

typedef struct {
    double score;
    uint32_t list, place; /* Whatever names the item. */
} shortlist_entry;

typedef struct {
    uint32_t count;
    shortlist_entry entries[SHORTLIST_LIMIT]; /* Highest first; among equals, earliest first. */
} shortlist;

static inline void shortlist_offer(shortlist *best, double score, uint32_t list, uint32_t place)
{
    uint32_t slot = best->count;
    best->count += best->count < SHORTLIST_LIMIT;
    for (; slot > 0 && best->entries[slot - 1].score < score; slot--)
        if (slot < SHORTLIST_LIMIT)
            best->entries[slot] = best->entries[slot - 1];
    if (slot < SHORTLIST_LIMIT)
        best->entries[slot] = (shortlist_entry){score, list, place};
}

#endif
