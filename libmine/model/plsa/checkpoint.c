/* The file is a magic number, the fingerprint, the runs as they lie in memory, and a checksum. Only
 * rank 0 touches it, and it is replaced whole, so ranks can never resume from different steps. */
#include "model/plsa/checkpoint.h"

#include <time.h>
#include <unistd.h>
#include <xxhash.h>
#include <zlib.h>

#include "base/map.h"

/* "MINECKP1" in the machine's byte order. */
#define MAGIC UINT64_C(0x31504b43454e494d)
#define PIECE_BYTES ((size_t)1 << 20)
#define LEAST_SECONDS_BETWEEN 1.0
#define WORK_PER_SAVE 20

/* One description of the file serves both directions. */
typedef struct {
    const plsa_checkpoint *checkpoint;
    bool saving;
    mine_output *output; /* On rank 0, when saving. */
    mine_input *input;   /* On rank 0, when resuming. */
    uint64_t checksum;
    mine_error *error;
} transfer;

static bool refuse(const transfer *file, const char *cause)
{
    return MINE_FAIL(file->error, MINE_BAD_INPUT, "%s: %s; remove it to start afresh",
                     file->checkpoint->path, cause);
}

/* Moves bytes that are the same on every rank. */
static bool move_shared(transfer *file, void *bytes, size_t length)
{
    size_t read = length;
    if (file->output)
        mine_write(file->output, (mine_text){bytes, length});
    if (file->input && length && !mine_input_read(file->input, bytes, length, &read, file->error))
        return false;
    if (read < length)
        return refuse(file, "not a whole checkpoint");
    if (!file->saving &&
        !mine_cluster_broadcast(file->checkpoint->cluster, 0, bytes, length, file->error))
        return false;
    if (length && (file->output || !file->saving))
        file->checksum = crc32_z(file->checksum, bytes, length);
    return true;
}

/* Moves each rank's own bytes in turn, in pieces, so that no rank holds another's. */
static bool move_own(transfer *file, char *bytes, size_t own_length)
{
    const mine_cluster *cluster = file->checkpoint->cluster;
    char *spare = NEW(char, PIECE_BYTES, file->error);
    bool ok = spare != NULL;
    for (uint32_t owner = 0; ok && owner < mine_cluster_size(cluster); owner++) {
        uint64_t length = own_length;
        ok = mine_cluster_broadcast(cluster, owner, &length, sizeof length, file->error);
        for (size_t done = 0; ok && done < length; done += PIECE_BYTES) {
            char *piece = owner == mine_cluster_rank(cluster) ? bytes + done : spare;
            const size_t size = MIN(length - done, PIECE_BYTES);
            ok = (!file->saving ||
                  mine_cluster_broadcast(cluster, owner, piece, size, file->error)) &&
                 move_shared(file, piece, size);
        }
    }
    free(spare);
    return ok;
}

/* Writes a value, or checks that the file holds it. */
static bool move_expected(transfer *file, uint64_t expected, const char *cause)
{
    uint64_t value = expected;
    return move_shared(file, &value, sizeof value) && (value == expected || refuse(file, cause));
}

static bool move_checksum(transfer *file)
{
    return move_expected(file, file->checksum, "the checkpoint is damaged");
}

static bool move_run(transfer *file, plsa_run *run)
{
    const em_state *em = &run->em;
    mine_topics *best = &run->best;
    uint32_t counts[] = {run->restart, (uint32_t)run->log_likelihood.count, best->iteration_count};
    if (!move_shared(file, counts, sizeof counts) || !move_checksum(file) ||
        !ARRAY_RESERVE(&run->log_likelihood, counts[1], file->error) ||
        (counts[2] && !plsa_size_best(run, counts[2], file->error)))
        return false;
    run->restart = counts[0];
    run->log_likelihood.count = counts[1];
    const size_t best_floats = (size_t)best->page_count * best->topic_count;
    if (!move_shared(file, best->log_likelihood, best->iteration_count * sizeof(double)) ||
        !move_shared(file, best->mass, best->topic_count * sizeof(double)) ||
        !move_shared(file, best->probability, best_floats * sizeof(float)))
        return false;
    return run->log_likelihood.count == 0 ||
           (move_shared(file, run->log_likelihood.items, counts[1] * sizeof(double)) &&
            move_shared(file, em->mass, em->parameters.stride * sizeof(double)) &&
            move_shared(file, em->totals, em_page_floats(em) * sizeof(float)) &&
            move_shared(file, em->parameters.pages, em_page_floats(em) * sizeof(float)) &&
            move_own(file, (char *)em->parameters.mixtures, em_mixture_floats(em) * sizeof(float)));
}

static bool move_all(transfer *file)
{
    if (!move_expected(file, MAGIC, "not a checkpoint of this version of libmine") ||
        !move_expected(
            file, file->checkpoint->fingerprint,
            "the checkpoint is of other input, other options or another number of ranks"))
        return false;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        plsa_run *run = &file->checkpoint->runs[variant];
        if (run->em.problem.counts && !move_run(file, run))
            return false;
    }
    return move_checksum(file);
}

static uint64_t hash_problem(const em_problem *problem, uint64_t hash)
{
    const mine_lists *rows = &problem->counts->rows;
    const size_t entries = plsa_entry_count(problem->counts);
    const size_t cells = (size_t)problem->counts->column_count * problem->topic_count;
    const double shape[] = {problem->counts->column_count, problem->topic_count,
                            problem->smoothing};
    hash = XXH3_64bits_withSeed(shape, sizeof shape, hash);
    if (problem->temper > 0)
        hash = XXH3_64bits_withSeed(&problem->temper, sizeof problem->temper, hash);
    hash = XXH3_64bits_withSeed(rows->start, rows->count * sizeof *rows->start, hash);
    hash = XXH3_64bits_withSeed(rows->item, entries * sizeof *rows->item, hash);
    hash = XXH3_64bits_withSeed(rows->weight, entries * sizeof *rows->weight, hash);
    return problem->prior ? XXH3_64bits_withSeed(problem->prior, cells * sizeof(float), hash)
                          : hash;
}

static bool take_fingerprint(plsa_checkpoint *checkpoint, const mine_plsa_options *options,
                             mine_error *error)
{
    uint64_t own = mix_bits(options->seed) + options->start;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++)
        if (options->variants[variant])
            own = hash_problem(&checkpoint->runs[variant].em.problem, mix_bits(own + variant));
    for (uint32_t root = 0; root < mine_cluster_size(checkpoint->cluster); root++) {
        uint64_t part = own;
        if (!mine_cluster_broadcast(checkpoint->cluster, root, &part, sizeof part, error))
            return false;
        checkpoint->fingerprint = mix_bits(checkpoint->fingerprint + part);
    }
    return true;
}

bool checkpoint_resume(plsa_checkpoint *checkpoint, const mine_plsa_options *options, bool *found,
                       mine_error *error)
{
    const bool leads = mine_cluster_rank(checkpoint->cluster) == 0;
    *found = leads && access(checkpoint->path, F_OK) == 0;
    if (!take_fingerprint(checkpoint, options, error) ||
        !mine_cluster_broadcast(checkpoint->cluster, 0, found, sizeof *found, error))
        return false;
    if (!*found)
        return true;
    transfer file = {.checkpoint = checkpoint, .error = error};
    const bool ok =
        (!leads || (file.input = mine_input_open(checkpoint->path, error))) && move_all(&file);
    mine_input_close(file.input);
    return ok;
}

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bool checkpoint_save(plsa_checkpoint *checkpoint, mine_error *error)
{
    if (!checkpoint->path)
        return true;
    const double started = seconds_now();
    const bool leads = mine_cluster_rank(checkpoint->cluster) == 0;
    transfer file = {.checkpoint = checkpoint, .saving = true, .error = error};
    const bool ok = (!leads || (file.output = mine_output_open(checkpoint->path, error))) &&
                    move_all(&file) && (!leads || mine_output_commit(file.output, error));
    mine_output_close(file.output);
    const double now = seconds_now();
    checkpoint->next_save = now + MAX(LEAST_SECONDS_BETWEEN, WORK_PER_SAVE * (now - started));
    return ok;
}

bool checkpoint_save_if_due(plsa_checkpoint *checkpoint, mine_error *error)
{
    if (!checkpoint->path)
        return true;
    bool due = seconds_now() >= checkpoint->next_save;
    return mine_cluster_broadcast(checkpoint->cluster, 0, &due, sizeof due, error) &&
           (!due || checkpoint_save(checkpoint, error));
}
