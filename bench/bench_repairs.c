/* Holds every repaired bound against seeded random instances, and prints the worst ratio of the
 * true value to the bound. Usage: bench_repairs [INSTANCES] */
#include "bench/sampling.h"
#include "src/base/memory.h"
#include "src/lqr/loop.h"
#include "verify/jobs/claims/examine.h"
#include "verify/search/claims/search.h"

/* The formula is of that edition, and a step is limited by the repaired radius. */
static bool sample_bound(const char *name, const bound_claim *claim, edition version, long count) {
    const budget limits = budget_start(NULL, INFINITY);
    expr_pool *pool = expr_pool_new();
    conjecture guess;
    finding result = {0};
    bound_conjecture(&guess, claim, pool, formula_tree(pool, claim->which, version),
                     EDITION_REPAIRED);
    sample_inequality(&result, &guess, claim->id, count, &limits);
    const bool met =
        print_row(name, result.trials, count, result.closest, result.witness_count > 0);
    if (result.witness_count > 0)
        fputs(result.witnesses[0].instance, stdout);
    finding_clear(&result);
    conjecture_clear(&guess);
    expr_pool_free(pool);
    return met;
}

/* Draws weights, a gain and two systems, and fills in the symbols. Returns the distance between
 * the two gradients, through SLICOT, or NaN unless the gain stabilizes both. */
static double draw_pair(double *symbols, random_stream *stream) {
    const int nx = random_between(stream, 1, 4), nu = random_between(stream, 1, 3), n = nx + nu;
    double cost[MOST_ENTRIES], noise[MOST_ENTRIES], gain[MOST_ENTRIES];
    double theta[MOST_ENTRIES], change[MOST_ENTRIES], difference[MOST_ENTRIES] = {0};
    draw_weight(cost, n, 1, stream);
    draw_weight(noise, nx, 1, stream);
    symbols[SYMBOL_Q] = least_eigenvalue(cost, n);
    symbols[SYMBOL_W] = least_eigenvalue(noise, nx);
    symbols[SYMBOL_R_NORM] = input_cost_norm(cost, nx, nu);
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
    const long count = instances_wanted(argc, argv);
    printf("Up to 4 states and 3 inputs; most instances have S != 0 and Sigma_w != I.\n");
    print_heading("Repaired bound");
    bool met = true;
    for (const bound_claim *claim = bound_catalogue(); claim->id; claim++)
        if (bound_is_on_one_system(claim) && proof_exists(claim->id, EDITION_REPAIRED))
            met &= sample_bound(claim->id, claim, EDITION_REPAIRED, count);
    met &= sample_bound("printed_cost_lipschitz", bound_named("cost_lipschitz"), EDITION_PRINTED,
                        count);
    met &= sample_pairs(count);
    flint_cleanup();
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
