#include "report/answer.h"

#include <assert.h>

const char *const goal_nouns[GOALS] = {"requests", "bytes"};

report_finding *answer_add_finding(report_answer *answer, const char *heading)
{
    assert(answer->finding_count < FINDING_LIMIT);
    answer->findings[answer->finding_count] = (report_finding){.heading = heading};
    return &answer->findings[answer->finding_count++];
}

prose *answer_add_caveat(report_answer *answer, const char *heading)
{
    assert(answer->caveat_count < CAVEAT_LIMIT);
    answer->caveats[answer->caveat_count] = (report_caveat){.heading = heading};
    return &answer->caveats[answer->caveat_count++].words;
}

report_finding *answer_add_policy(report_answer *answer, const char *heading,
                                  const policy_standing *policy)
{
    static const char *const badges[CLASSES] = {"settings only", NULL, "needs code", "needs code",
                                                "offline"};
    report_finding *finding = answer_add_finding(answer, heading);
    finding->subject = policy->name;
    finding->badge = badges[policy->class];
    return finding;
}
