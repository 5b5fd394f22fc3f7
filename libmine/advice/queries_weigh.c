/* Decides, group by group, which parameters leave a reply as it is.
 *
 * With a set of names dropped from the key, each reply is compared with the latest few under that
 * key that had another value of a name. All names start in the set, since some only merge together.
 * While any disagrees, the one with the fewest values goes; afterwards each gets a second try. */
#include "advice/queries.h"
#include "base/map.h"

#define SAMPLE_LIMIT 10000
#define HISTORY 4
/* Smaller replies are receipts, such as a beacon's pixel, and say nothing of what was asked. */
#define SMALLEST_EVIDENCE 128
/* A value that was compared so often, and never agreed, selects other content. */
#define REFUTING_VALUE 5
/* The order of the parameters is weighed like one more name. */
#define ORDER NAME_LIMIT

typedef struct {
    uint32_t request[HISTORY]; /* For different objects, the latest first. */
    uint32_t count;
} key_history;

typedef struct {
    uint32_t compared, agreed;
} tally;

typedef struct {
    tally replies;
    uint32_t values, refuting_values;
} name_evidence;

typedef struct {
    advice_study *study;
    uint32_t group;
    id_array sample; /* Requests. */
    name_evidence evidence[NAME_LIMIT + 1];

    id_map keys, values;
    ARRAY(key_history) histories;
    ARRAY(tally) by_value;
} group_trial;

/* Of all its occurrences; 0 if it has none. */
static uint64_t value_of(const advice_study *study, uint32_t object, uint32_t rank)
{
    const query_table *queries = study->queries;
    if (rank == ORDER)
        return query_hash(study, object, 0, false);
    uint64_t value = 0;
    for (uint32_t at = queries->start[object]; at < queries->start[object + 1]; at++)
        if (queries->parameters.items[at].bit == 1U << rank)
            value += queries->parameters.items[at].hash;
    return value;
}

static bool replies_agree(const group_trial *trial, uint32_t rank, uint32_t a, uint32_t b)
{
    const log_survey *survey = &trial->study->survey;
    const mine_log *log = survey->log;
    if (survey_sizes_agree(survey, trial->group, log->bytes[a], log->bytes[b]))
        return true;
    if (rank == ORDER || trial->study->queries->weighed[rank].purpose != NAME_TRACKS)
        return false;
    /* Pages often quote their own URL a few times. */
    const uint64_t one = mine_strings_get(log->objects, log->object[a]).length;
    const uint64_t other = mine_strings_get(log->objects, log->object[b]).length;
    const uint64_t difference =
        MAX(log->bytes[a], log->bytes[b]) - MIN(log->bytes[a], log->bytes[b]);
    return difference <= MIN(4 * (MAX(one, other) - MIN(one, other)), log->bytes[a] / 20);
}

static bool compare_reply(group_trial *trial, const key_history *history, uint32_t request,
                          uint32_t rank)
{
    const advice_study *study = trial->study;
    const uint32_t *objects = study->survey.log->object;
    const uint64_t value = value_of(study, objects[request], rank);
    bool compared = false;
    bool agreed = false;
    for (uint32_t i = 0; i < history->count && !agreed; i++)
        if (value_of(study, objects[history->request[i]], rank) != value) {
            compared = true;
            agreed = replies_agree(trial, rank, request, history->request[i]);
        }
    if (!compared)
        return true;

    name_evidence *evidence = &trial->evidence[rank];
    const uint32_t known = (uint32_t)trial->by_value.count;
    const uint32_t id = id_map_add(&trial->values, value + rank, known, study->error);
    if (id == MINE_NONE || (id >= known && !ARRAY_PUSH(&trial->by_value, (tally){0}, study->error)))
        return false;
    tally *of_value = &trial->by_value.items[id];
    evidence->values += id == known;
    evidence->refuting_values -= of_value->compared >= REFUTING_VALUE && !of_value->agreed;
    of_value->compared++;
    of_value->agreed += agreed;
    evidence->refuting_values += of_value->compared >= REFUTING_VALUE && !of_value->agreed;
    evidence->replies.compared++;
    evidence->replies.agreed += agreed;
    return true;
}

static void remember(key_history *history, const uint32_t *objects, uint32_t request)
{
    uint32_t at = 0;
    while (at < history->count && objects[history->request[at]] != objects[request])
        at++;
    history->count = MIN(MAX(history->count, at + 1), HISTORY);
    for (at = MIN(at, HISTORY - 1); at > 0; at--)
        history->request[at] = history->request[at - 1];
    history->request[0] = request;
}

/* Gathers the evidence on the names in `dropped` or, if there are none, on the order. */
static bool gather(group_trial *trial, name_set dropped)
{
    const advice_study *study = trial->study;
    const uint32_t *objects = study->survey.log->object;
    for (size_t rank = 0; rank <= ORDER; rank++)
        trial->evidence[rank] = (name_evidence){0};
    id_map_clear(&trial->keys);
    id_map_clear(&trial->values);
    trial->histories.count = trial->by_value.count = 0;
    for (size_t i = 0; i < trial->sample.count; i++) {
        const uint32_t request = trial->sample.items[i];
        const uint32_t known = (uint32_t)trial->histories.count;
        const uint32_t key = id_map_add(
            &trial->keys, query_hash(study, objects[request], dropped, true), known, study->error);
        if (key == MINE_NONE ||
            (key >= known && !ARRAY_PUSH(&trial->histories, (key_history){0}, study->error)))
            return false;
        key_history *history = &trial->histories.items[key];
        name_set present = query_names(study->queries, objects[request]);
        for (uint32_t at = 0; at < history->count; at++)
            present |= query_names(study->queries, objects[history->request[at]]);
        for (present &= dropped; present; present &= present - 1)
            if (!compare_reply(trial, history, request, (uint32_t)__builtin_ctz(present)))
                return false;
        if (!dropped && !compare_reply(trial, history, request, ORDER))
            return false;
        remember(history, objects, request);
    }
    return true;
}

static bool disagrees(const group_trial *trial, uint32_t rank)
{
    const name_evidence *evidence = &trial->evidence[rank];
    const bool is_harmless =
        rank == ORDER || trial->study->queries->weighed[rank].purpose == NAME_TRACKS;
    /* Replies to one URL also differ, when pages change or are compressed for some clients only. */
    const double allowed =
        (is_harmless ? 0.1 : 0.03) + MIN(trial->study->survey.facts[trial->group].unsteady, 0.15);
    return evidence->replies.agreed < (1 - allowed) * evidence->replies.compared ||
           (evidence->refuting_values && !is_harmless);
}

/* The name to take out of the set, or MINE_NONE. */
static uint32_t worst_name(const group_trial *trial)
{
    uint32_t worst = MINE_NONE;
    for (uint32_t rank = 0; rank < NAME_LIMIT; rank++)
        if (disagrees(trial, rank) &&
            (worst == MINE_NONE || trial->evidence[rank].values < trial->evidence[worst].values))
            worst = rank;
    return worst;
}

static bool weigh_names(group_trial *trial, name_set present)
{
    query_table *queries = trial->study->queries;
    name_set dropped = present;
    for (uint32_t worst = 0; dropped && worst != MINE_NONE;) {
        if (!gather(trial, dropped))
            return false;
        if ((worst = worst_name(trial)) != MINE_NONE)
            dropped &= ~(1U << worst);
    }
    for (name_set left = present & ~dropped; left; left &= left - 1) {
        const uint32_t rank = (uint32_t)__builtin_ctz(left);
        if (!gather(trial, dropped | 1U << rank))
            return false;
        if (worst_name(trial) == MINE_NONE)
            dropped |= 1U << rank;
        else
            queries->weighed[rank].is_refuted = true;
    }
    if (dropped && !gather(trial, dropped))
        return false;
    for (uint32_t rank = 0; dropped && rank < NAME_LIMIT; rank++) {
        const tally replies = trial->evidence[rank].replies;
        queries->droppable[trial->group] |= (name_set)(replies.agreed > 0) << rank;
        queries->weighed[rank].compared += replies.compared;
        queries->weighed[rank].agreed += replies.agreed;
    }
    return true;
}

static bool weigh_group(group_trial *trial)
{
    query_table *queries = trial->study->queries;
    name_set present = 0;
    for (size_t i = 0; i < trial->sample.count; i++)
        present |= query_names(queries, trial->study->survey.log->object[trial->sample.items[i]]);
    if (!weigh_names(trial, present) || !gather(trial, 0))
        return false;
    queries->reorderable.has[trial->group] =
        trial->evidence[ORDER].replies.agreed > 0 && !disagrees(trial, ORDER);
    return true;
}

/* Takes the sized replies of the paths that ever have a query; of a busy group, an even share. */
static bool draw_samples(const advice_study *study, id_array *samples)
{
    const log_survey *survey = &study->survey;
    const mine_log *log = survey->log;
    bool *has_query = NEW(bool, survey->path_count, study->error);
    bool ok = has_query != NULL;
    for (uint32_t object = 0; ok && object < survey->object_count; object++)
        has_query[survey->path[object]] |=
            study->queries->start[object] < study->queries->start[object + 1];
    for (uint32_t i = 0; ok && i < log->count; i++)
        if (has_query[survey->path[log->object[i]]] && log->bytes[i] >= SMALLEST_EVIDENCE &&
            survey_is_sized(survey, i))
            ok = ARRAY_PUSH(&samples[survey_group(survey, i)], i, study->error);
    free(has_query);
    for (id_array *sample = samples; sample < samples + survey->group_count; sample++) {
        const size_t stride = sample->count / SAMPLE_LIMIT + 1;
        size_t kept = 0;
        for (size_t i = 0; i < sample->count; i++)
            if (mix_bits(i) % stride == 0)
                sample->items[kept++] = sample->items[i];
        sample->count = kept;
    }
    return ok;
}

static bool weigh_groups(advice_study *study)
{
    id_array samples[GROUP_LIMIT] = {0};
    group_trial trial = {.study = study};
    bool ok = draw_samples(study, samples);
    for (; trial.group < study->survey.group_count; trial.group++) {
        trial.sample = samples[trial.group];
        ok = ok && weigh_group(&trial);
        free(samples[trial.group].items);
    }
    id_map_clear(&trial.keys);
    id_map_clear(&trial.values);
    free(trial.histories.items);
    free(trial.by_value.items);
    return ok;
}

/* A cache may ignore one name, or several that only come together. */
static bool adopt_merges(advice_study *study)
{
    const query_table *queries = study->queries;
    name_set all = 0;
    bool reorders = false;
    for (uint32_t group = 0; group < study->survey.group_count; group++) {
        all |= queries->droppable[group];
        reorders |= queries->reorderable.has[group];
    }
    for (uint32_t rank = 0; rank < queries->weighed_count; rank++) {
        const name_set one = 1U << rank;
        if (all & one && !merge_adopt(study, query_hash_dropped, &one))
            return false;
    }
    return (!(all & (all - 1)) || merge_adopt(study, query_hash_dropped, &all)) &&
           (!reorders || merge_adopt(study, query_hash_sorted, &queries->reorderable));
}

bool queries_examine(advice_study *study)
{
    return queries_split(study) &&
           (study->queries->parameters.count == 0 || (weigh_groups(study) && adopt_merges(study)));
}
