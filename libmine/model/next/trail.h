/* The views of sessions as linked steps, and what the predictor sees of a session at each. */
#ifndef MODEL_NEXT_TRAIL_H
#define MODEL_NEXT_TRAIL_H

#include <mine/base.h>

/* The earlier views that a context looks back on. */
#define HISTORY_VIEWS 16
/* Two pages are near each other if they are viewed at most this many steps apart. */
#define NEARBY_STEPS 4

/* A reload is no step: no step has the page of the one before. */
typedef struct {
    uint32_t page;
    uint32_t referrer; /* Another page, or MINE_NONE. */
    uint32_t previous; /* The session's step before this one, or MINE_NONE. */
} trail_step;

static inline trail_step step_to(uint32_t page, uint32_t referrer, uint32_t previous)
{
    return (trail_step){page, referrer == page ? MINE_NONE : referrer, previous};
}

typedef struct {
    uint32_t page, referrer;
    uint32_t earlier[HISTORY_VIEWS]; /* The session's other pages, each once, latest first. */
    uint32_t earlier_count;
    bool is_entry;   /* The page is known to be the session's first. */
    bool is_revisit; /* The session has viewed it before. */
} next_context;

static inline bool context_has_seen(const next_context *context, uint32_t page)
{
    for (uint32_t i = 0; i < context->earlier_count; i++)
        if (context->earlier[i] == page)
            return true;
    return false;
}

static inline next_context context_at(const trail_step *steps, uint32_t step)
{
    next_context context = {.page = steps[step].page,
                            .referrer = steps[step].referrer,
                            .is_entry = steps[step].previous == MINE_NONE};
    for (uint32_t back = 0; back < HISTORY_VIEWS && steps[step].previous != MINE_NONE; back++) {
        step = steps[step].previous;
        if (steps[step].page == context.page)
            context.is_revisit = true;
        else if (!context_has_seen(&context, steps[step].page))
            context.earlier[context.earlier_count++] = steps[step].page;
    }
    return context;
}

#endif
