/* The comments and sizes that every server's file has. */
#include "tune/write.h"

#include <inttypes.h>

#include "base/text.h"
#include "base/wording.h"

#define COMMENT_WIDTH 88

/* Takes a line's worth of words off the front of the text. */
static mine_text take_words(mine_text *rest)
{
    size_t end = rest->length;
    if (end > COMMENT_WIDTH) {
        for (end = COMMENT_WIDTH; end > 0 && rest->data[end] != ' ';)
            end--;
        end = end ? end : text_find(*rest, ' ');
    }
    const mine_text words = text_head(*rest, end);
    *rest = text_from(*rest, end + (end < rest->length));
    return words;
}

void write_opening(const mine_config *config, mine_output *output)
{
    if (!config->comment || !*config->comment)
        return;
    for (mine_text rest = mine_text_of(config->comment); rest.length > 0;) {
        mine_text line = text_take(&rest, '\n');
        do {
            mine_write_string(output, line.length ? "# " : "#");
            mine_write_printable(output, take_words(&line));
            mine_write_char(output, '\n');
        } while (line.length > 0);
    }
    mine_write_string(output, "#\n");
}

mine_label size_with_suffix(uint64_t bytes)
{
    static const char *const suffixes[] = {"", "k", "m", "g"};
    size_t unit = 0;
    for (; unit < 3 && bytes > 0 && bytes % 1024 == 0; unit++)
        bytes /= 1024;
    return label_printf("%" PRIu64 "%s", bytes, suffixes[unit]);
}
