/* The URLs that cost the origin most in one run. */
#ifndef REPLAY_COSTLY_URLS_H
#define REPLAY_COSTLY_URLS_H

#include "replay/fates.h"

/* Fills the explanation's `costly`. The trace has a log. */
bool costly_urls_find(mine_explanation *explanation, const fate_source *source,
                      const uint8_t *causes, mine_error *error);

#endif
