/* Results and a model as one self-contained HTML page, which opens with the answer in words. */
#ifndef MINE_REPORT_H
#define MINE_REPORT_H

#include <mine/explain.h>
#include <mine/hints.h>
#include <mine/next.h>

MINE_BEGIN_DECLS

/* Collects the tables of cachereplay, cacheadvise, browsesim and querycache. */
typedef struct mine_report mine_report;

MINE_API mine_report *mine_report_new(mine_error *error);
MINE_API void mine_report_free(mine_report *report);

/* True if an input that starts so looks like one of those tables. */
MINE_API bool mine_report_detect(mine_text start);
/* Adds the rows of `input`: TSV or JSON, with columns in any order. Tables may follow each other.
 * An input with no row is an error. After a failure the report is only fit to be freed. */
MINE_API bool mine_report_read(mine_report *report, mine_input *input, mine_error *error);
/* Adds the rows of a replay, as if their table had been read. */
MINE_API bool mine_report_add_results(mine_report *report, const mine_results *results,
                                      mine_error *error);
/* Likewise for the causes of misses, and the URLs that cost the origin most. */
MINE_API bool mine_report_add_explanation(mine_report *report, const mine_explanation *explanation,
                                          mine_error *error);
/* Tries the model's hints on a log whose sessions are cut. Without this, the page judges them by
 * the model's own counts. */
MINE_API bool mine_report_score_hints(mine_report *report, const mine_model *model,
                                      const mine_log *log, uint32_t min_clients, mine_error *error);
/* Tries the model's next-page predictor likewise, if it has one and views follow its span. */
MINE_API bool mine_report_score_next(mine_report *report, const mine_model *model,
                                     const mine_log *log, mine_error *error);
/* Adds a sentence to those that the page shows below its answer. */
MINE_API bool mine_report_remark(mine_report *report, const char *sentence, mine_error *error);

typedef struct {
    const char *title;         /* Default "Cache report". */
    const mine_model *model;   /* Its topics, rules and paths are shown too, unless NULL. */
    const char *svg_directory; /* Gets each plot as a file, unless NULL. It is made if absent. */
    uint32_t min_clients; /* Of the model, only what so many different clients fetched is listed. */
} mine_report_options;

MINE_API mine_report_options mine_report_defaults(void);

/* Writes the page, and gives the runtime the answer as a summary of a few lines. */
MINE_API bool mine_report_write(const mine_report *report, const mine_report_options *options,
                                mine_output *output, const mine_runtime *runtime,
                                mine_error *error);

/* Plots how often guesses came true against their probability, as an SVG file. It fails if there
 * are too few. */
MINE_API bool mine_calibration_draw(const mine_next_score *score, mine_output *output,
                                    mine_error *error);

MINE_END_DECLS

#endif
