/* The right factor is cut into shells of terms of falling size. Each is multiplied by some terms of
 * the left factor; the bound on the others, times the shell's root mean square, is remainder. */
#include "verify/check/chain/averaged.h"

#include "src/arith/small.h"
#include "src/base/memory.h"

/* Each shell has GROWTH times as many terms as the one before. */
enum { GROWTH = 3, MOST_SHELLS = 20, GRADES = 64 };

static double weight_of(const sparse_index *index) {
    double weight = 1;
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        weight *= index->degrees[v] ? 0.5 : 1;
    return weight;
}

double chebyshev_dot(const sparse_matrix *left, const sparse_matrix *right) {
    double sum = 0;
    for (int term = 0; term < left->count; term++) {
        const int match = left == right ? term : sparse_find(right, left->indices[term]);
        if (match >= 0)
            sum += weight_of(&left->indices[term]) * small_dot(sparse_coefficient(left, term),
                                                               sparse_coefficient(right, match),
                                                               left->size);
    }
    return sum;
}

/* A new list of the terms, by falling mean square. */
static ranked_term *rank_by_square(const sparse_matrix *matrix) {
    ranked_term *ranked = allocate(matrix->count, sizeof *ranked);
    for (int term = 0; term < matrix->count; term++) {
        const double *entries = sparse_coefficient(matrix, term);
        ranked[term] = (ranked_term){
            weight_of(&matrix->indices[term]) * small_dot(entries, entries, matrix->size), term};
    }
    ranked_terms_sort(ranked, matrix->count);
    return ranked;
}

static void copy_term(sparse_matrix *target, const sparse_matrix *source, int term) {
    doubles_copy(sparse_term(target, source->indices[term]), sparse_coefficient(source, term),
                 source->size);
}

static sparse_matrix *terms_of(const sparse_matrix *matrix, const ranked_term *list, int count) {
    sparse_matrix *part = sparse_new(matrix->rows, matrix->columns);
    for (int k = 0; k < count; k++)
        copy_term(part, matrix, list[k].term);
    return part;
}

sparse_matrix *largest_terms(const sparse_matrix *matrix, double left_out) {
    ranked_term *ranked = rank_by_square(matrix);
    int kept = matrix->count;
    for (double tail = 0; kept > 1 && tail + ranked[kept - 1].size <= left_out * left_out;)
        tail += ranked[--kept].size;
    sparse_matrix *head = terms_of(matrix, ranked, kept);
    free(ranked);
    return head;
}

typedef struct {
    sparse_matrix *terms;
    double *norms; /* the root mean square of each entry */
} shell;

static double *entry_norms(const sparse_matrix *matrix, box_law *law, sparse_effort *effort) {
    double *norms = doubles_new(matrix->size);
    if (law) {
        const spectrum terms = box_spectrum(law, sparse_copy(matrix), effort);
        spectrum_entry_norms(norms, terms);
        sparse_free(terms.series);
        return norms;
    }
    for (int term = 0; term < matrix->count; term++) {
        const double weight = weight_of(&matrix->indices[term]);
        const double *entries = sparse_coefficient(matrix, term);
        for (int k = 0; k < matrix->size; k++)
            norms[k] += weight * entries[k] * entries[k];
    }
    for (int k = 0; k < matrix->size; k++)
        norms[k] = sqrt(norms[k]);
    return norms;
}

/* Returns their number. They add up to the matrix's series. */
static int cut_shells(shell *shells, const sparse_matrix *matrix, box_law *law,
                      sparse_effort *effort) {
    ranked_term *ranked = rank_by_square(matrix);
    int count = 0;
    for (int first = 0, length = 1; first < matrix->count; first += length, length *= GROWTH) {
        sparse_matrix *terms =
            terms_of(matrix, ranked + first, FLINT_MIN(length, matrix->count - first));
        shells[count++] = (shell){terms, entry_norms(terms, law, effort)};
    }
    free(ranked);
    return count;
}

/* A new list, by shell and then by term of the left factor, of about how large their product is. */
static double *product_errors(const sparse_matrix *left, const shell *shells, int count) {
    const int inner = left->columns;
    double *errors = doubles_new(count * left->count), *rows = doubles_new((count + 1) * inner);
    double *columns = rows + count * inner;
    for (int k = 0; k < count * inner; k++) {
        const int width = shells[k / inner].terms->columns;
        const double *row = shells[k / inner].norms + k % inner * width;
        rows[k] = small_dot(row, row, width);
    }
    for (int term = 0; term < left->count; term++) {
        const double *entries = sparse_coefficient(left, term);
        doubles_zero(columns, inner);
        for (int i = 0; i < left->rows; i++)
            for (int k = 0; k < inner; k++)
                columns[k] += entries[i * inner + k] * entries[i * inner + k];
        for (int s = 0; s < count; s++)
            errors[s * left->count + term] = sqrt(small_dot(columns, rows + s * inner, inner));
    }
    free(rows);
    return errors;
}

/* How many powers of two an error for each term lies below the tolerance. */
static int grade_of(double error, double tolerance) {
    const double share = error / tolerance;
    return share < 1 ? -ilogb(fmax(share, ldexp(1, 1 - GRADES))) : 0;
}

/* A new list, by shell and then by term of the left factor, that marks the products to leave out:
 * those that lose least for the work that they save. */
static bool *choose_omitted(const sparse_matrix *left, const shell *shells, int count,
                            double tolerance) {
    const int pairs = count * left->count;
    double *errors = product_errors(left, shells, count), totals[GRADES] = {0}, spare = tolerance;
    int *grades = allocate(pairs, sizeof *grades), last = GRADES - 1;
    bool *omitted = allocate(pairs, sizeof *omitted);
    for (int k = 0; k < pairs; k++) {
        const shell *part = &shells[k / left->count];
        grades[k] = grade_of(errors[k] / part->terms->count, tolerance);
        totals[grades[k]] += errors[k];
    }
    for (; last > 0 && totals[last] <= spare; last--)
        spare -= totals[last];
    for (int k = pairs - 1; k >= 0; k--) {
        omitted[k] = grades[k] > last || (grades[k] == last && errors[k] <= spare);
        spare -= omitted[k] && grades[k] == last ? errors[k] : 0;
    }
    free(errors);
    free(grades);
    return omitted;
}

/* Adds bound * norms to the remainder, for a nonnegative `bound` with `inner` columns. */
static void add_to_remainder(sparse_matrix *result, const double *bound, const double *norms,
                             int inner) {
    double *error = doubles_new(result->size);
    small_multiply(error, bound, norms, result->rows, inner, result->columns);
    for (int k = 0; k < result->size; k++)
        result->remainder[k] = sum_up(result->remainder[k], rounded_sum_up(error[k], inner));
    free(error);
}

static void add_shell(sparse_matrix *result, const sparse_matrix *left, const bool *omitted,
                      const shell *part, sparse_effort *effort) {
    sparse_matrix *kept = sparse_new(left->rows, left->columns);
    double *rest = doubles_clone(left->remainder, left->size);
    for (int term = 0; term < left->count; term++) {
        const double *entries = sparse_coefficient(left, term);
        if (!omitted[term])
            copy_term(kept, left, term);
        else
            for (int k = 0; k < left->size; k++)
                rest[k] += fabs(entries[k]);
    }
    for (int k = 0; k < left->size; k++)
        rest[k] = rounded_sum_up(rest[k], left->count + 1);
    add_to_remainder(result, rest, part->norms, left->columns);
    if (kept->count > 1 || !omitted[0]) {
        sparse_replace(&kept, sparse_product(kept, part->terms, 0, effort));
        sparse_add(result, 1, kept);
    }
    sparse_free(kept);
    free(rest);
}

sparse_matrix *averaged_product(const sparse_matrix *left, const sparse_matrix *right,
                                double tolerance, box_law *law, sparse_effort *effort) {
    shell shells[MOST_SHELLS];
    const int count = cut_shells(shells, right, law, effort);
    bool *omitted = choose_omitted(left, shells, count, tolerance);
    sparse_matrix *result = sparse_new(left->rows, right->columns);
    double *bound = doubles_new(left->size);
    sparse_magnitude(bound, left, 0);
    add_to_remainder(result, bound, right->remainder, left->columns);
    for (int s = 0; s < count; s++) {
        add_shell(result, left, omitted + s * left->count, &shells[s], effort);
        sparse_free(shells[s].terms);
        free(shells[s].norms);
    }
    free(omitted);
    free(bound);
    return result;
}
