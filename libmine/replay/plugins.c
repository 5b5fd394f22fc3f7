#include <mine/plugin.h>

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <string.h>

#include "base/array.h"

struct mine_plugins {
    ARRAY(void *) libraries;
    ARRAY(const mine_policy *) policies;
};

/* By its whole path: a bare name would be looked for among the system's libraries. */
static void *open_library(const char *path, mine_error *error)
{
    char *whole = realpath(path, NULL);
    if (!whole) {
        mine_error_set(error, MINE_SYSTEM, "%s", strerror(errno));
        return NULL;
    }
    void *library = dlopen(whole, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        const char *reason = dlerror();
        const size_t length = strlen(whole);
        if (strncmp(reason, whole, length) == 0 && reason[length] == ':')
            reason += length + strlen(": ");
        mine_error_set(error, MINE_BAD_INPUT,
                       "cannot load it as a plugin (%s); build one with `cc -shared -fPIC`",
                       reason);
    }
    free(whole);
    return library;
}

/* The size of the variable at `address`; 0 for a function. */
static size_t variable_size(const void *address)
{
    Dl_info place;
    void *entry = NULL;
    if (!dladdr1(address, &place, &entry, RTLD_DL_SYMENT) || !entry)
        return 0;
    const ElfW(Sym) *symbol = entry;
    return ELF64_ST_TYPE(symbol->st_info) == STT_OBJECT ? symbol->st_size : 0;
}

static bool check_table(const mine_plugin_table *table, mine_error *error)
{
    const size_t size = table ? variable_size(table) : 0;
    if (size < offsetof(mine_plugin_table, policy_size) || table->magic != MINE_PLUGIN_MAGIC)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "%s; include <mine/plugin.h>, and end with MINE_PLUGIN(&your_policy);",
                         table ? "its symbol mine_plugin is not a table of policies"
                               : "it has no symbol mine_plugin");
    if (table->version != MINE_PLUGIN_VERSION)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "it is for version %u of the plugin interface, and this is version %d: "
                         "compile it again with the headers of libmine %s",
                         table->version, MINE_PLUGIN_VERSION, mine_version());
    if (size != sizeof *table || table->policy_size != sizeof(mine_policy))
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "its structs are those of another version of the interface: compile it "
                         "again with the headers of libmine %s",
                         mine_version());
    return table->policies.count > 0 || MINE_FAIL(error, MINE_BAD_INPUT, "it lists no policy");
}

static bool check_parameters(const mine_policy *policy, mine_error *error)
{
    if (policy->parameter_count > MINE_PARAMETER_LIMIT)
        return MINE_FAIL(error, MINE_BAD_INPUT, "policy %s has over %d parameters", policy->name,
                         MINE_PARAMETER_LIMIT);
    for (uint32_t i = 0; i < policy->parameter_count; i++)
        if (!policy->parameters || !policy->parameters[i].key)
            return MINE_FAIL(error, MINE_BAD_INPUT, "parameter %u of policy %s has no key", i + 1,
                             policy->name);
    return true;
}

static bool check_policy(const mine_plugins *plugins, const mine_policy *policy, mine_error *error)
{
    if (!policy || !policy->name || !policy->name[0] || strpbrk(policy->name, ",: \t\n"))
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "each policy needs a name, with no comma, colon or blank");
    const char *lacking = !policy->create                     ? "create"
                          : !policy->destroy                  ? "destroy"
                          : !policy->serve && !policy->evict  ? "evict"
                          : !policy->serve && !policy->insert ? "insert"
                                                              : NULL;
    if (lacking)
        return MINE_FAIL(error, MINE_BAD_INPUT, "policy %s has no %s hook", policy->name, lacking);
    for (size_t i = 0; i < plugins->policies.count; i++)
        if (strcmp(plugins->policies.items[i]->name, policy->name) == 0)
            return MINE_FAIL(error, MINE_BAD_INPUT, "a policy named %s is loaded already",
                             policy->name);
    return check_parameters(policy, error);
}

static bool load(mine_plugins *plugins, const char *path, mine_error *error)
{
    if (!ARRAY_RESERVE(&plugins->libraries, plugins->libraries.count + 1, error))
        return false;
    void *library = open_library(path, error);
    if (!library)
        return false;
    plugins->libraries.items[plugins->libraries.count++] = library;
    const mine_plugin_table *table = dlsym(library, "mine_plugin");
    if (!check_table(table, error))
        return false;
    for (size_t i = 0; i < table->policies.count; i++) {
        const mine_policy *policy = table->policies.items[i];
        if (!check_policy(plugins, policy, error) || !ARRAY_PUSH(&plugins->policies, policy, error))
            return false;
    }
    return true;
}

mine_plugins *mine_plugins_load(const char *const *paths, size_t count, mine_error *error)
{
    mine_plugins *plugins = NEW(mine_plugins, 1, error);
    for (size_t i = 0; plugins && i < count; i++)
        if (!load(plugins, paths[i], error)) {
            mine_error_prefix(error, "%s: ", paths[i]);
            mine_plugins_free(plugins);
            return NULL;
        }
    return plugins;
}

mine_policy_list mine_plugins_policies(const mine_plugins *plugins)
{
    return (mine_policy_list){plugins->policies.items, plugins->policies.count};
}

void mine_plugins_free(mine_plugins *plugins)
{
    if (!plugins)
        return;
    for (size_t i = 0; i < plugins->libraries.count; i++)
        dlclose(plugins->libraries.items[i]);
    free(plugins->libraries.items);
    free(plugins->policies.items);
    free(plugins);
}
