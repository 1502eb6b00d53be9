#include <float.h>
#include <math.h>

#include "src/arith/taylor/supremum.h"
#include "src/base/shares.h"
#include "verify/search/cells/subdivision.h"

enum { MAX_VISITS = 40000, MIN_VISITS = 16 };

/* Beyond three parameters the tolerances are out of reach, so a run stops after about this many
 * products of coefficients in one product of models, summed over its cells. */
static const double MANY_PARAMETER_WORK = 1e8;
/* A cost this far below its natural size counts as zero. */
static const double NEGLIGIBLE_COST = 1e-7;

/* A higher degree needs fewer cells, but the price of a product rises with the dimension. */
static int choose_degree(const drlqr_instance *instance, double tolerance) {
    static const struct {
        double base, per_digit;
    } rules[CELL_MAX_DIMENSION + 1] = {{0, 0},   {4, 1.1}, {4.5, 1.2}, {4.5, 0.75}, {3, 0.6},
                                       {2, 0.5}, {2, 0.4}, {2, 0},     {2, 0}};
    const int dimension = instance->parameter_count;
    const double wanted =
        rules[dimension].base - rules[dimension].per_digit * log10(fmin(tolerance, 1));
    return (int)ceil(fmin(wanted, cell_max_degree(instance)));
}

static int max_visits(const cell_run *run) {
    if (run->method.basis.dimension <= 3)
        return MAX_VISITS;
    const double work = run->method.basis.pair_start[run->method.basis.count] *
                        pow(run->method.instance->nx + 1, 3);
    return (int)fmax(MIN_VISITS, fmin(MANY_PARAMETER_WORK / work, MAX_VISITS));
}

void cell_run_init(cell_run *run, const drlqr_instance *instance, double tolerance,
                   const budget *limits, slong prec) {
    const int dimension = instance->parameter_count;
    prec += GUARD_BITS;
    *run = (cell_run){.limits = limits};
    cell_method_init(&run->method, instance, choose_degree(instance, tolerance),
                     dimension ? 32 - ilogb(fmin(fmax(tolerance, DBL_MIN), 1)) : prec, prec);
    enclosure_init(&run->record.integral);
    run->task = (partition_task){
        .dimension = dimension, .max_visits = max_visits(run), .max_failures = 1024 << dimension};
}

void cell_run_clear(cell_run *run) {
    cell_method_clear(&run->method);
    json_decref(run->record.tree);
    json_decref(run->record.details);
    enclosure_clear(&run->record.integral);
}

json_t *cell_run_witness(const cell_run *run) {
    const cell_method *method = &run->method;
    return json_pack("{si si si sO}", "degree", method->basis.degree, "bits", (int)method->bits,
                     "precision", (int)method->prec, "tree", run->record.tree);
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
                          const cell_cost *state) {
    cell_bounds *bounds = &visit->bounds;
    const double tolerance = run->task.supremum_tolerances[0];
    enclosure_set(&bounds->integral, &state->integral);
    if (tolerance > 0)
        taylor_supremum(&bounds->suprema[0], &state->cost, totals->suprema[0].lower, tolerance / 2,
                        run->limits, run->method.prec);
    bounds->negligible =
        NEGLIGIBLE_COST * run->task.integral_tolerance * natural_cost(&state->loop);
    bounds->failures = 0;
}

void cell_run_record_failure(cell_visit *visit, const cell_cost *state, int failures) {
    visit->bounds.failures = failures;
    enclosure_set(&visit->bounds.integral, &state->integral);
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
    if (findings->proof) {
        subdivide_optimal_cost(findings, instance, tolerance, limits, prec);
        return;
    }
    budget part = budget_share(limits, SHARE_CELL_NORMS);
    subdivide_norms(findings, instance, tolerance, &part, prec);
    part = budget_share(limits, SHARE_CELL_OPTIMA);
    subdivide_optimal_cost(findings, instance, tolerance, &part, prec);
    subdivide_diameter(findings, instance, tolerance, limits, prec);
}

const enclose_backend subdivision_backend = {
    .method = "Taylor models on a subdivision",
    .gain = subdivide_gain,
    .domain = subdivide_domain,
};

static void subdivide_sizes(domain_findings *findings, const drlqr_instance *instance,
                            double tolerance, const budget *limits, slong prec) {
    if (findings->proof)
        return;
    const budget part = budget_share(limits, SHARE_CELL_NORMS);
    subdivide_norms(findings, instance, tolerance, &part, prec);
    subdivide_diameter(findings, instance, tolerance, limits, prec);
}

const enclose_backend subdivided_sizes_backend = {.domain = subdivide_sizes};
