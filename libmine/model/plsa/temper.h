/* Tempered EM (Hofmann, 1999), on the pages' side: the E-step takes P(topic | user, page) to be
 * proportional to P(topic | user) P(page | topic)^β. A β below 1 keeps a rare page from being
 * claimed by the one topic whose users happened to view it. */
#ifndef MODEL_PLSA_TEMPER_H
#define MODEL_PLSA_TEMPER_H

#include "model/plsa/em.h"

/* em_sweep under the problem's β. It leaves Φ^β in the state, and the true log-likelihood. */
bool tempered_sweep(em_state *em, mine_error *error);
/* Copies P(page | topic) out after such a sweep, to [page * topic_count + topic]. */
void tempered_copy_pages(const em_state *em, float *probability);

#endif
