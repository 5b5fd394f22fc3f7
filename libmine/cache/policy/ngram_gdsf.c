/* NGRAM-GDSF (Yang, Zhang and Li, 2001): key = L + (W + F) * C / S. */
#include "cache/expectation.h"
#include "cache/policies.h"

const mine_policy policy_ngram_gdsf = {
    .name = "ngram-gdsf",
    .summary = "GDSF plus what the rules expect of active sessions",
    .needs = MINE_PART_RULES,
    EXPECTATION_POLICY,
};
