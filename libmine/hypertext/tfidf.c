#include "hypertext/tfidf.h"

#include <math.h>

#include "hypertext/vectors.h"

#define TERMS_OF_A_PATH 100

typedef struct {
    const mine_lists *paths;
    const site_content *content;
    double *idf; /* By term. */
    vector_sum part, whole;
} tfidf_state;

static uint32_t terminal_page(const mine_lists *paths, uint32_t path)
{
    return list_items(paths, path)[list_length(paths, path) - 1];
}

/* title = text(a_1) + ... + text(a_n-1) + title(d_n) (Cheng and Kambayashi, section 2.2). */
static void count_title(tfidf_state *state, uint32_t path)
{
    const site_content *content = state->content;
    const uint32_t *pages = list_items(state->paths, path);
    for (uint32_t i = 1; i < list_length(state->paths, path); i++)
        sum_add(&state->part, &content->bags, content_anchor(content, pages[i - 1], pages[i]), 1);
    sum_add(&state->part, &content->bags, content->title[terminal_page(state->paths, path)], 1);
}

static void count_body(tfidf_state *state, uint32_t path)
{
    const site_content *content = state->content;
    sum_add(&state->part, &content->bags, content->body[terminal_page(state->paths, path)], 1);
}

/* idf = log((paths + 1) / paths with the term), which stays above 0 for a term that all have. */
static void weigh_terms(tfidf_state *state, uint32_t term_count)
{
    for (uint32_t path = 0; path < state->paths->count; path++) {
        count_title(state, path);
        count_body(state, path);
        for (uint32_t i = 0; i < state->part.used.seen_count; i++)
            state->idf[state->part.used.seen[i]]++;
        sum_reset(&state->part);
    }
    for (uint32_t term = 0; term < term_count; term++)
        if (state->idf[term] > 0)
            state->idf[term] = log((state->paths->count + 1.0) / state->idf[term]);
}

/* Turns the counts in `part` into a TF-IDF vector of the given length, and moves it to `whole`. */
static void add_part(tfidf_state *state, double length)
{
    vector_sum *part = &state->part;
    for (uint32_t i = 0; i < part->used.seen_count; i++)
        part->value[part->used.seen[i]] *= state->idf[part->used.seen[i]];
    const double old_length = sum_length(part);
    for (uint32_t i = 0; i < part->used.seen_count; i++) {
        const uint32_t term = part->used.seen[i];
        sum_add_term(&state->whole, term, part->value[term] * length / old_length);
    }
    sum_reset(part);
}

bool tfidf_vectors(mine_lists *vectors, const mine_lists *paths, const site_content *content,
                   uint32_t term_count, double title_weight, mine_error *error)
{
    tfidf_state state = {.paths = paths, .content = content, .idf = NEW(double, term_count, error)};
    list_builder builder = {0};
    bool ok = state.idf && sum_init(&state.part, term_count, error) &&
              sum_init(&state.whole, term_count, error);
    if (ok)
        weigh_terms(&state, term_count);
    for (uint32_t path = 0; ok && path < paths->count; path++) {
        /* v = omega * v_title + v_body (Cheng and Kambayashi, section 2.3). */
        count_title(&state, path);
        add_part(&state, title_weight);
        count_body(&state, path);
        add_part(&state, 1);
        ok = sum_write(&state.whole, TERMS_OF_A_PATH, &builder, error);
        sum_reset(&state.whole);
    }
    free(state.idf);
    sum_clear(&state.part);
    sum_clear(&state.whole);
    return lists_finish(&builder, ok, vectors, error);
}
