#include "src/lqr/quadrature.h"

#include <lapacke.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/law.h"

/* The fine rule that stands in for a law has this many more nodes than the rule made from it. */
enum { EXTRA_NODES = 48 };

static void legendre_rule(double *positions, double *masses, int count) {
    arb_t root, weight;
    arb_init(root);
    arb_init(weight);
    for (int k = 0; 2 * k < count; k++) {
        arb_hypgeom_legendre_p_ui_root(root, weight, (ulong)count, (ulong)k, 53);
        const double half = arf_get_d(arb_midref(root), ARF_RND_NEAR) / 2;
        positions[k] = 0.5 - half;
        positions[count - 1 - k] = 0.5 + half;
        masses[k] = masses[count - 1 - k] = arf_get_d(arb_midref(weight), ARF_RND_NEAR) / 2;
    }
    arb_clear(root);
    arb_clear(weight);
}

/* The Gauss rule of a discrete measure: the Stieltjes recurrence, then Golub and Welsch. */
static void condense(double *positions, double *masses, int count, const double *fine_positions,
                     const double *fine_masses, int fine) {
    double *current = doubles_new(fine), *previous = doubles_new(fine);
    double *coupling = doubles_new(count), *vectors = doubles_new(count * count);
    for (int i = 0; i < fine; i++)
        current[i] = sqrt(fine_masses[i]);
    for (int k = 0; k < count; k++) {
        const double norm = dense_frobenius(current, fine);
        coupling[k] = norm;
        positions[k] = 0;
        for (int i = 0; i < fine; i++) {
            current[i] /= norm;
            positions[k] += fine_positions[i] * current[i] * current[i];
        }
        for (int i = 0; i < fine; i++) {
            const double next =
                (fine_positions[i] - positions[k]) * current[i] - norm * previous[i];
            previous[i] = current[i];
            current[i] = next;
        }
    }
    LAPACKE_dstev(LAPACK_COL_MAJOR, 'V', count, positions, coupling + 1, vectors, count);
    for (int k = 0; k < count; k++)
        masses[k] = vectors[k * count] * vectors[k * count];
    free(current);
    free(previous);
    free(coupling);
    free(vectors);
}

/* A law with a centre is smooth on each side of it. */
static void peaked_rule(double *positions, double *masses, int count,
                        const drlqr_instance *instance, const domain_sampler *sampler, int index) {
    const parameter *law = &instance->parameters[index];
    double values[3];
    instance_doubles(values, instance, (const expr_id[]){law->lower, law->upper, law->centre}, 3);
    const double tail = law_definition_of(law->law)->negligible_tail;
    const double first = tail > 0 ? domain_quantile(sampler, index, tail) : 0;
    const double last = tail > 0 ? domain_quantile(sampler, index, 1 - tail) : 1;
    const double peak = fmin(fmax((values[2] - values[0]) / (values[1] - values[0]), first), last);

    const int side = count + EXTRA_NODES;
    double *fine_positions = doubles_new(2 * side), *fine_masses = doubles_new(2 * side);
    legendre_rule(fine_positions, fine_masses, side);
    for (int i = 2 * side - 1; i >= 0; i--) {
        const double start = i < side ? first : peak, width = (i < side ? peak : last) - start;
        fine_positions[i] = start + width * fine_positions[i % side];
        fine_masses[i] = width > 0 ? width * fine_masses[i % side] *
                                         domain_density(sampler, index, fine_positions[i])
                                   : 0;
    }
    condense(positions, masses, count, fine_positions, fine_masses, 2 * side);
    free(fine_positions);
    free(fine_masses);
}

void quadrature_rule(double *positions, double *masses, int count, const drlqr_instance *instance,
                     const domain_sampler *sampler, int index) {
    if (instance->parameters[index].centre != EXPR_NONE) {
        peaked_rule(positions, masses, count, instance, sampler, index);
        return;
    }
    legendre_rule(positions, masses, count);
    for (int i = 0; i < count; i++)
        positions[i] = domain_quantile(sampler, index, positions[i]);
}
