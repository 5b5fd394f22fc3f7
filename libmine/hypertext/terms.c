#include "hypertext/terms.h"

#include "base/text.h"

#define LONGEST_TERM 48 /* In bytes. A longer run is an identifier or encoded data. */

/* The bytes of the letter that starts `text`, or 0. Beyond ASCII, any character counts but those of
 * the blocks that hold spaces, punctuation and symbols. */
static size_t letter_length(mine_text text)
{
    const unsigned char lead = (unsigned char)text.data[0];
    if (lead < 0x80)
        return is_letter(text.data[0]);
    const bool is_sign = lead == 0xc2 || lead == 0xe2 || text_starts(text, "\xe3\x80") ||
                         text_starts(text, "\xef\xbb") || text_starts(text, "\xef\xbf");
    return is_sign ? 0 : utf8_length(text);
}

/* Takes the next run of letters off `rest`, and the byte that ends it. */
static mine_text take_letters(mine_text *rest)
{
    const mine_text whole = *rest;
    size_t step;
    while (rest->length && (step = letter_length(*rest)))
        *rest = text_from(*rest, step);
    const mine_text run = text_head(whole, whole.length - rest->length);
    *rest = text_from(*rest, rest->length > 0);
    return run;
}

static bool count_term(bag_builder *builder, mine_text run, mine_error *error)
{
    char lower[LONGEST_TERM];
    for (size_t i = 0; i < run.length; i++)
        lower[i] = to_lower(run.data[i]);
    const uint32_t term = mine_strings_add(builder->terms, (mine_text){lower, run.length}, error);
    if (term == MINE_NONE)
        return false;
    while (builder->place.count <= term)
        if (!ARRAY_PUSH(&builder->place, MINE_NONE, error))
            return false;
    const uint32_t place = builder->place.items[term];
    if (place < builder->bags.open.count && builder->bags.open.items[place].item == term) {
        builder->bags.open.items[place].weight++;
        return true;
    }
    builder->place.items[term] = (uint32_t)builder->bags.open.count;
    return list_add(&builder->bags, term, 1, error);
}

uint32_t bags_add(bag_builder *builder, mine_text text, mine_error *error)
{
    while (text.length) {
        const mine_text run = take_letters(&text);
        if (run.length >= 2 && run.length <= LONGEST_TERM && !count_term(builder, run, error))
            return MINE_NONE;
    }
    return list_close(&builder->bags, LIST_AS_ADDED, error) ? builder->count++ : MINE_NONE;
}

bool bags_finish(bag_builder *builder, bool ok, mine_lists *bags, mine_error *error)
{
    free(builder->place.items);
    builder->place = (id_array){0};
    return lists_finish(&builder->bags, ok, bags, error);
}
