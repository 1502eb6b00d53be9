/* Symmetric eigenvalues: reflections make the matrix tridiagonal, and shifted QR steps make that
 * diagonal (Golub and Van Loan, Matrix Computations, section 8.3). */
#include <float.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { STEPS_PER_VALUE = 60 };

typedef struct {
    int n;
    double *diagonal, *beside; /* beside[i] joins i and i + 1 */
    double *vectors;           /* or NULL; its rows follow every change of basis */
} tridiagonal;

/* Applies I - v v' to the basis vectors from `first` on. */
static void reflect_vectors(const tridiagonal *form, const double *v, int first, double *work) {
    const int n = form->n;
    double *rows = form->vectors + first * n;
    doubles_zero(work, n);
    for (int i = 0; i < n - first; i++)
        dense_add(work, v[i], rows + i * n, n);
    for (int i = 0; i < n - first; i++)
        dense_add(rows + i * n, -v[i], work, n);
}

/* Zeros row k beyond its first entry after the diagonal, by I - v v' with |v|^2 = 2. */
static void reduce_row(const tridiagonal *form, double *matrix, int k, double *work) {
    const int n = form->n, m = n - k - 1;
    double *v = matrix + k * n + k + 1, *rest = v + n;
    form->diagonal[k] = matrix[k * n + k];
    form->beside[k] = m > 0 ? v[0] : 0;
    if (m < 2 || dense_dot(v + 1, v + 1, m - 1) < DBL_MIN / DBL_EPSILON)
        return;
    const double length = copysign(dense_frobenius(v, m), v[0]);
    form->beside[k] = -length;
    v[0] += length;
    const double scale = 1 / sqrt(length * v[0]);
    for (int i = 0; i < m; i++)
        v[i] *= scale;
    for (int i = 0; i < m; i++)
        work[i] = dense_dot(rest + i * n, v, m);
    dense_add(work, -dense_dot(work, v, m) / 2, v, m);
    for (int i = 0; i < m; i++)
        for (int j = 0; j < m; j++)
            rest[i * n + j] -= v[i] * work[j] + work[i] * v[j];
    if (form->vectors)
        reflect_vectors(form, v, k + 1, work);
}

static void rotate_vectors(const tridiagonal *form, int i, int k, double cosine, double sine) {
    for (int j = 0; form->vectors && j < form->n; j++) {
        double *upper = form->vectors + i * form->n + j, *lower = form->vectors + k * form->n + j;
        const double kept = *upper;
        *upper = cosine * kept + sine * *lower;
        *lower = cosine * *lower - sine * kept;
    }
}

/* One step with Wilkinson's shift on the block from `first` to `last`, chasing the bulge down. */
static void qr_step(const tridiagonal *form, int first, int last) {
    double *d = form->diagonal, *e = form->beside;
    const double half = (d[last - 1] - d[last]) / 2, corner = e[last - 1];
    const double shift = d[last] - corner / (half + copysign(hypot(half, corner), half)) * corner;
    double lead = d[first] - shift, bulge = e[first];
    for (int k = first; k < last; k++) {
        const double length = hypot(lead, bulge);
        const double c = length > 0 ? lead / length : 1, s = length > 0 ? bulge / length : 0;
        if (k > first)
            e[k - 1] = length;
        const double turn = s * (d[k + 1] - d[k]) + 2 * c * e[k];
        d[k] += s * turn;
        d[k + 1] -= s * turn;
        lead = e[k] = c * turn - e[k];
        if (k + 1 < last) {
            bulge = s * e[k + 1];
            e[k + 1] *= c;
        }
        rotate_vectors(form, k, k + 1, c, s);
    }
}

/* The matrix was scaled to entries near 1, so the floor is far below its rounding errors. */
static bool is_joined(const tridiagonal *form, int i) {
    const double size = fabs(form->diagonal[i]) + fabs(form->diagonal[i + 1]);
    return fabs(form->beside[i]) > DBL_EPSILON / 2 * size + 0x1p-200;
}

static bool diagonalize(const tridiagonal *form) {
    int steps = STEPS_PER_VALUE * form->n;
    for (int last = form->n - 1; last > 0 && steps > 0;) {
        int first = last;
        while (first > 0 && is_joined(form, first - 1))
            first--;
        if (first == last) {
            last--;
        } else {
            qr_step(form, first, last);
            steps--;
        }
    }
    return steps > 0;
}

static void sort_ascending(const tridiagonal *form) {
    double *d = form->diagonal;
    for (int i = 0; i < form->n; i++) {
        int least = i;
        for (int k = i + 1; k < form->n; k++)
            least = d[k] < d[least] ? k : least;
        const double kept = d[i];
        d[i] = d[least];
        d[least] = kept;
        if (least != i)
            rotate_vectors(form, i, least, 0, 1);
    }
}

/* Copies the entries, divided by a power of two near the largest, and returns its exponent. */
static int copy_scaled(double *copy, const double *values, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, fabs(values[k]));
    const int exponent = largest > 0 ? ilogb(largest) : 0;
    for (int k = 0; k < count; k++)
        copy[k] = ldexp(values[k], -exponent);
    return exponent;
}

bool dense_symmetric_eigen(double *values, double *vectors, const double *matrix, int n) {
    if (!dense_is_finite(matrix, n * n))
        return false;
    double *copy = doubles_new(n * n + 2 * n), *work = copy + n * n;
    const tridiagonal form = {n, values, work + n, vectors};
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            copy[i * n + j] = copy[j * n + i] = matrix[i * n + j];
    const int exponent = copy_scaled(copy, copy, n * n);
    if (vectors)
        dense_identity(vectors, n);
    for (int k = 0; k < n; k++)
        reduce_row(&form, copy, k, work);
    const bool converged = diagonalize(&form);
    sort_ascending(&form);
    for (int i = 0; i < n; i++)
        values[i] = ldexp(values[i], exponent);
    free(copy);
    return converged;
}

double dense_spectral_norm(const double *matrix, int rows, int columns) {
    if (!dense_is_finite(matrix, rows * columns))
        return NAN;
    double *copy = doubles_new(rows * (columns + rows + 1)), *gram = copy + rows * columns;
    double *values = gram + rows * rows;
    const int exponent = copy_scaled(copy, matrix, rows * columns);
    dense_multiply(gram, 1, copy, AS_IS, copy, TRANSPOSED, 0, rows, columns, rows);
    const bool found = dense_symmetric_eigen(values, NULL, gram, rows);
    const double norm = found ? ldexp(sqrt(values[rows - 1]), exponent) : NAN;
    free(copy);
    return norm;
}
