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

bool mine_config_write(const mine_config *config, mine_output *output, mine_error *error)
{
    if (config->cache_dir) {
        const mine_text folder = mine_text_of(config->cache_dir);
        if (folder.length == 0 || text_printable_length(folder) < folder.length)
            return MINE_FAIL(error, MINE_BAD_USAGE,
                             "the cache directory must be a name in printable characters");
    }
    switch (config->settings.server) {
    case MINE_NGINX:
        return write_nginx(config, output, error);
    case MINE_VARNISH:
        return write_varnish(config, output, error);
    case MINE_SQUID:
        return write_squid(config, output, error);
    }
    return MINE_FAIL(error, MINE_BAD_USAGE, "there is no such server");
}
