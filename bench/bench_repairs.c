/* Holds every repaired bound against seeded random instances, and prints the worst ratio of the
 * true value to the bound. Usage: bench_repairs [INSTANCES] */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/lqr/loop.h"
#include "verify/jobs/claims/examine.h"
#include "verify/search/claims/search.h"

enum { DEFAULT_INSTANCES = 100000, MOST_ORDER = 7, MOST_ENTRIES = MOST_ORDER * MOST_ORDER };

static bool print_row(const char *name, long instances, long wanted, double worst, bool violated) {
    const bool met = !violated && instances >= wanted && worst > 0;
    printf("%-34s %9ld %12.6f   <= 1   %s\n", name, instances, worst, met ? "met" : "MISSED");
    return met;
}

static bool sample_bound(const bound_claim *claim, long count) {
    const budget limits = budget_start(NULL, INFINITY);
    expr_pool *pool = expr_pool_new();
    conjecture guess;
    finding result = {0};
    bound_conjecture(&guess, claim, pool, formula_tree(pool, claim->which, EDITION_REPAIRED),
                     EDITION_REPAIRED);
    sample_inequality(&result, &guess, claim->id, count, &limits);
    const bool met =
        print_row(claim->id, result.trials, count, result.closest, result.witness_count > 0);
    if (result.witness_count > 0)
        fputs(result.witnesses[0].instance, stdout);
    finding_clear(&result);
    conjecture_clear(&guess);
    expr_pool_free(pool);
    return met;
}

static void draw_normal(double *values, int count, double size, random_stream *stream) {
    for (int i = 0; i < count; i++)
        values[i] = size * random_normal(stream);
}

/* Draws a full definite weight, and gives its least eigenvalue. */
static double draw_weight(double *weight, int n, random_stream *stream) {
    double factor[MOST_ENTRIES], eigenvalues[MOST_ORDER];
    draw_normal(factor, n * n, exp(random_normal(stream)), stream);
    dense_identity(weight, n);
    dense_multiply(weight, 1, factor, AS_IS, factor, TRANSPOSED, 1, n, n, n);
    return dense_symmetric_eigen(eigenvalues, NULL, weight, n) ? eigenvalues[0] : NAN;
}

/* Draws weights, a gain and two systems, and fills in the symbols. Returns the distance between
 * the two gradients, through SLICOT, or NaN unless the gain stabilizes both. */
static double draw_pair(double *symbols, random_stream *stream) {
    const int nx = random_between(stream, 1, 4), nu = random_between(stream, 1, 3), n = nx + nu;
    double cost[MOST_ENTRIES], noise[MOST_ENTRIES], gain[MOST_ENTRIES], input_cost[MOST_ENTRIES];
    double theta[MOST_ENTRIES], change[MOST_ENTRIES], difference[MOST_ENTRIES] = {0};
    symbols[SYMBOL_Q] = draw_weight(cost, n, stream);
    symbols[SYMBOL_W] = draw_weight(noise, nx, stream);
    for (int k = 0; k < nu * nu; k++)
        input_cost[k] = cost[(nx + k / nu) * n + nx + k % nu];
    symbols[SYMBOL_R_NORM] = dense_spectral_norm(input_cost, nu, nu);
    draw_normal(gain, nu * nx, random_uniform(stream), stream);
    draw_normal(theta, nx * n, random_uniform(stream) / sqrt(nx), stream);
    draw_normal(change, nx * n, pow(10, -3 * random_uniform(stream)), stream);
    symbols[SYMBOL_DIAM] = dense_frobenius(change, nx * n);

    const lqr_weights weights = {nx, nu, cost, noise};
    lqr_loop loop;
    lqr_loop_init(&loop, &weights);
    bool stable = true;
    for (int i = 0; i < 2 && stable; i++) {
        stable = lqr_loop_solve(&loop, theta, gain);
        symbols[SYMBOL_J] = fmax(symbols[SYMBOL_J], loop.cost);
        symbols[SYMBOL_B_BAR] =
            fmax(symbols[SYMBOL_B_BAR], dense_spectral_norm(loop.input, nx, nu));
        dense_add(difference, i ? 1 : -1, loop.gradient, nu * nx);
        dense_add(theta, 1, change, nx * n);
    }
    lqr_loop_clear(&loop);
    return stable ? dense_frobenius(difference, nu * nx) : NAN;
}

/* The bounds that speak of more than one system, on a Theta of two with random weights. */
static bool sample_pairs(long count) {
    static const struct {
        formula which;
        formula_symbol symbol;
    } chain[] = {{FORMULA_L_THETA, SYMBOL_L_THETA},
                 {FORMULA_GRAD_BOUND, SYMBOL_GRAD_BOUND},
                 {FORMULA_G_BAR, SYMBOL_G_BAR},
                 {FORMULA_SIGMA2, SYMBOL_SIGMA2}};
    const char *const names[] = {"gradient_lipschitz, two systems", "deviation_bound",
                                 "variance_bound"};
    expr_pool *pool = expr_pool_new();
    expr_id roots[COUNT_OF(chain)];
    for (int i = 0; i < COUNT_OF(chain); i++)
        roots[i] = formula_tree(pool, chain[i].which, EDITION_REPAIRED);
    double worst[COUNT_OF(names)] = {0};
    for (long draw = 0, done = 0; done < count; draw++) {
        random_stream stream = random_open(0, RANDOM_TESTS, (uint64_t)draw, 0, 0);
        double symbols[SYMBOL_COUNT] = {0};
        const double distance = draw_pair(symbols, &stream), mass = random_uniform(&stream);
        if (isnan(distance))
            continue;
        for (int i = 0; i < COUNT_OF(chain); i++)
            symbols[chain[i].symbol] = expr_double(pool, roots[i], symbols);
        const double ratios[] = {distance / (symbols[SYMBOL_L_THETA] * symbols[SYMBOL_DIAM]),
                                 fmax(mass, 1 - mass) * distance / symbols[SYMBOL_G_BAR],
                                 mass * (1 - mass) * distance * distance / symbols[SYMBOL_SIGMA2]};
        for (int i = 0; i < COUNT_OF(names); i++)
            worst[i] = isfinite(ratios[i]) ? fmax(worst[i], ratios[i]) : INFINITY;
        done++;
    }
    bool met = true;
    for (int i = 0; i < COUNT_OF(names); i++)
        met &= print_row(names[i], count, count, worst[i], worst[i] > 1);
    expr_pool_free(pool);
    return met;
}

int main(int argc, char **argv) {
    const long given = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    const long count = given > 0 ? given : DEFAULT_INSTANCES;
    printf("Up to 4 states and 3 inputs; most instances have S != 0 and Sigma_w != I.\n");
    printf("%-34s %9s %12s %6s\n", "Repaired bound", "Instances", "Worst ratio", "Target");
    bool met = true;
    for (const bound_claim *claim = bound_catalogue(); claim->id; claim++)
        if (bound_is_on_one_system(claim) && proof_exists(claim->id, EDITION_REPAIRED))
            met &= sample_bound(claim, count);
    met &= sample_pairs(count);
    flint_cleanup();
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
