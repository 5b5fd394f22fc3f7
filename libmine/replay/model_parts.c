#include "replay/model_parts.h"

#include "base/array.h"

static const struct {
    uint32_t part;
    const char *name, *command;
    bool is_in_site;
} parts[] = {
    {MINE_PART_REGIONS, "semantic regions", "region-mine", true},
    {MINE_PART_PATHS, "frequent paths", "region-mine", true},
    {MINE_PART_SIMILAR_TOPICS, "regularized topics", "plsa-train", false},
    {MINE_PART_PLAIN_TOPICS, "plain topics", "plsa-train", false},
    {MINE_PART_RULES, "rules", "ngram-mine", false},
    {MINE_PART_EMBEDDED, "embedded objects", "region-mine", true},
};

uint32_t model_parts(const mine_model *model)
{
    if (!model)
        return 0;
    const bool has_regions = model->structure.region_count > 0;
    return (model->embedded.objects.start ? MINE_PART_EMBEDDED : 0U) |
           (model->rules.order ? MINE_PART_RULES : 0U) |
           (model->topics[MINE_PLAIN].topic_count ? MINE_PART_PLAIN_TOPICS : 0U) |
           (model->topics[MINE_SIMILAR].topic_count ? MINE_PART_SIMILAR_TOPICS : 0U) |
           (has_regions || model->structure.paths.start ? MINE_PART_PATHS : 0U) |
           (has_regions ? MINE_PART_REGIONS : 0U);
}

mine_mined model_as_mined(const mine_model *model)
{
    if (!model)
        return (mine_mined){0};
    return (mine_mined){.parts = model_parts(model),
                        .has_span = model->facts.has_span,
                        .last_time = model->facts.last_time,
                        .requests = model->facts.requests,
                        .object_count = model->objects ? mine_strings_count(model->objects) : 0,
                        .size = model->size,
                        .request_count = model->request_count,
                        .embedded = model->embedded.objects,
                        .views = model->embedded.views,
                        .paths = model->structure.paths,
                        .path_region = model->structure.path_region,
                        .region_count = model->structure.region_count};
}

bool mine_policy_check(const mine_policy_choice *choice, const mine_model *model, mine_error *error)
{
    const uint32_t present = model_parts(model);
    const char *name = choice->policy->name;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (choice->policy->needs & ~present & parts[i].part)
            return MINE_FAIL(
                error, MINE_BAD_USAGE,
                "%s needs a model with %s: make one with `%s --until 50%% -o m.bin "
                "LOG`, and add --model m.bin%s",
                name, parts[i].name, parts[i].command,
                parts[i].is_in_site
                    ? "; or add --site with the file of `loggen --workload D --site FILE`"
                    : "");
    if (choice->prefetch > 0 && !(present & (MINE_PART_EMBEDDED | MINE_PART_RULES)))
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "%s needs a model to prefetch by: make one with `ngram-mine --until 50%% "
                         "-o m.bin LOG` or with plsa-train, and add --model m.bin",
                         name);
    return true;
}
