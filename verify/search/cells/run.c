#include <float.h>
#include <math.h>

#include "src/arith/taylor/supremum.h"
#include "verify/search/cells/subdivision.h"

enum { MAX_VISITS = 40000, MIN_VISITS = 16 };
/* In the model of theta. A visit holds about 20 such models, at 48 bytes a coefficient. */
enum { MAX_COEFFICIENTS = 60000 };

/* Beyond three parameters the tolerances are out of reach, so a run stops after about this many
 * products of coefficients in one product of models, summed over its cells. */
static const double MANY_PARAMETER_WORK = 1e8;
/* A cost this far below its natural size counts as zero. */
static const double NEGLIGIBLE_COST = 1e-7;

/* A higher degree needs fewer cells, but the price of a product rises with the dimension. */
static int choose_degree(const drlqr_instance *instance, double tolerance) {
    static const struct {
        double base, per_digit, most;
    } rules[CELL_MAX_DIMENSION + 1] = {{0, 0, 0},       {4, 1.1, 100}, {4.5, 1.2, 28},
                                       {4.5, 0.75, 16}, {3, 0.6, 8},   {2, 0.5, 6},
                                       {2, 0.4, 5},     {2, 0, 2},     {2, 0, 2}};
    const int dimension = instance->parameter_count;
    const double wanted =
        rules[dimension].base - rules[dimension].per_digit * log10(fmin(tolerance, 1));
    int degree = (int)ceil(fmin(wanted, rules[dimension].most));
    while (degree > 2 &&
           taylor_term_count(dimension, degree) * instance_theta_size(instance) > MAX_COEFFICIENTS)
        degree--;
    return degree;
}

static int max_visits(const cell_run *run) {
    if (run->basis.dimension <= 3)
        return MAX_VISITS;
    const double work = run->basis.pair_start[run->basis.count] * pow(run->instance->nx + 1, 3);
    return (int)fmax(MIN_VISITS, fmin(MANY_PARAMETER_WORK / work, MAX_VISITS));
}

void cell_run_init(cell_run *run, const drlqr_instance *instance, double tolerance,
                   const budget *limits, slong prec) {
    const int dimension = instance->parameter_count;
    *run = (cell_run){.instance = instance, .limits = limits, .prec = prec + GUARD_BITS};
    run->bits = dimension ? 32 - ilogb(fmax(tolerance, DBL_MIN)) : run->prec;
    taylor_basis_init(&run->basis, dimension, choose_degree(instance, tolerance));
    ball_weights_init(&run->weights, instance, run->prec);
    run->nonnegative = cost_is_semidefinite(instance) && noise_is_semidefinite(instance);
    run->task = (partition_task){
        .dimension = dimension, .max_visits = max_visits(run), .max_failures = 1024 << dimension};
}

void cell_run_clear(cell_run *run) {
    taylor_basis_clear(&run->basis);
    ball_weights_clear(&run->weights);
}

/* tr(W Sigma_w). */
static double natural_cost(const taylor_loop *loop) {
    double sum = 0;
    for (int i = 0; i < loop->weights->nx; i++)
        sum += ldexp(arf_get_d(arb_midref(arb_mat_entry(loop->weights->noise, i, i)), ARF_RND_DOWN),
                     2 * (int)loop->equation.centre.units[i]);
    return fabs(sum);
}

void cell_run_record_cost(cell_visit *visit, const cell_bounds *totals, const cell_run *run,
                          const taylor_model *cost, const taylor_loop *loop, arb_srcptr moments) {
    cell_bounds *bounds = &visit->bounds;
    const double tolerance = run->task.supremum_tolerances[0];
    arb_mat_t integral;
    arb_mat_init(integral, 1, 1);
    taylor_integrate(integral, cost, moments, run->prec);
    enclosure_set_ball(&bounds->integral, arb_mat_entry(integral, 0, 0), run->prec);
    if (run->nonnegative && arf_sgn(bounds->integral.lower) < 0)
        arf_zero(bounds->integral.lower);
    if (tolerance > 0)
        taylor_supremum(&bounds->suprema[0], cost, totals->suprema[0].lower, tolerance / 2,
                        run->limits, run->prec);
    bounds->negligible = NEGLIGIBLE_COST * run->task.integral_tolerance * natural_cost(loop);
    bounds->failures = 0;
    arb_mat_clear(integral);
}

void cell_run_record_failure(cell_visit *visit, const cell_run *run, int failures) {
    visit->bounds.failures = failures;
    if (run->nonnegative)
        arf_zero(visit->bounds.integral.lower);
}

void cell_run_score(cell_visit *visit, const taylor_model *model) {
    double trace = 0x1p-1000;
    for (int i = 0; i < model->rows; i++)
        trace += fabs(arf_get_d(arb_midref(taylor_entry(model, i, i)), ARF_RND_DOWN));
    taylor_score_axes(visit->scores, model, model->basis->degree - 1, 1 / trace);
    /* A polynomial of low degree has no such terms, and is split by whatever it does have. */
    taylor_score_axes(visit->scores, model, 1, 0x1p-200 / trace);
}

static void subdivide_domain(domain_findings *findings, const drlqr_instance *instance,
                             double tolerance, const budget *limits, slong prec) {
    budget part = budget_share(limits, 0.4);
    subdivide_norms(findings, instance, tolerance, &part, prec);
    part = budget_share(limits, 0.7);
    subdivide_optimal_cost(findings, instance, tolerance, &part, prec);
    subdivide_diameter(findings, instance, tolerance, limits, prec);
}

const enclose_backend subdivision_backend = {
    .method = "Taylor models on a subdivision",
    .gain = subdivide_gain,
    .domain = subdivide_domain,
};
