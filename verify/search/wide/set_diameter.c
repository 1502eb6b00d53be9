/* The diameter of a finite set. Systems are sorted by their distance r from the mean, and a pair is
 * skipped once r_i + r_j cannot beat the best, so the work is rarely quadratic. */
#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/search/wide/wide.h"

enum { PAIRS_PER_SYSTEM = 2000 }; /* beyond that, the pairs left are bounded by r_i + r_j */

/* A distance of n terms is computed within a factor 1 + (n + 4) 2^-53 of itself, which this covers
 * for n up to 2^20, and within UNDERFLOW of it. */
static const double ROUNDING = 0x1p-32, UNDERFLOW = 1e-150;

typedef struct {
    double radius;
    int index;
} member;

static int by_falling_radius(const void *left, const void *right) {
    const member *a = left, *b = right;
    return a->radius != b->radius ? (a->radius < b->radius ? 1 : -1) : a->index - b->index;
}

static double distance(const double *left, const double *right, int size) {
    double sum = 0;
    for (int k = 0; k < size; k++)
        sum += (left[k] - right[k]) * (left[k] - right[k]);
    return sqrt(sum);
}

/* Each system less the first, in doubles, and a bound on the Frobenius norm of any one's error. */
static bool round_offsets(double *offsets, mag_t error, const drlqr_instance *instance,
                          const budget *limits, slong prec) {
    const int size = instance_theta_size(instance);
    arb_mat_t first, theta, rounded;
    mag_t norm;
    arb_mat_init(first, instance->nx, instance->nx + instance->nu);
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_mat_init(rounded, instance->nx, instance->nx + instance->nu);
    mag_init(norm);
    bool finite = domain_system_ball(first, instance, &(double){0}, prec);
    for (ptrdiff_t i = 1; finite && i < instance->system_count; i++) {
        finite = !budget_spent(limits) &&
                 domain_system_ball(theta, instance, &(double){(double)i}, prec);
        arb_mat_sub(theta, theta, first, prec);
        ball_matrix_get_doubles(offsets + i * size, theta);
        finite = finite && dense_frobenius(offsets + i * size, size) < 1e150;
        ball_matrix_set_doubles(rounded, offsets + i * size);
        arb_mat_sub(theta, theta, rounded, prec);
        arb_mat_bound_frobenius_norm(norm, theta);
        mag_max(error, error, norm);
    }
    arb_mat_clear(first);
    arb_mat_clear(theta);
    arb_mat_clear(rounded);
    mag_clear(norm);
    return finite;
}

/* Sets the farthest pair found, and returns a bound on all computed distances. */
static double farthest_pair(double pair[2], const double *offsets, int count, int size,
                            const budget *limits) {
    double *mean = doubles_new(size);
    member *members = allocate(count, sizeof *members);
    for (ptrdiff_t i = 0; i < count; i++)
        dense_add(mean, 1.0 / count, offsets + i * size, size);
    for (int i = 0; i < count; i++)
        members[i] = (member){distance(offsets + (ptrdiff_t)i * size, mean, size), i};
    qsort(members, (size_t)count, sizeof *members, by_falling_radius);
    double best = 0, unvisited = 0;
    int64_t pairs_left = (int64_t)PAIRS_PER_SYSTEM * count;
    for (int i = 0; i + 1 < count; i++) {
        if (pairs_left <= 0 || budget_spent(limits)) {
            unvisited = members[i].radius + members[i + 1].radius;
            break;
        }
        for (int j = i + 1; j < count && members[i].radius + members[j].radius > best; j++) {
            const double apart = distance(offsets + (ptrdiff_t)members[i].index * size,
                                          offsets + (ptrdiff_t)members[j].index * size, size);
            pairs_left--;
            if (apart > best) {
                best = apart;
                pair[0] = members[i].index;
                pair[1] = members[j].index;
            }
        }
    }
    free(mean);
    free(members);
    return fmax(best, unvisited);
}

bool set_diameter(enclosure *diameter, const drlqr_instance *instance, const budget *limits,
                  slong prec) {
    const int count = instance->system_count, size = instance_theta_size(instance);
    double *offsets = doubles_new((ptrdiff_t)count * size);
    arb_t bound;
    mag_t error;
    arb_init(bound);
    mag_init(error);
    if (round_offsets(offsets, error, instance, limits, prec)) {
        double pair[2] = {0, 0};
        const double computed = farthest_pair(pair, offsets, count, size, limits);
        raise_diameter(diameter, instance, pair, pair + 1, prec);
        arb_set_d(bound, count > 1 ? computed * (1 + ROUNDING) + UNDERFLOW : 0);
        mag_mul_2exp_si(arb_radref(bound), error, 1);
        enclosure_cap(diameter, bound, prec);
    }
    free(offsets);
    arb_clear(bound);
    mag_clear(error);
    return !budget_spent(limits);
}
