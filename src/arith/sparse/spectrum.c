#include "src/arith/sparse/spectrum.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

/* The means of T_0 to T_(count - 1), by T_(k + 1) = 2 x T_k - T_(k - 1) under each power of x. */
static void chebyshev_means(arb_ptr means, arb_srcptr moments, int count, slong prec) {
    arb_ptr before = _arb_vec_init(count), current = _arb_vec_init(count);
    _arb_vec_scalar_div(current, moments, count, moments, prec);
    for (int k = 0; k < count; k++) {
        arb_set(means + k, current);
        for (int power = 0; power + k + 1 < count; power++) {
            arb_neg(before + power, before + power);
            arb_addmul_si(before + power, current + power + 1, k ? 2 : 1, prec);
        }
        arb_ptr next = before;
        before = current;
        current = next;
    }
    _arb_vec_clear(before, count);
    _arb_vec_clear(current, count);
}

/* The change is the Cholesky factor of the means of T_j T_k. */
bool basis_change_orthonormal(basis_change *change, arb_srcptr moments, int order, slong prec) {
    arb_ptr means = _arb_vec_init(2 * order - 1);
    arb_mat_t gram;
    arb_mat_init(gram, order, order);
    chebyshev_means(means, moments, 2 * order - 1, prec);
    for (int j = 0; j < order; j++)
        for (int k = 0; k < order; k++) {
            arb_add(arb_mat_entry(gram, j, k), means + j + k, means + abs(j - k), prec);
            arb_mul_2exp_si(arb_mat_entry(gram, j, k), arb_mat_entry(gram, j, k), -1);
        }
    bool sharp = arb_mat_is_finite(gram) && arb_mat_cho(gram, gram, prec);
    *change = (basis_change){order, allocate(order * order, sizeof *change->entries)};
    for (int k = 0; k < order * order; k++) {
        change->entries[k] = interval_of_ball(arb_mat_entry(gram, k / order, k % order));
        sharp = sharp && interval_radius(change->entries[k]) < 1e-14;
    }
    if (!sharp) {
        free(change->entries);
        *change = (basis_change){1, NULL};
    }
    arb_mat_clear(gram);
    _arb_vec_clear(means, 2 * order - 1);
    return sharp;
}

/* The means of T_j T_k = (T_(j + k) + T_|j - k|) / 2 form a matrix G, and for any positive d it is
 * at most diag(sum over k of |G_jk| d_k / d_j). With d falling, the low degrees pay least. */
void sparse_law_weigh(sparse_law *law, int variable, arb_srcptr moments, slong prec) {
    enum { COUNT = 2 * SPARSE_LAW_ORDER - 1 };
    static const double SCALES[] = {1, 0.5, 0.25, 0.125, 0.0625};
    arb_ptr balls = _arb_vec_init(COUNT);
    interval means[COUNT];
    chebyshev_means(balls, moments, COUNT, prec);
    for (int k = 0; k < COUNT; k++)
        means[k] = interval_of_ball(balls + k);
    for (int j = 0; j < SPARSE_LAW_ORDER; j++) {
        double sum = 0;
        for (int k = 0; k < SPARSE_LAW_ORDER; k++) {
            const double twice = interval_magnitude(interval_add(means[j + k], means[abs(j - k)]));
            sum += (twice < 2 ? twice : 2) / 2 * SCALES[FLINT_MIN(k, COUNT_OF(SCALES) - 1)];
        }
        const double scale = SCALES[FLINT_MIN(j, COUNT_OF(SCALES) - 1)];
        law->weights[variable][j] =
            fmax(rounded_sum_up(sum, 2 * SPARSE_LAW_ORDER) / scale, 0x1p-20);
    }
    _arb_vec_clear(balls, COUNT);
}

/* An entry so small is left to the remainder: under a symmetric law half of them are zero. */
static bool is_negligible(interval entry) {
    return interval_magnitude(entry) < 0x1p-60;
}

/* What a coefficient of this degree adds to the remainder, for each unit of its size. It goes into
 * new coefficients that are sums of at most `order` products. */
static double change_error(const basis_change *change, int degree) {
    if (degree >= change->order)
        return 1;
    double error = degree ? 0 : rounding_error(1, change->order);
    for (int j = 0; degree > 0 && j <= degree; j++) {
        const interval entry = change->entries[degree * change->order + j];
        const double size = interval_magnitude(entry);
        error = sum_up(error, is_negligible(entry) ? size : interval_radius(entry));
        error = sum_up(error, rounding_error(size, change->order));
    }
    return error;
}

/* The terms of lower degree have been changed already, so this one only adds to them. */
static void change_term(sparse_matrix *matrix, int term, int variable, const basis_change *change,
                        double *old) {
    sparse_index index = matrix->indices[term];
    const int degree = index.degrees[variable];
    doubles_copy(old, sparse_coefficient(matrix, term), matrix->size);
    doubles_zero(sparse_coefficient(matrix, term), matrix->size);
    for (int j = 0; degree < change->order && j <= degree; j++) {
        const interval entry = change->entries[degree * change->order + j];
        index.degrees[variable] = (uint8_t)j;
        if (!is_negligible(entry))
            small_add(sparse_term(matrix, index), interval_middle(entry), old, matrix->size);
    }
}

void sparse_change_basis(sparse_matrix *matrix, int variable, const basis_change *change) {
    const int count = matrix->count, highest = sparse_degrees(matrix).degrees[variable];
    double *old = doubles_new(matrix->size);
    for (int degree = 0; highest > 0 && degree <= highest; degree++) {
        const double error = change_error(change, degree);
        for (int term = 0; term < count; term++) {
            if (matrix->indices[term].degrees[variable] != degree)
                continue;
            const double *entries = sparse_coefficient(matrix, term);
            for (int k = 0; k < matrix->size; k++)
                matrix->remainder[k] += error * fabs(entries[k]);
            if (degree > 0)
                change_term(matrix, term, variable, change, old);
        }
    }
    for (int k = 0; k < matrix->size; k++)
        matrix->remainder[k] = sum_up(rounded_sum_up(matrix->remainder[k], count + 1),
                                      2.0 * count * (highest + 1) * DBL_MIN);
    free(old);
}

spectrum spectrum_of(sparse_matrix *matrix, const basis_change *laws) {
    const sparse_index highest = sparse_degrees(matrix);
    for (int k = 0; k < matrix->size; k++) {
        matrix->remainder[k] = sparse_deviation(matrix, k);
        matrix->credit[k] = 0;
    }
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        if (highest.degrees[v])
            sparse_change_basis(matrix, v, &laws[v]);
    return (spectrum){matrix};
}

interval spectrum_mean(spectrum f, int entry) {
    return interval_about(f.series->coefficients[entry], f.series->remainder[entry]);
}

void spectrum_entry_norms(double *norms, spectrum f) {
    const sparse_matrix *series = f.series;
    doubles_zero(norms, series->size);
    for (int term = 0; term < series->count; term++) {
        const double *entries = sparse_coefficient(series, term);
        for (int k = 0; k < series->size; k++)
            norms[k] += entries[k] * entries[k];
    }
    for (int k = 0; k < series->size; k++)
        norms[k] =
            sum_up(above(sqrt(rounded_sum_up(norms[k], series->count))), series->remainder[k]);
}

double spectrum_norm(spectrum f) {
    double *norms = doubles_new(f.series->size);
    spectrum_entry_norms(norms, f);
    const double norm = norm_up(norms, f.series->size);
    free(norms);
    return norm;
}

/* By Cauchy and Schwarz, with L and R the entries' norms, the remainders add at most L r + l R, and
 * the absolute products add up to at most L R. */
sparse_matrix *spectrum_mean_product(spectrum left, spectrum right) {
    const sparse_matrix *a = left.series, *b = right.series;
    const int rows = a->rows, inner = a->columns, columns = b->columns;
    sparse_matrix *mean = sparse_new(rows, columns);
    double *a_norms = doubles_new(a->size), *b_norms = doubles_new(b->size);
    double *whole = doubles_new(mean->size);
    for (int term = 0; term < a->count; term++) {
        const int match = sparse_find(b, a->indices[term]);
        if (match >= 0)
            small_multiply_add(mean->coefficients, sparse_coefficient(a, term),
                               sparse_coefficient(b, match), rows, inner, columns);
    }
    spectrum_entry_norms(a_norms, left);
    spectrum_entry_norms(b_norms, right);
    small_multiply(whole, a_norms, b_norms, rows, inner, columns);
    small_multiply_add(mean->remainder, a_norms, b->remainder, rows, inner, columns);
    small_multiply_add(mean->remainder, a->remainder, b_norms, rows, inner, columns);
    for (int k = 0; k < mean->size; k++)
        mean->remainder[k] =
            sum_up(rounded_sum_up(mean->remainder[k], 2 * inner),
                   rounding_error(rounded_sum_up(whole[k], inner), (double)inner * a->count));
    free(a_norms);
    free(b_norms);
    free(whole);
    return mean;
}

interval spectrum_mean_dot(spectrum left, spectrum right) {
    sparse_matrix row = *left.series, column = *right.series; /* seen as vectors */
    row.rows = column.columns = 1;
    row.columns = column.rows = row.size;
    sparse_matrix *mean = spectrum_mean_product((spectrum){&row}, (spectrum){&column});
    const interval dot = sparse_entry_range(mean, 0);
    sparse_free(mean);
    return dot;
}
