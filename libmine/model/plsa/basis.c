#include "model/plsa/basis.h"

#include <math.h>

/* What is left of a dependent vector is the rounding of the floats that it was summed in. */
#define DEPENDENT_SHARE 1e-5
#define ROTATION_SWEEPS 8
#define SMALLEST_ANGLE 0.02

static double dot(const double *a, const double *b, size_t length)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

static void scale(double *vector, size_t length, double factor)
{
    for (size_t i = 0; i < length; i++)
        vector[i] *= factor;
}

void basis_orthonormalize(const vector_basis *basis)
{
    const size_t length = basis->length;
    for (size_t index = 0; index < basis->count; index++) {
        double *vector = basis_vector(basis, index);
        const double before = sqrt(dot(vector, vector, length));
        for (size_t other = 0; other < index; other++) {
            const double *earlier = basis_vector(basis, other);
            const double overlap = dot(vector, earlier, length);
#pragma omp simd
            for (size_t i = 0; i < length; i++)
                vector[i] -= overlap * earlier[i];
        }
        const double after = sqrt(dot(vector, vector, length));
        scale(vector, length, after > DEPENDENT_SHARE * before ? 1 / after : 0);
    }
}

/* Quartimax (Neuhaus and Wrigley, 1954): the sum of fourth powers is largest after a turn by a
 * quarter of the argument of Σ (x + iy)⁴. Returns whether the turn was worth making. */
static bool rotate_pair(double *x, double *y, size_t length)
{
    double real = 0;
    double imaginary = 0;
#pragma omp simd reduction(+ : real, imaginary)
    for (size_t i = 0; i < length; i++) {
        const double u = x[i] * x[i] - y[i] * y[i];
        const double v = 2 * x[i] * y[i];
        real += u * u - v * v;
        imaginary += 2 * u * v;
    }
    const double angle = atan2(imaginary, real) / 4;
    if (fabs(angle) < SMALLEST_ANGLE)
        return false;
    const double cosine = cos(angle);
    const double sine = sin(angle);
#pragma omp simd
    for (size_t i = 0; i < length; i++) {
        const double turned = cosine * x[i] + sine * y[i];
        y[i] = cosine * y[i] - sine * x[i];
        x[i] = turned;
    }
    return true;
}

void basis_simplify(const vector_basis *basis)
{
    bool turned = true;
    for (size_t sweep = 0; turned && sweep < ROTATION_SWEEPS; sweep++) {
        turned = false;
        for (size_t a = 0; a < basis->count; a++)
            for (size_t b = a + 1; b < basis->count; b++)
                turned |=
                    rotate_pair(basis_vector(basis, a), basis_vector(basis, b), basis->length);
    }
    for (size_t index = 0; index < basis->count; index++) {
        double *vector = basis_vector(basis, index);
        double skew = 0;
        for (size_t i = 0; i < basis->length; i++)
            skew += vector[i] * vector[i] * vector[i];
        scale(vector, basis->length, skew < 0 ? -1 : 1);
    }
}
