#include "src/kernel/plan.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/kernel/analytic.h"

double *lane_array_new(int count, int width) {
    const size_t alignment = MAX_LANES * sizeof(double);
    const size_t bytes = ((size_t)count * (size_t)width / MAX_LANES + 1) * alignment;
    double *array = aligned_alloc(alignment, bytes);
    if (!array)
        abort();
    return memset(array, 0, bytes);
}

static const kernel_backend *backend_for(kernel_isa isa) {
#if defined(__x86_64__)
    if (isa == KERNEL_AVX512 && backend_avx512.width && __builtin_cpu_supports("avx512f"))
        return &backend_avx512;
    if (isa == KERNEL_AVX2 && backend_avx2.width && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return &backend_avx2;
#endif
    return isa == KERNEL_PORTABLE ? &backend_portable : NULL;
}

/* A block of a matrix, the same in every lane. */
static double *broadcast(const double *corner, int row_length, int rows, int columns, int width) {
    double *array = lane_array_new(rows * columns, width);
    for (int e = 0; e < rows * columns * width; e++)
        array[e] = corner[e / width / columns * row_length + e / width % columns];
    return array;
}

static void prepare_problem(kernel *plan) {
    const drlqr_instance *instance = plan->instance;
    const int nx = instance->nx, nu = instance->nu, order = nx + nu, width = plan->backend->width;
    const double *cost = plan->weights.cost;
    plan->problem = (lane_problem){
        .nx = nx,
        .nu = nu,
        .state_cost = broadcast(cost, order, nx, nx, width),
        .cross_cost = broadcast(cost + nx, order, nx, nu, width),
        .input_cost = broadcast(cost + nx * order + nx, order, nu, nu, width),
        .noise = broadcast(plan->weights.noise, nx, nx, nx, width),
        .is_semidefinite =
            instance->cost_kind != WEIGHT_DEFINITE || instance->noise_kind != WEIGHT_DEFINITE,
    };
    if (nx > DOUBLING_MAX_STATES)
        return;
    double *centre = doubles_new(plan->dimension), *theta = doubles_new(plan->theta_size);
    domain_centre(centre, instance);
    if (!domain_system(theta, plan->sampler, centre))
        doubles_zero(theta, plan->theta_size);
    suit_typical_loop(&plan->problem, &plan->weights, theta);
    free(centre);
    free(theta);
}

static void prepare_hold(kernel *plan) {
    const int nx = plan->instance->nx, nu = plan->instance->nu;
    hold_plan *hold = &plan->hold;
    *hold = (hold_plan){nx, nu, plan->dt, allocate(nx + 1, sizeof(int)),
                        allocate(nx * nx, sizeof(int))};
    int count = 0;
    for (int i = 0; i < nx && plan->program.step_count > 0; i++) {
        for (int j = 0; j < nx; j++) {
            const program_step *step = &plan->program.steps[plan->program.roots[i * (nx + nu) + j]];
            if (step->op != EXPR_NUMBER || step->value != 0)
                hold->nonzeros[count++] = j;
        }
        hold->row_starts[i + 1] = count;
    }
}

/* With more parameters a series would cost more than the exponential that it replaces. */
static void prepare_interpolant(kernel *plan) {
    if (plan->instance->domain != DOMAIN_PARAMETERS || plan->dimension != 1 ||
        plan->instance->time != TIME_ZOH || !program_is_smooth(&plan->program))
        return;
    const int width = plan->backend->width, size = plan->theta_size;
    kernel_worker *worker = kernel_worker_new(plan);
    double *samples = doubles_new((INTERPOLANT_POINTS + width) * size);
    for (int first = 0; first < INTERPOLANT_POINTS; first += width) {
        for (int lane = 0; lane < width; lane++)
            worker->point[lane] = interpolant_position(first + lane);
        worker_make_systems(worker, width);
        for (int lane = 0; lane < width; lane++)
            lane_get(samples + (first + lane) * size, worker->loops.theta, width, lane, size);
    }
    interpolant_fit(&plan->curve, samples, size);
    free(samples);
    kernel_worker_free(worker);
}

static void tabulate_set(kernel *plan) {
    plan->members = doubles_new((ptrdiff_t)plan->instance->system_count * plan->theta_size);
    for (ptrdiff_t i = 0; i < plan->instance->system_count; i++) {
        double *theta = plan->members + i * plan->theta_size;
        if (!domain_system(theta, plan->sampler, &(double){(double)i}))
            theta[0] = NAN;
    }
}

kernel *kernel_new_for(const drlqr_instance *instance, kernel_isa isa) {
    const kernel_backend *backend = backend_for(isa);
    if (!backend)
        return NULL;
    kernel *plan = allocate(1, sizeof *plan);
    *plan = (kernel){
        .instance = instance,
        .backend = backend,
        .sampler = domain_sampler_new(instance),
        .dimension = domain_dimension(instance),
        .theta_size = instance_theta_size(instance),
        .gain_size = instance_gain_size(instance),
        .dt = instance->time == TIME_DISCRETE ? 0 : expr_double(instance->pool, instance->dt, NULL),
        .all_uniform = true,
    };
    for (int i = 0; i < instance->parameter_count; i++)
        plan->all_uniform &= instance->parameters[i].law == LAW_UNIFORM;
    lqr_weights_init(&plan->weights, instance);
    if (instance->domain == DOMAIN_SET)
        tabulate_set(plan);
    else if (instance->time != TIME_TUSTIN)
        system_program_init(&plan->program, instance);
    prepare_problem(plan);
    prepare_hold(plan);
    prepare_interpolant(plan);
    return plan;
}

kernel *kernel_new(const drlqr_instance *instance) {
    return kernel_new_for(instance, backend_for(KERNEL_AVX512) ? KERNEL_AVX512
                                    : backend_for(KERNEL_AVX2) ? KERNEL_AVX2
                                                               : KERNEL_PORTABLE);
}

void kernel_free(kernel *plan) {
    if (!plan)
        return;
    free(plan->problem.state_cost);
    free(plan->problem.cross_cost);
    free(plan->problem.input_cost);
    free(plan->problem.noise);
    free(plan->hold.row_starts);
    free(plan->hold.nonzeros);
    free(plan->members);
    interpolant_clear(&plan->curve);
    system_program_clear(&plan->program);
    lqr_weights_clear(&plan->weights);
    domain_sampler_free(plan->sampler);
    free(plan);
}

kernel_summary kernel_describe(const kernel *plan) {
    const int nx = plan->problem.nx;
    return (kernel_summary){
        .isa = plan->backend->name,
        .solver = nx <= KRONECKER_MAX_STATES  ? "Kronecker"
                  : nx <= DOUBLING_MAX_STATES ? "doubling"
                                              : "Schur",
        .lanes = plan->backend->width,
        .interpolant_terms = plan->curve.terms,
    };
}
