#include "src/arith/taylor/cell.h"

#include <math.h>

#include "src/arith/monomials.h"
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
    return (int)monomial_count(dimension, degree);
}

bool taylor_term_is_even(const taylor_basis *basis, int term) {
    for (int i = 0; i < basis->dimension; i++)
        if (basis->exponents[term][i] % 2)
            return false;
    return true;
}

/* The monomial that `divisor` must be multiplied by to give `whole`, or -1. */
static int quotient(const monomials *table, int whole, int divisor) {
    const int d = table->variables;
    for (int i = 0; i < d; i++)
        for (int k = 0; whole >= 0 && k < table->exponent[divisor * d + i]; k++)
            whole = table->lowered[whole * d + i];
    return whole;
}

static void list_pairs(taylor_basis *basis, const monomials *table) {
    basis->pairs =
        allocate(taylor_term_count(2 * basis->dimension, basis->degree), sizeof(term_pair));
    basis->pair_start = allocate(basis->count + 1, sizeof(int));
    int filled = 0;
    for (int m = 0; m < basis->count; m++) {
        for (int left = 0; left <= m; left++) {
            const int right = quotient(table, m, left);
            if (right >= 0)
                basis->pairs[filled++] = (term_pair){left, right};
        }
        basis->pair_start[m + 1] = filled;
    }
}

void taylor_basis_init(taylor_basis *basis, int dimension, int degree) {
    monomials table;
    monomials_init(&table, dimension, dimension ? degree : 0);
    *basis = (taylor_basis){
        .dimension = dimension, .degree = table.degree, .count = table.start[table.degree + 1]};
    basis->exponents = allocate(basis->count, sizeof *basis->exponents);
    basis->degrees = allocate(basis->count, sizeof(int));
    for (int m = 0; m < basis->count; m++)
        for (int i = 0; i < dimension; i++)
            basis->degrees[m] += basis->exponents[m][i] = table.exponent[m * dimension + i];
    list_pairs(basis, &table);
    monomials_clear(&table);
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
