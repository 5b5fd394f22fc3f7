#include "advice/survey.h"

#include "base/map.h"
#include "base/text.h"
#include "log/log_details.h"
#include "log/merged_sizes.h"

const uint32_t kept_statuses[KEPT_STATUS_COUNT] = {301, 302, 307, 308, 404, 410};

static uint8_t reply_of(const mine_log *log, uint32_t request)
{
    const uint32_t status = mine_log_status(log, request);
    if (mine_log_method(log, request) == MINE_METHOD_OTHER)
        return REPLY_OTHER;
    if (status == 200 || status == 304)
        return REPLY_WHOLE;
    for (uint8_t i = 0; i < KEPT_STATUS_COUNT; i++)
        if (status == kept_statuses[i])
            return REPLY_STATUS + i;
    return status == 206 ? REPLY_PART : REPLY_OTHER;
}

mine_url survey_url(const log_survey *survey, uint32_t object)
{
    const mine_name name = mine_name_split(mine_strings_get(survey->log->objects, object));
    mine_url url = mine_url_split(name.url);
    if (url.host.length == 0)
        url.host = name.host;
    return url;
}

bool survey_is_sized(const log_survey *survey, uint32_t request)
{
    const mine_log *log = survey->log;
    return survey->reply[request] == REPLY_WHOLE && log->bytes[request] > 0 &&
           mine_log_status(log, request) == 200 && mine_log_method(log, request) == MINE_METHOD_GET;
}

bool survey_is_asset(const log_survey *survey, uint32_t object)
{
    const mine_type type = survey->log->details->traits.items[object].type;
    return type != MINE_TYPE_UNKNOWN && type != MINE_TYPE_DOCUMENT && type != MINE_TYPE_MEDIA;
}

bool survey_sizes_agree(const log_survey *survey, uint32_t group, uint64_t a, uint64_t b)
{
    return sizes_are_close(a, b) && MAX(a, b) - MIN(a, b) <= survey->facts[group].jitter;
}

static bool survey_paths(log_survey *survey, mine_error *error)
{
    id_map paths = {0};
    bool ok = true;
    for (uint32_t object = 0; ok && object < survey->object_count; object++) {
        const mine_url url = survey_url(survey, object);
        const uint64_t hash = mix_bits(text_hash(url.host)) ^ text_hash(url.path);
        survey->path[object] = id_map_add(&paths, hash, (uint32_t)paths.count, error);
        ok = survey->path[object] != MINE_NONE;
    }
    survey->path_count = (uint32_t)paths.count;
    id_map_clear(&paths);
    return ok;
}

static void survey_requests(log_survey *survey)
{
    const mine_log *log = survey->log;
    for (uint32_t i = 0; i < log->count; i++) {
        const uint32_t object = log->object[i];
        survey->reply[i] = reply_of(log, i);
        survey->verdict[i] = (uint8_t)mine_log_verdict(log, i);
        survey->has_verdicts |= survey->verdict[i] != MINE_VERDICT_NONE;
        survey->bytes += (double)log->bytes[i];
        survey->facts[survey->group[object]].requests++;
        const uint64_t size = MAX(log->bytes[i], mine_log_object_bytes(log, i));
        if (survey->reply[i] != REPLY_OTHER)
            survey->size[object] = MAX(survey->size[object], size);
    }
}

static bool survey_encodings(log_survey *survey, mine_error *error)
{
    const mine_log *log = survey->log;
    bool *latest = NEW(bool, survey->object_count, error);
    if (!latest)
        return false;
    for (uint32_t i = 0; i < log->count; i++) {
        const uint32_t object = log->object[i];
        if (survey_is_sized(survey, i))
            latest[object] = log->bytes[i] < survey->size[object] / 3 * 2;
        survey->is_compressed[i] = latest[object] && survey->reply[i] == REPLY_WHOLE;
    }
    free(latest);
    return true;
}

/* HAProxy marks its hits and nothing else. */
static void complete_verdicts(log_survey *survey)
{
    const uint32_t count = survey->log->count;
    for (uint32_t i = 0; i < count; i++)
        if (survey->verdict[i] > MINE_VERDICT_HIT)
            return;
    for (uint32_t i = 0; survey->has_verdicts && i < count; i++)
        if (survey->verdict[i] == MINE_VERDICT_NONE)
            survey->verdict[i] = MINE_VERDICT_MISS;
}

bool survey_init(log_survey *survey, const mine_log *log, mine_error *error)
{
    const uint32_t objects = mine_strings_count(log->objects);
    const text_column *agents = &log->details->agent;
    *survey = (log_survey){.log = log,
                           .object_count = objects,
                           .agent = agents->id,
                           .agent_count = agents->id ? mine_strings_count(agents->strings) + 1 : 1};
    if (!(survey->groups = groups_of_log(log, error)) ||
        !(survey->group = groups_assign(survey->groups, log->objects, error)) ||
        !(survey->reply = NEW(uint8_t, log->count, error)) ||
        !(survey->verdict = NEW(uint8_t, log->count, error)) ||
        !(survey->is_compressed = NEW(bool, log->count, error)) ||
        !(survey->path = NEW(uint32_t, objects, error)) ||
        !(survey->size = NEW(uint64_t, objects, error)) ||
        !(survey->is_private = NEW(bool, objects, error)))
        return false;
    survey->group_count = mine_strings_count(survey->groups);
    survey_requests(survey);
    complete_verdicts(survey);
    return survey_paths(survey, error) && survey_encodings(survey, error);
}

void survey_clear(log_survey *survey)
{
    mine_strings_free(survey->groups);
    free(survey->group);
    free(survey->reply);
    free(survey->verdict);
    free(survey->is_compressed);
    free(survey->path);
    free(survey->size);
    free(survey->is_private);
}
