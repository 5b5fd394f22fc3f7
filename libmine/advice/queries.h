/* The parameters of each object's query, and which of them leave the reply as it is. */
#ifndef ADVICE_QUERIES_H
#define ADVICE_QUERIES_H

#include "advice/merge.h"

/* Only the busiest names are weighed. A set of them is a mask of their ranks. */
#define NAME_LIMIT 32
typedef uint32_t name_set;

/* The name of a parameter that is only a number, as in "/a.js?1700000000". */
#define UNNAMED "(number)"

typedef enum {
    NAME_PLAIN,
    NAME_TRACKS,  /* Analytics and advertising add it. */
    NAME_SELECTS, /* It usually chooses the content, even where sizes are equal. */
    NAME_GUARDS   /* It is, or comes with, a signature, a token or a session. */
} name_purpose;

typedef struct {
    uint64_t hash; /* Of its name and value. */
    uint32_t name; /* In `names`. */
    name_set bit;  /* 0 if the name is not weighed. */
} parameter;

typedef struct {
    uint32_t id; /* In `names`. */
    name_purpose purpose;
    traffic carried;
    uint32_t compared, agreed; /* Replies under another value of it, where it may be dropped. */
    bool is_refuted;           /* Replies differ by it in some group. */
} weighed_name;

typedef struct query_table {
    mine_strings *names;
    ARRAY(parameter) parameters;
    uint32_t *start; /* By object, and one more: its first parameter. */
    weighed_name weighed[NAME_LIMIT];
    uint32_t weighed_count;
    name_set droppable[GROUP_LIMIT];
    group_set reorderable; /* Replies do not differ by the order of the parameters. */
} query_table;

/* The weighed names that the object has. */
name_set query_names(const query_table *queries, uint32_t object);
/* A hash of the object's key without the names in `dropped`. Never 0. */
uint64_t query_hash(const advice_study *study, uint32_t object, name_set dropped, bool any_order);

/* Hashers. The first takes a name_set, and drops each name where it may. The second takes a
 * group_set, and sorts the parameters in those groups. */
key_hasher query_hash_dropped, query_hash_sorted;

/* Makes the study's table, with nothing droppable or reorderable yet. */
bool queries_split(advice_study *study);

#endif
