/* What a parameter's name suggests about its role. */
#ifndef QUERY_GUESS_H
#define QUERY_GUESS_H

#include "query/source.h"

/* The campaign and click tags that no source looks at, as the value of an `ignore` key. */
#define TRACKING_PARAMETERS                                                                        \
    "utm_*, gclid, fbclid, msclkid, dclid, yclid, mc_cid, mc_eid, _ga, _gl, _"

/* ROLE_PREDICATE unless the name is a usual one for something else. */
parameter_role guess_role(mine_text name);
/* Reads a name such as "min_price", "priceMax" or "price[gte]". False if it is none such. */
bool guess_bound(mine_text name, mine_text *attribute, const char **sign);

#endif
