#include "cluster.h"

#include <dlfcn.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "transport.h"

/* Where the module is installed, from the folder of the tools. The build sets it. */
#ifndef INSTALLED_MODULES
#define INSTALLED_MODULES "../lib/libmine"
#endif

/* Open MPI's mpirun gives the size; Slurm's srun gives it with PMI-2, and only a rank with PMIx. */
static bool has_other_ranks(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    size = size ? size : getenv("PMI_SIZE");
    return size ? strcmp(size, "1") != 0 : getenv("PMIX_RANK") != NULL;
}

static bool find_module(char *path, size_t capacity)
{
    char folder[PATH_MAX] = "";
    char *slash =
        readlink("/proc/self/exe", folder, sizeof folder - 1) > 0 ? strrchr(folder, '/') : NULL;
    if (!slash)
        return false;
    *slash = '\0';
    const char *const places[] = {"mpi", INSTALLED_MODULES};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        if ((size_t)snprintf(path, capacity, "%s/%s/" TRANSPORT_FILE, folder, places[i]) <
                capacity &&
            access(path, F_OK) == 0)
            return true;
    return false;
}

static const transport_module *load_module(mine_error *error)
{
    char path[PATH_MAX];
    if (!find_module(path, sizeof path)) {
        mine_error_set(error, MINE_BAD_USAGE,
                       "started by an MPI launcher, but built without MPI (no " TRANSPORT_FILE
                       "): install Open MPI and build with -Dmpi=enabled, or run it directly");
        return NULL;
    }
    /* Global, because the plug-ins of Open MPI look for its symbols. */
    void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    const transport_module *module = library ? dlsym(library, TRANSPORT_SYMBOL) : NULL;
    if (!module)
        mine_error_set(error, MINE_SYSTEM, "cannot load MPI: %s", dlerror());
    return module;
}

static bool reads_a_pipe(const tool_state *tool)
{
    for (size_t i = 0; i < tool->operand_count; i++) {
        struct stat file;
        if (strcmp(tool->operands[i], "-") == 0 || strcmp(tool->operands[i], "/dev/stdin") == 0 ||
            (stat(tool->operands[i], &file) == 0 && S_ISFIFO(file.st_mode)))
            return true;
    }
    return tool->operand_count == 0;
}

static uint32_t share_of_cores(uint32_t neighbours)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_COUNT(&allowed) < cores)
        cores = CPU_COUNT(&allowed);
    return cores > 1 ? (uint32_t)cores : 1;
}

bool cluster_join(tool_state *tool, tool_cluster *cluster)
{
    if (!has_other_ranks())
        return true;
    uint32_t neighbours = 1;
    if (!(cluster->module = load_module(&tool->error)) ||
        !cluster->module->join(&cluster->joined, &neighbours, &tool->error))
        return false;
    cluster->ranks = &cluster->joined;
    if (tool->runtime.threads == 0)
        tool->runtime.threads = share_of_cores(neighbours);
    if (!cluster_leads(cluster))
        tool->runtime = (mine_runtime){.threads = tool->runtime.threads};
    if (cluster->joined.size > 1 && reads_a_pipe(tool))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "every rank reads the input, so it cannot be a pipe: name a file");
    return true;
}

bool cluster_check_inputs(tool_state *tool, const tool_cluster *cluster)
{
    uint64_t own = 0;
    for (size_t i = 0; i < tool->operand_count; i++) {
        struct stat file;
        own += stat(tool->operands[i], &file) == 0 ? (uint64_t)file.st_size : 0;
    }
    uint64_t first = own;
    return mine_cluster_broadcast(cluster->ranks, 0, &first, sizeof first, &tool->error) &&
           (own == first ||
            MINE_FAIL(&tool->error, MINE_BAD_INPUT,
                      "%s: the input differs from that of rank 0; give every rank all the logs",
                      tool->operands[0]));
}

bool cluster_leads(const tool_cluster *cluster)
{
    return mine_cluster_rank(cluster->ranks) == 0;
}

int cluster_finish(tool_state *tool, tool_cluster *cluster, bool ok)
{
    if (!cluster->ranks)
        return tool_finish(tool, ok);
    double arrived = 1;
    if (ok && mine_cluster_sum(cluster->ranks, &arrived, 1, &tool->error)) {
        const int status = tool_finish(tool, true);
        cluster->module->leave();
        return status;
    }
    if (!cluster_leads(cluster)) {
        /* Most faults meet every rank. This lets rank 0 report them once, and end the job. */
        sleep(2);
        mine_error_prefix(&tool->error, "rank %u: ", cluster->joined.rank);
    }
    const int status = tool_finish(tool, false);
    cluster->module->end_job(status);
    return status;
}
