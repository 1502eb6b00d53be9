/* The gradient kernel against a plain C loop that draws a system, discretizes it and solves the two
 * Lyapunov equations with SB03MD on one Schur form. Speeds on one core are in CPU time. */
#include <math.h>
#include <sys/resource.h>
#include <time.h>

#include "api/start.h"
#include "src/base/memory.h"
#include "src/train/descent.h"
#include "verify/empirical/reproduce/experiment.h"

enum { BATCH = 64, REPEATS = 3, TURNS = 5 };

static const double SECONDS = 0.05; /* for each measurement */

static const char *judged(bool met) {
    return met ? "met" : "MISSED";
}

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static drlqr_instance *parse(const char *yaml) {
    drlqr_error error;
    drlqr_instance *instance = drlqr_instance_parse(yaml, "benchmark", &error);
    const budget limits = budget_start(NULL, INFINITY);
    if (!instance || !ensure_starting_gain(instance, &limits)) {
        fprintf(stderr, "%s\n", instance ? "no starting gain" : error.message);
        exit(1);
    }
    return instance;
}

/* A dense plant with one uncertain gain, whose open loop is near the edge of stability. */
static drlqr_instance *dense_plant(int nx) {
    const int nu = 1 + nx / 4;
    random_stream stream = random_open(0, RANDOM_TESTS, (uint64_t)nx, 0, 0);
    text yaml = {0};
    text_puts(&yaml, "parameters: {p: {uniform: [0.95, 1.05]}}\ntime: continuous\ndt: 0.05\n"
                     "Q: 1\nR: 1\nA:\n");
    for (int e = 0; e < nx * nx; e++)
        text_printf(&yaml, "%s%.4f%s%s", e % nx ? ", " : "- [",
                    random_normal(&stream) / sqrt(nx) - (e / nx == e % nx), e % nx ? "" : "*p",
                    (e + 1) % nx ? "" : "]\n");
    text_puts(&yaml, "B:\n");
    for (int e = 0; e < nx * nu; e++)
        text_printf(&yaml, "%s%.4f%s", e % nu ? ", " : "- [", random_normal(&stream),
                    (e + 1) % nu ? "" : "]\n");
    drlqr_instance *instance = parse(yaml.data);
    text_clear(&yaml);
    return instance;
}

static double *starting_gain(const drlqr_instance *instance) {
    double *gain = doubles_new(instance_gain_size(instance));
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    return gain;
}

/* Nanoseconds for a gradient. Without `draws`, the loop solves one system over and over. */
static double time_loop(const drlqr_instance *instance, bool draws) {
    domain_sampler *sampler = domain_sampler_new(instance);
    lqr_weights weights;
    lqr_loop loop;
    lqr_weights_init(&weights, instance);
    lqr_loop_init(&loop, &weights);
    double *gain = starting_gain(instance), *theta = doubles_new(instance_theta_size(instance));
    double point, best = INFINITY;
    random_stream stream = random_open(0, RANDOM_TESTS, 0, 0, 0);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double began = cpu_seconds();
        int count = 0;
        do {
            for (int i = 0; i < BATCH; i++, count++) {
                if (draws || count == 0) {
                    domain_draw(&point, sampler, &stream);
                    domain_system(theta, sampler, &point);
                }
                lqr_loop_solve(&loop, theta, gain);
            }
        } while (cpu_seconds() - began < SECONDS);
        best = fmin(best, 1e9 * (cpu_seconds() - began) / count);
    }
    free(gain);
    free(theta);
    lqr_loop_clear(&loop);
    lqr_weights_clear(&weights);
    domain_sampler_free(sampler);
    return best;
}

static double time_kernel(const drlqr_instance *instance, const kernel *plan) {
    kernel_worker *worker = kernel_worker_new(plan);
    double *gain = starting_gain(instance), *sum = doubles_new(instance_gain_size(instance));
    kernel_minibatch batch = {kernel_draws_open(0, RANDOM_TESTS, 0, 0), gain, sum, -1};
    const int64_t size = instance->nx <= 8 ? 64 * BATCH : BATCH;
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double began = cpu_seconds();
        int64_t count = 0;
        for (; cpu_seconds() - began < SECONDS; count += size)
            kernel_sum(&batch, 1, worker, count, size);
        best = fmin(best, 1e9 * (cpu_seconds() - began) / (double)count);
    }
    free(gain);
    free(sum);
    kernel_worker_free(worker);
    return best;
}

static void compare_on_cartpole(const drlqr_instance *cartpole) {
    const double loop = time_loop(cartpole, true), solves = time_loop(cartpole, false);
    printf("Cart-pole, one core. The SB03MD loop: %.0f ns a gradient, %.0f ns of it in solving.\n",
           loop, solves);
    double fastest = INFINITY;
    for (kernel_isa isa = KERNEL_PORTABLE; isa <= KERNEL_AVX512; isa++) {
        kernel *plan = kernel_new_for(cartpole, isa);
        if (!plan)
            continue;
        fastest = time_kernel(cartpole, plan);
        printf("  %-9s %6.1f ns  %6.1f times the loop, %6.1f times its solving alone\n",
               kernel_describe(plan).isa, fastest, loop / fastest, solves / fastest);
        kernel_free(plan);
    }
    printf("speedup: %.1f (target 40, aim 70) %s\n\n", loop / fastest,
           judged(loop >= 40 * fastest));
}

static void compare_sizes(void) {
    static const int sizes[] = {2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 25, 32, 40, 50};
    double least = INFINITY;
    printf("%4s %-10s %12s %12s %8s\n", "nx", "solver", "loop, ns", "kernel, ns", "speedup");
    for (int i = 0; i < COUNT_OF(sizes); i++) {
        drlqr_instance *instance = dense_plant(sizes[i]);
        kernel *plan = kernel_new(instance);
        const double loop = time_loop(instance, true), lanes = time_kernel(instance, plan);
        printf("%4d %-10s %12.0f %12.0f %8.1f\n", sizes[i], kernel_describe(plan).solver, loop,
               lanes, loop / lanes);
        least = fmin(least, loop / lanes);
        kernel_free(plan);
        drlqr_instance_free(instance);
    }
    printf("least speedup over nx: %.1f (target 1) %s\n", least, judged(least >= 1));
}

/* Wall-clock seconds of SGD. */
static double time_descent(const drlqr_instance *instance, int threads, int trials, int64_t steps,
                           int64_t batch) {
    const budget limits = {.deadline = INFINITY, .threads = threads};
    const descent_settings settings = {.eta = 5e-8, .batch = batch};
    double *gain = starting_gain(instance), best = INFINITY;
    trainer setup;
    trainer_init(&setup, instance, &limits);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        descent run;
        descent_init(&run, &setup, &settings, gain, trials);
        const double began = seconds_now();
        descent_advance(&run, steps, &limits);
        best = fmin(best, seconds_now() - began);
        descent_clear(&run);
    }
    trainer_clear(&setup);
    free(gain);
    return best;
}

static void compare_threads(const drlqr_instance *cartpole, int trials, int64_t steps,
                            int64_t batch) {
    double one = INFINITY, two = INFINITY;
    /* In turns, since a shared machine changes speed from one second to the next. */
    for (int turn = 0; turn < TURNS; turn++) {
        one = fmin(one, time_descent(cartpole, 1, trials, steps, batch));
        two = fmin(two, time_descent(cartpole, 2, trials, steps, batch));
    }
    printf(
        "two threads, %d trials with M = %lld (%.1f ns a gradient on one): %.2f (target 1.8) %s\n",
        trials, (long long)batch, 1e9 * one / trials / (double)(steps * batch), one / two,
        judged(one >= 1.8 * two));
}

static long peak_kilobytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void compare_memory(const drlqr_instance *cartpole) {
    time_descent(cartpole, 2, 1, 10, 1000);
    const long before = peak_kilobytes();
    time_descent(cartpole, 2, 1, 1000000, 1);
    time_descent(cartpole, 2, 1, 1, 10000000);
    const long growth = peak_kilobytes() - before;
    printf(
        "memory growth from N = 10, M = 1000 to N = 1e6 and to M = 1e7: %ld kB (target 512) %s\n",
        growth, judged(growth <= 512));
}

int main(void) {
    drlqr_instance *cartpole = parse(cartpole_yaml());
    compare_on_cartpole(cartpole);
    compare_memory(cartpole);
    compare_threads(cartpole, 256, 20000, 1);
    compare_threads(cartpole, 1, 500, 10000);
    putchar('\n');
    compare_sizes();
    drlqr_instance_free(cartpole);
    return 0;
}
