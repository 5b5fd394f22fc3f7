/* What --list-policies prints. */
#include <stdio.h>

#include "base/table.h"
#include "base/text.h"
#include "cache/catalog.h"

typedef struct {
    char text[160];
} parameter_form;

/* "cost=1|bytes|packets" or "k=1..16". */
static parameter_form form_of(const mine_parameter *parameter)
{
    parameter_form form;
    if (parameter->choices)
        snprintf(form.text, sizeof form.text, "%s=%s", parameter->key, parameter->choices);
    else if (parameter->unit != MINE_UNIT_NUMBER)
        snprintf(form.text, sizeof form.text, "%s=%s", parameter->key,
                 parameter->unit == MINE_UNIT_BYTES ? "BYTES" : "DURATION");
    else
        snprintf(form.text, sizeof form.text, "%s=%.10g..%.10g", parameter->key, parameter->lowest,
                 parameter->highest);
    return form;
}

static void write_default(mine_output *output, const mine_parameter *parameter)
{
    if (!parameter->choices) {
        mine_write_string(output, catalog_amount(parameter, parameter->initial).text);
        return;
    }
    mine_text rest = mine_text_of(parameter->choices);
    for (uint32_t skipped = 0; skipped < (uint32_t)parameter->initial; skipped++)
        text_take(&rest, '|');
    mine_write(output, text_take(&rest, '|'));
}

static void write_for_people(const mine_policy *policy, mine_output *output)
{
    mine_writef(output, "%-12s %s%s%s\n", policy->name, policy->summary ? policy->summary : "",
                policy->needs ? " (needs a model)" : "", policy->offline ? " (offline)" : "");
    const mine_parameter *parameter;
    for (uint32_t i = 0; (parameter = catalog_parameter(policy, i)); i++) {
        mine_writef(output, "    :%-22s %s [", form_of(parameter).text,
                    parameter->help ? parameter->help : "");
        write_default(output, parameter);
        mine_write_string(output, "]\n");
    }
}

static void write_row(const mine_policy *policy, mine_table *table)
{
    mine_table_string(table, policy->name);
    mine_table_count(table, policy->offline);
    mine_table_count(table, policy->needs != 0);
    const mine_parameter *parameter;
    for (uint32_t i = 0; (parameter = catalog_parameter(policy, i)); i++) {
        table_add_part(table, mine_text_of(i ? " " : ""));
        table_add_part(table, mine_text_of(form_of(parameter).text));
    }
    mine_table_string(table, "");
    mine_table_string(table, policy->summary ? policy->summary : "");
}

bool mine_policies_write(mine_policy_list own, mine_output *output, mine_table_format format,
                         mine_error *error)
{
    const mine_policy *policy;
    if (format == MINE_TABLE_ALIGNED ||
        (format == MINE_TABLE_AUTO && mine_output_is_terminal(output))) {
        for (size_t i = 0; (policy = catalog_policy(own, i)); i++)
            write_for_people(policy, output);
        return mine_output_check(output, error);
    }
    mine_table *table =
        mine_table_open(output, format, "policy offline needs_model parameters summary", error);
    if (!table)
        return false;
    for (size_t i = 0; (policy = catalog_policy(own, i)); i++)
        write_row(policy, table);
    return mine_table_finish(table, error);
}
