/* The HTML page: its frame, and the pieces that its sections are made of. */
#ifndef REPORT_PAGE_H
#define REPORT_PAGE_H

#include "plot/plot.h"
#include "report/answer.h"

typedef struct {
    mine_output *output;
    const char *svg_directory; /* May be NULL. */
    const char *svg_footnote;  /* The caveat that a plot needs away from the page, or NULL. */
    uint32_t svg_count;
    uint32_t min_clients; /* A model's object is listed only if so many clients fetched it. */
    uint32_t run; /* Among those of the current section, from 0. It keeps their files apart. */
    mine_error failure; /* Writing cannot fail: the first error sticks here. */
} report_page;

/* Writes the <style> element. */
void page_write_style(mine_output *output);

/* Starts a section. `introduction` is markup. */
void page_begin_section(report_page *page, const char *heading, const char *introduction);
void page_end_section(report_page *page);

/* Writes markup as it is. */
void page_write(report_page *page, const char *markup);
/* Writes an element that holds `text`. `tag` may carry attributes. */
void page_element(report_page *page, const char *tag, const char *text);
/* Writes words that start with a small letter as a sentence, unless there are none. */
void page_sentence(report_page *page, const prose *words);

/* Heads the next run of a section, unless it is the only one. `name` may be NULL. */
void page_begin_run(report_page *page, uint32_t run, bool is_last, const char *name);

/* Draws the plot in the page, and as a file if those are wanted, then clears it. A plot with no
 * points is left out. */
void page_figure(report_page *page, report_plot *plot);

/* `headings` are separated by "|". A column whose heading starts with "<" is aligned left. */
void page_begin_table(report_page *page, const char *headings);
/* Starts a row with a name. */
void page_begin_row(report_page *page, const char *name);
void page_cell(report_page *page, mine_label value);
/* A cell that shows a ratio as a number and a bar. */
void page_ratio_cell(report_page *page, double ratio);
void page_end_row(report_page *page);
void page_end_table(report_page *page);

/* The sections. Each writes nothing if it has nothing to show. */
void section_diagnosis(report_page *page, const report_diagnosis *diagnosis);
void section_replay(report_page *page, const policy_comparison *comparison);
void section_sizing(report_page *page, const policy_comparison *comparison);
void section_waits(report_page *page, const mine_report *report);
void section_queries(report_page *page, const mine_report *report);
void section_hints(report_page *page, const mine_report *report, const mine_model *model);
void section_model(report_page *page, const mine_report *report, const mine_model *model);

/* Parts of those. */
void section_replay_plots(report_page *page, const policy_comparison *comparison);
void section_model_rules(report_page *page, const mine_model *model);
void section_next_page(report_page *page, const mine_next_score *score);
void section_audiences(report_page *page, const mine_model *model);

#endif
