/* Over parameters, the difference of two systems is the sum of t_i C_i with |t_i| <= 1, where C_i
 * is the length of range i times a mean of the derivative in parameter i. Balls hold each C_i with
 * no cancellation. The square of the norm is t' G t for their Gram matrix G, which is convex in t.
 * So it peaks at a vector of signs, and opposite corners of the box reach each of those. */
#include "verify/check/wide/slope_diameter.h"

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"

enum { MOST_PARAMETERS = 256, MOST_STATES = 32, MOST_SIGN_WORK = 1 << 20 };

static const double TOLERANCE = 1e-3;

/* [A B] beside its derivative, as the system with the states (dx, x). Discretizing that system
 * differentiates the discretization. */
static void place_dual(arb_mat_t dual, arb_srcptr values, arb_srcptr slopes, int nx, int nu) {
    for (int row = 0; row < nx; row++) {
        _arb_vec_set(arb_mat_entry(dual, row, 0), values + row * (nx + nu), nx);
        _arb_vec_set(arb_mat_entry(dual, row, nx), slopes + row * (nx + nu), nx + nu);
        _arb_vec_set(arb_mat_entry(dual, nx + row, nx), values + row * (nx + nu), nx + nu);
    }
}

static void continuous_slopes(arb_ptr slopes, const drlqr_instance *instance, expr_pool *pool,
                              int index, arb_srcptr box) {
    const int size = instance_theta_size(instance);
    expr_id *roots = allocate(size, sizeof *roots);
    for (int k = 0; k < size; k++)
        roots[k] = instance->entries[k];
    expr_derivatives(roots, size, pool, index);
    expr_program program;
    expr_program_init(&program, pool, roots, size);
    expr_program_balls(slopes, &program, box, FINE_PRECISION);
    expr_program_clear(&program);
    free(roots);
}

static void enclose_ranges(arb_ptr box, arb_ptr lengths, const drlqr_instance *instance) {
    for (int i = 0; i < instance->parameter_count; i++) {
        arb_t upper;
        arb_init(upper);
        expr_ball(box + i, instance->pool, instance->parameters[i].lower, NULL, CONSTANT_PRECISION);
        expr_ball(upper, instance->pool, instance->parameters[i].upper, NULL, CONSTANT_PRECISION);
        arb_sub(lengths + i, upper, box + i, FINE_PRECISION);
        arb_union(box + i, box + i, upper, FINE_PRECISION);
        arb_clear(upper);
    }
}

/* Row i holds the entries of C_i. False unless the system and its slopes are finite on the box. */
static bool enclose_changes(arb_mat_t changes, const drlqr_instance *instance,
                            const budget *limits) {
    const int nx = instance->nx, n = nx + instance->nu, count = instance->parameter_count;
    const slong total = 2 * (count + nx * n);
    arb_ptr box = _arb_vec_init(total), lengths = box + count, values = lengths + count,
            slopes = values + nx * n;
    expr_pool *pool = expr_pool_copy(instance->pool);
    arb_mat_t dual;
    arb_mat_init(dual, 2 * nx, nx + n);
    enclose_ranges(box, lengths, instance);
    expr_program_balls(values, &instance->system, box, FINE_PRECISION);
    bool finite = true;
    for (int i = 0; finite && i < count; i++) {
        continuous_slopes(slopes, instance, pool, i, box);
        arb_mat_zero(dual);
        place_dual(dual, values, slopes, nx, instance->nu);
        finite =
            !budget_spent(limits) && domain_discretize_ball(dual, instance, dual, FINE_PRECISION);
        for (int row = 0; row < nx; row++)
            _arb_vec_scalar_mul(arb_mat_entry(changes, i, row * n), arb_mat_entry(dual, row, nx), n,
                                lengths + i, FINE_PRECISION);
    }
    arb_mat_clear(dual);
    expr_pool_free(pool);
    _arb_vec_clear(box, total);
    return finite;
}

/* Branch and bound on the signs, in the order of the parameters. */
typedef struct {
    const arb_mat_struct *gram;
    arb_ptr tails;   /* entry k bounds the terms of t' G t with both indices from k on */
    arb_mat_t pulls; /* row k: the sum of t_i G_i over i < k */
    enclosure square;
    slong work;
} sign_search;

static void sum_tails(sign_search *search) {
    arb_t term;
    arb_init(term);
    for (slong i = search->gram->r - 1; i >= 0; i--) {
        arb_set(search->tails + i, search->tails + i + 1);
        for (slong j = i; j < search->gram->r; j++) {
            arb_abs(term, arb_mat_entry(search->gram, i, j));
            arb_addmul_ui(search->tails + i, term, j == i ? 1 : 2, DEFAULT_PRECISION);
        }
    }
    arb_clear(term);
}

/* Records a bound on every choice of the signs from k on, and is true, if that settles them. */
static bool settles(sign_search *search, slong k, const arb_t value) {
    const slong count = search->gram->r;
    arb_t bound, pull;
    enclosure reach;
    arb_init(bound);
    arb_init(pull);
    enclosure_init(&reach);
    arb_add(bound, value, search->tails + k, DEFAULT_PRECISION);
    for (slong j = k; j < count; j++) {
        arb_abs(pull, arb_mat_entry(search->pulls, k, j));
        arb_addmul_ui(bound, pull, 2, DEFAULT_PRECISION);
    }
    enclosure_set_ball(&reach, bound, DEFAULT_PRECISION);
    if (k == count)
        arf_max(search->square.lower, search->square.lower, reach.lower);
    arb_set_d(pull, 1 + TOLERANCE);
    arb_mul_arf(pull, pull, search->square.lower, DEFAULT_PRECISION);
    search->work += count - k;
    const bool settled =
        k == count || search->work > MOST_SIGN_WORK || arf_cmp(reach.upper, arb_midref(pull)) <= 0;
    if (settled)
        arf_max(search->square.upper, search->square.upper, reach.upper);
    enclosure_clear(&reach);
    arb_clear(bound);
    arb_clear(pull);
    return settled;
}

/* `value` is t' G t over the first k signs. The more promising sign goes first. */
static void choose_signs(sign_search *search, slong k, const arb_t value) {
    if (settles(search, k, value))
        return;
    const arb_struct *pull = arb_mat_entry(search->pulls, k, k);
    arb_t next;
    arb_init(next);
    for (int turn = 0; turn < 2; turn++) {
        const slong sign = (arf_sgn(arb_midref(pull)) >= 0) == (turn == 0) ? 1 : -1;
        arb_add(next, value, arb_mat_entry(search->gram, k, k), DEFAULT_PRECISION);
        arb_addmul_si(next, pull, 2 * sign, DEFAULT_PRECISION);
        for (slong j = k + 1; j < search->gram->r; j++)
            (sign > 0 ? arb_add : arb_sub)(arb_mat_entry(search->pulls, k + 1, j),
                                           arb_mat_entry(search->pulls, k, j),
                                           arb_mat_entry(search->gram, k, j), DEFAULT_PRECISION);
        choose_signs(search, k + 1, next);
    }
    arb_clear(next);
}

static void narrow_by_gram(enclosure *diameter, const arb_mat_t gram) {
    sign_search search = {.gram = gram, .tails = _arb_vec_init(gram->r + 1)};
    arb_t value;
    arb_init(value);
    arb_mat_init(search.pulls, gram->r + 1, gram->r);
    enclosure_init(&search.square);
    enclosure_set_doubles(&search.square, 0, 0);
    sum_tails(&search);
    choose_signs(&search, 0, value);
    arf_sqrt(search.square.lower, search.square.lower, DEFAULT_PRECISION, ARF_RND_FLOOR);
    arf_sqrt(search.square.upper, search.square.upper, DEFAULT_PRECISION, ARF_RND_CEIL);
    enclosure_intersect(diameter, &search.square);
    enclosure_clear(&search.square);
    arb_mat_clear(search.pulls);
    _arb_vec_clear(search.tails, gram->r + 1);
    arb_clear(value);
}

void narrow_diameter_by_slopes(enclosure *diameter, const drlqr_instance *instance,
                               const budget *limits) {
    const int count = instance->parameter_count, size = instance_theta_size(instance);
    if (instance->domain != DOMAIN_PARAMETERS || count == 0 || count > MOST_PARAMETERS ||
        instance->nx > MOST_STATES)
        return;
    arb_mat_t changes, gram;
    arb_mat_init(changes, count, size);
    arb_mat_init(gram, count, count);
    if (enclose_changes(changes, instance, limits)) {
        for (int i = 0; i < count; i++) /* only the upper triangle is read */
            for (int j = i; j < count; j++)
                arb_dot(arb_mat_entry(gram, i, j), NULL, 0, arb_mat_entry(changes, i, 0), 1,
                        arb_mat_entry(changes, j, 0), 1, size, DEFAULT_PRECISION);
        narrow_by_gram(diameter, gram);
    }
    arb_mat_clear(changes);
    arb_mat_clear(gram);
}
