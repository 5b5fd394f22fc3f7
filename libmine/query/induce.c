/* Inducing rules that hold in every row of a relation. Rows are grouped by the values of a few
 * attributes, fewest first, and each group gives rules of two kinds:
 *
 *     a = 1 & b = 2 => the smallest box around the group's rows
 *     a = 1 & x >= 3 & x <= 7 => y = 4, for each longest run of x over which y does not change
 *
 * A rule keeps only the conclusions that the rules before it do not already give. */
#include <math.h>

#include "base/runtime.h"
#include "query/source.h"

/* The most groupings times rows; premises are kept short enough to stay below it. */
#define WORK_LIMIT 2e8
/* What a grouping costs at least, in rows: its groups may each give a rule. */
#define GROUPING_COST 1e5

typedef struct {
    query_source *source;
    const query_relation *relation;
    const mine_runtime *runtime;
    uint32_t support;
    uint64_t done, total; /* Groupings. */

    uint32_t chosen[MINE_PREMISE_LIMIT]; /* The attributes that group, in order. */
    uint32_t chosen_count;
    uint32_t *group;   /* By row. */
    uint32_t *ends;    /* By group: where it ends in `rows`. */
    uint32_t *rows;    /* Group by group. */
    uint32_t *renamed; /* By group: its latest part, while groups are being divided. */
    double *last_value;
    uint32_t group_count;

    box_builder premise, conclusion;
    rule_closure known;
} rule_miner;

typedef struct {
    const uint32_t *rows;
    uint32_t count;
} row_span;

/* Divides every group by the attribute's value. A blank is a group of its own. */
static void divide_groups(rule_miner *miner, uint32_t attribute)
{
    for (uint32_t i = 0; i < miner->group_count; i++)
        miner->last_value[i] = NAN;
    miner->group_count = 0;
    const uint32_t *order = relation_order(miner->relation, attribute);
    for (uint32_t i = 0; i < miner->relation->row_count; i++) {
        const uint32_t old = miner->group[order[i]];
        const double value = relation_value(miner->relation, order[i], attribute);
        if (value != miner->last_value[old]) {
            miner->last_value[old] = value;
            miner->renamed[old] = miner->group_count++;
        }
        miner->group[order[i]] = miner->renamed[old];
    }
}

/* Lists the rows group by group, and within a group in order of one attribute. */
static void sort_groups(rule_miner *miner, uint32_t attribute)
{
    const uint32_t row_count = miner->relation->row_count;
    for (uint32_t i = 0; i <= miner->group_count; i++)
        miner->ends[i] = 0;
    for (uint32_t row = 0; row < row_count; row++)
        miner->ends[miner->group[row] + 1]++;
    for (uint32_t i = 1; i <= miner->group_count; i++)
        miner->ends[i] += miner->ends[i - 1];
    const uint32_t *order = relation_order(miner->relation, attribute);
    for (uint32_t i = 0; i < row_count; i++)
        miner->rows[miner->ends[miner->group[order[i]]]++] = order[i];
}

/* The smallest interval around the rows' values; its ends are NAN if one is blank. */
static condition span_hull(const rule_miner *miner, row_span span, uint32_t attribute)
{
    condition hull = {attribute, INFINITY, -INFINITY};
    for (uint32_t i = 0; i < span.count; i++) {
        const double value = relation_value(miner->relation, span.rows[i], attribute);
        if (isnan(value))
            return (condition){attribute, NAN, NAN};
        hull.low = MIN(hull.low, value);
        hull.high = MAX(hull.high, value);
    }
    return hull;
}

/* Adds a hull to the box, unless it cannot be said or `known` says as much. */
static bool add_news(const rule_miner *miner, condition hull, query_box known, box_builder *box,
                     mine_error *error)
{
    const query_attribute *attribute = &miner->source->attributes.items[hull.attribute];
    const condition *held = box_find(known, hull.attribute);
    return isnan(hull.low) || (hull.low < hull.high && !attribute_is_ordered(attribute)) ||
           condition_contains(hull, held ? *held : attribute_domain(attribute)) ||
           box_restrict(box, hull, error);
}

/* Adds the rule from the span's values of the chosen attributes, and of `run` unless that is
 * MINE_NONE, to its values of the attributes from `first` up to `end`. */
static bool add_rule(rule_miner *miner, row_span span, uint32_t run, uint32_t first, uint32_t end,
                     mine_error *error)
{
    const query_box nothing = {NULL, 0};
    miner->premise.count = miner->conclusion.count = 0;
    for (uint32_t i = 0; i < miner->chosen_count + (run != MINE_NONE); i++) {
        const condition hull =
            span_hull(miner, span, i < miner->chosen_count ? miner->chosen[i] : run);
        if (isnan(hull.low))
            return true;
        if (!add_news(miner, hull, nothing, &miner->premise, error))
            return false;
    }
    rule_set *rules = &miner->source->rules;
    if (!rule_set_close(rules, box_of(&miner->premise), &miner->known, error))
        return false;
    for (uint32_t attribute = first; attribute < end; attribute++)
        if (!add_news(miner, span_hull(miner, span, attribute), box_of(&miner->known.box),
                      &miner->conclusion, error))
            return false;
    return miner->conclusion.count == 0 ||
           rule_set_add(rules, box_of(&miner->premise), box_of(&miner->conclusion), error);
}

/* The group is in order of `along`. A run takes all the rows of a value of `along`, or none. */
static bool add_runs(rule_miner *miner, row_span group, uint32_t along, uint32_t steady,
                     mine_error *error)
{
    const query_relation *relation = miner->relation;
    row_span run = {group.rows, 0};
    uint32_t steps = 0;
    double run_value = NAN;
    for (uint32_t start = 0, end = 0; start <= group.count; start = end) {
        const double key =
            start < group.count ? relation_value(relation, group.rows[start], along) : NAN;
        end = start + 1;
        while (end < group.count && relation_value(relation, group.rows[end], along) == key)
            end++;
        const row_span step = {group.rows + start, isnan(key) ? 0 : end - start};
        const condition hull = span_hull(miner, step, steady);
        const double value = hull.low == hull.high ? hull.low : NAN;
        if (value != run_value) {
            if (steps > 1 && run.count >= miner->support &&
                !add_rule(miner, run, along, steady, steady + 1, error))
                return false;
            run = (row_span){step.rows, 0};
            run_value = value;
            steps = 0;
        }
        run.count += step.count;
        steps++;
    }
    return true;
}

/* Mines the boxes of the groups if `along` is MINE_NONE, and otherwise their runs. */
static bool mine_groups(rule_miner *miner, uint32_t along, mine_error *error)
{
    const uint32_t attributes = miner->relation->attribute_count;
    sort_groups(miner, along == MINE_NONE ? 0 : along);
    for (uint32_t i = 0, start = 0; i < miner->group_count; start = miner->ends[i++]) {
        const row_span group = {miner->rows + start, miner->ends[i] - start};
        if (group.count < miner->support)
            continue;
        if (along == MINE_NONE && !add_rule(miner, group, MINE_NONE, 0, attributes, error))
            return false;
        for (uint32_t steady = 0; along != MINE_NONE && steady < attributes; steady++)
            if (steady != along && !add_runs(miner, group, along, steady, error))
                return false;
    }
    return true;
}

static bool mine_grouping(rule_miner *miner, bool with_runs, mine_error *error)
{
    runtime_progress(miner->runtime, "inducing rules", "groupings", miner->done++, miner->total);
    miner->group_count = 1;
    for (uint32_t row = 0; row < miner->relation->row_count; row++)
        miner->group[row] = 0;
    for (uint32_t i = 0; i < miner->chosen_count; i++)
        divide_groups(miner, miner->chosen[i]);
    if (!mine_groups(miner, MINE_NONE, error))
        return false;
    for (uint32_t along = 0; with_runs && along < miner->relation->attribute_count; along++)
        if (attribute_is_ordered(&miner->source->attributes.items[along]) &&
            !mine_groups(miner, along, error))
            return false;
    return true;
}

/* Mines every way to choose `more` further attributes from `first` on. */
static bool mine_choices(rule_miner *miner, uint32_t first, uint32_t more, bool with_runs,
                         mine_error *error)
{
    if (more == 0)
        return mine_grouping(miner, with_runs, error);
    bool ok = true;
    for (uint32_t next = first; ok && next < miner->relation->attribute_count; next++) {
        miner->chosen[miner->chosen_count++] = next;
        ok = mine_choices(miner, next + 1, more - 1, with_runs, error);
        miner->chosen_count--;
    }
    return ok;
}

/* Returns the longest premises that the work limit allows, and counts their groupings. */
static uint32_t plan_premises(rule_miner *miner, uint32_t wanted)
{
    const uint32_t attributes = miner->relation->attribute_count;
    const double cost = fmax(miner->relation->row_count, GROUPING_COST);
    uint64_t choices = 1;
    miner->total = 1;
    for (uint32_t size = 1; size <= MIN(wanted, attributes); size++) {
        choices = choices * (attributes - size + 1) / size;
        if (size > 1 && (double)(miner->total + choices) * cost > WORK_LIMIT) {
            mine_note(miner->runtime, MINE_WARNING,
                      "the table is too large to try %u premises a rule: they have up to %u",
                      wanted, size - 1);
            return size - 1;
        }
        miner->total += choices;
    }
    return wanted;
}

bool rules_induce(query_source *source, const mine_source_options *options,
                  const mine_runtime *runtime, mine_error *error)
{
    const uint32_t rows = source->relation->row_count;
    if (rows == 0 || source->relation->attribute_count == 0)
        return true;
    rule_miner miner = {
        .source = source,
        .relation = source->relation,
        .runtime = runtime,
        .support = options->rule_support ? options->rule_support : (rows - 1) / 1000 + 1,
        .group = NEW(uint32_t, rows, error),
        .ends = NEW(uint32_t, (size_t)rows + 1, error),
        .rows = NEW(uint32_t, rows, error),
        .renamed = NEW(uint32_t, rows, error),
        .last_value = NEW(double, rows, error),
    };
    const uint32_t premises = plan_premises(&miner, options->rule_premises);
    bool ok = miner.group && miner.ends && miner.rows && miner.renamed && miner.last_value;
    for (uint32_t size = 0; ok && size <= premises; size++)
        ok = mine_choices(&miner, 0, size, size < premises, error);
    runtime_progress_end(runtime);
    free(miner.group);
    free(miner.ends);
    free(miner.rows);
    free(miner.renamed);
    free(miner.last_value);
    free(miner.premise.items);
    free(miner.conclusion.items);
    rule_closure_clear(&miner.known);
    return ok;
}
