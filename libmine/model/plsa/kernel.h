/* One sweep of EM over some rows of the counts N, in matrix form. Equations are numbered as in
 * Huang, Wang, Deng and Chen. Θ is P(topic | user), Φ is P(page | topic), and Â is N with rows of
 * unit length.
 *
 *     Θ̄ = (1 - a) Θ + a Â G, where each row of Â G is scaled to sum to 1     (8 to 10, 15)
 *     R = N / (Θ̄ Φᵀ), entry by entry                                         (5, 12)
 *     Θ = Θ̄ * (R Φ), each row scaled to sum to 1                             (7, 14)
 *
 * The sweep also adds up Rᵀ Θ̄, from which the next Φ comes (6, 13), and Âᵀ Θ, the next G. Plain
 * PLSA has a = 0 and no G. */
#ifndef MODEL_PLSA_KERNEL_H
#define MODEL_PLSA_KERNEL_H

#include "model/plsa/counts.h"

/* Added to every probability, so that products stay clear of 0 and of slow subnormal numbers. */
#define PROBABILITY_FLOOR 1e-15F

typedef struct {
    const plsa_counts *counts;
    uint32_t stride; /* The topic count, rounded up to whole vectors. Φ is 0 in the padding. */
    uint32_t width;  /* Of a page's record: `stride`, or twice that with smoothing. */
    float smoothing;
    float *mixtures; /* Θ, `stride` floats a row. */
    float *pages;    /* By page: its row of Φ, then of G. */
} plsa_parameters;

/* What one thread writes to. */
typedef struct {
    float *sums; /* Laid out like `pages`: Rᵀ Θ̄, then Âᵀ Θ. */
    float *scratch;
} plsa_workspace;

/* Sweeps rows `first` to `end` - 1. A kernel's returns their log-likelihood under Θ̄ and Φ (11). */
typedef double plsa_sweep(const plsa_parameters *parameters, uint32_t first, uint32_t end,
                          const plsa_workspace *workspace);

typedef struct {
    plsa_sweep *sweep;
    size_t (*scratch_floats)(const plsa_parameters *parameters);
    bool uses_blas;
} plsa_kernel;

/* The fastest that this processor runs. It gives the same bits as the portable one. */
plsa_kernel plsa_sparse_kernel(void);
plsa_kernel plsa_portable_kernel(void);
plsa_kernel plsa_dense_kernel(void);

/* Adds up Nᵀ D⁻¹ N V, where D holds the rows' totals and the vectors V stand where Φ does. */
plsa_sweep plsa_product_sweep;

/* Replaces each probability by count / probability, and returns the sum of count * ln(probability).
 * Both arrays have room for a whole number of vectors. */
double plsa_divide_counts(const float *counts, float *probabilities, size_t length);

/* True if matrix products beat the sparse kernel on a matrix with this share of non-zeros. */
bool plsa_dense_is_faster(double density, uint32_t topic_count);
/* Fails if OpenBLAS could not get its buffers for calls from so many threads at once. */
bool plsa_blas_has_room(uint32_t callers, mine_error *error);
/* Sets how many threads OpenBLAS may use for one call, and returns how many it had. */
int plsa_blas_set_threads(int threads);

#endif
