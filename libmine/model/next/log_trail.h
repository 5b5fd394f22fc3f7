/* The page views of a log, in a predictor's terms. */
#ifndef MODEL_NEXT_LOG_TRAIL_H
#define MODEL_NEXT_LOG_TRAIL_H

#include "model/next/predictor.h"

typedef struct {
    uint32_t request;
    uint32_t step;      /* A reload shares that of the view before. */
    uint32_t next_page; /* Of its session's next view, or MINE_NONE. Only scoring may read it. */
} trail_view;

typedef struct {
    mine_predictor *predictor;
    ARRAY(trail_step) steps;
    ARRAY(trail_view) views; /* In time order. */
    /* The log's id of each page that the model lacks. Their ids follow the model's, in the order of
     * their first views, so no later line changes one. */
    id_array new_pages;
} log_trail;

/* The log's sessions are cut. Call log_trail_clear even if it fails. */
bool log_trail_init(log_trail *trail, const mine_model *model, const mine_log *log,
                    mine_error *error);
void log_trail_clear(log_trail *trail);

mine_text log_trail_name(const log_trail *trail, const mine_log *log, uint32_t page);

#endif
