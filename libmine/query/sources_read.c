/* Puts a description, a table and rules together. */
#include "base/blame.h"
#include "base/text.h"
#include "query/source.h"

mine_source_options mine_source_defaults(void)
{
    return (mine_source_options){.rule_premises = 3};
}

/* The first attribute that the table has no column for, or NULL. */
static const query_attribute *missing_column(const query_source *source, const data_table *table)
{
    for (size_t i = 0; i < source->attributes.count; i++)
        if (mine_strings_find(table->columns, source->attributes.items[i].name) == MINE_NONE)
            return &source->attributes.items[i];
    return NULL;
}

static bool attach_table(const mine_sources *sources, query_source *source, mine_error *error)
{
    const data_table *table = sources->table;
    const bool undescribed = source == sources->list.items[0];
    source->exact_only = undescribed && !sources->assume_filters;
    for (uint32_t i = 0; i < mine_strings_count(table->columns); i++) {
        const mine_text name = mine_strings_get(table->columns, i);
        if ((undescribed || sources->assume_filters) &&
            source_parameter(sources, source, name).role == ROLE_UNKNOWN &&
            !source_assume_filter(source, name, error))
            return false;
    }
    source->relation =
        relation_new(table, source->attributes.items, (uint32_t)source->attributes.count, error);
    return source->relation != NULL;
}

/* The table belongs to each section whose attributes are all among its columns. */
static bool share_table(mine_sources *sources, const mine_input *input, const mine_runtime *runtime,
                        mine_error *error)
{
    if (sources->list.count == 1)
        return attach_table(sources, sources->list.items[0], error);
    size_t attached = 0;
    const query_source *misfit = NULL;
    for (size_t i = 1; i < sources->list.count; i++) {
        query_source *source = sources->list.items[i];
        if (missing_column(source, sources->table)) {
            misfit = misfit ? misfit : source;
        } else if (source->attributes.count || sources->list.count == 2) {
            if (!attach_table(sources, source, error))
                return false;
            attached++;
        }
    }
    mine_error fault;
    if (misfit)
        mine_error_set(&fault, MINE_BAD_INPUT, "there is no column '%.*s', which [%.*s] filters on",
                       MINE_TEXT_ARGS(missing_column(misfit, sources->table)->name),
                       MINE_TEXT_ARGS(misfit->name));
    else
        mine_error_set(&fault, MINE_BAD_INPUT, "no section of the description filters on a column");
    blame_line(mine_input_name(input), sources->table->header_line, &fault);
    if (attached == 0)
        *error = fault;
    else if (misfit)
        mine_note(runtime, MINE_WARNING, "%s; the logged sizes stand in", fault.message);
    return attached > 0;
}

static bool read_files(mine_sources *sources, const mine_source_options *options,
                       const mine_runtime *runtime, mine_error *error)
{
    if (options->description && !description_read(sources, options->description, error))
        return false;
    if (options->data) {
        sources->table = data_table_read(options->data, error);
        if (!sources->table || !share_table(sources, options->data, runtime, error))
            return false;
    }
    if (options->rules && !rule_file_read(sources, options->rules, error))
        return false;
    for (size_t i = 0; i < sources->list.count && options->induce; i++) {
        query_source *source = sources->list.items[i];
        if (source->relation && !source->exact_only &&
            !rules_induce(source, options, runtime, error))
            return false;
    }
    return true;
}

static bool check_options(const mine_source_options *options, mine_error *error)
{
    if (options->rules && !options->description && !options->assume_filters)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--rules needs --source or --assume-filters");
    if (options->induce && !options->data)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--induce needs --data");
    return options->rule_premises <= MINE_PREMISE_LIMIT ||
           MINE_FAIL(error, MINE_BAD_USAGE, "a rule has at most %d premises", MINE_PREMISE_LIMIT);
}

mine_sources *mine_sources_read(const mine_source_options *options, const mine_runtime *runtime,
                                mine_error *error)
{
    mine_sources *sources = check_options(options, error) ? NEW(mine_sources, 1, error) : NULL;
    if (!sources)
        return NULL;
    sources->assume_filters = options->assume_filters;
    sources->described = options->description != NULL;
    sources->sections = mine_strings_new(error);
    sources->words = mine_strings_new(error);
    if (sources->sections && sources->words && sources_add(sources, TEXT(""), error) &&
        read_files(sources, options, runtime, error))
        return sources;
    mine_sources_free(sources);
    return NULL;
}
