/* What advice needs to know of a log's requests, objects and groups, worked out once. */
#ifndef ADVICE_SURVEY_H
#define ADVICE_SURVEY_H

#include <mine/url.h>

#include "base/array.h"
#include "log/groups.h"

/* Replies to GET and HEAD, by how a cache may keep them. */
typedef enum {
    REPLY_OTHER, /* No cache should. */
    REPLY_WHOLE, /* 200 and 304. */
    REPLY_PART,  /* 206. */
    REPLY_STATUS /* The first of `kept_statuses`; the others follow. */
} reply_kind;

#define KEPT_STATUS_COUNT 6
#define REPLY_KINDS (REPLY_STATUS + KEPT_STATUS_COUNT)
extern const uint32_t kept_statuses[KEPT_STATUS_COUNT];

typedef struct {
    bool has[GROUP_LIMIT];
} group_set;

typedef struct {
    uint64_t requests;
    /* How far two fetches of one URL may differ, in bytes, or UINT64_MAX if too few show it. */
    uint64_t jitter;
    double unsteady; /* The share of the fetches that differ by more from those before them. */
    /* An object that seems private or takes writes, or MINE_NONE. A rule for the whole group would
     * reach it. */
    uint32_t delicate;
    bool is_exact; /* Different clients mostly get the very same size. */
} group_facts;

typedef struct {
    const mine_log *log;
    bool has_verdicts;
    double bytes; /* Of all requests. */

    /* By request. */
    uint8_t *reply, *verdict;
    bool *is_compressed;   /* It is far smaller than its object, or follows a reply that was. */
    const uint32_t *agent; /* The log's own ids; NULL if it names no agents. */

    /* By object. */
    uint32_t object_count;
    uint8_t *group;
    uint32_t *path; /* One id for the objects that differ only in their query. */
    uint64_t *size; /* The largest that the log shows. */
    bool *is_private;

    uint32_t path_count, group_count, agent_count;
    mine_strings *groups;
    group_facts facts[GROUP_LIMIT];
} log_survey;

/* Call survey_clear even if it fails. */
bool survey_init(log_survey *survey, const mine_log *log, mine_error *error);
void survey_clear(log_survey *survey);

/* With the logged host, where the URL has none of its own. */
mine_url survey_url(const log_survey *survey, uint32_t object);

static inline uint32_t survey_group(const log_survey *survey, uint32_t request)
{
    return survey->group[survey->log->object[request]];
}

/* 0 for none. */
static inline uint32_t survey_agent(const log_survey *survey, uint32_t request)
{
    return survey->agent ? survey->agent[request] : 0;
}

static inline const char *survey_pattern(const log_survey *survey, uint32_t group)
{
    return mine_strings_get(survey->groups, group).data;
}

/* True for the group of the URLs that match no other. */
static inline bool survey_is_rest(const log_survey *survey, uint32_t group)
{
    return group + 1 == survey->group_count;
}

/* True if the cache had a copy, fresh or not. */
static inline bool survey_found(const log_survey *survey, uint32_t request)
{
    return survey->verdict[request] == MINE_VERDICT_HIT ||
           survey->verdict[request] == MINE_VERDICT_EXPIRED;
}

/* True if the request's bytes are those of a whole object. */
bool survey_is_sized(const log_survey *survey, uint32_t request);
/* True for an image, a style sheet, a script or a font. */
bool survey_is_asset(const log_survey *survey, uint32_t object);

/* True if replies of these sizes may be the same content, given the jitter of their group. */
bool survey_sizes_agree(const log_survey *survey, uint32_t group, uint64_t a, uint64_t b);

/* After survey_init: fills `is_private` and the rest of the groups' facts. */
bool survey_privacy(log_survey *survey, mine_error *error);

#endif
