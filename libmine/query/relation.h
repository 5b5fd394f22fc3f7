/* The data table as one source sees it: typed values by attribute, indexed for selection. */
#ifndef QUERY_RELATION_H
#define QUERY_RELATION_H

#include "query/attribute.h"
#include "query/data_table.h"

typedef struct {
    uint32_t row_count, attribute_count;
    double *values;  /* Row by row. A blank that is not text is NAN, which no condition admits. */
    uint32_t *order; /* Attribute by attribute: the rows in order of value, with blanks last. */
} query_relation;

/* Every attribute has a column of its name. Fails at a cell that its attribute cannot hold. */
query_relation *relation_new(const data_table *table, query_attribute *attributes, uint32_t count,
                             mine_error *error);
void relation_free(query_relation *relation);

static inline double relation_value(const query_relation *relation, uint32_t row,
                                    uint32_t attribute)
{
    return relation->values[(size_t)row * relation->attribute_count + attribute];
}

static inline const uint32_t *relation_order(const query_relation *relation, uint32_t attribute)
{
    return &relation->order[(size_t)attribute * relation->row_count];
}

static inline bool relation_admits(const query_relation *relation, query_box box, uint32_t row)
{
    for (uint32_t i = 0; i < box.count; i++)
        if (!condition_admits(box.items[i], relation_value(relation, row, box.items[i].attribute)))
            return false;
    return true;
}

/* Appends the rows that the box admits, in no particular order. */
bool relation_select(const query_relation *relation, query_box box, id_array *rows,
                     mine_error *error);

#endif
