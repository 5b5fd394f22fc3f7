#include "model/moves.h"

#include <string.h>

#include "base/heap.h"
#include "base/runtime.h"
#include "session/lists.h"

/* A session is folded in afresh at each view, from this many of its latest pages. So an open
 * session costs no memory by topic, a robot's costs no more time, and views run in parallel. */
#define FOLD_IN_PAGES 16
#define FOLD_IN_ITERATIONS 8
#define MOVES_PER_TASK 8192

static const mine_outlook no_outlook = {MINE_NONE, {MINE_NO_TOPIC, MINE_NO_TOPIC}};

typedef struct {
    uint32_t first, last; /* Requests. */
    uint32_t move_plus_one;
} session_state;

typedef struct {
    const mine_topics *topics;
    uint32_t *row; /* By object of the model: its place among the topics' pages. */
    float prior[MINE_TOPIC_LIMIT];
} topic_index;

/* Until the last step, a move's `before.context` is the number of its session's previous move. */
typedef struct {
    const mine_log *log;
    const mine_model *model;
    const mine_predictions *predictions;
    const mine_runtime *runtime;
    ARRAY(mine_move) moves;
    topic_index variants[MINE_VARIANTS];
} follower;

static double deadline_of(const mine_log *log, const session_state *session)
{
    const mine_time idle = log->time[session->last] + log->session_gap;
    const mine_time spent = log->time[session->first] + log->session_duration;
    return (double)(log->session_duration ? MIN(idle, spent) : idle);
}

static bool add_move(follower *follow, session_state *session, uint32_t position, uint32_t request,
                     mine_error *error)
{
    const uint32_t page = request == MINE_NONE ? MINE_NONE : follow->log->object[request];
    const mine_move move = {position,   page,    {.context = session->move_plus_one - 1},
                            no_outlook, request, false};
    if (follow->moves.count >= MINE_NONE - 1)
        return MINE_FAIL(error, MINE_BAD_INPUT, "too many page views for one process");
    session->move_plus_one = (uint32_t)follow->moves.count + 1;
    return ARRAY_PUSH(&follow->moves, move, error);
}

/* A session's end is seen as a live cache would see it: when the time has passed. */
static bool end_sessions(follower *follow, session_state *sessions, id_heap *open, mine_time now,
                         uint32_t position, mine_error *error)
{
    while (open->count && open->entries[0].key < (double)now) {
        const uint32_t session = open->entries[0].id;
        const double deadline = deadline_of(follow->log, &sessions[session]);
        if (deadline >= (double)now) {
            heap_set(open, session, deadline, session);
            continue;
        }
        heap_remove(open, session);
        if (!add_move(follow, &sessions[session], position, MINE_NONE, error))
            return false;
    }
    return true;
}

static bool list_moves(follower *follow, mine_error *error)
{
    const mine_log *log = follow->log;
    session_state *sessions = NEW(session_state, log->session_count, error);
    id_heap open;
    bool ok = heap_init(&open, log->session_count, error) && sessions;
    for (uint32_t i = 0, position = 0, started = 0; ok && i < log->count; i++) {
        const uint32_t id = log->session[i];
        session_state *session = &sessions[id];
        ok = end_sessions(follow, sessions, &open, log->time[i], position, error);
        /* A session stream may hold longer sessions than this log's limits: those start again. */
        if (id == started || deadline_of(log, session) < (double)log->time[i])
            session->first = i;
        started += id == started;
        session->last = i;
        if ((log->flags[i] & (MINE_IS_MINED | MINE_IS_EMBEDDED)) == MINE_IS_MINED) {
            if (!heap_has(&open, id))
                heap_set(&open, id, deadline_of(log, session), id);
            ok = ok && add_move(follow, session, position, i, error);
        }
        position += (log->flags[i] & MINE_IS_REPLAYED) != 0;
    }
    heap_clear(&open);
    free(sessions);
    return ok;
}

static bool index_topics(topic_index *index, const mine_topics *topics, uint32_t object_count,
                         mine_error *error)
{
    index->topics = topics;
    index->row = new_ids(object_count, error);
    if (!index->row)
        return false;
    for (uint32_t row = 0; row < topics->page_count; row++)
        index->row[topics->page[row]] = row;
    double total = 0;
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        total += topics->mass[topic];
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        index->prior[topic] = total > 0 ? (float)(topics->mass[topic] / total) : 1;
    return true;
}

static uint16_t likeliest_topic(const topic_index *index, const uint32_t *pages, uint32_t count)
{
    uint32_t rows[FOLD_IN_PAGES];
    uint32_t known = 0;
    for (uint32_t i = 0; i < count; i++)
        if (pages[i] != MINE_NONE && index->row[pages[i]] != MINE_NONE)
            rows[known++] = index->row[pages[i]];
    if (known == 0)
        return MINE_NO_TOPIC;
    float mixture[MINE_TOPIC_LIMIT];
    memcpy(mixture, index->prior, index->topics->topic_count * sizeof *mixture);
    mine_topics_fold_in(index->topics, rows, known, FOLD_IN_ITERATIONS, mixture);
    uint32_t best = 0;
    for (uint32_t topic = 1; topic < index->topics->topic_count; topic++)
        if (mixture[topic] > mixture[best])
            best = topic;
    return (uint16_t)best;
}

static mine_outlook outlook_after(const follower *follow, uint32_t move)
{
    const bool folds = follow->variants[MINE_PLAIN].row || follow->variants[MINE_SIMILAR].row;
    const uint32_t wanted = folds ? FOLD_IN_PAGES : follow->model->rules.order;
    uint32_t window[FOLD_IN_PAGES];
    uint32_t count = 0;
    for (; move != MINE_NONE && count < wanted; move = follow->moves.items[move].before.context) {
        const uint32_t page = follow->moves.items[move].page;
        if (page != MINE_NONE)
            window[FOLD_IN_PAGES - ++count] = follow->predictions->model_object[page];
    }
    const uint32_t *pages = window + FOLD_IN_PAGES - count;
    mine_outlook outlook = no_outlook;
    outlook.context = mine_rules_match(&follow->model->rules, pages, count);
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        if (follow->variants[variant].row)
            outlook.topic[variant] = likeliest_topic(&follow->variants[variant], pages, count);
    return outlook;
}

static void find_outlooks(void *job, size_t task, uint32_t worker)
{
    follower *follow = job;
    const size_t end = MIN((task + 1) * MOVES_PER_TASK, follow->moves.count);
    for (size_t move = task * MOVES_PER_TASK; move < end; move++)
        if (follow->moves.items[move].page != MINE_NONE)
            follow->moves.items[move].after = outlook_after(follow, (uint32_t)move);
    if (worker == 0)
        runtime_progress(follow->runtime, "predicting", "views", end, follow->moves.count);
}

static bool says_something(const follower *follow, const mine_move *move)
{
    return memcmp(&move->before, &move->after, sizeof move->after) != 0 ||
           (move->page != MINE_NONE && list_length(&follow->predictions->embedded, move->page) > 0);
}

static void link_outlooks(const follower *follow)
{
    mine_move *moves = follow->moves.items;
    for (size_t i = 0; i < follow->moves.count; i++) {
        const uint32_t previous = moves[i].before.context;
        moves[i].before = previous == MINE_NONE ? no_outlook : moves[previous].after;
    }
}

static bool thin_out(follower *follow, bool every_view, mine_lists *guesses, mine_error *error)
{
    uint32_t *view_of = NULL; /* By move that is kept. */
    if (guesses->start && !(view_of = NEW(uint32_t, follow->moves.count, error)))
        return false;
    uint32_t kept = 0;
    for (uint32_t i = 0, views = 0; i < follow->moves.count; i++) {
        mine_move move = follow->moves.items[i];
        const uint32_t view = move.page == MINE_NONE ? MINE_NONE : views++;
        move.only_guesses = !says_something(follow, &move) && !(every_view && view != MINE_NONE);
        if (move.only_guesses && !(view_of && view != MINE_NONE && list_length(guesses, view) > 0))
            continue;
        if (view_of)
            view_of[kept] = view;
        follow->moves.items[kept++] = move;
    }
    follow->moves.count = kept;
    const bool ok = !view_of || lists_select(guesses, view_of, kept, error);
    free(view_of);
    return ok;
}

bool moves_find(mine_predictions *predictions, const mine_model *model, const mine_log *log,
                bool every_view, const mine_runtime *runtime, mine_error *error)
{
    _Static_assert(FOLD_IN_PAGES >= MINE_ORDER_LIMIT, "the window holds any rule's context");
    follower follow = {.log = log, .model = model, .predictions = predictions, .runtime = runtime};
    bool ok = list_moves(&follow, error);
    for (size_t variant = 0; ok && variant < MINE_VARIANTS; variant++)
        ok = predictions->topic_pages[variant].count == 0 ||
             index_topics(&follow.variants[variant], &model->topics[variant],
                          mine_strings_count(model->objects), error);
    if (ok) {
        parallel_for(runtime, (follow.moves.count + MOVES_PER_TASK - 1) / MOVES_PER_TASK,
                     find_outlooks, &follow);
        runtime_progress_end(runtime);
        link_outlooks(&follow);
        ok = thin_out(&follow, every_view, &predictions->guesses, error) &&
             RESIZE(follow.moves.items, follow.moves.count, error);
    }
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        free(follow.variants[variant].row);
    predictions->moves = follow.moves.items;
    predictions->move_count = (uint32_t)follow.moves.count;
    return ok;
}
