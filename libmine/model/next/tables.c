#include "model/next/tables.h"

#include <mine/url.h>

#include "base/text.h"
#include "session/lists.h"

/* Adds `amount` to each count that it is given, or takes it out if it is negative. */
typedef struct {
    next_tables *tables;
    float amount;
    mine_error *error;
} counter;

static void change_cell(next_tables *tables, count_change change)
{
    count_list *list = &tables->lists.items[change.list];
    float *cell = &tables->cells.items[change.cell];
    list->total -= *cell;
    list->discounted -= discounted_count(*cell);
    *cell += change.amount;
    list->total += *cell;
    list->discounted += discounted_count(*cell);
}

static bool promote(count_list *list, counted_page risen, mine_error *error)
{
    const size_t count = list->leaders.count;
    if (count == LEADER_LIMIT && leads(list->leaders.items[count - 1], risen))
        return true;
    size_t place = 0;
    while (place < count && list->leaders.items[place].page != risen.page)
        place++;
    if (place == LEADER_LIMIT)
        place--;
    else if (place == count && !ARRAY_PUSH(&list->leaders, risen, error))
        return false;
    for (; place > 0 && leads(risen, list->leaders.items[place - 1]); place--)
        list->leaders.items[place] = list->leaders.items[place - 1];
    list->leaders.items[place] = risen;
    return true;
}

static bool add(const counter *by, next_table table, uint64_t key, uint32_t page)
{
    next_tables *tables = by->tables;
    const uint32_t list =
        id_map_add(&tables->list_ids[table], key, (uint32_t)tables->lists.count, by->error);
    if (list == MINE_NONE ||
        (list == tables->lists.count && !ARRAY_PUSH(&tables->lists, (count_list){0}, by->error)))
        return false;
    const uint32_t cell = id_map_add(&tables->cell_ids, pair_key(list, page),
                                     (uint32_t)tables->cells.count, by->error);
    if (cell == MINE_NONE ||
        (cell == tables->cells.count && !ARRAY_PUSH(&tables->cells, 0, by->error)))
        return false;
    change_cell(tables, (count_change){list, cell, by->amount});
    return promote(&tables->lists.items[list], (counted_page){page, tables->cells.items[cell]},
                   by->error);
}

/* The model of a large log lacks its rarest counts, so there may be nothing to take. */
static bool take_out(const counter *by, next_table table, uint64_t key, uint32_t page)
{
    next_tables *tables = by->tables;
    count_change change = {.list = tables_list(tables, table, key)};
    change.cell = id_map_find(&tables->cell_ids, pair_key(change.list, page));
    if (change.cell == MINE_NONE)
        return true;
    change.amount = MAX(by->amount, -tables->cells.items[change.cell]);
    change_cell(tables, change);
    return ARRAY_PUSH(&tables->taken_out, change, by->error);
}

static bool count(const counter *by, next_table table, uint64_t key, uint32_t page)
{
    return by->amount == 0 ||
           (by->amount > 0 ? add(by, table, key, page) : take_out(by, table, key, page));
}

static bool count_view(const counter *by, uint32_t page)
{
    const page_folders folders = by->tables->folders.items[page];
    return count(by, TABLE_VIEWS, 0, page) && count(by, TABLE_IN_FOLDER, folders.own, page) &&
           count(by, TABLE_IN_SUBFOLDERS, folders.parent, page);
}

static bool count_move(const counter *by, uint32_t from, uint32_t to)
{
    return count(by, TABLE_AFTER, from, to) && count(by, TABLE_BEFORE, to, from) &&
           count(by, TABLE_AFTER_FOLDER, by->tables->folders.items[from].own, to);
}

static bool count_second_page(const counter *by, uint32_t entry, uint32_t page)
{
    return count(by, TABLE_AFTER_TWO, pair_key(MINE_NONE, entry), page);
}

static bool count_nearby(const counter *by, uint32_t page, uint32_t other)
{
    return count(by, TABLE_NEARBY, page, other) && count(by, TABLE_NEARBY, other, page);
}

static bool count_referrer(const counter *by, uint32_t page, uint32_t referrer)
{
    return count(by, TABLE_LINKED, referrer, page);
}

static bool count_step(const counter *by, const trail_step *steps, uint32_t step)
{
    const trail_step now = steps[step];
    if (!count_view(by, now.page) ||
        (now.referrer != MINE_NONE && !count_referrer(by, now.page, now.referrer)))
        return false;
    if (now.previous == MINE_NONE)
        return true;
    const trail_step last = steps[now.previous];
    const uint32_t before = last.previous == MINE_NONE ? MINE_NONE : steps[last.previous].page;
    bool ok = count_move(by, last.page, now.page) &&
              count(by, TABLE_AFTER_TWO, pair_key(before, last.page), now.page);
    for (uint32_t back = 0, at = now.previous;
         ok && back < NEARBY_STEPS && at != MINE_NONE && steps[at].page != now.page;
         back++, at = steps[at].previous)
        ok = count_nearby(by, steps[at].page, now.page);
    return ok;
}

bool tables_add_step(next_tables *tables, const trail_step *steps, uint32_t step, mine_error *error)
{
    return count_step(&(counter){tables, 1, error}, steps, step);
}

bool tables_take_out(next_tables *tables, const trail_step *steps, uint32_t step, mine_error *error)
{
    return count_step(&(counter){tables, -1, error}, steps, step);
}

void tables_put_back(next_tables *tables)
{
    while (tables->taken_out.count > 0) {
        count_change change = tables->taken_out.items[--tables->taken_out.count];
        change.amount = -change.amount;
        change_cell(tables, change);
    }
}

float tables_count(const next_tables *tables, uint32_t list, uint32_t page)
{
    const uint32_t cell = id_map_find(&tables->cell_ids, pair_key(list, page));
    return cell == MINE_NONE ? 0 : tables->cells.items[cell];
}

/* Up to the last slash, or nothing. */
static mine_text up_to_slash(mine_text text)
{
    while (text.length > 0 && text.data[text.length - 1] != '/')
        text.length--;
    return text;
}

bool tables_add_page(next_tables *tables, mine_text name, mine_error *error)
{
    const mine_text own = up_to_slash(text_head(name, text_find(name, '?')));
    const mine_text parent = up_to_slash(text_head(own, own.length ? own.length - 1 : 0));
    const page_folders folders = {mine_strings_add(tables->folder_names, own, error),
                                  mine_strings_add(tables->folder_names, parent, error)};
    return folders.own != MINE_NONE && folders.parent != MINE_NONE &&
           ARRAY_PUSH(&tables->folders, folders, error);
}

static bool load_moves(counter *by, const mine_rules *moves)
{
    bool ok = true;
    for (uint32_t context = 0; ok && context < moves->contexts.count; context++) {
        const uint32_t *pages = list_items(&moves->contexts, context);
        const bool single = list_length(&moves->contexts, context) == 1;
        by->amount = moves->occurrences[context];
        ok = !single || count_view(by, pages[0]);
        for (uint32_t i = moves->next.start[context]; ok && i < moves->next.start[context + 1];
             i++) {
            const uint32_t page = moves->next.item[i];
            by->amount = moves->next.weight[i];
            ok = single ? count_move(by, pages[0], page)
                        : count(by, TABLE_AFTER_TWO, pair_key(pages[0], pages[1]), page);
        }
    }
    return ok;
}

static bool load_pairs(counter *by, const mine_lists *pairs,
                       bool (*count_pair)(const counter *by, uint32_t page, uint32_t other))
{
    bool ok = true;
    for (uint32_t page = 0; page < pairs->count; page++) {
        for (uint32_t i = pairs->start[page]; ok && i < pairs->start[page + 1]; i++) {
            by->amount = pairs->weight[i];
            ok = count_pair(by, page, pairs->item[i]);
        }
    }
    return ok;
}

bool tables_init(next_tables *tables, const mine_model *model, mine_error *error)
{
    *tables = (next_tables){.folder_names = mine_strings_new(error)};
    bool ok = tables->folder_names != NULL;
    for (uint32_t page = 0; ok && page < mine_strings_count(model->objects); page++)
        ok = tables_add_page(tables, mine_strings_get(model->objects, page), error);
    const mine_embedded *pairs = model->next.pairs;
    counter by = {.tables = tables, .error = error};
    return ok && load_moves(&by, &model->next.moves) &&
           load_pairs(&by, &pairs[MINE_SECOND_PAGES].objects, count_second_page) &&
           load_pairs(&by, &pairs[MINE_NEARBY_PAGES].objects, count_nearby) &&
           load_pairs(&by, &pairs[MINE_REFERRERS].objects, count_referrer);
}

void tables_clear(next_tables *tables)
{
    mine_strings_free(tables->folder_names);
    free(tables->folders.items);
    for (size_t table = 0; table < TABLES; table++)
        id_map_clear(&tables->list_ids[table]);
    for (size_t list = 0; list < tables->lists.count; list++)
        free(tables->lists.items[list].leaders.items);
    free(tables->lists.items);
    id_map_clear(&tables->cell_ids);
    free(tables->cells.items);
    free(tables->taken_out.items);
    *tables = (next_tables){0};
}
