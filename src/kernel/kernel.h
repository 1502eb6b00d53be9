/* Cost, gradient and stability of many closed loops at once, in doubles. Proposes; proves nothing.
 *
 * Each result depends on its own system and gain alone, never on which others share the call.
 * A loop that is not stable, or whose system is not finite, has cost INFINITY and gradient zero.
 * Every cost has an estimate of its error. Where that is too large, or stability is in doubt, the
 * loop is solved again more carefully: up to 32 states, in the end in ball arithmetic. */
#ifndef DRLQR_KERNEL_KERNEL_H
#define DRLQR_KERNEL_KERNEL_H

#include "src/base/budget.h"
#include "src/problem/domain.h"

/* What can be prepared once for an instance, which must outlive it. It ignores K0. Read-only. */
typedef struct kernel kernel;

kernel *kernel_new(const drlqr_instance *instance);
void kernel_free(kernel *plan);

/* Workspace for one thread. Its size does not depend on how much it is asked to do. */
typedef struct kernel_worker kernel_worker;

kernel_worker *kernel_worker_new(const kernel *plan);
void kernel_worker_free(kernel_worker *worker);

/* Once this budget is spent, a loop that needs ball arithmetic is not solved, and has cost
 * INFINITY. With NULL, as at first, every loop is solved. */
void kernel_worker_set_cutoff(kernel_worker *worker, const budget *cutoff);

/* While set, no loop goes to ball arithmetic: for a search that asks only whether each is stable.
 */
void kernel_worker_set_hasty(kernel_worker *worker, bool hasty);

typedef enum { ONE_GAIN, GAIN_PER_SYSTEM } gain_layout;

/* J and its gradient on `count` given systems. `gradients`, count by the gain's size, may be NULL.
 */
void kernel_evaluate(double *costs, double *gradients, kernel_worker *worker, const double *thetas,
                     const double *gains, gain_layout layout, int count);

/* The same with one gain, on the systems of `count` points of Theta, as in domain.h. The last
 * resort then takes the exact system at the point, not its rounding. `errors` receives the estimate
 * of each finite cost's absolute error. */
void kernel_at_points(double *costs, double *errors, double *gradients, kernel_worker *worker,
                      const double *thetas, const double *points, const double *gain, int count);

/* An endless list of independent draws from the instance's law, numbered from 0 to 2^48 - 1. */
typedef struct {
    uint64_t key;
    uint64_t step; /* may be changed at will: each step has a list of its own */
} kernel_draws;

kernel_draws kernel_draws_open(uint64_t seed, random_purpose purpose, uint64_t trial,
                               uint64_t step);

/* The point of Theta, as in domain.h, behind one draw: to name or confirm a witness. */
void kernel_point(double *point, kernel_worker *worker, kernel_draws draws, int64_t index);

/* As kernel_evaluate with one gain, on draws `first` to `first + count - 1`. */
void kernel_sample(double *costs, double *gradients, kernel_worker *worker, const double *gain,
                   kernel_draws draws, int64_t first, int count);

typedef struct {
    kernel_draws draws;
    const double *gain;
    double *gradient; /* receives the sum, not the mean */
    int64_t unstable; /* receives the first draw that is not stable, or -1 */
} kernel_minibatch;

/* For each minibatch, the sum of the gradients on its draws `first` to `first + size - 1`, added in
 * that order. Small minibatches share vectors, so pass many at once. */
void kernel_sum(kernel_minibatch *batches, int count, kernel_worker *worker, int64_t first,
                int64_t size);

/* The instruction sets, slowest first. The two that fuse multiplications give the same bits. */
typedef enum { KERNEL_PORTABLE, KERNEL_AVX2, KERNEL_AVX512 } kernel_isa;

/* kernel_new takes the fastest. This is NULL when the processor or the build lacks `isa`. */
kernel *kernel_new_for(const drlqr_instance *instance, kernel_isa isa);

typedef struct {
    const char *isa, *solver;
    int lanes;
    int interpolant_terms; /* 0 when each draw is discretized by itself */
} kernel_summary;

kernel_summary kernel_describe(const kernel *plan);

/* How many systems the vector solver has passed on to the Schur solver. */
int64_t kernel_fallbacks(const kernel_worker *worker);

/* How many stable loops were beyond double precision, and were solved in ball arithmetic. */
int64_t kernel_last_resorts(const kernel_worker *worker);

#endif
