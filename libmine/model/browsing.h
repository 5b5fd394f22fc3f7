/* A model's record of what people's browsers did: making it, carrying it on, and its section. */
#ifndef MODEL_BROWSING_H
#define MODEL_BROWSING_H

#include "model/file_sections.h"
#include "model/update.h"
#include "session/browsing.h"

/* Replaces the model's by that of the visits, joined with the faded old one unless `legacy` is
 * NULL.
 */
bool browsing_learn(mine_model *model, const mine_visits *visits, const model_legacy *legacy,
                    mine_error *error);

/* What a model that lacks the record knows in its place: its embedded table and its rules, crawlers
 * and all. For browsing_free. */
mine_browsing *browsing_stand_in(const mine_model *model, mine_error *error);

void encode_browsing(const mine_model *model, mine_output *output);
bool decode_browsing(model_decoder *decoder);

#endif
