#include "verify/search/chain/route.h"

#include "bounds/certified/chain.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"

enum { SYSTEMS = 256, FEWEST_SYSTEMS = 48, SYSTEM_WORK = 100000, STEP_SIZES = 40 };

/* The path should end within this share of the distance at which the gap is epsilon. */
static const double ARRIVAL = 0.2;
static const double FINE_RATIO = 0.95, COARSE_RATIO = 0.8;

typedef struct {
    const chain_frame *frame;
    dr_objective rule;
    int size, threads;
    double *map;       /* takes an offset to the change of the gain, both read row by row */
    double *minimizer; /* its offset */
} surveyor;

void route_gain(double *gain, const chain_frame *frame, const double *offset) {
    const int nx = frame->nx, nu = frame->nu;
    double *half = doubles_new(nu * nx);
    instance_doubles(gain, frame->instance, frame->instance->gain, nu * nx);
    dense_multiply(half, 1, frame->maps.input->coefficients, AS_IS, offset, AS_IS, 0, nu, nu, nx);
    dense_multiply(gain, 1, half, AS_IS, frame->maps.state_inverse->coefficients, AS_IS, 1, nu, nx,
                   nx);
    free(half);
}

static void surveyor_init(surveyor *s, const chain_frame *frame, const budget *limits) {
    const int nx = frame->nx, nu = frame->nu, size = nu * nx;
    *s = (surveyor){
        frame, {.count = 0}, size, limits->threads, doubles_new(size * size), doubles_new(size)};
    const int affordable = FLINT_MAX(SYSTEM_WORK / (nx * nx * nx), FEWEST_SYSTEMS);
    dr_objective_init(&s->rule, frame->instance, FLINT_MIN(SYSTEMS, affordable), 0);
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++)
            s->map[row * size + column] =
                frame->maps.input->coefficients[row / nx * nu + column / nx] *
                frame->maps.state_inverse->coefficients[column % nx * nx + row % nx];
}

static void surveyor_clear(surveyor *s) {
    dr_objective_clear(&s->rule);
    free(s->map);
    free(s->minimizer);
}

static bool measure_curvature(route *plan, const surveyor *s, const double *gain) {
    const int size = s->size;
    double *hessian = doubles_new(size * size), *half = doubles_new(size * size);
    dr_evaluate(NULL, hessian, &s->rule, gain, s->threads);
    dense_multiply(half, 1, hessian, AS_IS, s->map, AS_IS, 0, size, size, size);
    dense_multiply(hessian, 1, s->map, TRANSPOSED, half, AS_IS, 0, size, size, size);
    const bool found = dense_symmetric_eigen(half, NULL, hessian, size);
    plan->curvature = half[0];
    plan->smoothness = half[size - 1];
    free(hessian);
    free(half);
    return found && plan->curvature > 0;
}

static const char *find_minimizer(route *plan, surveyor *s, const budget *limits) {
    double *start = doubles_new(s->size);
    route_gain(start, s->frame, s->minimizer);
    doubles_copy(s->minimizer, start, s->size);
    const char *obstacle = NULL;
    if (!isfinite(dr_evaluate(NULL, NULL, &s->rule, start, s->threads))) {
        obstacle = "K0 does not seem to stabilize every system of Theta";
    } else {
        plan->minimum = dr_minimize(s->minimizer, &s->rule, limits);
        if (!measure_curvature(plan, s, s->minimizer))
            obstacle = "descent from K0 ends at a saddle point, or where the Hessian is singular";
        dense_add(s->minimizer, -1, start, s->size);
        dense_solve(s->minimizer, s->map, s->size, 1);
        plan->distance = dense_frobenius(s->minimizer, s->size);
    }
    free(start);
    return obstacle;
}

/* The steps until the path is within `goal` of the minimizer, the last counted by the share of its
 * progress that was needed. INFINITY if they are more than `most`, or the cost ever rises. */
static double count_steps(const surveyor *s, double eta, double goal, double most) {
    double *offset = doubles_new(3 * s->size), *gain = offset + s->size, *work = gain + s->size;
    double distance = dense_frobenius(s->minimizer, s->size), cost = INFINITY, steps = INFINITY;
    for (int k = 0; k < most && isinf(steps); k++) {
        route_gain(gain, s->frame, offset);
        const double before = distance, cost_before = cost;
        cost = dr_evaluate(work, NULL, &s->rule, gain, s->threads);
        if (!(cost < cost_before))
            break;
        dense_multiply(offset, -eta, s->map, TRANSPOSED, work, AS_IS, 1, s->size, s->size, 1);
        doubles_copy(work, offset, s->size);
        dense_add(work, -1, s->minimizer, s->size);
        distance = dense_frobenius(work, s->size);
        if (distance <= goal)
            steps = k + (before > goal ? log(before / goal) / log(before / distance) : 0);
    }
    free(offset);
    return steps;
}

/* Tries step sizes downward from the one that is best near the minimizer. */
static bool choose_step_size(route *plan, const surveyor *s, double epsilon, const budget *limits) {
    const double goal = ARRIVAL * fmin(sqrt(2 * epsilon / plan->smoothness), plan->distance);
    double eta = 2 / (plan->curvature + plan->smoothness), fewest = INFINITY;
    for (int k = 0; k < STEP_SIZES && fewest > 0 && !budget_spent(limits); k++) {
        const double steps = count_steps(s, eta, goal, fmin(fewest, MAX_ANCHORS - 1));
        if (steps < fewest) {
            fewest = steps;
            plan->eta = eta;
        } else if (isfinite(fewest) ? eta < plan->eta / 2
                                    : eta * plan->curvature * MAX_ANCHORS < 1) {
            break;
        }
        eta *= isfinite(fewest) ? FINE_RATIO : COARSE_RATIO;
    }
    return isfinite(fewest);
}

const char *route_plan(route *plan, const chain_frame *frame, double epsilon,
                       const budget *limits) {
    surveyor s;
    surveyor_init(&s, frame, limits);
    const char *obstacle = find_minimizer(plan, &s, limits);
    if (!obstacle && !choose_step_size(plan, &s, epsilon, limits))
        obstacle = "no step size leads from K0 to a minimum in a few steps";
    surveyor_clear(&s);
    return obstacle;
}
