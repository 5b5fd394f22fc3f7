/* Lets the tests on real servers ask for any settings, where cachetune would choose its own.
 *
 *     config_probe SETTINGS CACHE_BYTES KEYS DIRECTORY [COMMENT]
 *
 * With one argument, or a server after it, it prints what it reads in that configuration file.
 */
#include <mine/config.h>
#include <mine/units.h>

#include <inttypes.h>
#include <stdio.h>

static bool write_config(char *const *arguments, mine_error *error)
{
    mine_config config = {.cache_dir = arguments[3], .comment = arguments[4]};
    if (!mine_server_parse(mine_text_of(arguments[0]), &config.settings, error) ||
        !mine_parse_size(mine_text_of(arguments[1]), &config.facts.cache_bytes, error) ||
        !mine_parse_count(mine_text_of(arguments[2]), &config.facts.keys, error))
        return false;
    mine_output *output = mine_output_open(NULL, error);
    const bool ok =
        output && mine_config_write(&config, output, error) && mine_output_commit(output, error);
    mine_output_close(output);
    return ok;
}

static void print_note(void *listener, mine_level level, const char *line)
{
    (void)level;
    fprintf(listener, "%s\n", line);
}

static bool read_config(const char *path, const char *server, mine_error *error)
{
    mine_server_settings expected;
    mine_current current;
    if ((server && !mine_server_parse(mine_text_of(server), &expected, error)) ||
        !mine_config_read(path, server ? &expected.server : NULL,
                          &(mine_runtime){.note = print_note, .listener = stderr}, &current, error))
        return false;
    printf("%s %" PRIu64 "%s\n", mine_server_format(&current.settings).text, current.cache_bytes,
           current.cache_lock ? " lock" : "");
    return true;
}

int main(int count, char **arguments)
{
    mine_error error = {.message = "wrong number of arguments"};
    if (count >= 5 ? write_config(arguments + 1, &error)
                   : count >= 2 && read_config(arguments[1], arguments[2], &error))
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
