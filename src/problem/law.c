#include "src/problem/law.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/laws/laws.h"

enum { PRECISION_DOUBLINGS = 7 };

static const law_definition *const definitions[LAW_COUNT] = {
    [LAW_UNIFORM] = &uniform_law,
    [LAW_TRUNCATED_NORMAL] = &truncated_normal_law,
    [LAW_LOG_UNIFORM] = &log_uniform_law,
    [LAW_TRIANGULAR] = &triangular_law,
};

const law_definition *law_definition_of(law_kind law) {
    return definitions[law];
}

const char *law_name(law_kind law) {
    return definitions[law]->name;
}

const char *law_objection(const parameter *source, const expr_pool *pool) {
    const law_definition *definition = definitions[source->law];
    return definition->objection ? definition->objection(source, pool) : NULL;
}

static void constant_ball(arb_t value, const expr_pool *pool, expr_id constant, slong prec) {
    arb_init(value);
    if (constant != EXPR_NONE)
        expr_ball(value, pool, constant, NULL, prec);
}

/* Initializes `difference`. */
static void difference_ball(arb_t difference, const expr_pool *pool, expr_id left, expr_id right) {
    arb_t subtracted;
    constant_ball(difference, pool, left, CONSTANT_PRECISION);
    constant_ball(subtracted, pool, right, CONSTANT_PRECISION);
    arb_sub(difference, difference, subtracted, CONSTANT_PRECISION);
    arb_clear(subtracted);
}

double law_difference(const expr_pool *pool, expr_id left, expr_id right) {
    arb_t difference;
    difference_ball(difference, pool, left, right);
    const double rounded = arf_get_d(arb_midref(difference), ARF_RND_NEAR);
    arb_clear(difference);
    return rounded;
}

static bool is_number(const expr_pool *pool, expr_id id) {
    return id != EXPR_NONE && expr_get(pool, id)->op == EXPR_NUMBER;
}

int law_compare(const expr_pool *pool, expr_id left, expr_id right) {
    if (is_number(pool, left) && is_number(pool, right))
        return fmpq_cmp(expr_get(pool, left)->number, expr_get(pool, right)->number);
    arb_t difference;
    difference_ball(difference, pool, left, right);
    const int sign = arb_is_finite(difference) ? arb_sgn_nonzero(difference) : 0;
    arb_clear(difference);
    return sign;
}

position_law law_of(const drlqr_instance *instance, int index) {
    const parameter *source = &instance->parameters[index];
    const expr_pool *pool = instance->pool;
    position_law law = {.definition = definitions[source->law],
                        .lower = expr_double(pool, source->lower, NULL),
                        .upper = expr_double(pool, source->upper, NULL),
                        .width = law_difference(pool, source->upper, source->lower)};
    if (law.definition->prepare)
        law.definition->prepare(&law, source, pool);
    return law;
}

bool law_fits_doubles(const position_law *law) {
    return isnormal(law->width) && isfinite(law->lower + law->upper) &&
           isfinite(law->shape[0] * law->shape[0] + law->shape[1] * law->shape[1]);
}

double law_value(const position_law *law, double position) {
    return position == 1 ? law->upper : law->lower + position * law->width;
}

static double clamp_position(double position) {
    return position > 1 ? 1 : position > 0 ? position : 0;
}

double law_quantile(const position_law *law, double probability) {
    const bool inside = probability > 0 && probability < 1;
    return clamp_position(inside ? law->definition->quantile(law, probability) : probability);
}

double law_density(const position_law *law, double position) {
    return law->definition->density(law, position);
}

void law_power_mean(arb_t mean, int k, slong prec) {
    arb_set_si(mean, k % 2 == 0);
    arb_div_si(mean, mean, k + 1, prec);
}

static void interval_init(law_interval *on, const parameter *source, const expr_pool *pool,
                          double centre, double radius, slong prec) {
    constant_ball(on->lower, pool, source->lower, prec);
    constant_ball(on->upper, pool, source->upper, prec);
    constant_ball(on->centre, pool, source->centre, prec);
    constant_ball(on->spread, pool, source->spread, prec);
    arb_init(on->middle);
    arb_init(on->half);
    arb_init(on->share);
    arb_sub(on->half, on->upper, on->lower, prec);
    arb_set_d(on->middle, centre);
    arb_fma(on->middle, on->middle, on->half, on->lower, prec);
    arb_set_d(on->share, radius);
    arb_mul(on->half, on->half, on->share, prec);
    arb_mul_2exp_si(on->share, on->share, 1);
}

static void interval_clear(law_interval *on) {
    arb_ptr members[] = {on->lower,  on->upper, on->centre, on->spread,
                         on->middle, on->half,  on->share};
    for (int i = 0; i < COUNT_OF(members); i++)
        arb_clear(members[i]);
}

/* The comparisons are exact: 1 - centre is when centre >= 1/2, and otherwise it does not matter. */
static bool is_interval_of_positions(double centre, double radius) {
    return radius > 0 && radius <= centre && (centre < 0.5 || radius <= 1 - centre);
}

/* Whether the last moment is known to `prec` bits of the first. */
static bool is_sharp(arb_srcptr moments, int count, slong prec) {
    mag_t goal;
    mag_init(goal);
    arb_get_mag_lower(goal, moments);
    mag_mul_2exp_si(goal, goal, -prec);
    const bool sharp =
        _arb_vec_is_finite(moments, count) && mag_cmp(arb_radref(moments + count - 1), goal) <= 0;
    mag_clear(goal);
    return sharp;
}

/* Recurrences cancel on a short interval, so the precision rises until the result is sharp. */
void law_moments(arb_ptr moments, int count, const drlqr_instance *instance, int index,
                 double centre, double radius, slong prec) {
    const parameter *source = &instance->parameters[index];
    _arb_vec_indeterminate(moments, count);
    if (count < 1 || !is_interval_of_positions(centre, radius))
        return;
    for (int doublings = 1; doublings <= PRECISION_DOUBLINGS; doublings++) {
        law_interval on;
        interval_init(&on, source, instance->pool, centre, radius, prec << doublings);
        definitions[source->law]->moments(moments, count, &on, prec << doublings);
        interval_clear(&on);
        if (is_sharp(moments, count, prec))
            break;
    }
    _arb_vec_set_round(moments, moments, count, prec);
}
