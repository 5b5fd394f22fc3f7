#include "hypertext/vectors.h"

#include <math.h>

bool sum_init(vector_sum *sum, uint32_t term_count, mine_error *error)
{
    sum->value = NEW(double, term_count, error);
    return tally_init(&sum->used, term_count, error) && sum->value;
}

void sum_clear(vector_sum *sum)
{
    free(sum->value);
    sum->value = NULL;
    tally_clear(&sum->used);
}

void sum_reset(vector_sum *sum)
{
    for (uint32_t i = 0; i < sum->used.seen_count; i++)
        sum->value[sum->used.seen[i]] = 0;
    tally_reset(&sum->used);
}

void sum_add(vector_sum *sum, const mine_lists *vectors, uint32_t vector, double factor)
{
    for (uint32_t i = vectors->start[vector]; i < vectors->start[vector + 1]; i++)
        sum_add_term(sum, vectors->item[i], factor * vectors->weight[i]);
}

double sum_dot(const vector_sum *sum, const mine_lists *vectors, uint32_t vector)
{
    double product = 0;
    for (uint32_t i = vectors->start[vector]; i < vectors->start[vector + 1]; i++)
        product += sum->value[vectors->item[i]] * vectors->weight[i];
    return product;
}

double sum_length(const vector_sum *sum)
{
    double squares = 0;
    for (uint32_t i = 0; i < sum->used.seen_count; i++)
        squares += sum->value[sum->used.seen[i]] * sum->value[sum->used.seen[i]];
    return sqrt(squares);
}

bool sum_write(const vector_sum *sum, size_t limit, list_builder *vectors, mine_error *error)
{
    const size_t first = vectors->weights.count;
    for (uint32_t i = 0; i < sum->used.seen_count; i++) {
        const float weight = (float)sum->value[sum->used.seen[i]];
        if (weight > 0 && !list_add(vectors, sum->used.seen[i], weight, error))
            return false;
    }
    if (!list_close_top(vectors, LIST_BY_WEIGHT, limit, error))
        return false;
    float *weights = vectors->weights.items;
    double squares = 0;
    for (size_t i = first; i < vectors->weights.count; i++)
        squares += (double)weights[i] * weights[i];
    for (size_t i = first; i < vectors->weights.count; i++)
        weights[i] = (float)(weights[i] / sqrt(squares));
    return true;
}
