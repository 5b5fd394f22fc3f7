#include "session/entries.h"

#include "base/text.h"
#include "log/log_details.h"

#define ENTRY_WINDOW (30 * MINE_SECOND)

static int compare_files(const void *left, const void *right)
{
    const entry_file *a = left;
    const entry_file *b = right;
    if (a->page != b->page)
        return compare_ids(&a->page, &b->page);
    return a->object != b->object ? compare_ids(&a->object, &b->object)
                                  : a->later_page - b->later_page;
}

static void sort_once_each(entry_files *files)
{
    if (files->count == 0)
        return;
    qsort(files->items, files->count, sizeof *files->items, compare_files);
    size_t kept = 1;
    for (size_t i = 1; i < files->count; i++)
        if (files->items[i].page != files->items[kept - 1].page ||
            files->items[i].object != files->items[kept - 1].object)
            files->items[kept++] = files->items[i];
    files->count = kept;
}

bool entries_find(const mine_log *log, uint32_t end, entry_files *files, mine_error *error)
{
    *files = (entry_files){0};
    uint32_t *first_page = new_ids(log->session_count, error);
    bool ok = first_page != NULL;
    for (uint32_t i = 0; ok && i < end; i++) {
        uint32_t *page = &first_page[log->session[i]];
        if (!(log->flags[i] & MINE_IS_SERVED))
            continue;
        if (!(log->flags[i] & MINE_IS_EMBEDDED)) {
            *page = MIN(*page, i);
        } else if (*page != MINE_NONE && log->time[i] - log->time[*page] <= ENTRY_WINDOW &&
                   blocks_rendering(log->details->traits.items[log->object[i]].type)) {
            const uint32_t container = log->container[i];
            const entry_file file = {*page, log->object[i],
                                     container != MINE_NONE &&
                                         log->object[container] != log->object[*page]};
            ok = ARRAY_PUSH(files, file, error);
        }
    }
    free(first_page);
    sort_once_each(files);
    return ok;
}

size_t entry_end(const entry_files *files, size_t place)
{
    size_t end = place + 1;
    while (end < files->count && files->items[end].page == files->items[place].page)
        end++;
    return end;
}

uint32_t entry_page_in(const mine_strings *names, mine_text name)
{
    const uint32_t id = mine_strings_find(names, name);
    return id != MINE_NONE ? id : mine_strings_find(names, text_head(name, text_find(name, '?')));
}
