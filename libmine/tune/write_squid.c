/* Directives for squid.conf. */
#include "tune/write.h"

#include <inttypes.h>

#include "base/array.h"
#include "base/text.h"

static void write_limit(mine_output *output, uint64_t largest)
{
    if (largest < MEBIBYTE)
        mine_writef(output, "%" PRIu64 " bytes " SQUID_HEAD_COMMENT, largest + SQUID_HEAD_ROOM);
    else if (largest % MEBIBYTE)
        mine_writef(output, "%" PRIu64 " bytes", largest);
    else
        mine_writef(output, "%" PRIu64 " MB", largest / MEBIBYTE);
}

bool write_squid(const mine_config *config, mine_output *output, mine_error *error)
{
    static const char *const policies[] = {[MINE_SQUID_LRU] = "lru",
                                           [MINE_SQUID_GDSF] = "heap GDSF",
                                           [MINE_SQUID_LFUDA] = "heap LFUDA"};
    const char *folder = config->cache_dir ? config->cache_dir : "/var/spool/squid";
    if (strpbrk(folder, " \"'\\#$"))
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "Squid cannot take a cache directory whose name has a space, a quotation "
                         "mark, a backslash, # or $");
    const uint64_t megabytes = MAX(config->facts.cache_bytes / MEBIBYTE, 1);
    const uint64_t largest = config->settings.max_object;
    write_opening(config, output);
    mine_writef(output,
                "# Put these lines in squid.conf, in this order, in place of yours of the same "
                "names.\n"
                "# Then stop Squid, run \"squid -z\" and start it.\n"
                "cache_replacement_policy %s\n"
                "maximum_object_size ",
                policies[config->settings.policy]);
    write_limit(output, largest ? largest : megabytes * MEBIBYTE);
    mine_writef(output,
                "\ncache_dir ufs %s %" PRIu64 " 16 256\n\n"
                "# The figures are for that directory alone. To keep a cache in memory as well,\n"
                "# leave this line out.\n"
                "cache_mem 0 MB\n",
                folder, megabytes);
    return true;
}
