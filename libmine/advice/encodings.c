/* A cache may keep a compressed copy beside a plain one, or compress one copy as it sends it. In
 * the first case a URL that it holds misses when it is first asked for in the other form. */
#include "advice/idle_rates.h"
#include "advice/study.h"

/* The hits that must be missing, over the whole site. */
#define FEWEST_MISSING 5

typedef struct {
    mine_time last;
    bool has_form[2]; /* Plain, and compressed. */
} key_forms;

bool encodings_examine(advice_study *study)
{
    const log_survey *survey = &study->survey;
    const mine_log *log = survey->log;
    key_forms *keys = NEW(key_forms, survey->object_count, study->error);
    idle_rates *new_form = NEW(idle_rates, survey->group_count, study->error);
    idle_rates known_form = {0};
    const bool ok = keys && new_form;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        const uint32_t group = survey_group(survey, i);
        if (study->role[i] != ROLE_CACHED || study->varies[group] != VARIES_NOT ||
            !survey_is_sized(survey, i))
            continue;
        key_forms *key = &keys[study->merged[log->object[i]]];
        bool *is_known = &key->has_form[survey->is_compressed[i]];
        if (key->has_form[0] || key->has_form[1])
            idle_rates_add(*is_known ? &known_form : &new_form[group], log->time[i] - key->last,
                           survey_found(survey, i));
        *is_known = true;
        key->last = log->time[i];
    }
    group_set apart = {0};
    double missing = 0;
    for (uint32_t group = 0; ok && group < survey->group_count; group++) {
        const idle_outcome outcome = idle_rates_compare(&new_form[group], &known_form);
        apart.has[group] = outcome.expected > 0 && outcome.found <= outcome.expected / 10;
        missing += apart.has[group] ? outcome.expected - outcome.found : 0;
    }
    for (uint32_t group = 0; missing >= FEWEST_MISSING && group < survey->group_count; group++)
        if (apart.has[group])
            study->varies[group] = VARIES_BY_ENCODING;
    free(keys);
    free(new_form);
    return ok;
}
