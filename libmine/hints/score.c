/* Tries the hints on a later log. */
#include "hints/audience.h"
#include "hints/verdict.h"
#include "session/entries.h"

/* The rows of a score: one for each kind, and then the entries. */
#define ROWS (MINE_HINT_KINDS + 1)

static const char *const row_names[ROWS] = {"preload", "prefetch", "warm", "preload-entry"};

static const mine_hint_tally *row_of(const mine_hint_score *score, size_t row)
{
    return row < MINE_HINT_KINDS ? &score->tally[row] : &score->entry;
}

typedef struct {
    const mine_hints *hints;
    const mine_visits *visits;
    mine_time after; /* Only what is later counts. */
    mine_hint_score *score;
    uint32_t *model_object; /* By object of the visits. */
    /* By object of the model: the last session whose browser got it, and the last view that needed
     * it. */
    uint32_t *held_in, *needed_by;
} scorer;

static void count_hint(mine_hint_tally *tally, uint64_t size, bool used)
{
    tally->hints++;
    tally->used += used;
    tally->hinted_bytes += size;
    tally->wasted_bytes += used ? 0 : size;
}

/* What a view goes on to need: its embedded objects, or the next page. */
static uint32_t needs_of(const mine_visits *visits, mine_hint_kind kind, uint32_t session,
                         uint32_t view, const uint32_t **objects)
{
    if (kind == MINE_HINT_PRELOAD) {
        *objects = list_items(&visits->view_objects, view);
        return list_length(&visits->view_objects, view);
    }
    *objects = &visits->view_page[view + 1];
    return view + 1 < visits->session_start[session + 1] &&
           visits->view_page[view + 1] != visits->view_page[view];
}

/* A hint for what the browser already has costs nothing and gains nothing, so it is not counted.
 * Nor is the view of a crawler, which takes no hints. */
static void score_view(const scorer *with, mine_hint_kind kind, uint32_t session, uint32_t view)
{
    mine_hint_tally unscored = {0};
    const bool scored =
        with->visits->view_time[view] > with->after && with->visits->browsing->by_person[view];
    mine_hint_tally *tally = scored ? &with->score->tally[kind] : &unscored;
    const uint32_t *needs;
    const uint32_t need_count = needs_of(with->visits, kind, session, view, &needs);
    tally->needed += need_count;
    for (uint32_t i = 0; i < need_count; i++) {
        const uint32_t object = with->model_object[needs[i]];
        if (object != MINE_NONE) {
            with->needed_by[object] = view;
            with->held_in[object] = session;
        }
    }
    const uint32_t page = with->model_object[with->visits->view_page[view]];
    if (page == MINE_NONE)
        return;
    with->held_in[page] = session;
    const mine_lists *lists = &with->hints->of_page[kind];
    for (uint32_t i = 0; i < list_length(lists, page); i++) {
        const uint32_t object = list_items(lists, page)[i];
        const bool used = with->needed_by[object] == view;
        if (used || with->held_in[object] != session)
            count_hint(tally, with->hints->model->size[object], used);
        tally->covered += used;
        with->held_in[object] = session;
    }
}

static bool score_sessions(scorer *with, mine_hint_kind kind, mine_error *error)
{
    const mine_visits *visits = with->visits;
    with->held_in = new_ids(mine_strings_count(with->hints->model->objects), error);
    with->needed_by = new_ids(mine_strings_count(with->hints->model->objects), error);
    const bool ok = with->held_in && with->needed_by;
    for (uint32_t session = 0; ok && session < visits->session_count; session++)
        for (uint32_t view = visits->session_start[session];
             view < visits->session_start[session + 1]; view++)
            score_view(with, kind, session, view);
    free(with->held_in);
    free(with->needed_by);
    return ok;
}

static bool score_pages(scorer *with, const mine_log *log, mine_error *error)
{
    mine_visits *visits = mine_visits_new(log, (mine_cut){.kind = MINE_CUT_NONE}, error);
    if (!visits)
        return false;
    with->visits = visits;
    with->model_object = NEW(uint32_t, mine_strings_count(visits->objects), error);
    for (uint32_t i = 0; with->model_object && i < mine_strings_count(visits->objects); i++)
        with->model_object[i] =
            mine_strings_find(with->hints->model->objects, mine_strings_get(visits->objects, i));
    const bool ok = with->model_object && score_sessions(with, MINE_HINT_PRELOAD, error) &&
                    score_sessions(with, MINE_HINT_PREFETCH, error);
    free(with->model_object);
    mine_visits_free(visits);
    return ok;
}

static bool score_warm(const scorer *with, const mine_log *log, mine_error *error)
{
    const mine_hints *hints = with->hints;
    mine_hint_tally *tally = &with->score->tally[MINE_HINT_WARM];
    uint32_t *requests = NEW(uint32_t, mine_strings_count(log->objects), error);
    if (!requests)
        return false;
    for (uint32_t i = 0; i < log->count; i++) {
        if (log->flags[i] & MINE_IS_REPLAYED && log->time[i] > with->after) {
            requests[log->object[i]]++;
            tally->needed++;
        }
    }
    for (size_t i = 0; i < hints->warm.count; i++) {
        const uint32_t listed = hints->warm.items[i];
        const uint32_t object =
            mine_strings_find(log->objects, mine_strings_get(hints->model->objects, listed));
        const uint32_t count = object == MINE_NONE ? 0 : requests[object];
        count_hint(tally, hints->model->size[listed], count > 0);
        tally->covered += count;
    }
    free(requests);
    return true;
}

/* `files` are those of one entry. */
static void score_entry(const scorer *with, const mine_log *log, const entry_file *files,
                        size_t count)
{
    const mine_model *model = with->hints->model;
    mine_hint_tally *tally = &with->score->entry;
    const hint_list links =
        hint_links_of(with->hints, mine_strings_get(log->objects, log->object[files->page]));
    tally->needed += count;
    for (uint32_t i = 0; i < links.count; i++) {
        const mine_text name = mine_strings_get(model->objects, links.objects[i]);
        if (!blocks_rendering(mine_url_type(mine_name_split(name).url)))
            continue;
        const uint32_t object = mine_strings_find(log->objects, name);
        bool used = false;
        for (size_t file = 0; file < count; file++)
            used |= files[file].object == object;
        count_hint(tally, model->size[links.objects[i]], used);
        tally->covered += used;
    }
}

static bool score_entries(const scorer *with, const mine_log *log, mine_error *error)
{
    entry_files files;
    const bool ok = entries_find(log, log->count, &files, error);
    for (size_t i = 0; ok && i < files.count; i = entry_end(&files, i))
        if (log->time[files.items[i].page] > with->after)
            score_entry(with, log, &files.items[i], entry_end(&files, i) - i);
    free(files.items);
    return ok;
}

static void summarize(const mine_hint_score *score, const mine_runtime *runtime)
{
    if (score->in_sample)
        mine_note(runtime, MINE_WARNING,
                  "nothing in the log is later than what the model learned from, so these figures "
                  "are in-sample");
    for (size_t row = 0; row < ROWS; row++) {
        const mine_hint_tally *tally = row_of(score, row);
        if (tally->hints == 0)
            mine_note(runtime, MINE_SUMMARY, "%s: no hint applied", row_names[row]);
        else
            mine_note(runtime, MINE_SUMMARY, "%s: precision %s, recall %s, wasted bytes %s of %s",
                      row_names[row], label_percent(tally_precision(tally)).text,
                      label_percent(tally_recall(tally)).text, label_size(tally->wasted_bytes).text,
                      label_size(tally->hinted_bytes).text);
    }
}

void mine_hints_advise(const mine_hints *hints, const mine_hint_score *score,
                       const mine_runtime *runtime)
{
    const prose doubt = audience_doubt(hints->model, hints->min_clients);
    if (doubt.text[0])
        mine_note(runtime, MINE_WARNING, "%s", doubt.text);
    for (mine_hint_kind kind = MINE_HINT_PRELOAD; kind <= MINE_HINT_PREFETCH; kind++)
        mine_note(runtime, mine_hints_pay(score, kind) ? MINE_SUMMARY : MINE_WARNING, "%s",
                  verdict_words(score, kind).text);
}

bool mine_hints_score(const mine_hints *hints, const mine_log *log, mine_hint_score *score,
                      const mine_runtime *runtime, mine_error *error)
{
    const mine_facts *facts = &hints->model->facts;
    uint32_t end = (uint32_t)mine_log_span(log).end;
    while (end > 0 && !(log->flags[end - 1] & MINE_IS_MINED))
        end--;
    const bool later = facts->has_span && end > 0 && log->time[end - 1] > facts->last_time;
    *score = (mine_hint_score){.in_sample = facts->has_span && !later && end > 0 &&
                                            log->time[end - 1] >= facts->first_time};
    scorer with = {.hints = hints, .after = later ? facts->last_time : INT64_MIN, .score = score};
    if (!score_pages(&with, log, error) || !score_warm(&with, log, error) ||
        !score_entries(&with, log, error))
        return false;
    summarize(score, runtime);
    return true;
}

bool mine_hint_score_write(const mine_hint_score *score, mine_output *output,
                           mine_table_format format, mine_error *error)
{
    mine_table *table = mine_table_open(
        output, format,
        "kind hints used needed covered precision recall hinted_bytes wasted_bytes in_sample",
        error);
    if (!table)
        return false;
    for (size_t row = 0; row < ROWS; row++) {
        const mine_hint_tally *tally = row_of(score, row);
        mine_table_string(table, row_names[row]);
        mine_table_count(table, tally->hints);
        mine_table_count(table, tally->used);
        mine_table_count(table, tally->needed);
        mine_table_count(table, tally->covered);
        mine_table_real(table, tally_precision(tally), 4);
        mine_table_real(table, tally_recall(tally), 4);
        mine_table_count(table, tally->hinted_bytes);
        mine_table_count(table, tally->wasted_bytes);
        mine_table_count(table, score->in_sample);
    }
    return mine_table_finish(table, error);
}
