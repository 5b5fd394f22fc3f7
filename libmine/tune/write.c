#include "tune/write.h"

#include "base/text.h"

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
