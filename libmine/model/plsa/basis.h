/* A few long vectors, made orthonormal and turned to point at separate groups of pages. */
#ifndef MODEL_PLSA_BASIS_H
#define MODEL_PLSA_BASIS_H

#include <mine/base.h>

typedef struct {
    size_t count, length;
    double *values; /* Vector after vector. */
} vector_basis;

static inline double *basis_vector(const vector_basis *basis, size_t index)
{
    return basis->values + index * basis->length;
}

/* Modified Gram-Schmidt. A vector that depends on the earlier ones becomes 0. */
void basis_orthonormalize(const vector_basis *basis);
/* Rotates within the same space until each vector has few large entries, and makes those positive.
 */
void basis_simplify(const vector_basis *basis);

#endif
