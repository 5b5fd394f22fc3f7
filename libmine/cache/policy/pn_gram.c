/* PN-GRAM (Huang, Wang, Deng and Chen): key = L + (W + F + I) * C / S, with plain PLSA. */
#include "cache/expectation.h"
#include "cache/policies.h"

const mine_policy policy_pn_gram = {
    .name = "pn-gram",
    .summary = "ngram-gdsf plus interest by plain PLSA",
    .needs = MINE_PART_RULES | MINE_PART_PLAIN_TOPICS,
    EXPECTATION_POLICY,
};
