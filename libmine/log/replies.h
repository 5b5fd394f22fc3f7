/* The columns of a log in memory that say how each request was answered. */
#ifndef LOG_REPLIES_H
#define LOG_REPLIES_H

#include <mine/log.h>

/* A column is NULL until a request has something other than 0 in it. */
typedef struct {
    unsigned kept;    /* The MINE_COLUMN bits. */
    uint16_t *status; /* Exclusive-or 200. */
    uint8_t *method, *verdict, *content;
    uint64_t *duration; /* Plus one. */
    uint64_t *object_bytes;
} reply_columns;

/* Each takes the number of requests that the log's columns have room for. */
bool replies_grow(reply_columns *columns, size_t capacity, mine_error *error);
bool replies_set(reply_columns *columns, size_t capacity, uint32_t index,
                 const mine_request *request, mine_error *error);
void replies_free(reply_columns *columns);

#endif
