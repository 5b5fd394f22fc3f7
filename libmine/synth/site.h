/* The synthetic site. Nothing of it is stored: each fact is a hash of the seed and of what is asked
 * about, so a site of any size costs no memory, and logs of different dates agree on it. */
#ifndef SYNTH_SITE_H
#define SYNTH_SITE_H

#include <mine/synth.h>

#define SITE_HOME MINE_NONE
#define SITE_LINKS 4
#define SITE_OBJECT_LIMIT 12 /* Of one page, itself included. */

/* Slot s is in topic s % topics, with rank s / topics; rank 0 is the topic's index. On a drifting
 * site, a slot holds one edition after another. */
typedef struct {
    uint32_t slot; /* Or SITE_HOME. */
    uint32_t edition;
} site_page;

typedef struct {
    enum {
        SITE_PAGE,
        SITE_FIGURE,      /* Embedded in `page` alone. */
        SITE_TOPIC_IMAGE, /* Shared within the topic whose index is `page`. */
        SITE_ASSET        /* Shared by the whole site. */
    } kind;
    site_page page;
    uint32_t number;
} site_object;

typedef struct {
    char text[96];
    size_t length;
} site_url;

/* The page that is in `slot` at `time`. */
site_page site_page_at(const mine_synth_options *site, uint32_t slot, mine_time time);
/* The slot that a uniform `draw` from [0, 1) picks in a topic, by Zipf's law. */
uint32_t site_popular_slot(const mine_synth_options *site, uint32_t topic, double draw);
/* The slot that one of a page's links leads to. It is in the same topic. */
uint32_t site_link(const mine_synth_options *site, site_page page, uint32_t link);
/* The chance that a user who considers the page opens it. It is 1 unless the site drifts. */
double site_appeal(const mine_synth_options *site, site_page page, mine_time time);
/* A download embeds nothing and has no links. */
bool site_is_download(const mine_synth_options *site, site_page page);
/* A user's first (0) or second (1) topic. */
uint32_t site_interest(const mine_synth_options *site, uint32_t user, uint32_t which);

/* Lists the page, then what it embeds, and returns their number. */
uint32_t site_objects(const mine_synth_options *site, site_page page,
                      site_object objects[SITE_OBJECT_LIMIT]);
/* Differs between any two objects that exist at one time. */
uint32_t site_object_key(site_object object);
uint64_t site_object_size(const mine_synth_options *site, site_object object);
void site_object_url(const mine_synth_options *site, site_object object, site_url *url);

#endif
