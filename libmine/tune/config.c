/* Telling which kind of configuration a text is, and handing it to that reader. */
#include "tune/config.h"

#include "base/array.h"
#include "base/text.h"
#include "tune/write.h"

typedef struct {
    mine_server server;
    bool (*read)(config_reader *reader, config_file file);
    const char *first_words; /* Of lines that only this kind has. */
} config_kind;

enum {
    KIND_NGINX,
    KIND_VCL,
    KIND_VARNISHD
};

static const config_kind kinds[] = {
    [KIND_NGINX] = {MINE_NGINX, config_read_nginx,
                    " http events server location upstream map worker_processes proxy_pass "
                    "proxy_cache proxy_cache_path proxy_cache_min_uses fastcgi_cache_path "
                    "uwsgi_cache_path scgi_cache_path "},
    [KIND_VCL] = {MINE_VARNISH, config_read_vcl_alone, " vcl sub backend import "},
    [KIND_VARNISHD] = {MINE_VARNISH, config_read_varnishd,
                       " varnishd DAEMON_OPTS VARNISH_STORAGE -s -p -a -f -F "},
    {MINE_SQUID, config_read_squid,
     " http_port https_port http_access cache_dir cache_mem cache_peer refresh_pattern "
     "cache_replacement_policy memory_replacement_policy maximum_object_size "},
};

static const config_kind *kind_of_line(mine_text line)
{
    if (text_starts(line, VARNISHD_COMMENT))
        return &kinds[KIND_VCL];
    line = text_trim(text_head(line, text_find(line, '#')));
    size_t length = 0;
    while (length < line.length && !strchr(" \t{=", line.data[length]))
        length++;
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (config_is_among(text_head(line, length), kinds[i].first_words))
            return &kinds[i];
    const bool runs_varnishd = text_holds_nocase(line, "varnishd -") ||
                               text_holds_nocase(line, "varnishd \\") ||
                               text_holds_nocase(line, "/varnishd ");
    return runs_varnishd || text_ends_nocase(line, "/varnishd") ? &kinds[KIND_VARNISHD] : NULL;
}

/* By the most lines, since a comment of another language may start with any word. */
static const config_kind *kind_of(mine_text text)
{
    size_t lines[COUNT_OF(kinds)] = {0}, best = 0;
    while (text.length) {
        const config_kind *kind = kind_of_line(text_take(&text, '\n'));
        if (kind)
            lines[kind - kinds]++;
    }
    for (size_t i = 1; i < COUNT_OF(kinds); i++)
        best = lines[i] > lines[best] ? i : best;
    return lines[best] ? &kinds[best] : NULL;
}

/* A file of nothing but includes shows no kind. */
static const config_kind *kind_of_includes(mine_text text, const mine_server *expected)
{
    bool includes = false;
    while (expected && text.length)
        includes |= text_starts(text_trim(text_take(&text, '\n')), "include");
    for (size_t i = 0; includes && i < COUNT_OF(kinds); i++)
        if (kinds[i].server == *expected)
            return &kinds[i];
    return NULL;
}

static bool read_first(config_reader *reader, const mine_server *expected)
{
    const config_file file = reader->first;
    const config_kind *kind = kind_of(file.text);
    kind = kind ? kind : kind_of_includes(file.text, expected);
    if (!kind)
        return MINE_FAIL(reader->error, MINE_BAD_INPUT,
                         "%s: this is no configuration of nginx, Varnish or Squid", file.name);
    if (expected && kind->server != *expected)
        return MINE_FAIL(reader->error, MINE_BAD_USAGE, "%s: this configures %s, not %s", file.name,
                         mine_server_name(kind->server), mine_server_name(*expected));
    *reader->current = (mine_current){.settings = mine_server_defaults(kind->server)};
    if (!kind->read(reader, file))
        return false;

    /* The model has its own limits on each value. */
    mine_server_settings *settings = &reader->current->settings;
    const mine_server_label label = mine_server_format(settings);
    if (mine_server_parse(mine_text_of(label.text), settings, reader->error))
        return true;
    reader->error->status = MINE_BAD_INPUT;
    mine_error_prefix(reader->error, "%s: ", file.name);
    return false;
}

/* With no `text`, it is that of the file `name`. */
static bool read_config(const mine_text *text, const char *name, const mine_server *expected,
                        const mine_runtime *runtime, mine_current *current, mine_error *error)
{
    config_reader reader = {.runtime = runtime,
                            .current = current,
                            .error = error,
                            .kept = mine_strings_new(error),
                            .warned = mine_strings_new(error)};
    bool ok = reader.kept && reader.warned;
    if (ok && text) {
        const char *copy = config_keep(&reader, *text);
        reader.first = (config_file){name, mine_text_of(copy ? copy : "")};
        ok = copy != NULL;
    } else if (ok) {
        ok = config_load(&reader, name, &reader.first);
    }
    ok = ok && read_first(&reader, expected);
    mine_strings_free(reader.kept);
    mine_strings_free(reader.warned);
    return ok;
}

bool mine_config_read(const char *path, const mine_server *expected, const mine_runtime *runtime,
                      mine_current *current, mine_error *error)
{
    return read_config(NULL, path, expected, runtime, current, error);
}

bool mine_config_parse(mine_text text, const char *name, const mine_server *expected,
                       const mine_runtime *runtime, mine_current *current, mine_error *error)
{
    return read_config(&text, name, expected, runtime, current, error);
}
