/* IPN-GRAM (Huang, Wang, Deng and Chen): PN-GRAM with the similarity-regularized PLSA. */
#include "cache/expectation.h"
#include "cache/policies.h"

const mine_policy policy_ipn_gram = {
    .name = "ipn-gram",
    .summary = "ngram-gdsf plus interest by regularized PLSA",
    .needs = MINE_PART_RULES | MINE_PART_SIMILAR_TOPICS,
    EXPECTATION_POLICY,
};
