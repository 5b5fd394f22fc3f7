#include "cache/expectation.h"

#include "base/array.h"

/* A page's sum of probabilities over the active sessions, in units of 1 / GREEDY_ONE_REQUEST. */
typedef struct {
    int64_t sum;
    int64_t settled; /* The sum that the keys know of. */
    bool is_pending;
} page_share;

/* Keys matter only when something must go. Until then moves only add to the pages' sums, where
 * those that undo each other cancel. */
typedef struct {
    greedy_dual greedy;
    const mine_predictions *predictions;
    const mine_lists *topic_pages; /* NULL if there is no I. */
    mine_variant variant;
    page_share *shares; /* By object. */
    uint32_t *pending;
    uint32_t pending_count;
} expectation;

void *expectation_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                         mine_error *error)
{
    expectation *self = NEW(expectation, 1, error);
    if (!self)
        return NULL;
    const uint32_t needs = choice->policy->needs;
    self->predictions = setup->predictions;
    self->variant = needs & MINE_PART_SIMILAR_TOPICS ? MINE_SIMILAR : MINE_PLAIN;
    if (needs & (MINE_PART_PLAIN_TOPICS | MINE_PART_SIMILAR_TOPICS))
        self->topic_pages = &setup->predictions->topic_pages[self->variant];
    if (greedy_init(&self->greedy, setup, greedy_rules_of(choice), error) &&
        (self->greedy.expected = NEW(int64_t, setup->object_count, error)) &&
        (self->shares = NEW(page_share, setup->object_count, error)) &&
        (self->pending = NEW(uint32_t, setup->object_count, error)))
        return self;
    expectation_destroy(self);
    return NULL;
}

void expectation_destroy(void *state)
{
    expectation *self = state;
    free(self->greedy.expected);
    free(self->shares);
    free(self->pending);
    greedy_destroy(self);
}

static void add_session(expectation *self, const mine_lists *lists, uint32_t list, int64_t sign)
{
    if (list >= lists->count)
        return;
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        page_share *share = &self->shares[lists->item[i]];
        share->sum += sign * (int64_t)(lists->weight[i] * GREEDY_ONE_REQUEST);
        if (!share->is_pending)
            self->pending[self->pending_count++] = lists->item[i];
        share->is_pending = true;
    }
}

static void move_session(expectation *self, const mine_lists *lists, uint32_t from, uint32_t to)
{
    if (from == to)
        return;
    add_session(self, lists, from, -1);
    add_session(self, lists, to, 1);
}

void expectation_move(void *state, const mine_move *move)
{
    expectation *self = state;
    move_session(self, &self->predictions->next_pages, move->before.context, move->after.context);
    if (self->topic_pages)
        move_session(self, self->topic_pages, move->before.topic[self->variant],
                     move->after.topic[self->variant]);
}

static void expect(expectation *self, uint32_t object, int64_t change)
{
    self->greedy.expected[object] += change;
    if (change < 0)
        greedy_lower(&self->greedy, object);
}

/* An embedded object's part is a function of the page's sum alone, so it too returns to zero. */
static void settle_page(expectation *self, uint32_t page, int64_t before, int64_t after)
{
    const mine_lists *embedded = &self->predictions->embedded;
    expect(self, page, after - before);
    if (page >= embedded->count)
        return;
    for (uint32_t i = embedded->start[page]; i < embedded->start[page + 1]; i++) {
        const double probability = embedded->weight[i];
        expect(self, embedded->item[i],
               (int64_t)((double)after * probability) - (int64_t)((double)before * probability));
    }
}

void expectation_settle(void *state)
{
    expectation *self = state;
    while (self->pending_count) {
        const uint32_t page = self->pending[--self->pending_count];
        page_share *share = &self->shares[page];
        if (share->sum != share->settled)
            settle_page(self, page, share->settled, share->sum);
        *share = (page_share){share->sum, share->sum, false};
    }
}

bool expectation_admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    if (excess)
        expectation_settle(state);
    return greedy_admit(state, newcomer, excess);
}
