#include "model/moves.h"

#include <string.h>

#include "base/heap.h"
#include "base/runtime.h"
#include "model/topic_index.h"
#include "session/lists.h"

#define MOVES_PER_TASK 8192

static const mine_outlook no_outlook = {MINE_NONE, {MINE_NO_TOPIC, MINE_NO_TOPIC}};

typedef struct {
    uint32_t first, last; /* Requests. */
    uint32_t move_plus_one;
} session_state;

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

/* A session is folded in afresh at each view, so an open one costs no memory by topic, and views
 * run in parallel. */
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
             topic_index_init(&follow.variants[variant], &model->topics[variant],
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
