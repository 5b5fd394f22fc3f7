/* Which regions each document is in. What is on no path is in one further region, the last. */
#ifndef CACHE_POLICY_LRU_K_REGIONS_H
#define CACHE_POLICY_LRU_K_REGIONS_H

#include <mine/policy_hooks.h>

/* This bounds the work of a request for a page that is in very many regions. */
#define REGIONS_OF_A_DOCUMENT 8

/* A seat is one document's place in one region: an index into `regions.item`. */
typedef struct {
    mine_lists regions;   /* By object: at least one, those of the earliest paths first. */
    mine_lists documents; /* By region. */
    uint32_t *place;      /* By seat: the document's place in its region's list. */
} region_seating;

/* Call seating_clear even if it fails. */
bool seating_init(region_seating *seating, const mine_cache_setup *setup, mine_error *error);
void seating_clear(region_seating *seating);

#endif
