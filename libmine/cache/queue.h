/* Queues of object ids, oldest first. Several may share one array of links, as long as an object
 * is in only one of them. */
#ifndef CACHE_QUEUE_H
#define CACHE_QUEUE_H

#include <mine/base.h>

typedef struct {
    uint32_t older, newer; /* MINE_NONE at the ends. */
} queue_link;

typedef struct {
    uint32_t oldest, newest; /* MINE_NONE if it is empty. */
} id_queue;

#define EMPTY_QUEUE ((id_queue){MINE_NONE, MINE_NONE})

static inline void queue_push(id_queue *queue, queue_link *links, uint32_t id)
{
    links[id] = (queue_link){queue->newest, MINE_NONE};
    if (queue->newest == MINE_NONE)
        queue->oldest = id;
    else
        links[queue->newest].newer = id;
    queue->newest = id;
}

static inline void queue_remove(id_queue *queue, queue_link *links, uint32_t id)
{
    const queue_link link = links[id];
    if (link.older == MINE_NONE)
        queue->oldest = link.newer;
    else
        links[link.older].newer = link.newer;
    if (link.newer == MINE_NONE)
        queue->newest = link.older;
    else
        links[link.newer].older = link.older;
}

/* The queue must not be empty. */
static inline uint32_t queue_pop(id_queue *queue, queue_link *links)
{
    const uint32_t id = queue->oldest;
    queue_remove(queue, links, id);
    return id;
}

/* Makes a member the newest. */
static inline void queue_renew(id_queue *queue, queue_link *links, uint32_t id)
{
    queue_remove(queue, links, id);
    queue_push(queue, links, id);
}

#endif
