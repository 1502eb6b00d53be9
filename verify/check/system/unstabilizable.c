#include "verify/check/system/unstabilizable.h"

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/rational_system.h"
#include "verify/check/system/ball_stability.h"

/* Elimination in fractions grows fast with the states and the length of the entries. */
enum { MOST_STATES = 16, MOST_BITS = 256, MOST_WORK = 1 << 15 };

static bool is_short(const fmpq_mat_t system) {
    for (slong k = 0; k < system->r * system->c; k++)
        if (fmpq_height_bits(fmpq_mat_entry(system, k / system->c, k % system->c)) > MOST_BITS)
            return false;
    return true;
}

/* Leaves a basis of the span of B, A B, A^2 B, ... in the first rows, in reduced echelon form, and
 * returns its size. `span` is 2 nx + nu by nx, and zero. */
static slong reachable_span(fmpq_mat_t span, const fmpq_mat_t system) {
    const slong nx = system->r;
    for (slong j = nx; j < system->c; j++)
        for (slong i = 0; i < nx; i++)
            fmpq_set(fmpq_mat_entry(span, j - nx, i), fmpq_mat_entry(system, i, j));
    slong before = 0, rank = fmpq_mat_rref(span, span);
    while (before < rank && rank < nx) {
        for (slong k = 0; k < rank; k++)
            for (slong i = 0; i < nx * nx; i++)
                fmpq_addmul(fmpq_mat_entry(span, rank + k, i / nx),
                            fmpq_mat_entry(system, i / nx, i % nx),
                            fmpq_mat_entry(span, k, i % nx));
        before = rank;
        rank = fmpq_mat_rref(span, span);
    }
    return rank;
}

/* The action of A on the states modulo that span, in the coordinates that are not its pivots. */
static void set_quotient(fmpq_mat_t quotient, const fmpq_mat_t system, const fmpq_mat_t span,
                         slong rank) {
    slong pivots[MOST_STATES] = {0}, others[MOST_STATES] = {0};
    for (slong i = 0, row = 0; i < system->r; i++)
        if (row < rank && !fmpq_is_zero(fmpq_mat_entry(span, row, i)))
            pivots[row++] = i;
        else
            others[i - row] = i;
    for (slong i = 0; i < quotient->r; i++)
        for (slong j = 0; j < quotient->r; j++) {
            fmpq *entry = fmpq_mat_entry(quotient, i, j);
            fmpq_set(entry, fmpq_mat_entry(system, others[i], others[j]));
            for (slong row = 0; row < rank; row++)
                fmpq_submul(entry, fmpq_mat_entry(span, row, others[i]),
                            fmpq_mat_entry(system, pivots[row], others[j]));
        }
}

/* A mode out of the inputs' reach stays so when it is discretized. A hold keeps it stable exactly
 * when Cayley's map does, and that map is rational. */
static bool has_unstable_mode(fmpq_mat_t modes, const drlqr_instance *instance) {
    if (instance->time != TIME_ZOH)
        return rational_discretize(modes, instance) && rational_stability(modes) == VERDICT_REFUTED;
    const bool has_mode_at_one = !rational_cayley(modes);
    return has_mode_at_one || rational_stability(modes) == VERDICT_REFUTED;
}

static bool is_unstabilizable(const drlqr_instance *instance, const double *point) {
    const slong nx = instance->nx, nu = instance->nu;
    fmpq_mat_t system, span;
    fmpq_mat_init(system, nx, nx + nu);
    fmpq_mat_init(span, 2 * nx + nu, nx);
    const bool known = rational_system(system, instance, point) && is_short(system);
    const slong rank = known ? reachable_span(span, system) : nx;
    bool proved = false;
    if (rank < nx) {
        fmpq_mat_t modes;
        fmpq_mat_init(modes, nx - rank, nx - rank);
        set_quotient(modes, system, span, rank);
        proved = has_unstable_mode(modes, instance);
        fmpq_mat_clear(modes);
    }
    fmpq_mat_clear(system);
    fmpq_mat_clear(span);
    return proved;
}

/* A set's systems in turn. Otherwise the centre, then each parameter at either end. */
static bool set_candidate(double *point, const drlqr_instance *instance, int index) {
    if (instance->domain == DOMAIN_SET) {
        point[0] = index;
        return index < instance->system_count;
    }
    domain_centre(point, instance);
    if (index == 0)
        return true;
    if (instance->domain != DOMAIN_PARAMETERS || index > 2 * instance->parameter_count)
        return false;
    point[(index - 1) / 2] = index % 2 == 0;
    return true;
}

double *find_unstabilizable(const drlqr_instance *instance) {
    const int nx = instance->nx;
    if (nx > MOST_STATES)
        return NULL;
    double *point = doubles_new(domain_dimension(instance) + 1);
    const int work = nx * nx * nx + instance->parameter_count;
    for (int i = 0; i * work < MOST_WORK && set_candidate(point, instance, i); i++)
        if (is_unstabilizable(instance, point))
            return point;
    free(point);
    return NULL;
}
