/* Policies in a shared object, which `cachereplay --plugin FILE.so` runs beside its own. */
#ifndef MINE_PLUGIN_H
#define MINE_PLUGIN_H

#include <mine/policy.h>

MINE_BEGIN_DECLS

/* It rises whenever a struct that a policy sees is laid out anew. */
#define MINE_PLUGIN_VERSION 1
#define MINE_PLUGIN_MAGIC UINT32_C(0x6d696e65)

/* What a plugin exports, under the name `mine_plugin`. The first two members never move. */
typedef struct {
    uint32_t magic, version;
    size_t policy_size;
    mine_policy_list policies;
} mine_plugin_table;

MINE_API extern const mine_plugin_table mine_plugin;

/* Defines it, once in a plugin: `MINE_PLUGIN(&lifo, &another);`. */
#define MINE_PLUGIN(...)                                                                           \
    static const mine_policy *const mine_plugin_policies[] = {__VA_ARGS__};                        \
    const mine_plugin_table mine_plugin = {                                                        \
        MINE_PLUGIN_MAGIC,                                                                         \
        MINE_PLUGIN_VERSION,                                                                       \
        sizeof(mine_policy),                                                                       \
        {mine_plugin_policies, sizeof mine_plugin_policies / sizeof(const mine_policy *)}}

typedef struct mine_plugins mine_plugins;

/* Loads the files, which runs their code. Fails with MINE_BAD_INPUT if one is not a plugin of this
 * version, and with MINE_SYSTEM if it cannot be read. */
MINE_API mine_plugins *mine_plugins_load(const char *const *paths, size_t count, mine_error *error);
/* For mine_replay_options.own. It lives as long as the plugins. */
MINE_API mine_policy_list mine_plugins_policies(const mine_plugins *plugins);
MINE_API void mine_plugins_free(mine_plugins *plugins);

MINE_END_DECLS

#endif
