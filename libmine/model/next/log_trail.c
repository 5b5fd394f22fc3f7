#include "model/next/log_trail.h"

#include "log/log_details.h"
#include "session/visits.h"

typedef struct {
    log_trail *trail;
    const mine_log *log;
    uint32_t *page_of;   /* By object of the log, once it has been viewed. */
    uint32_t *last_view; /* By session. */
} trail_builder;

static bool number_page(const trail_builder *builder, uint32_t object, mine_error *error)
{
    mine_predictor *predictor = builder->trail->predictor;
    const mine_text name = mine_strings_get(builder->log->objects, object);
    uint32_t *page = &builder->page_of[object];
    if (*page != MINE_NONE ||
        (*page = mine_strings_find(predictor->model->objects, name)) != MINE_NONE)
        return true;
    *page = (uint32_t)predictor->tables.folders.count;
    return tables_add_page(&predictor->tables, name, error) &&
           ARRAY_PUSH(&builder->trail->new_pages, object, error);
}

static bool add_view(const trail_builder *builder, uint32_t request, mine_error *error)
{
    const mine_log *log = builder->log;
    log_trail *trail = builder->trail;
    if (!number_page(builder, log->object[request], error))
        return false;
    const uint32_t page = builder->page_of[log->object[request]];
    const uint32_t referrer =
        log->details->referring_page ? log->details->referring_page[request] : MINE_NONE;
    uint32_t *last = &builder->last_view[log->session[request]];
    uint32_t step = MINE_NONE;
    if (*last != MINE_NONE) {
        trail->views.items[*last].next_page = page;
        step = trail->views.items[*last].step;
    }
    if (step == MINE_NONE || trail->steps.items[step].page != page) {
        const trail_step taken =
            step_to(page, referrer == MINE_NONE ? MINE_NONE : builder->page_of[referrer], step);
        step = (uint32_t)trail->steps.count;
        if (!ARRAY_PUSH(&trail->steps, taken, error))
            return false;
    }
    *last = (uint32_t)trail->views.count;
    return ARRAY_PUSH(&trail->views, ((trail_view){request, step, MINE_NONE}), error);
}

bool log_trail_init(log_trail *trail, const mine_model *model, const mine_log *log,
                    mine_error *error)
{
    *trail = (log_trail){0};
    if (!log->container)
        return MINE_FAIL(error, MINE_BAD_USAGE, "the log's sessions are not cut");
    if (!(trail->predictor = mine_predictor_new(model, error)))
        return false;
    const trail_builder builder = {trail, log, new_ids(mine_strings_count(log->objects), error),
                                   new_ids(log->session_count, error)};
    bool ok = builder.page_of && builder.last_view;
    for (uint32_t request = 0; ok && request < log->count; request++)
        ok = !log_is_view(log, request) || add_view(&builder, request, error);
    free(builder.page_of);
    free(builder.last_view);
    guess_space_clear(&trail->predictor->space);
    return ok && guess_space_init(&trail->predictor->space, trail->predictor, error);
}

void log_trail_clear(log_trail *trail)
{
    mine_predictor_free(trail->predictor);
    free(trail->steps.items);
    free(trail->views.items);
    free(trail->new_pages.items);
}

mine_text log_trail_name(const log_trail *trail, const mine_log *log, uint32_t page)
{
    const mine_strings *known = trail->predictor->model->objects;
    return page < mine_strings_count(known)
               ? mine_strings_get(known, page)
               : mine_strings_get(log->objects,
                                  trail->new_pages.items[page - mine_strings_count(known)]);
}
