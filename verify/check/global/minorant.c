#include "verify/check/global/minorant.h"

#include <string.h>

#include "src/base/memory.h"

enum { DESCENT_SWEEPS = 6 };

void minorant_init(minorant *sum, const working_frame *frame) {
    const int nx = frame->nx, gains = frame->gains;
    const bool affine = gains <= FRAME_MAX_BRANCHING_GAINS;
    sum->nx = nx;
    sum->gains = gains;
    sum->size = 1 + gains + nx * nx + (affine ? gains * gains : 0);
    sum->constant = allocate(sum->size, sizeof(interval));
    sum->linear = sum->constant + 1;
    sum->convex = sum->linear + gains;
    sum->bilinear = affine ? sum->convex + nx * nx : NULL;
}

void minorant_clear(minorant *sum) {
    free(sum->constant);
}

void minorant_zero(minorant *sum) {
    memset(sum->constant, 0, (size_t)sum->size * sizeof(interval));
}

void minorant_add(minorant *sum, const minorant *term) {
    for (int i = 0; i < sum->size; i++)
        sum->constant[i] = interval_add(sum->constant[i], term->constant[i]);
}

void minorant_set_trivial(minorant *term, const working_frame *frame) {
    minorant_zero(term);
    if (frame->instance->cost_kind != WEIGHT_DEFINITE)
        *term->constant = interval_point(NAN);
}

/* With D = centre - G, the excess cost is tr(H (D + Delta) T S T' (D + Delta)'). */
typedef struct {
    const theta_piece *piece;
    const gain_box *box;
    const poly *offset, *weighted, *factor_transposed; /* D T, H D T and T' */
    int degree;
} excess_terms;

/* Integrates the parts of degree 0 and 1 in delta, for one S. */
static interval integrate_excess(interval *slope, poly_pool *pool, const excess_terms *terms,
                                 const poly *covariance) {
    const interval *moments = terms->piece->moments;
    const poly *pull = poly_mul(pool, terms->weighted, covariance, terms->degree);
    const poly *total =
        poly_mul(pool, poly_integral(pool, pull, moments), terms->factor_transposed, 0);
    for (int i = 0; i < total->rows * total->columns; i++)
        slope[i] = interval_scale(poly_entry(total, i), 2 * terms->box->radius[i]);
    const poly *value = poly_dot(pool, pull, terms->offset, terms->degree);
    return poly_entry(poly_integral(pool, value, moments), 0);
}

void minorant_set(minorant *term, poly_pool *pool, const theta_piece *piece, const gain_box *box,
                  const covariance_bound *bound) {
    const int nx = term->nx, gains = term->gains, full = piece->gain->degree;
    const int degree = bound->level->degree > 0 ? bound->level->degree + 2 : full;
    const poly *centre = poly_constant(pool, box->centre, gains / nx, nx);
    const poly *offset =
        poly_mul(pool, poly_combine(pool, 1, centre, -1, piece->gain), bound->factor, full);
    const excess_terms terms = {piece,
                                box,
                                poly_truncate(pool, offset, degree),
                                poly_mul(pool, piece->curvature, offset, degree),
                                poly_transpose(pool, bound->factor),
                                degree};
    minorant_zero(term);
    *term->constant =
        interval_add(piece->baseline, integrate_excess(term->linear, pool, &terms, bound->level));
    for (int i = 0; i < bound->slope_count; i++)
        term->linear[i] =
            interval_add(term->linear[i], integrate_excess(term->bilinear + i * gains, pool, &terms,
                                                           bound->slopes[i]));
    const poly *spread =
        poly_sandwich(pool, bound->factor, poly_integral(pool, bound->level, piece->moments), 0);
    const double weight = larger(below(piece->curvature_floor * bound->retained), 0);
    for (int i = 0; i < nx * nx; i++)
        term->convex[i] = interval_scale(poly_entry(spread, i), weight);
}

/* A Delta near the minimizer of the linear and convex parts. Any would do for the proof. */
static double *touching_point(const minorant *sum, poly_pool *pool, const double *radius) {
    const int nx = sum->nx;
    double *point = poly_pool_doubles(pool, sum->gains);
    for (int sweep = 0; sweep < DESCENT_SWEEPS; sweep++)
        for (int i = 0; i < sum->gains; i++) {
            const int j = i % nx;
            double slope = interval_middle(sum->linear[i]) / (2 * radius[i]);
            for (int k = 0; k < nx; k++)
                slope += interval_middle(sum->convex[j * nx + k]) * point[i - j + k];
            const double moved = point[i] - slope / sum->convex[j * nx + j].upper;
            point[i] = fmax(-radius[i], fmin(radius[i], moved));
        }
    return point;
}

static double known_lower(interval value) {
    return interval_is_known(value) ? value.lower : -INFINITY;
}

double minorant_least(const minorant *sum, poly_pool *pool, const gain_box *box) {
    const int nx = sum->nx, gains = sum->gains;
    const double *point = touching_point(sum, pool, box->radius);
    interval value = *sum->constant;
    double loss = 0;
    for (int i = 0; i < gains; i++) {
        /* The convex part lies above its tangent at the point. */
        const int j = i % nx;
        interval image = interval_point(0);
        for (int k = 0; k < nx; k++)
            image = interval_add(image, interval_scale(sum->convex[j * nx + k], point[i - j + k]));
        value = interval_sub(value, interval_scale(image, point[i]));
        const interval slope =
            interval_add(sum->linear[i], interval_scale(image, 2 * box->radius[i]));
        loss = sum_up(loss, interval_magnitude(slope));
    }
    for (int i = 0; sum->bilinear && i < gains; i++) {
        loss = sum_up(loss, larger(0, -sum->bilinear[i * gains + i].lower));
        for (int k = 0; k < i; k++)
            loss = sum_up(loss, interval_magnitude(interval_add(sum->bilinear[i * gains + k],
                                                                sum->bilinear[k * gains + i])));
    }
    return known_lower(interval_sub(value, interval_point(loss)));
}

/* convex >= diag(floors), by Gershgorin's theorem after scaling its diagonal to about 1. */
static double diagonal_floor(const minorant *sum, int row) {
    const int nx = sum->nx;
    const double own = sqrt(sum->convex[row * nx + row].lower);
    double floor = sum->convex[row * nx + row].lower;
    for (int j = 0; j < nx; j++) {
        const double ratio = above(own / sqrt(sum->convex[j * nx + j].lower));
        if (j != row)
            floor = below(floor - product_up(ratio, interval_magnitude(sum->convex[row * nx + j])));
    }
    return floor;
}

double minorant_beyond(const minorant *sum, const double *distances) {
    /* Entry i adds at least curvature ((Delta_i - vertex)^2 - vertex^2). */
    double dip = 0, rise = distances ? INFINITY : 0;
    for (int i = 0; i < sum->gains; i++) {
        const double curvature = diagonal_floor(sum, i % sum->nx);
        if (!(curvature > 0 && curvature < DBL_MAX / 2))
            return -INFINITY;
        const double vertex = above(interval_magnitude(sum->linear[i]) / (2 * curvature));
        dip = sum_up(dip, product_up(curvature, product_up(vertex, vertex)));
        const double clearance = distances ? larger(below(distances[i] - vertex), 0) : 0;
        const double gained = below(below(curvature * clearance) * clearance);
        rise = smaller(rise, isfinite(gained) ? gained : 0);
    }
    return known_lower(
        interval_add(interval_sub(*sum->constant, interval_point(dip)), interval_point(rise)));
}
