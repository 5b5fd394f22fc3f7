#include "hints/audience.h"

#include "base/text.h"

/* So few addresses, with so many requests each, are more likely machines in front of the site. */
#define FEW_ADDRESSES 32
#define BUSY_ADDRESS 500

#define WAY_OUT                                                                                    \
    "log the visitor's own address, or read it from X-Forwarded-For with --forwarded-for when "    \
    "mining"

prose audience_doubt(const mine_model *model, uint32_t min_clients)
{
    prose words = {0};
    const uint32_t clients = mine_model_client_count(model);
    if (min_clients <= 1 || !model->facts.has_span)
        return words;
    if (!mine_model_knows_clients(model))
        prose_add(&words, "the model is from a release that did not count clients, so "
                          "--min-clients cannot apply and one visitor's private URLs may be "
                          "listed: mine the log again");
    else if (clients < min_clients)
        prose_add(&words,
                  "the log has only %u client%s, too few to tell public URLs from private ones "
                  "(--min-clients is %u). Behind a load balancer or CDN, " WAY_OUT
                  "; if nothing on the site is private, give --min-clients 1",
                  clients, plural(clients), min_clients);
    else if (clients <= FEW_ADDRESSES && model->facts.requests / clients >= BUSY_ADDRESS)
        prose_add(&words,
                  "all requests come from %u clients. If those are load balancers or a CDN, one "
                  "visitor counts as several, and a private URL may be listed: " WAY_OUT,
                  clients);
    return words;
}
