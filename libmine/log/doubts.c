#include "log/doubts.h"

#include "base/text.h"

#define FEWEST_HOSTS 10
#define FEWEST_LINES 3 /* To doubt a field that has its fixed place. */

void doubts_note_host(log_doubts *doubts, mine_text host)
{
    const uint64_t hash = text_hash(host);
    bool is_new = true;
    for (size_t i = 0; i < doubts->hosts; i++)
        is_new &= doubts->host_hashes[i] != hash;
    doubts->host_hashes[doubts->hosts++] = hash;
    doubts->new_hosts += is_new;
    if (!doubts->a_host[0])
        text_copy_printable(host, doubts->a_host, sizeof doubts->a_host);
}

void doubts_add(log_doubts *file, const log_doubts *block)
{
    if (file->requests == 0 && block->keys.list[0])
        file->keys = block->keys;
    if (file->hosts == 0)
        memcpy(file->a_host, block->a_host, sizeof file->a_host);
    file->guesses_host |= block->guesses_host;
    file->requests += block->requests;
    file->clientless += block->clientless;
    file->statusless += block->statusless;
    file->successes += block->successes;
    file->sizeless += block->sizeless;
    file->hosts += block->hosts;
    file->new_hosts += block->new_hosts;
}

static bool is_nearly_all(uint64_t part, uint64_t whole)
{
    return whole > 0 && part >= whole - whole / 20;
}

static bool is_untold(uint32_t *told, log_field field)
{
    const bool untold = !(*told >> field & 1);
    *told |= UINT32_C(1) << field;
    return untold;
}

void doubts_report(const log_doubts *file, const char *name, uint32_t *told,
                   const mine_runtime *runtime)
{
    const bool is_enough = file->requests >= FEWEST_LINES || file->keys.list[0];
    const struct {
        log_field field;
        bool is_doubtful;
        const char *sign;
    } fields[] = {
        {FIELD_BYTES, is_nearly_all(file->sizeless, file->successes),
         "no size is known, or nearly all are 0, so only --unit-size can replay it"},
        {FIELD_CLIENT, is_nearly_all(file->clientless, file->requests),
         "no client is logged, so all requests count as one client's"},
        {FIELD_STATUS, is_nearly_all(file->statusless, file->requests),
         "nearly no status is from 100 to 599"},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (is_enough && fields[i].is_doubtful && is_untold(told, fields[i].field))
            mine_note(
                runtime, MINE_WARNING, "%s: %s; %s", name, fields[i].sign,
                file->keys.list[0]
                    ? keys_advise(&file->keys, fields[i].field).text
                    : "if its lines have it elsewhere, give --log-format the server's format");
    if (file->hosts >= FEWEST_HOSTS && is_nearly_all(file->new_hosts, file->hosts) &&
        is_untold(told, FIELD_HOST))
        mine_note(runtime, MINE_WARNING,
                  "%s: nearly every request has another host, such as %s, so none can hit; if that "
                  "is no host, --log-format host=- ignores it%s%s",
                  name, file->a_host, file->keys.list[0] ? "; the names are: " : "",
                  file->keys.list);
    else if (file->guesses_host && file->hosts && is_untold(told, FIELD_HOST_OR_CLIENT))
        mine_note(
            runtime, MINE_SUMMARY,
            "%s: a further field, such as %s, is read as the host; --log-format host=- ignores it",
            name, file->a_host);
}
