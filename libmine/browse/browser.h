/* One client in one run: it asks, waits, thinks and asks again. */
#ifndef BROWSE_BROWSER_H
#define BROWSE_BROWSER_H

#include "browse/downloads.h"

typedef struct browser browser;

browser *browser_new(browse_run *run, uint32_t client);
void browser_free(browser *user);
/* The time of its next event; infinity once it has finished. */
sim_time browser_due(const browser *user);
/* Handles that event. */
bool browser_step(browser *user);

/* The scenario's think time after a page view or a search, or MINE_OWN_THINK if it varies. */
mine_time browser_reading_time(const mine_workload *workload, const mine_scenario *scenario);

#endif
