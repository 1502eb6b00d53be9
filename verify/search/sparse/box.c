#include "verify/search/sparse/box.h"

#include "src/base/memory.h"
#include "verify/search/sparse/fit.h"
#include "verify/search/sparse/lyapunov.h"

enum { MOST_DEPTH = 96 };

static const double LEAST_RADIUS = 0x1p-30;
static const double PROBE_TOLERANCE = 1e-3, PROBE_EFFORT = 1e8;

/* Relative to U - F' U F, which is about I. */
static const double STABILITY_TOLERANCE = 0.1, LYAPUNOV_TOLERANCES[] = {1, 0.2}, AMPLE_LEVEL = 0.4,
                    LEAST_LEVEL = 1e-3;

box_attempt box_attempt_new(const sparse_box *box) {
    return (box_attempt){.box = *box, .findings = box_unknown()};
}

void box_attempt_clear(box_attempt *attempt) {
    box_witness_clear(&attempt->witness);
    sparse_replace(&attempt->findings.gradient, NULL);
}

int box_attempt_depth(const box_attempt *attempt) {
    int depth = 0;
    for (int axis = 0; axis < attempt->box.dimension; axis++)
        depth -= ilogb(2 * attempt->box.radius[axis]);
    return depth;
}

bool box_attempt_is_tiny(const box_attempt *attempt) {
    return !sparse_box_can_split(&attempt->box, attempt->axis) ||
           attempt->box.radius[attempt->axis] <= LEAST_RADIUS ||
           box_attempt_depth(attempt) >= MOST_DEPTH;
}

/* The norm that entrywise errors of [A B] have in the view's coordinates, once discretized. */
static double error_in_view(const double *errors, const box_view *view) {
    const drlqr_instance *instance = view->search->question.instance;
    const int nx = view->nx, order = nx + view->nu;
    double *left = view->scratch[0], *right = view->scratch[1], *half = view->scratch[2], dt = 1;
    for (int k = 0; k < nx * nx; k++)
        left[k] = fabs(view->state_inverse[k]);
    for (int k = 0; k < order * order; k++)
        right[k] = fabs(view->both[k]);
    dense_multiply(half, 1, left, AS_IS, errors, AS_IS, 0, nx, nx, order);
    dense_multiply(left, 1, half, AS_IS, right, AS_IS, 0, nx, order, order);
    if (instance->time != TIME_DISCRETE)
        instance_doubles(&dt, instance, &instance->dt, 1);
    return dt * dense_frobenius(left, nx * order);
}

/* How the errors of the entries grow with their tolerance, by a loose fit of them. */
static double amplification_of(const sparse_matrix *entries, const box_view *view) {
    double *variation = doubles_new(entries->size);
    sparse_magnitude(variation, entries, 1);
    const double amplification = fmax(error_in_view(entries->remainder, view) / PROBE_TOLERANCE,
                                      error_in_view(variation, view) / 4);
    free(variation);
    return amplification + DBL_MIN;
}

static double largest_entry(const sparse_matrix *series) {
    double *bound = doubles_new(series->size), largest = 1;
    sparse_magnitude(bound, series, 0);
    for (int k = 0; k < series->size; k++)
        largest = fmax(largest, bound[k]);
    free(bound);
    return largest;
}

/* Lets the model add about `tolerance` to the growth of a form whose entries are up to `size`. */
static model_tolerance model_for(const box_attempt *attempt, double tolerance, double size) {
    const double system = fmax(tolerance / (2 * size), 1e-16);
    return (model_tolerance){fmin(fmax(system / (4 * attempt->amplification), 1e-15), 1e-2),
                             system};
}

static box_findings check(box_attempt *attempt, const box_search *search,
                          const box_witness *witness) {
    const box_findings findings = box_check(&search->question, &attempt->box, witness);
    attempt->work += findings.work;
    return findings;
}

/* For a U - F' U F that seems to be at least `level`. */
static void check_stability(box_attempt *attempt, const box_search *search, double level,
                            double trial) {
    box_witness *witness = &attempt->witness;
    witness->trial_level = trial;
    witness->stability_tolerance = STABILITY_TOLERANCE * level;
    witness->model =
        model_for(attempt, witness->stability_tolerance / 4, largest_entry(witness->lyapunov));
    attempt->findings = check(attempt, search, witness);
}

static box_state suspect(box_attempt *attempt, const box_view *view) {
    doubles_copy(attempt->point, view->point, SPARSE_VARIABLES);
    return budget_spent(view->search->question.limits) ? BOX_UNPROVED : BOX_SUSPECT;
}

/* A level that is too low for a tight supremum still serves for a mean. */
static box_state tune_ample_lyapunov(box_attempt *attempt, box_view *view) {
    const double level = shape_lyapunov(&attempt->witness, view, false);
    if (level < 0)
        return suspect(attempt, view);
    if (level > AMPLE_LEVEL / 2)
        check_stability(attempt, view->search, level, level / 20);
    return attempt->findings.stable ? BOX_STABLE : BOX_UNPROVED;
}

/* Costs need a U close to L(I), in the view's coordinates. A large box is halved for a poor one. */
static box_state seek_ample_lyapunov(box_attempt *attempt, box_view *view) {
    for (int rung = 0; rung < COUNT_OF(LYAPUNOV_TOLERANCES); rung++) {
        const fit_outcome fit =
            fit_lyapunov(&attempt->witness, view, LYAPUNOV_TOLERANCES[rung], false);
        if (!fit.found)
            return suspect(attempt, view);
        attempt->axis = fit.axis;
        if (!fit.accurate && rung == 0 && view->search->gain)
            return tune_ample_lyapunov(attempt, view);
        if (fit.accurate || rung > 0)
            check_stability(attempt, view->search, 1, AMPLE_LEVEL);
        if (attempt->findings.level >= AMPLE_LEVEL || !fit.accurate)
            break;
    }
    const bool large = attempt->box.radius[attempt->axis] > 0.1;
    return attempt->findings.level > (large ? AMPLE_LEVEL / 2 : 0) ? BOX_STABLE : BOX_UNPROVED;
}

static box_state seek_any_lyapunov(box_attempt *attempt, box_view *view) {
    const fit_outcome fit = fit_lyapunov(&attempt->witness, view, 0.3, true);
    if (!fit.found)
        return suspect(attempt, view);
    attempt->axis = fit.axis;
    if (fit.accurate)
        check_stability(attempt, view->search, 1, LEAST_LEVEL);
    if (attempt->findings.stable)
        return BOX_STABLE;
    const double level = shape_lyapunov(&attempt->witness, view, true);
    if (level < 0)
        return suspect(attempt, view);
    attempt->amplification *= 4; /* for the change of coordinates */
    if (level > 0)
        check_stability(attempt, view->search, level, LEAST_LEVEL * level);
    return attempt->findings.stable ? BOX_STABLE : BOX_UNPROVED;
}

static box_state seek_lyapunov(box_attempt *attempt, box_view *view, box_purpose purpose) {
    attempt->witness.state = doubles_clone(view->state, view->nx * view->nx);
    attempt->witness.input = doubles_clone(view->input, view->nu * view->nu);
    return (purpose == FOR_NOTHING ? seek_any_lyapunov : seek_ample_lyapunov)(attempt, view);
}

void box_attempt_secure(box_attempt *attempt, const box_search *search, box_purpose purpose) {
    sparse_effort effort = {.most = PROBE_EFFORT, .limits = search->question.limits};
    uint32_t troubled = 0;
    box_view view;
    sparse_matrix *entries = sparse_entries(&troubled, search->question.instance, &attempt->box,
                                            PROBE_TOLERANCE, &effort);
    const bool defined = sparse_is_finite(entries);
    if (!box_view_init(&view, search, &attempt->box) && (defined || view.loop.cost == INFINITY)) {
        attempt->state = suspect(attempt, &view);
    } else if (!defined) {
        attempt->state = BOX_UNDEFINED;
    } else {
        attempt->amplification = amplification_of(entries, &view);
        attempt->state = seek_lyapunov(attempt, &view, purpose);
    }
    if (troubled || attempt->state == BOX_UNDEFINED)
        attempt->axis = sparse_box_widest(&attempt->box, troubled);
    if (attempt->state == BOX_STABLE && !search->gain && purpose == FOR_MEANS)
        fit_floor(&attempt->witness, &view);
    attempt->work += effort.spent + view.work;
    sparse_free(entries);
    box_view_clear(&view);
}

/* The residual of P counts in full in a gradient or a floor. In a mean it counts only times that of
 * Sigma, though its blur counts in full. */
static fit_outcome fit_for_means(box_witness *witness, box_view *view, const box_attempt *attempt,
                                 double tolerance) {
    const box_question *question = &view->search->question;
    const double loose = fmin(fmax(sqrt(tolerance) / 20, tolerance / 2), 0.003);
    const bool sharp = question->wants_gradient || !question->gain;
    const double covariance_tolerance =
        question->wants_gradient ? fmin(2 * tolerance, loose) : loose;
    const fit_outcome fit =
        fit_costs(witness, view, sharp ? tolerance / 2 : loose, covariance_tolerance);
    if (!fit.found)
        return fit;
    double reach = 1;
    for (int i = 0; i < view->nx; i++)
        reach = fmax(reach, view->reach[i]);
    witness->cost_tolerance = tolerance / 2;
    witness->covariance_tolerance =
        covariance_tolerance * covariance_norm(view, view->weights.noise) / reach;
    witness->model =
        model_for(attempt, witness->cost_tolerance, largest_entry(witness->cost_to_go));
    witness->model.system =
        fmin(witness->model.system, model_for(attempt, witness->stability_tolerance / SPARSE_LEEWAY,
                                              largest_entry(witness->lyapunov))
                                        .system);
    return fit;
}

static fit_outcome fit_for_greatest(box_witness *witness, box_view *view,
                                    const box_attempt *attempt, double tolerance) {
    const fit_outcome fit = fit_cost_to_go(witness, view, tolerance);
    if (!fit.found)
        return fit;
    witness->cost_tolerance = tolerance / 4;
    witness->model = model_for(attempt, fmin(tolerance, witness->stability_tolerance) / 8,
                               largest_entry(witness->lyapunov));
    return fit;
}

double box_attempt_error(const box_findings *findings, box_purpose purpose) {
    return purpose == FOR_GREATEST ? findings->greatest : findings->upper - findings->lower;
}

void box_attempt_tighten(box_attempt *attempt, const box_search *search, box_purpose purpose,
                         double tolerance) {
    box_view view;
    box_witness witness = attempt->witness; /* borrows all but the series that are fitted */
    witness.cost_to_go = witness.covariance = witness.gain = NULL;
    box_findings findings = box_unknown();
    fit_outcome fit = {0};
    if (box_view_init(&view, search, &attempt->box))
        fit = (purpose == FOR_MEANS ? fit_for_means : fit_for_greatest)(&witness, &view, attempt,
                                                                        tolerance);
    if (fit.found) {
        attempt->axis = fit.axis;
        findings = check(attempt, search, &witness);
    }
    const double before = box_attempt_error(&attempt->findings, purpose);
    const double after = box_attempt_error(&findings, purpose);
    attempt->saturated = !fit.accurate || !findings.stable ||
                         (purpose == FOR_MEANS && isfinite(before) && !(after < 0.8 * before));
    attempt->tolerance = tolerance;
    attempt->work += view.work;
    if (findings.stable && after <= before) {
        const box_witness old_witness = attempt->witness;
        sparse_matrix *old_gradient = attempt->findings.gradient;
        attempt->witness = witness;
        attempt->findings = findings;
        witness = old_witness;
        findings.gradient = old_gradient;
    }
    sparse_free(witness.cost_to_go);
    sparse_free(witness.covariance);
    sparse_free(witness.gain);
    sparse_free(findings.gradient);
    box_view_clear(&view);
}
