/* A model's next-page counts, and all that follows from them, in a form that is quick to look up
 * and to change. Pages that the model lacks may be added. */
#ifndef MODEL_NEXT_TABLES_H
#define MODEL_NEXT_TABLES_H

#include <mine/model.h>

#include "base/array.h"
#include "base/map.h"
#include "model/next/trail.h"

/* Guesses are drawn from this many of a list's commonest pages. */
#define LEADER_LIMIT 64

/* Each table has a list of counted pages for each key. */
typedef enum {
    TABLE_AFTER_TWO,     /* By two pages, the first MINE_NONE at a session's start: the next. */
    TABLE_AFTER,         /* By page: the next. */
    TABLE_BEFORE,        /* By page: the one before. */
    TABLE_LINKED,        /* By page: those that named it as their referrer. */
    TABLE_NEARBY,        /* By page: those viewed near it. */
    TABLE_AFTER_FOLDER,  /* By folder: the next after any of its pages. */
    TABLE_IN_FOLDER,     /* By folder: the views of its pages. */
    TABLE_IN_SUBFOLDERS, /* By folder: the views of the pages one level further down. */
    TABLE_VIEWS,         /* One list: all views. */
    TABLES
} next_table;

typedef struct {
    uint32_t page;
    float count;
} counted_page;

static inline bool leads(counted_page a, counted_page b)
{
    return a.count != b.count ? a.count > b.count : a.page < b.page;
}

typedef struct {
    double total;
    double discounted;           /* The sum of discounted_count() over its pages. */
    ARRAY(counted_page) leaders; /* Commonest first, then by id. */
} count_list;

/* Absolute discounting (Ney, Essen and Kneser, 1994): a page that was seen once is less likely to
 * come again than its share says. Faded counts lose half. */
static inline double discounted_count(double count)
{
    return count - MIN(0.5, count / 2);
}

typedef struct {
    uint32_t own, parent;
} page_folders;

typedef struct {
    uint32_t list, cell;
    float amount;
} count_change;

typedef struct {
    mine_strings *folder_names;
    ARRAY(page_folders) folders; /* By page. */
    id_map list_ids[TABLES];
    ARRAY(count_list) lists;
    id_map cell_ids; /* By list and page. */
    ARRAY(float) cells;
    ARRAY(count_change) taken_out;
} next_tables;

/* Call tables_clear even if it fails. */
bool tables_init(next_tables *tables, const mine_model *model, mine_error *error);
void tables_clear(next_tables *tables);
/* Gives the page the next id. */
bool tables_add_page(next_tables *tables, mine_text name, mine_error *error);

/* MINE_NONE if there is no such list. */
static inline uint32_t tables_list(const next_tables *tables, next_table table, uint64_t key)
{
    return id_map_find(&tables->list_ids[table], key);
}

/* The list may be MINE_NONE. */
float tables_count(const next_tables *tables, uint32_t list, uint32_t page);

/* Counts the step, exactly as mining would have. */
bool tables_add_step(next_tables *tables, const trail_step *steps, uint32_t step,
                     mine_error *error);
/* Takes the step's counts out until tables_put_back. The leaders do not follow. */
bool tables_take_out(next_tables *tables, const trail_step *steps, uint32_t step,
                     mine_error *error);
void tables_put_back(next_tables *tables);

#endif
