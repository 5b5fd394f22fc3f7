#include "browse/downloads.h"

#include <string.h>

void downloads_clear(downloads *client)
{
    shelf_clear(&client->cache);
    free(client->link.transfers.items);
    free(client->queue.items);
}

void downloads_restart(downloads *client)
{
    client->queue.count = client->sent = 0;
}

/* What is fetched ahead counts as wasted until a view uses it. */
static void keep(downloads *client, download item)
{
    browse_run *run = client->run;
    const double size = (double)run->workload->size[item.object];
    if (shelf_access(&client->cache, item.object, item.wanted) == MINE_PREFETCH_HIT)
        run->wasted_bytes -= size;
    else if (!item.wanted)
        run->wasted_bytes += size;
}

bool downloads_add(downloads *client, uint32_t object, bool wanted)
{
    const download item = {object, wanted};
    if (!shelf_holds(&client->cache, object))
        return ARRAY_PUSH(&client->queue, item, client->run->error);
    if (wanted)
        keep(client, item);
    return true;
}

static void count_bytes(browse_run *run, transfer reply)
{
    run->fetched_bytes += (double)reply.bytes;
    if (reply.from_origin)
        run->origin_bytes += (double)reply.bytes;
}

static void abandon(downloads *client, size_t index, sim_time now)
{
    const transfer part = link_abandon(&client->link, index, now);
    count_bytes(client->run, part);
    client->run->wasted_bytes += (double)part.bytes;
}

/* If the object is wanted, moves it among the entries that have been dealt with. */
static bool adopt(downloads *client, uint32_t object)
{
    download *queue = client->queue.items;
    for (size_t i = client->sent; i < client->queue.count && queue[i].wanted; i++) {
        if (queue[i].object == object) {
            const download item = queue[i];
            memmove(&queue[client->sent + 1], &queue[client->sent],
                    (i - client->sent) * sizeof item);
            queue[client->sent++] = item;
            return true;
        }
    }
    return false;
}

void downloads_yield(downloads *client, sim_time now)
{
    for (size_t i = client->link.transfers.count; i-- > 0;) {
        transfer *reply = &client->link.transfers.items[i];
        reply->wanted = adopt(client, reply->object);
        if (!reply->wanted)
            abandon(client, i, now);
    }
}

/* The shared cache answers a request if it holds all that is asked for. */
static bool ask_shared_cache(browse_run *run, const download *items, size_t count)
{
    if (run->scenario->shared_bytes == 0)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!shelf_holds(&run->shared, items[i].object))
            return false;
    for (size_t i = 0; i < count; i++)
        shelf_access(&run->shared, items[i].object, true);
    shelf_clear_screen(&run->shared);
    return true;
}

/* Sends one request for the next `count` objects of the queue. */
static bool request(downloads *client, size_t count, sim_time now)
{
    browse_run *run = client->run;
    const download *items = &client->queue.items[client->sent];
    transfer reply = {.object = count == 1 ? items[0].object : MINE_NONE,
                      .wanted = items[0].wanted,
                      .from_origin = !ask_shared_cache(run, items, count)};
    double seeks = 0;
    for (size_t i = 0; i < count; i++) {
        const bool may_share_block = i > 0 && items[i].object >= run->workload->first_summary;
        seeks += may_share_block ? 1 - run->workload->clustering : 1;
        reply.bytes += MIN(run->workload->size[items[i].object], UINT64_MAX - reply.bytes);
    }
    transfer_schedule(&reply, run->scenario, seeks, now);
    client->sent += count;
    run->requests++;
    return link_send(&client->link, reply, run->error);
}

bool downloads_send(downloads *client, sim_time now)
{
    const mine_scenario *scenario = client->run->scenario;
    while (client->sent < client->queue.count &&
           client->link.transfers.count < scenario->network.connections) {
        const download item = client->queue.items[client->sent];
        if (link_carries(&client->link, item.object) || shelf_holds(&client->cache, item.object))
            client->sent++;
        else if (!request(client, 1, now))
            return false;
    }
    return true;
}

bool downloads_send_batch(downloads *client, sim_time now)
{
    while (!downloads_idle(client))
        abandon(client, client->link.transfers.count - 1, now);
    return request(client, client->queue.count, now);
}

static void deliver(downloads *client, download item, bool from_origin)
{
    shelf *shared = &client->run->shared;
    if (from_origin && client->run->scenario->shared_bytes > 0) {
        shelf_access(shared, item.object, true);
        shelf_clear_screen(shared);
    }
    keep(client, item);
}

void downloads_receive(downloads *client)
{
    const transfer reply = link_receive(&client->link);
    count_bytes(client->run, reply);
    if (reply.object != MINE_NONE)
        deliver(client, (download){reply.object, reply.wanted}, reply.from_origin);
    else
        for (size_t i = 0; i < client->queue.count; i++)
            deliver(client, client->queue.items[i], reply.from_origin);
}
