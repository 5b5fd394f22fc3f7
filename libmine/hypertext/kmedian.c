/* The STREAM scheme of O'Callaghan, Mishra, Meyerson, Guha and Motwani: each chunk is clustered
 * together with the weighted centres that stand for all earlier chunks, and is then dropped.
 *
 * The distance is 1 - cos, which for unit vectors is half the squared distance by which Cheng and
 * Kambayashi judge a clustering. The best centre of a cluster is then the direction of its sum. */
#include "hypertext/kmedian.h"

#include <string.h>

#include "base/random.h"
#include "base/runtime.h"
#include "hypertext/vectors.h"

#define LEAST_CHUNK 2048
#define CARRIED_CENTRES 3 /* Times k: spare ones keep an early mistake from being final. */
#define TERMS_OF_A_CENTRE 256
#define SETTLING_STEPS 8
#define MOST_SWAPS 60
#define SWAP_WORK 2e8 /* Swaps times the products of one assignment. */
#define SAME_POINT 1e-6

typedef struct {
    mine_lists vectors;
    double *weight; /* By vector. */
} weighted_points;

/* How a point lies among the centres. */
typedef struct {
    double best, second; /* Cosines. */
    uint32_t centre;
} point_fit;

typedef struct {
    weighted_points points;
    point_fit *fit;    /* By point. */
    uint32_t *nearest; /* By point. */
    double *loss;      /* By centre. */
    vector_sum sum;
    gsl_rng *random;
    mine_error *error;
} kmedian_solver;

static void points_clear(weighted_points *points)
{
    mine_lists_clear(&points->vectors);
    free(points->weight);
    points->weight = NULL;
}

static bool copy_vector(list_builder *to, const mine_lists *from, uint32_t vector,
                        mine_error *error)
{
    for (uint32_t i = from->start[vector]; i < from->start[vector + 1]; i++)
        if (!list_add(to, from->item[i], from->weight[i], error))
            return false;
    return list_close(to, LIST_AS_ADDED, error);
}

static void forget_centres(const kmedian_solver *solver)
{
    memset(solver->fit, 0, solver->points.vectors.count * sizeof *solver->fit);
}

static void offer_centre(kmedian_solver *solver, const mine_lists *vectors, uint32_t vector,
                         uint32_t centre)
{
    sum_add(&solver->sum, vectors, vector, 1);
    for (uint32_t point = 0; point < solver->points.vectors.count; point++) {
        point_fit *fit = &solver->fit[point];
        const double cosine = sum_dot(&solver->sum, &solver->points.vectors, point);
        if (cosine > fit->best)
            *fit = (point_fit){cosine, fit->best, centre};
        else if (cosine > fit->second)
            fit->second = cosine;
    }
    sum_reset(&solver->sum);
}

/* A point with no terms is equally far from any centre, so it does not count. */
static double point_cost(const kmedian_solver *solver, uint32_t point)
{
    const double distance = 1 - solver->fit[point].best;
    return distance > SAME_POINT && list_length(&solver->points.vectors, point)
               ? solver->points.weight[point] * distance
               : 0;
}

static double total_cost(const kmedian_solver *solver)
{
    double cost = 0;
    for (uint32_t point = 0; point < solver->points.vectors.count; point++)
        cost += point_cost(solver, point);
    return cost;
}

static void assign(kmedian_solver *solver, const mine_lists *centres)
{
    forget_centres(solver);
    for (uint32_t centre = 0; centre < centres->count; centre++)
        offer_centre(solver, centres, centre, centre);
}

/* In proportion to its cost (Arthur and Vassilvitskii); MINE_NONE if every point is at a centre. */
static uint32_t draw_point(const kmedian_solver *solver)
{
    double rest = total_cost(solver) * gsl_rng_uniform_pos(solver->random);
    uint32_t chosen = MINE_NONE;
    for (uint32_t point = 0; rest > 0 && point < solver->points.vectors.count; point++)
        if (point_cost(solver, point) > 0) {
            chosen = point;
            rest -= point_cost(solver, point);
        }
    return chosen;
}

/* Moves each of `count` centres to the middle of its points. Its weight is the length of their sum,
 * so that its cosine with anything, times that weight, is the total of theirs. */
static bool recentre(kmedian_solver *solver, uint32_t count, weighted_points *centres)
{
    const weighted_points *points = &solver->points;
    mine_lists members = {0};
    list_builder moved = {0};
    bool ok = RESIZE(centres->weight, count, solver->error) &&
              lists_group(&members, solver->nearest, points->vectors.count, count, solver->error);
    for (uint32_t centre = 0; ok && centre < count; centre++) {
        for (uint32_t i = members.start[centre]; i < members.start[centre + 1]; i++)
            sum_add(&solver->sum, &points->vectors, members.item[i],
                    points->weight[members.item[i]]);
        centres->weight[centre] = sum_length(&solver->sum);
        ok = sum_write(&solver->sum, TERMS_OF_A_CENTRE, &moved, solver->error);
        sum_reset(&solver->sum);
    }
    mine_lists_clear(&members);
    return lists_finish(&moved, ok, &centres->vectors, solver->error);
}

/* Lloyd's steps from the present assignment. Afterwards the points are assigned to `centres`. */
static bool settle(kmedian_solver *solver, uint32_t count, weighted_points *centres)
{
    for (uint32_t step = 0; step < SETTLING_STEPS; step++) {
        bool changed = step == 0;
        for (uint32_t point = 0; point < solver->points.vectors.count; point++) {
            changed |= solver->nearest[point] != solver->fit[point].centre;
            solver->nearest[point] = solver->fit[point].centre;
        }
        if (!changed)
            break;
        if (!recentre(solver, count, centres))
            return false;
        assign(solver, &centres->vectors);
    }
    return true;
}

static bool solve(kmedian_solver *solver, uint32_t k, weighted_points *centres)
{
    forget_centres(solver);
    uint32_t count = 0;
    for (uint32_t point; count < k && (point = draw_point(solver)) != MINE_NONE; count++)
        offer_centre(solver, &solver->points.vectors, point, count);
    return settle(solver, MAX(count, 1), centres);
}

/* The centre whose points would lose least by going to their second nearest. */
static uint32_t least_needed(const kmedian_solver *solver, uint32_t count)
{
    memset(solver->loss, 0, count * sizeof *solver->loss);
    for (uint32_t point = 0; point < solver->points.vectors.count; point++) {
        const point_fit fit = solver->fit[point];
        solver->loss[fit.centre] += solver->points.weight[point] * (fit.best - fit.second);
    }
    uint32_t least = 0;
    for (uint32_t centre = 1; centre < count; centre++)
        if (solver->loss[centre] < solver->loss[least])
            least = centre;
    return least;
}

/* Local search: close one centre, open another at a costly point, and keep what costs less. */
static bool try_swap(kmedian_solver *solver, uint32_t round, weighted_points *centres)
{
    const uint32_t count = centres->vectors.count;
    assign(solver, &centres->vectors);
    const double cost = total_cost(solver);
    const uint32_t opened = draw_point(solver);
    if (opened == MINE_NONE)
        return true;
    const uint32_t closed =
        round % 2 ? random_below(solver->random, count) : least_needed(solver, count);
    forget_centres(solver);
    for (uint32_t centre = 0; centre < count; centre++)
        offer_centre(solver, centre == closed ? &solver->points.vectors : &centres->vectors,
                     centre == closed ? opened : centre, centre);
    weighted_points trial = {0};
    const bool ok = settle(solver, count, &trial);
    const bool is_better = ok && total_cost(solver) < cost;
    points_clear(is_better ? centres : &trial);
    if (is_better)
        *centres = trial;
    return ok;
}

static bool improve(kmedian_solver *solver, weighted_points *centres)
{
    const mine_lists *vectors = &solver->points.vectors;
    const double work = (vectors->start[vectors->count] + 1.0) * centres->vectors.count;
    const uint32_t swaps = (uint32_t)MIN(MOST_SWAPS, SWAP_WORK / work);
    bool ok = true;
    for (uint32_t round = 0; ok && round < swaps; round++)
        ok = try_swap(solver, round, centres);
    return ok;
}

/* Makes the points the `carried` centres, then `count` vectors from `first`. */
static bool load_chunk(kmedian_solver *solver, const weighted_points *carried,
                       const mine_lists *vectors, uint32_t first, uint32_t count)
{
    list_builder chunk = {0};
    double *weight = solver->points.weight;
    bool ok = true;
    for (uint32_t centre = 0; ok && centre < carried->vectors.count; centre++) {
        *weight++ = carried->weight[centre];
        ok = copy_vector(&chunk, &carried->vectors, centre, solver->error);
    }
    for (uint32_t i = 0; ok && i < count; i++) {
        *weight++ = 1;
        ok = copy_vector(&chunk, vectors, first + i, solver->error);
    }
    return lists_finish(&chunk, ok, &solver->points.vectors, solver->error);
}

static bool find_centres(kmedian_solver *solver, const mine_lists *vectors, uint32_t chunk,
                         uint32_t k, weighted_points *centres, const mine_runtime *runtime)
{
    bool ok = true;
    for (uint32_t first = 0, count; ok && first < vectors->count; first += count) {
        runtime_progress(runtime, "clustering", "paths", first, vectors->count);
        count = MIN(chunk, vectors->count - first);
        const bool is_last = first + count == vectors->count;
        ok = load_chunk(solver, centres, vectors, first, count) &&
             solve(solver, is_last ? k : CARRIED_CENTRES * k, centres) &&
             (!is_last || improve(solver, centres));
    }
    runtime_progress_end(runtime);
    return ok;
}

static bool label(kmedian_solver *solver, const mine_lists *vectors, uint32_t chunk,
                  const mine_lists *centres, uint32_t *cluster)
{
    for (uint32_t first = 0, count; first < vectors->count; first += count) {
        count = MIN(chunk, vectors->count - first);
        if (!load_chunk(solver, &(weighted_points){0}, vectors, first, count))
            return false;
        assign(solver, centres);
        for (uint32_t i = 0; i < count; i++)
            cluster[first + i] = solver->fit[i].centre;
    }
    return true;
}

bool kmedian_cluster(const mine_lists *vectors, uint32_t term_count, uint32_t k, uint64_t seed,
                     uint32_t *cluster, const mine_runtime *runtime, mine_error *error)
{
    const uint32_t carried = CARRIED_CENTRES * k;
    const uint32_t chunk = MAX(LEAST_CHUNK, 4 * carried);
    kmedian_solver solver = {.points.weight = NEW(double, chunk + carried, error),
                             .fit = NEW(point_fit, chunk + carried, error),
                             .nearest = NEW(uint32_t, chunk + carried, error),
                             .loss = NEW(double, k, error),
                             .random = random_new(seed, 0, error),
                             .error = error};
    weighted_points centres = {0};
    const bool ok = solver.points.weight && solver.fit && solver.nearest && solver.loss &&
                    solver.random && sum_init(&solver.sum, term_count, error) &&
                    find_centres(&solver, vectors, chunk, k, &centres, runtime) &&
                    label(&solver, vectors, chunk, &centres.vectors, cluster);
    points_clear(&centres);
    points_clear(&solver.points);
    free(solver.fit);
    free(solver.nearest);
    free(solver.loss);
    sum_clear(&solver.sum);
    free(solver.random);
    return ok;
}
