/* What one client fetched may be that client's alone, so hints and reports name only what several
 * different clients did. */
#ifndef HINTS_AUDIENCE_H
#define HINTS_AUDIENCE_H

#include <mine/model.h>

#include "base/wording.h"

/* True also if the model cannot tell: audience_doubt then says so. */
static inline bool audience_suffices(const mine_model *model, uint32_t object, uint32_t min_clients)
{
    return !mine_model_knows_clients(model) || mine_model_clients_of(model, object) >= min_clients;
}

/* Why the counts of clients cannot be relied on, and the way out; empty if they can. It starts with
 * a small letter and has no full stop. */
prose audience_doubt(const mine_model *model, uint32_t min_clients);

#endif
