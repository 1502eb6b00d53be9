/* The integrals of u^k over one side of a cell, under each law, from closed forms. */
#include "src/problem/cell/moments.h"

enum { PRECISION_DOUBLINGS = 7 };

/* The parameter runs over [lower, upper], and is middle + half u on the cell. */
typedef struct {
    arb_t lower, upper, centre, spread, middle, half;
} side;

static void side_init(side *s, const drlqr_instance *instance, const cell *box, int axis,
                      slong prec) {
    const parameter *law = &instance->parameters[axis];
    arb_t width;
    arb_init(width);
    arb_init(s->lower);
    arb_init(s->upper);
    arb_init(s->centre);
    arb_init(s->spread);
    arb_init(s->middle);
    arb_init(s->half);
    expr_ball(s->lower, instance->pool, law->lower, NULL, prec);
    expr_ball(s->upper, instance->pool, law->upper, NULL, prec);
    if (law->law == LAW_TRIANGULAR || law->law == LAW_TRUNCATED_NORMAL)
        expr_ball(s->centre, instance->pool, law->centre, NULL, prec);
    if (law->law == LAW_TRUNCATED_NORMAL)
        expr_ball(s->spread, instance->pool, law->spread, NULL, prec);
    arb_sub(width, s->upper, s->lower, prec);
    arb_set_d(s->middle, box->centre[axis]);
    arb_mul(s->middle, s->middle, width, prec);
    arb_add(s->middle, s->middle, s->lower, prec);
    arb_set_d(s->half, box->radius[axis]);
    arb_mul(s->half, s->half, width, prec);
    arb_clear(width);
}

static void side_clear(side *s) {
    arb_clear(s->lower);
    arb_clear(s->upper);
    arb_clear(s->centre);
    arb_clear(s->spread);
    arb_clear(s->middle);
    arb_clear(s->half);
}

/* The mean of u^k on [-1, 1]. */
static void power_mean(arb_t mean, int k, slong prec) {
    arb_set_si(mean, k % 2 == 0);
    arb_div_si(mean, mean, k + 1, prec);
}

static void uniform_moments(arb_ptr moments, int count, double radius, slong prec) {
    arb_t mass;
    arb_init(mass);
    arb_set_d(mass, 2 * radius);
    for (int k = 0; k < count; k++) {
        power_mean(moments + k, k, prec);
        arb_mul(moments + k, moments + k, mass, prec);
    }
    arb_clear(mass);
}

/* With c = middle / half, the integrals of u^k / (c + u) obey I_k = 2 mean(u^(k-1)) - c I_(k-1). */
static void log_uniform_moments(arb_ptr moments, int count, const side *s, slong prec) {
    arb_t c, total;
    arb_init(c);
    arb_init(total);
    arb_div(c, s->middle, s->half, prec);
    arb_inv(moments, c, prec);
    arb_atanh(moments, moments, prec);
    for (int k = 1; k < count; k++) {
        power_mean(moments + k, k - 1, prec);
        arb_submul(moments + k, c, moments + k - 1, prec);
    }
    arb_div(total, s->upper, s->lower, prec);
    arb_log(total, total, prec);
    arb_mul_2exp_si(total, total, -1);
    _arb_vec_scalar_div(moments, moments, count, total, prec);
    arb_clear(c);
    arb_clear(total);
}

/* (value - centre) / (spread sqrt 2). */
static void standardize(arb_t z, const arb_t value, const side *s, slong prec) {
    arb_t scale;
    arb_init(scale);
    arb_sqrt_ui(scale, 2, prec);
    arb_mul(scale, scale, s->spread, prec);
    arb_sub(z, value, s->centre, prec);
    arb_div(z, z, scale, prec);
    arb_clear(scale);
}

/* The integral of exp(-z^2), taken from the nearer tail so that it does not cancel. */
static void gaussian_integral(arb_t integral, const arb_t from, const arb_t to, slong prec) {
    const bool mirrored = arf_sgn(arb_midref(to)) < 0;
    arb_t near, far;
    arb_init(near);
    arb_init(far);
    arb_mul_si(near, mirrored ? to : from, mirrored ? -1 : 1, prec);
    arb_mul_si(far, mirrored ? from : to, mirrored ? -1 : 1, prec);
    arb_hypgeom_erfc(near, near, prec);
    arb_hypgeom_erfc(far, far, prec);
    arb_sub(integral, near, far, prec);
    arb_const_sqrt_pi(near, prec);
    arb_mul(integral, integral, near, prec);
    arb_mul_2exp_si(integral, integral, -1);
    arb_clear(near);
    arb_clear(far);
}

/* With z = c + h u, the integrals of u^k exp(-z^2) dz obey, by parts,
 * 2 h I_(k+1) = k I_(k-1) / h - 2 c I_k - [u^k exp(-z^2)]. */
static void normal_moments(arb_ptr moments, int count, const side *s, slong prec) {
    arb_ptr work = _arb_vec_init(5), c = work, h = work + 1, ends = work + 2, total = work + 4;
    standardize(ends, s->lower, s, prec);
    standardize(ends + 1, s->upper, s, prec);
    gaussian_integral(total, ends, ends + 1, prec);
    standardize(c, s->middle, s, prec);
    arb_add(h, s->centre, s->half, prec);
    standardize(h, h, s, prec);
    arb_sub(ends, c, h, prec);
    arb_add(ends + 1, c, h, prec);
    gaussian_integral(moments, ends, ends + 1, prec);
    for (int i = 0; i < 2; i++) {
        arb_sqr(ends + i, ends + i, prec);
        arb_neg(ends + i, ends + i);
        arb_exp(ends + i, ends + i, prec);
    }
    for (int k = 0; k + 1 < count; k++) {
        arb_ptr next = moments + k + 1;
        arb_mul_si(next, moments + FLINT_MAX(k - 1, 0), k, prec);
        arb_div(next, next, h, prec);
        arb_sub(next, next, ends + 1, prec);
        arb_addmul_si(next, ends, k % 2 ? -1 : 1, prec);
        arb_mul_2exp_si(next, next, -1);
        arb_submul(next, c, moments + k, prec);
        arb_div(next, next, h, prec);
    }
    _arb_vec_scalar_div(moments, moments, count, total, prec);
    _arb_vec_clear(work, 5);
}

/* Adds the part of the triangle between its mode and `foot`, which is the lower end for a
 * `direction` of -1 and the upper end for 1. There the density is proportional to
 * (x - foot) / (mode - foot); `apex` is the mode's u, clamped to the cell. */
static void add_slope(arb_ptr moments, int count, const side *s, const arb_t foot, int direction,
                      const arb_t apex, slong prec) {
    arb_ptr work = _arb_vec_init(count + 4), run = work, offset = work + 1, term = work + 2;
    arb_ptr powers = work + 3; /* the integrals of u^k from the apex to the cell's end */
    arb_sub(run, s->centre, foot, prec);
    arb_sub(offset, s->middle, foot, prec);
    for (int k = 0; k <= count; k++) {
        arb_pow_ui(powers + k, apex, (ulong)k + 1, prec);
        arb_sub_si(powers + k, powers + k, k % 2 ? 1 : direction, prec);
        arb_div_si(powers + k, powers + k, -direction * (k + 1), prec);
    }
    for (int k = 0; k < count; k++) {
        if (arb_contains_zero(run)) {
            /* A side of no length, or nearly: the ratio is at most 1 over a length of |run|. */
            arb_div(term, run, s->half, prec);
            arb_add_error(moments + k, term);
            continue;
        }
        arb_mul(term, offset, powers + k, prec);
        arb_addmul(term, s->half, powers + k + 1, prec);
        arb_div(term, term, run, prec);
        arb_add(moments + k, moments + k, term, prec);
    }
    _arb_vec_clear(work, count + 4);
}

static void triangular_moments(arb_ptr moments, int count, const side *s, double radius,
                               slong prec) {
    arb_t apex, bound;
    arb_init(apex);
    arb_init(bound);
    arb_sub(apex, s->centre, s->middle, prec);
    arb_div(apex, apex, s->half, prec);
    arb_set_si(bound, 1);
    arb_min(apex, apex, bound, prec);
    arb_set_si(bound, -1);
    arb_max(apex, apex, bound, prec);
    _arb_vec_zero(moments, count);
    add_slope(moments, count, s, s->lower, -1, apex, prec);
    add_slope(moments, count, s, s->upper, 1, apex, prec);
    arb_set_d(bound, 2 * radius);
    _arb_vec_scalar_mul(moments, moments, count, bound, prec);
    arb_clear(apex);
    arb_clear(bound);
}

static void law_moments(arb_ptr moments, int count, const drlqr_instance *instance, const cell *box,
                        int axis, slong prec) {
    const law_kind law = instance->parameters[axis].law;
    if (law == LAW_UNIFORM) {
        uniform_moments(moments, count, box->radius[axis], prec);
        return;
    }
    side s;
    side_init(&s, instance, box, axis, prec);
    if (law == LAW_LOG_UNIFORM)
        log_uniform_moments(moments, count, &s, prec);
    else if (law == LAW_TRUNCATED_NORMAL)
        normal_moments(moments, count, &s, prec);
    else
        triangular_moments(moments, count, &s, box->radius[axis], prec);
    side_clear(&s);
}

/* The recurrences cancel on a small cell, so the precision rises until the last moment is sharp. */
static void axis_moments(arb_ptr moments, int count, const drlqr_instance *instance,
                         const cell *box, int axis, slong prec) {
    mag_t goal;
    mag_init(goal);
    for (int doublings = 1; doublings <= PRECISION_DOUBLINGS; doublings++) {
        law_moments(moments, count, instance, box, axis, prec << doublings);
        arb_get_mag_lower(goal, moments);
        mag_mul_2exp_si(goal, goal, -prec);
        if (_arb_vec_is_finite(moments, count) &&
            mag_cmp(arb_radref(moments + count - 1), goal) <= 0)
            break;
    }
    _arb_vec_set_round(moments, moments, count, prec);
    mag_clear(goal);
}

void cell_moments(arb_ptr moments, const taylor_basis *basis, const drlqr_instance *instance,
                  const cell *box, slong prec) {
    const int count = basis->degree + 1;
    arb_ptr powers = _arb_vec_init(count);
    for (int m = 0; m < basis->count; m++)
        arb_one(moments + m);
    for (int axis = 0; axis < box->dimension; axis++) {
        axis_moments(powers, count, instance, box, axis, prec);
        for (int m = 0; m < basis->count; m++)
            arb_mul(moments + m, moments + m, powers + basis->exponents[m][axis], prec);
    }
    _arb_vec_clear(powers, count);
}
