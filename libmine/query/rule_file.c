/* Reading and writing the rule file of mine-source(5). */
#include <math.h>

#include "base/blame.h"
#include "base/text.h"
#include "query/source.h"

typedef struct {
    mine_sources *sources;
    query_source *section; /* NULL before the first: a rule then holds wherever it can. */
    box_builder left, right;
    byte_array word;
    id_array rows;
    bool unknown_attribute; /* Is what the last failure was. */
} rule_reader;

static query_attribute *find_attribute(rule_reader *reader, query_source *source, mine_text name,
                                       mine_error *error)
{
    const mine_sources *sources = reader->sources;
    const bool open = sources->assume_filters && !source->relation;
    if (open && source_parameter(sources, source, name).role == ROLE_UNKNOWN &&
        !source_assume_filter(source, name, error))
        return NULL;
    const uint32_t id = mine_strings_find(source->attribute_names, name);
    if (id != MINE_NONE)
        return &source->attributes.items[id];
    reader->unknown_attribute = true;
    mine_error_set(error, MINE_BAD_INPUT, "'%.*s' is not an attribute of the source",
                   MINE_TEXT_ARGS(text_head(name, 80)));
    return NULL;
}

static bool read_predicate(rule_reader *reader, query_source *source, mine_text text,
                           box_builder *box, mine_error *error)
{
    mine_text name;
    mine_text word;
    comparison sign;
    if (!comparison_split(text, &name, &sign, &word) || name.length == 0 ||
        name.data[name.length - 1] == '!' || comparison_split(word, &name, &sign, &word))
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "'%.*s' is not one predicate with =, <, <=, > or >=; join several with &",
                         MINE_TEXT_ARGS(text_head(text_trim(text), 80)));
    query_attribute *attribute = form_decode_word(name, &reader->word, &name, error)
                                     ? find_attribute(reader, source, name, error)
                                     : NULL;
    double value;
    if (!attribute || !form_decode_word(word, &reader->word, &word, error) ||
        !attribute_value(attribute, word, &value, error))
        return false;
    if (sign != IS_EQUAL && !attribute_is_ordered(attribute))
        return MINE_FAIL(error, MINE_BAD_INPUT, "%.*s is text, which has no order; give it a type",
                         MINE_TEXT_ARGS(attribute->name));
    return isnan(value) ? attribute_reject(attribute, word, error)
                        : attribute_restrict(attribute, sign, value, box, error);
}

static bool read_side(rule_reader *reader, query_source *source, mine_text text, box_builder *box,
                      mine_error *error)
{
    box->count = 0;
    if (text_ends_nocase(text, "&"))
        return MINE_FAIL(error, MINE_BAD_INPUT, "a predicate is missing after &");
    while (text.length)
        if (!read_predicate(reader, source, text_take(&text, '&'), box, error))
            return false;
    return !box_is_empty(box_of(box)) ||
           MINE_FAIL(error, MINE_BAD_INPUT, "nothing can satisfy one side of the rule");
}

/* A rule that the table breaks would make the cache give wrong answers. */
static bool add_if_true(rule_reader *reader, query_source *source, query_box premise,
                        query_box conclusion, mine_error *error)
{
    reader->rows.count = 0;
    if (source->relation && !relation_select(source->relation, premise, &reader->rows, error))
        return false;
    const data_table *table = reader->sources->table;
    for (size_t i = 0; i < reader->rows.count; i++)
        if (!relation_admits(source->relation, conclusion, reader->rows.items[i]))
            return MINE_FAIL(error, MINE_BAD_INPUT, "the rule is broken by line %" PRIu64 " of %s",
                             table->rows.items[reader->rows.items[i]].line, table->name);
    return rule_set_add(&source->rules, premise, conclusion, error);
}

static bool read_rule(rule_reader *reader, query_source *source, mine_text line, mine_error *error)
{
    size_t arrow = 0;
    while (arrow < line.length && !text_starts(text_from(line, arrow), "=>"))
        arrow++;
    const bool both_ways = arrow > 0 && line.data[arrow - 1] == '<';
    const mine_text left = text_trim(text_head(line, arrow - both_ways));
    const mine_text right = text_trim(text_from(line, MIN(arrow + 2, line.length)));
    if (right.length == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "expected a rule such as 'a = 1 & b < 2 => c = 3'");
    return read_side(reader, source, left, &reader->left, error) &&
           read_side(reader, source, right, &reader->right, error) &&
           add_if_true(reader, source, box_of(&reader->left), box_of(&reader->right), error) &&
           (!both_ways ||
            add_if_true(reader, source, box_of(&reader->right), box_of(&reader->left), error));
}

static bool read_common_rule(rule_reader *reader, mine_text line, mine_error *error)
{
    mine_error fault = {0};
    bool applies = false;
    for (size_t i = 0; i < reader->sources->list.count; i++) {
        reader->unknown_attribute = false;
        if (read_rule(reader, reader->sources->list.items[i], line, &fault)) {
            applies = true;
        } else if (!reader->unknown_attribute) {
            applies = false;
            break;
        }
    }
    if (!applies)
        *error = fault;
    return applies;
}

static bool read_line(rule_reader *reader, mine_text line, mine_error *error)
{
    if (line.length == 0 || line.data[0] == '#' || line.data[0] == ';')
        return true;
    if (line.data[0] == '[') {
        mine_text name;
        if (!section_parse(line, &name, error))
            return false;
        const uint32_t place = mine_strings_find(reader->sources->sections, name);
        if (place == MINE_NONE)
            return MINE_FAIL(error, MINE_BAD_INPUT, "the description has no section [%.*s]",
                             MINE_TEXT_ARGS(text_head(name, 200)));
        reader->section = reader->sources->list.items[place];
        return true;
    }
    for (size_t i = 1; i < line.length; i++)
        if ((line.data[i] == '#' || line.data[i] == ';') &&
            (line.data[i - 1] == ' ' || line.data[i - 1] == '\t'))
            line = text_head(line, i);
    return reader->section ? read_rule(reader, reader->section, line, error)
                           : read_common_rule(reader, line, error);
}

bool rule_file_read(mine_sources *sources, mine_input *input, mine_error *error)
{
    rule_reader reader = {.sources = sources};
    mine_text line;
    mine_step step;
    while ((step = mine_input_line(input, &line, error)) == MINE_RECORD) {
        if (!read_line(&reader, text_trim(line), error)) {
            blame_line(mine_input_name(input), mine_input_line_number(input), error);
            break;
        }
    }
    free(reader.left.items);
    free(reader.right.items);
    free(reader.word.items);
    free(reader.rows.items);
    return step == MINE_END;
}

void mine_sources_write_rules(const mine_sources *sources, mine_output *output)
{
    for (size_t i = 0; i < sources->list.count; i++) {
        const query_source *source = sources->list.items[i];
        if (source->name.length && source->rules.list.count)
            mine_writef(output, "[%.*s]\n", MINE_TEXT_ARGS(source->name));
        for (size_t j = 0; j < source->rules.list.count; j++) {
            const query_rule *rule = &source->rules.list.items[j];
            if (rule->conclusion.count == 0)
                continue;
            source_write_box(source, rule->premise, output);
            mine_write_string(output, rule->premise.count ? " => " : "=> ");
            source_write_box(source, rule->conclusion, output);
            mine_write_char(output, '\n');
        }
    }
}
