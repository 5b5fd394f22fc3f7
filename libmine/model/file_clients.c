/* The CLNT section: the sets of clients. */
#include "model/file_sections.h"
#include "session/clients.h"

void encode_clients(const mine_model *model, mine_output *output)
{
    const mine_lists *sets = &model->clients.by_object;
    if (!mine_model_knows_clients(model))
        return;
    put_list(output, &model->clients.all, 0);
    for (uint32_t object = 0; object < mine_strings_count(model->objects); object++) {
        if (object < sets->count)
            put_list(output, sets, object);
        else
            put_u32(output, 0);
    }
}

static bool get_sets(model_decoder *decoder, uint32_t count, mine_lists *sets)
{
    section_cursor *cursor = &decoder->cursor;
    list_builder built = {.unweighted = true};
    bool ok = true;
    for (uint32_t set = 0; ok && set < count; set++) {
        const uint32_t length = get_count(cursor, 4);
        for (uint32_t i = 0, last = 0; ok && i < length; i++) {
            const uint32_t mark = get_u32(cursor);
            cursor_expect(cursor, i == 0 || mark > last, "hashes are out of order");
            last = mark;
            ok = list_add(&built, mark, 0, decoder->error);
        }
        ok = ok && list_close(&built, LIST_AS_ADDED, decoder->error);
    }
    return lists_finish(&built, ok, sets, decoder->error);
}

/* The sets of an earlier file are joined, since its other sections may stay. */
bool decode_clients(model_decoder *decoder)
{
    mine_model *model = decoder->model;
    mine_clients read = {0};
    const bool ok = get_sets(decoder, 1, &read.all) &&
                    get_sets(decoder, decoder->objects.count, &read.by_object) &&
                    clients_join(&model->clients, mine_strings_count(model->objects), &read,
                                 decoder->objects.id, decoder->error);
    mine_clients_clear(&read);
    return ok;
}
