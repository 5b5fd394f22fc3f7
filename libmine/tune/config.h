/* What the readers of a user's configuration share. config.c picks the reader, config_files.c
 * follows includes, and config_rule.c works out which sizes a pattern lets in. */
#ifndef TUNE_CONFIG_H
#define TUNE_CONFIG_H

#include <mine/config.h>

#include <regex.h>

typedef struct {
    const char *file;
    uint32_t line;
} config_place;

/* Its name and text last as long as the reader. The text ends in NUL, and holds no other. */
typedef struct {
    const char *name;
    mine_text text;
} config_file;

typedef struct {
    const mine_runtime *runtime;
    mine_current *current;
    mine_error *error;
    mine_strings *kept;   /* Owns every name, text and word. */
    mine_strings *warned; /* What has been said, without its place. */
    config_file first;
    mine_text dump; /* The output of "nginx -T", which then stands in for the file system. */
    uint32_t depth, files;
} config_reader;

bool config_read_nginx(config_reader *reader, config_file file);
bool config_read_varnishd(config_reader *reader, config_file file);
bool config_read_vcl(config_reader *reader, config_file file);
/* VCL with no command line. Where cachetune wrote it, the options are in a comment. */
bool config_read_vcl_alone(config_reader *reader, config_file file);
bool config_read_squid(config_reader *reader, config_file file);

/* A copy that ends in NUL and lasts as long as the reader, or NULL. */
const char *config_keep(config_reader *reader, mine_text text);
/* Says each thing once, at its first place. A line of 0 stands for the whole file. */
void config_warn(config_reader *reader, config_place place, const char *format, ...)
    MINE_PRINTF(3, 4);
/* Warns that a setting bears on the cache, but not on the model. */
void config_leave_out(config_reader *reader, config_place place, const char *setting);
/* Warns that a setting decides how long copies stay fresh. */
void config_ask_for_ttl(config_reader *reader, config_place place, const char *setting);
/* These fail with MINE_BAD_INPUT. */
bool config_fail(config_reader *reader, config_place place, const char *cause);
bool config_bad_value(config_reader *reader, config_place place, const char *setting,
                      mine_text value);

/* A number and a unit in any case: "512", "10m", "1.5GB". */
bool config_size(mine_text text, uint64_t *bytes);
/* Is it one of `words`, which have a space before and after each? */
bool config_is_among(mine_text word, const char *words);

bool config_load(config_reader *reader, const char *path, config_file *file);
typedef bool config_visitor(void *parser, config_file file);
/* Visits the files that match `pattern`, in order. A relative one starts in the folder of
 * `beside`. A file that cannot be read is warned of: the configuration may be a copy. */
bool config_include(config_reader *reader, config_place place, const char *pattern,
                    const char *beside, config_visitor *visit, void *parser);
/* Takes the next file off the front of the output of "nginx -T". */
mine_step config_next_dumped(config_reader *reader, mine_text *rest, config_file *file);

/* Compiles a PCRE pattern for regexec and regfree. False if POSIX cannot express it. */
bool config_compile(const char *pattern, bool any_case, regex_t *compiled);
typedef bool size_test(void *rule, uint64_t size);
/* The limit of a rule that holds up to a size and not beyond: UINT64_MAX if it always holds. False
 * for a rule of another shape. */
bool config_find_limit(size_test *holds, void *rule, uint64_t *limit);

#endif
