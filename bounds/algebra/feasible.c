#include "bounds/algebra/feasible.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/flint.h"
#include "src/base/memory.h"

enum { ARTIFICIAL = -1, PIVOTS_PER_ROW = 20 };

static const double NEGLIGIBLE = 1e-9;

/* The last row sums those whose basic variable is still artificial. */
typedef struct {
    double *entries;
    int *basis;
    int rows, unknowns;
} tableau;

static double *row_of(const tableau *work, int row) {
    return work->entries + (ptrdiff_t)row * (work->unknowns + 1);
}

static int entering_column(const tableau *work) {
    const double *gains = row_of(work, work->rows);
    int best = 0;
    for (int column = 1; column < work->unknowns; column++)
        if (gains[column] > gains[best])
            best = column;
    return gains[best] > NEGLIGIBLE ? best : -1;
}

/* Ties, which are many, go to the largest pivot. */
static int leaving_row(const tableau *work, int column) {
    int best = -1;
    double least = INFINITY;
    for (int row = 0; row < work->rows; row++) {
        const double *entries = row_of(work, row);
        const double ratio = (fmax(entries[work->unknowns], 0) + 1e-13) / entries[column];
        if (entries[column] > NEGLIGIBLE && ratio < least) {
            least = ratio;
            best = row;
        }
    }
    return best;
}

static void pivot(tableau *work, int row, int column) {
    double *source = row_of(work, row);
    const double divisor = source[column];
    for (int i = 0; i <= work->unknowns; i++)
        source[i] /= divisor;
    for (int other = 0; other <= work->rows; other++) {
        double *target = row_of(work, other);
        if (other != row && fabs(target[column]) > NEGLIGIBLE * NEGLIGIBLE)
            dense_add(target, -target[column], source, work->unknowns + 1);
    }
    work->basis[row] = column;
}

/* The first phase of the simplex method. */
static bool propose_basis(int *basis, const double *system, int rows, int unknowns) {
    const ptrdiff_t width = unknowns + 1;
    tableau work = {doubles_new((rows + 1) * width), basis, rows, unknowns};
    doubles_copy(work.entries, system, rows * width);
    double *excess = row_of(&work, rows);
    for (int row = 0; row < rows; row++) {
        dense_add(excess, 1, row_of(&work, row), unknowns + 1);
        basis[row] = ARTIFICIAL;
    }
    for (int step = 0; step < PIVOTS_PER_ROW * rows && excess[unknowns] > NEGLIGIBLE; step++) {
        const int column = entering_column(&work);
        const int row = column < 0 ? -1 : leaving_row(&work, column);
        if (row < 0)
            break;
        pivot(&work, row, column);
    }
    const bool found = excess[unknowns] <= NEGLIGIBLE;
    free(work.entries);
    return found;
}

static void set_exactly(fmpq_t exact, double value) {
    arf_t number;
    arf_init(number);
    arf_set_d(number, value);
    arf_get_fmpq(exact, number);
    arf_clear(number);
}

static bool basis_solves(const int *basis, const double *system, int rows, int unknowns) {
    fmpq_mat_t columns, right, solution;
    fmpq_mat_init(columns, rows, rows);
    fmpq_mat_init(right, rows, 1);
    fmpq_mat_init(solution, rows, 1);
    for (int row = 0; row < rows; row++) {
        const double *entries = system + (ptrdiff_t)row * (unknowns + 1);
        set_exactly(fmpq_mat_entry(right, row, 0), entries[unknowns]);
        for (int i = 0; i < rows; i++)
            if (basis[i] != ARTIFICIAL)
                set_exactly(fmpq_mat_entry(columns, row, i), entries[basis[i]]);
    }
    bool solves = fmpq_mat_can_solve(solution, columns, right);
    for (int i = 0; i < rows; i++)
        solves = solves && fmpq_sgn(fmpq_mat_entry(solution, i, 0)) >= 0;
    fmpq_mat_clear(columns);
    fmpq_mat_clear(right);
    fmpq_mat_clear(solution);
    return solves;
}

bool has_nonnegative_solution(const double *system, int rows, int unknowns) {
    int *basis = allocate(rows, sizeof *basis);
    const bool proved = dense_is_finite(system, rows * (unknowns + 1)) &&
                        propose_basis(basis, system, rows, unknowns) &&
                        basis_solves(basis, system, rows, unknowns);
    free(basis);
    return proved;
}
