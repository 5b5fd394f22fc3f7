#include "log/wrapper/parts.h"

pending_line *parts_find(pending_lines *pending, uint64_t key)
{
    for (size_t i = 0; i < pending->count; i++)
        if (pending->lines[i].key == key && !pending->lines[i].is_abandoned)
            return &pending->lines[i];
    return NULL;
}

pending_line *parts_open(pending_lines *pending, uint64_t key, int64_t first_line)
{
    if (pending->count == PENDING_LIMIT)
        return NULL;
    pending_line *line = &pending->lines[pending->count++];
    *line = (pending_line){.key = key, .text = line->text, .first_line = first_line};
    line->text.count = 0;
    return line;
}

void parts_close(pending_lines *pending, pending_line *line)
{
    const pending_line closed = *line;
    *line = pending->lines[--pending->count];
    pending->lines[pending->count] = closed;
}

bool parts_copy(pending_lines *to, const pending_lines *from)
{
    mine_error ignored;
    for (to->count = 0; to->count < from->count; to->count++) {
        const pending_line *source = &from->lines[to->count];
        pending_line *copy = &to->lines[to->count];
        const byte_array room = {copy->text.items, 0, copy->text.capacity};
        *copy = *source;
        copy->text = room;
        if (!bytes_append(&copy->text, (mine_text){source->text.items, source->text.count},
                          &ignored))
            return false;
    }
    return true;
}

void parts_hand_on(pending_lines *from, pending_lines *to, uint32_t line_ends)
{
    for (to->count = 0; to->count < from->count; to->count++) {
        const pending_line spare = to->lines[to->count];
        to->lines[to->count] = from->lines[to->count];
        to->lines[to->count].first_line -= line_ends;
        from->lines[to->count] = spare;
    }
    from->count = 0;
}

void parts_free(pending_lines *pending)
{
    for (size_t i = 0; i < PENDING_LIMIT; i++)
        free(pending->lines[i].text.items);
}
