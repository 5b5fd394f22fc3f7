#include "browse/network.h"

#include <math.h>

#include "base/text.h"

#define MILLISECOND (MINE_SECOND / 1000)
#define MEGABIT (1e6 / 8)

/* browsesim(1) names the source of each figure. */
static const struct {
    const char *name;
    mine_network network;
} presets[] = {
    {"lan", {1 * MILLISECOND, 16 * MILLISECOND, 600e3, 1}},
    {"wan", {125 * MILLISECOND, 16 * MILLISECOND, 30e3, 1}},
    {"slow-mobile", {150 * MILLISECOND, 30 * MILLISECOND, 1.6 * MEGABIT, 6}},
    {"mobile", {70 * MILLISECOND, 30 * MILLISECOND, 12 * MEGABIT, 6}},
    {"broadband", {4 * MILLISECOND, 30 * MILLISECOND, 20 * MEGABIT, 6}},
};

bool mine_network_preset(mine_text name, mine_network *network, mine_error *error)
{
    for (size_t i = 0; i < COUNT_OF(presets); i++) {
        if (text_is(name, presets[i].name)) {
            *network = presets[i].network;
            return true;
        }
    }
    return MINE_FAIL(error, MINE_BAD_USAGE,
                     "'%.*s' is not one of lan, wan, slow-mobile, mobile and broadband",
                     MINE_TEXT_ARGS(text_head(name, 80)));
}

bool network_check(const mine_network *network, mine_error *error)
{
    if (!(network->bandwidth >= 1))
        return MINE_FAIL(error, MINE_BAD_USAGE, "the bandwidth must be at least a byte a second");
    if (network->round_trip < 0 || network->seek < 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a round trip or a seek cannot be negative");
    return (network->connections >= 1 && network->connections <= MINE_CONNECTION_LIMIT) ||
           MINE_FAIL(error, MINE_BAD_USAGE, "there must be from 1 to %d connections",
                     MINE_CONNECTION_LIMIT);
}

void transfer_schedule(transfer *request, const mine_scenario *scenario, double seeks, sim_time now)
{
    mine_network route = request->from_origin ? scenario->network : scenario->shared_network;
    if (request->from_origin && scenario->shared_bytes > 0) {
        /* The shared cache passes a reply on as it comes. */
        route.round_trip += scenario->shared_network.round_trip;
        route.bandwidth = MIN(route.bandwidth, scenario->shared_network.bandwidth);
    }
    request->ready = now + (double)route.round_trip + round(seeks * (double)route.seek);
    request->duration = round((double)request->bytes * MINE_SECOND / route.bandwidth);
}

bool link_send(client_link *link, transfer request, mine_error *error)
{
    if (!ARRAY_PUSH(&link->transfers, request, error))
        return false;
    /* A reply from the shared cache overtakes those that the server has not begun. */
    transfer *transfers = link->transfers.items;
    size_t place = link->transfers.count - 1;
    for (; place > 0 && transfers[place - 1].ready > request.ready; place--)
        transfers[place] = transfers[place - 1];
    transfers[place] = request;
    return true;
}

bool link_carries(const client_link *link, uint32_t object)
{
    for (size_t i = 0; i < link->transfers.count; i++)
        if (link->transfers.items[i].object == object)
            return true;
    return false;
}

static sim_time first_byte_time(const client_link *link)
{
    return MAX(link->transfers.items[0].ready, link->free_since);
}

sim_time link_due(const client_link *link)
{
    return link->transfers.count ? first_byte_time(link) + link->transfers.items[0].duration
                                 : INFINITY;
}

static transfer take(client_link *link, size_t index)
{
    transfer *place = &link->transfers.items[index];
    const transfer taken = *place;
    memmove(place, place + 1, (--link->transfers.count - index) * sizeof *place);
    return taken;
}

transfer link_receive(client_link *link)
{
    link->free_since = link_due(link);
    return take(link, 0);
}

transfer link_abandon(client_link *link, size_t index, sim_time now)
{
    const sim_time elapsed = index == 0 ? now - first_byte_time(link) : 0;
    transfer abandoned = take(link, index);
    if (index == 0)
        link->free_since = now;
    if (elapsed <= 0)
        abandoned.bytes = 0;
    else if (elapsed < abandoned.duration)
        abandoned.bytes = (uint64_t)((double)abandoned.bytes * elapsed / abandoned.duration);
    return abandoned;
}
