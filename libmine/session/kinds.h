/* Tells pages from embedded objects where the extension does not, from what the log has shown so
 * far: content types, which URLs were referrers, and which came in the burst that loads a page. */
#ifndef SESSION_KINDS_H
#define SESSION_KINDS_H

#include <mine/log.h>

#include "base/array.h"
#include "log/url.h"

/* How the requests for an object, or for all that share its folder, have come. */
typedef struct {
    uint32_t in_burst, apart; /* Those with a referrer. */
    uint32_t pages;           /* Those made when their URL had been a referrer. */
} arrivals;

typedef struct {
    mine_time first_named;
    arrivals own;
    uint32_t folder;
    uint8_t content; /* The latest mine_content that was logged. */
    uint8_t role;    /* A url_role. */
} object_evidence;

typedef struct {
    const mine_log *log;
    object_evidence *objects; /* NULL if the log has neither referrers nor content types. */
    arrivals *folders;
} kind_evidence;

/* Call kinds_clear even if it fails. */
bool kinds_init(kind_evidence *evidence, const mine_log *log, mine_error *error);
void kinds_clear(kind_evidence *evidence);

typedef enum {
    ARRIVES_UNREFERRED,
    ARRIVES_APART,
    ARRIVES_IN_BURST, /* While the page that is its referrer is loading. */
    ARRIVES_AT_ONCE   /* So soon after that page that nobody can have clicked. */
} arrival;

/* Whether the request is for an embedded object. Give the requests in the log's order. */
bool kinds_judge(const kind_evidence *evidence, uint32_t request, arrival how);

/* What a reply says of the request's object, or an earlier reply did. */
mine_content kinds_content(const kind_evidence *evidence, uint32_t request);

#endif
