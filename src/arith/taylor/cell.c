#include "src/arith/taylor/cell.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"

cell cell_whole(int dimension) {
    cell box = {.dimension = dimension};
    for (int i = 0; i < dimension; i++)
        box.centre[i] = box.radius[i] = 0.5;
    return box;
}

bool cell_can_split(const cell *box, int axis) {
    return box->radius[axis] > ldexp(0.5, -CELL_MAX_LEVEL);
}

cell cell_half(const cell *box, int axis, int side) {
    cell half = *box;
    half.radius[axis] /= 2;
    half.centre[axis] += side ? half.radius[axis] : -half.radius[axis];
    return half;
}

void cell_corner(double *point, const cell *box, int corner) {
    for (int i = 0; i < box->dimension; i++)
        point[i] = box->centre[i] + (corner >> i & 1 ? box->radius[i] : -box->radius[i]);
}

int cell_best_axis(const cell *box, const double *scores) {
    int best = -1;
    for (int i = 0; i < box->dimension; i++)
        if (cell_can_split(box, i) && scores[i] > (best < 0 ? 0 : scores[best]))
            best = i;
    return best;
}

int taylor_term_count(int dimension, int degree) {
    int64_t count = degree >= 0;
    for (int i = 1; i <= dimension; i++)
        count = count * (degree + i) / i;
    return (int)count;
}

/* Terms are ordered by degree, and then by falling exponents. Those before this one are the terms
 * that, for some i, agree with it before axis i - 1 and have a lower degree from axis i on. */
int taylor_basis_find(const taylor_basis *basis, const int *exponents) {
    int term = 0, rest = 0;
    for (int i = basis->dimension - 1; i >= 0; i--) {
        if (exponents[i] < 0)
            return -1;
        rest += exponents[i];
        term += taylor_term_count(basis->dimension - i, rest - 1);
    }
    return rest <= basis->degree ? term : -1;
}

bool taylor_term_is_even(const taylor_basis *basis, int term) {
    for (int i = 0; i < basis->dimension; i++)
        if (basis->exponents[term][i] % 2)
            return false;
    return true;
}

/* Steps through all exponents of total degree at most `degree`. False after the last. */
static bool next_exponents(int *exponents, int *total, int dimension, int degree) {
    for (int i = 0; i < dimension; i++) {
        if (*total < degree) {
            exponents[i]++;
            ++*total;
            return true;
        }
        *total -= exponents[i];
        exponents[i] = 0;
    }
    return false;
}

static void list_pairs(taylor_basis *basis) {
    basis->pairs =
        allocate(taylor_term_count(2 * basis->dimension, basis->degree), sizeof(term_pair));
    basis->pair_start = allocate(basis->count + 1, sizeof(int));
    int filled = 0;
    for (int m = 0; m < basis->count; m++) {
        for (int left = 0; left <= m; left++) {
            int rest[CELL_MAX_DIMENSION] = {0};
            for (int i = 0; i < basis->dimension; i++)
                rest[i] = basis->exponents[m][i] - basis->exponents[left][i];
            const int right = taylor_basis_find(basis, rest);
            if (right >= 0)
                basis->pairs[filled++] = (term_pair){left, right};
        }
        basis->pair_start[m + 1] = filled;
    }
}

void taylor_basis_init(taylor_basis *basis, int dimension, int degree) {
    basis->dimension = dimension;
    basis->degree = dimension ? degree : 0;
    basis->count = taylor_term_count(dimension, basis->degree);
    basis->exponents = allocate(basis->count, sizeof *basis->exponents);
    basis->degrees = allocate(basis->count, sizeof(int));
    int exponents[CELL_MAX_DIMENSION] = {0}, total = 0;
    do {
        const int term = taylor_basis_find(basis, exponents);
        memcpy(basis->exponents[term], exponents, sizeof exponents);
        basis->degrees[term] = total;
    } while (next_exponents(exponents, &total, dimension, basis->degree));
    list_pairs(basis);
}

void taylor_basis_clear(taylor_basis *basis) {
    free(basis->exponents);
    free(basis->degrees);
    free(basis->pairs);
    free(basis->pair_start);
}

taylor_basis taylor_basis_prefix(const taylor_basis *basis, int degree) {
    taylor_basis prefix = *basis;
    prefix.degree = degree;
    prefix.count = taylor_term_count(basis->dimension, degree);
    return prefix;
}
