#include "query/relation.h"

#include <math.h>

#include "base/blame.h"
#include "base/text.h"

typedef struct {
    double value;
    uint32_t row;
} ranked_row;

static int compare_ranked(const void *left, const void *right)
{
    const ranked_row *a = left;
    const ranked_row *b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return compare_ids(&a->row, &b->row);
}

static bool read_cell(query_attribute *attribute, mine_text cell, double *value, mine_error *error)
{
    if (attribute->type != VALUE_TEXT)
        cell = text_trim(cell);
    if (!attribute_value(attribute, cell, value, error))
        return false;
    /* A bound that covers a known domain is dropped, and would then let a blank through. */
    const bool may_be_blank = isinf(attribute->lowest) && isinf(attribute->highest);
    return condition_admits(attribute_domain(attribute), *value) ||
           (cell.length == 0 && may_be_blank) || attribute_reject(attribute, cell, error);
}

static bool read_column(query_relation *relation, const data_table *table,
                        query_attribute *attribute, ranked_row *ranked, mine_error *error)
{
    const uint32_t column = mine_strings_find(table->columns, attribute->name);
    for (uint32_t row = 0; row < relation->row_count; row++) {
        double *value = &relation->values[(size_t)row * relation->attribute_count + attribute->id];
        if (!read_cell(attribute, data_table_cell(table, row, column), value, error))
            return blame_line(table->name, table->rows.items[row].line, error);
        ranked[row] = (ranked_row){isnan(*value) ? INFINITY : *value, row};
    }
    qsort(ranked, relation->row_count, sizeof *ranked, compare_ranked);
    for (uint32_t i = 0; i < relation->row_count; i++)
        relation->order[(size_t)attribute->id * relation->row_count + i] = ranked[i].row;
    return true;
}

query_relation *relation_new(const data_table *table, query_attribute *attributes, uint32_t count,
                             mine_error *error)
{
    query_relation *relation = NEW(query_relation, 1, error);
    if (!relation)
        return NULL;
    const size_t rows = table->rows.count;
    *relation = (query_relation){(uint32_t)rows, count, NEW(double, rows *count, error),
                                 NEW(uint32_t, rows * count, error)};
    ranked_row *ranked = NEW(ranked_row, rows, error);
    bool ok = relation->values && relation->order && ranked;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = read_column(relation, table, &attributes[i], ranked, error);
    free(ranked);
    if (ok)
        return relation;
    relation_free(relation);
    return NULL;
}

void relation_free(query_relation *relation)
{
    if (!relation)
        return;
    free(relation->values);
    free(relation->order);
    free(relation);
}

/* The number of rows whose value is below `bound`. */
static uint32_t rows_below(const query_relation *relation, uint32_t attribute, double bound)
{
    const uint32_t *order = relation_order(relation, attribute);
    uint32_t low = 0;
    for (uint32_t high = relation->row_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (relation_value(relation, order[middle], attribute) < bound)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool relation_select(const query_relation *relation, query_box box, id_array *rows,
                     mine_error *error)
{
    if (box_is_empty(box))
        return true;
    /* Only the rows of the most selective condition are looked at. */
    const uint32_t *candidates = NULL;
    uint32_t count = relation->row_count;
    for (uint32_t i = 0; i < box.count; i++) {
        const condition range = box.items[i];
        const uint32_t start = rows_below(relation, range.attribute, range.low);
        const uint32_t end = rows_below(relation, range.attribute, nextafter(range.high, INFINITY));
        if (end <= start)
            return true;
        if (end - start < count) {
            candidates = relation_order(relation, range.attribute) + start;
            count = end - start;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t row = candidates ? candidates[i] : i;
        if (relation_admits(relation, box, row) && !ARRAY_PUSH(rows, row, error))
            return false;
    }
    return true;
}
