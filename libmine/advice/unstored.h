/* What the findings on replies that are not stored have in common. */
#ifndef ADVICE_UNSTORED_H
#define ADVICE_UNSTORED_H

#include "advice/lines.h"

typedef struct {
    uint32_t group;
    uint8_t reply;
    hit_ratios gain;
    uint64_t requests;
    bool are_passed; /* Most were passed, not missed. */
} unstored_replies;

typedef bool unstored_reporter(advice_study *study, const unstored_replies *replies);

/* Reports each group in which storing these kinds of reply would gain enough. What differs by
 * client is left as it is, and so is what was passed, unless it is a static asset. */
bool unstored_find(advice_study *study, uint8_t first_reply, uint8_t last_reply,
                   unstored_reporter *report);

/* If a rule for the groups could reach something private, says so and switches the lines off. */
void unstored_warn(advice_study *study, const group_set *groups, prose *advice);

#endif
