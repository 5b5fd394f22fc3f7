/* When it is loaded, OpenBLAS starts a thread for each core. libmine never uses them, they spin
 * for a while, and under `ulimit -v` they try for ever to map their buffers. OpenMP's idle threads
 * spin for milliseconds, which on a busy machine takes the core from the thread that they wait for.
 *
 * Only .preinit_array runs before those libraries do, and the C library undoes a setenv made that
 * early. So each setting borrows the slot of some other variable until main begins. */
#include "startup.h"

#include <features.h>
#include <stdbool.h>
#include <stddef.h>

/* A sanitizer is not ready this early, so neither its checks nor its string functions can run. */
#define BEFORE_SANITIZERS __attribute__((no_sanitize("address", "thread", "undefined")))

static struct {
    char setting[24];
    const char *unless[2]; /* Either of these means that the user has chosen. */
    char **slot, *displaced;
} loans[] = {
    {.setting = "OPENBLAS_NUM_THREADS=1", .unless = {"OPENBLAS_NUM_THREADS=", "GOTO_NUM_THREADS="}},
    {.setting = "GOMP_SPINCOUNT=2000", .unless = {"GOMP_SPINCOUNT=", "OMP_WAIT_POLICY="}},
};

BEFORE_SANITIZERS static bool starts_with(const char *text, const char *prefix)
{
    while (*prefix && *text == *prefix) {
        text++;
        prefix++;
    }
    return *prefix == '\0';
}

BEFORE_SANITIZERS static bool is_set(char **environment, const char *prefix)
{
    while (*environment && !starts_with(*environment, prefix))
        environment++;
    return *environment != NULL;
}

BEFORE_SANITIZERS static bool is_read_at_start(const char *variable)
{
    return starts_with(variable, "OMP_") || starts_with(variable, "GOMP_") ||
           starts_with(variable, "OPENBLAS_");
}

BEFORE_SANITIZERS static void borrow_slots(int argc, char **argv, char **environment)
{
    (void)argc;
    (void)argv;
    char **slot = environment;
    for (size_t i = 0; i < sizeof loans / sizeof *loans; i++) {
        while (*slot && is_read_at_start(*slot))
            slot++;
        if (!*slot || is_set(environment, loans[i].unless[0]) ||
            is_set(environment, loans[i].unless[1]))
            continue;
        loans[i].slot = slot;
        loans[i].displaced = *slot;
        *slot = loans[i].setting;
    }
}

#ifdef __GLIBC__
__attribute__((section(".preinit_array"),
               used)) static void (*const run_first)(int, char **, char **) = borrow_slots;
#endif

void startup_finish(void)
{
    for (size_t i = 0; i < sizeof loans / sizeof *loans; i++)
        if (loans[i].slot)
            *loans[i].slot = loans[i].displaced;
}
