/* Chooses a model's sections and lays them out in a format. */
#include "base/table.h"
#include "base/text.h"
#include "model/dump_sections.h"

mine_dump_options mine_dump_defaults(void)
{
    return (mine_dump_options){.top_pages = 10, .format = MINE_TABLE_AUTO};
}

static bool is_present(const dump_section *section, const mine_model *model)
{
    return !section->present || section->present(model);
}

/* Sets a bit for each chosen row of dump_sections. */
static bool choose(const mine_model *model, const char *names, uint32_t *chosen, mine_error *error)
{
    mine_text rest = mine_text_of(names);
    if (!names || text_is(rest, "all")) {
        for (uint32_t row = 0; dump_sections[row].name; row++)
            if ((names || dump_sections[row].by_default) && is_present(&dump_sections[row], model))
                *chosen |= 1U << row;
        return true;
    }
    while (rest.length) {
        const mine_text name = text_take(&rest, ',');
        const dump_section *section = dump_sections;
        while (section->name && !text_is(name, section->name))
            section++;
        if (!section->name)
            return MINE_FAIL(error, MINE_BAD_USAGE, "there is no section '%.*s'",
                             MINE_TEXT_ARGS(name));
        if (!is_present(section, model))
            return MINE_FAIL(error, MINE_BAD_INPUT, "the model has no %s; %s makes them",
                             section->name, section->maker);
        *chosen |= 1U << (section - dump_sections);
    }
    return true;
}

static bool write_table(dump_writer *writer, uint32_t chosen, const char *own_columns,
                        mine_output *output, mine_table_format format)
{
    const char *columns = own_columns ? own_columns : "section key item count value";
    writer->table = mine_table_open(output, format, columns, writer->error);
    if (!writer->table)
        return false;
    bool ok = true;
    for (uint32_t row = 0; ok && dump_sections[row].name; row++) {
        writer->section = own_columns ? NULL : dump_sections[row].name;
        ok = !(chosen & 1U << row) || dump_sections[row].write(writer);
    }
    return mine_table_finish(writer->table, writer->error) && ok;
}

bool mine_model_dump(const mine_model *model, const mine_dump_options *options, mine_output *output,
                     mine_error *error)
{
    uint32_t chosen = 0;
    if (!choose(model, options->sections, &chosen, error))
        return false;
    dump_writer writer = {.model = model, .top_pages = options->top_pages, .error = error};
    const mine_table_format format = table_format_for(output, options->format);
    const bool several = !options->sections || (chosen & (chosen - 1)) != 0;
    if (several && format == MINE_TABLE_TSV)
        return write_table(&writer, chosen, NULL, output, format);

    bool first = true;
    for (uint32_t row = 0; dump_sections[row].name; row++) {
        const dump_section *section = &dump_sections[row];
        if (!(chosen & 1U << row))
            continue;
        if (several && format == MINE_TABLE_JSON)
            mine_writef(output, "%s\"%s\": ", first ? "{" : ", ", section->name);
        else if (several)
            mine_writef(output, "%s== %s ==\n", first ? "" : "\n", section->name);
        first = false;
        if (!write_table(&writer, 1U << row, section->columns, output, format))
            return false;
    }
    if (several && format == MINE_TABLE_JSON)
        mine_write_string(output, "}\n");
    return mine_output_check(output, error);
}
