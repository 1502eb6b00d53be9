/* A density that is linear on each side of its mode, and 0 at the ends. */
#include <math.h>

#include "src/problem/laws/laws.h"

enum { MODE }; /* in `shape`: its position */

/* Numbers that cannot be told apart are not thereby equal. Equal fractions have one id. */
static bool is_at_most(const expr_pool *pool, expr_id left, expr_id right) {
    return left == right || law_compare(pool, left, right) < 0;
}

static const char *objection(const parameter *source, const expr_pool *pool) {
    const bool between = is_at_most(pool, source->lower, source->centre) &&
                         is_at_most(pool, source->centre, source->upper);
    return between ? NULL
                   : "is triangular, so its mode must lie between its ends, as in "
                     "{triangular: [lower, mode, upper]}";
}

static void prepare(position_law *law, const parameter *source, const expr_pool *pool) {
    law->shape[MODE] = fmin(law_difference(pool, source->centre, source->lower) / law->width, 1);
}

static double quantile(const position_law *law, double probability) {
    const double mode = law->shape[MODE];
    return probability < mode ? sqrt(probability * mode) : 1 - sqrt((1 - probability) * (1 - mode));
}

static double density(const position_law *law, double position) {
    const double mode = law->shape[MODE];
    if (position == mode)
        return 2;
    return 2 * (position < mode ? position / mode : (1 - position) / (1 - mode));
}

/* Adds the part of the triangle between its mode and `foot`, which is the lower end for a
 * `direction` of -1 and the upper end for 1. There the density is proportional to
 * (x - foot) / (mode - foot); `apex` is the mode's u, clamped to the interval. */
static void add_slope(arb_ptr moments, int count, const law_interval *s, const arb_t foot,
                      int direction, const arb_t apex, slong prec) {
    arb_ptr work = _arb_vec_init(count + 4), run = work, offset = work + 1, term = work + 2;
    arb_ptr powers = work + 3; /* the integrals of u^k from the apex to the interval's end */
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

static void triangular_moments(arb_ptr moments, int count, const law_interval *s, slong prec) {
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
    _arb_vec_scalar_mul(moments, moments, count, s->share, prec);
    arb_clear(apex);
    arb_clear(bound);
}

const law_definition triangular_law = {
    .name = "triangular",
    .synonyms = "triangle|triang",
    .usage = "{triangular: [lower, mode, upper]}",
    .centre_name = "mode",
    .order = {LAW_LOWER, LAW_CENTRE, LAW_UPPER},
    .objection = objection,
    .prepare = prepare,
    .quantile = quantile,
    .density = density,
    .moments = triangular_moments,
};
