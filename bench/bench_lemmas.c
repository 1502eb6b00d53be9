/* Holds the lemmas behind both forms of Theorem 2 against seeded random problems, through SLICOT,
 * and prints the worst ratio of the true value to the bound. Theta is three systems, about as far
 * apart as the statement allows. Usage: bench_lemmas [INSTANCES] */
#include <string.h>

#include "bench/sampling.h"
#include "bounds/formulas.h"
#include "src/base/memory.h"
#include "src/lqr/loop.h"

enum { SYSTEMS = 3, NEWTON_STEPS = 40, MOST_DRAWS_PER_INSTANCE = 20 };

/* Doubles cannot tell the systems of a narrower Theta apart, so such a problem is passed over. */
static const double LEAST_DIAMETER = 1e-11;

typedef double matrix[MOST_ENTRIES];

/* One gain on every system. */
typedef struct {
    matrix gain, gradient;
    lqr_loop loops[SYSTEMS];
    double cost, worst_cost;
} position;

typedef struct {
    random_stream stream;
    int nx, nu, size;
    matrix cost, noise, thetas[SYSTEMS];
    matrix hessian; /* on the first system, at its own optimum */
    double masses[SYSTEMS], own_optima[SYSTEMS], symbols[SYMBOL_COUNT];
    lqr_weights weights;
    position best, here, next;
} problem;

static struct {
    const char *name;
    long instances;
    double worst;
} rows[32];
static int row_count;
static expr_program programs[EDITION_COUNT][FORMULA_COUNT];

static void record(const char *name, double value, double bound) {
    int i = 0;
    while (i < row_count && strcmp(rows[i].name, name) != 0)
        i++;
    row_count += i == row_count;
    rows[i].name = name;
    rows[i].instances++;
    rows[i].worst = bound > 0 && isfinite(value) ? fmax(rows[i].worst, value / bound) : INFINITY;
}

static double formula_at(const problem *self, formula which, edition version) {
    double value;
    expr_program_doubles(&value, &programs[version][which], self->symbols);
    return value;
}

static double repaired(const problem *self, formula which) {
    return formula_at(self, which, EDITION_REPAIRED);
}

static double printed(const problem *self, formula which) {
    return formula_at(self, which, EDITION_PRINTED);
}

static void subtract(double *difference, const double *a, const double *b, int count) {
    for (int i = 0; i < count; i++)
        difference[i] = a[i] - b[i];
}

static double distance(const double *a, const double *b, int count) {
    matrix difference;
    subtract(difference, a, b, count);
    return dense_frobenius(difference, count);
}

/* Moves to `from` + scale * direction. False unless that stabilizes every system. */
static bool move(position *to, const problem *self, const double *from, double scale,
                 const double *direction) {
    for (int i = 0; i < self->size; i++)
        to->gain[i] = from[i] + scale * direction[i];
    doubles_zero(to->gradient, self->size);
    to->cost = to->worst_cost = 0;
    for (int k = 0; k < SYSTEMS; k++) {
        if (!lqr_loop_solve(&to->loops[k], self->thetas[k], to->gain))
            return false;
        to->cost += self->masses[k] * to->loops[k].cost;
        to->worst_cost = fmax(to->worst_cost, to->loops[k].cost);
        dense_add(to->gradient, self->masses[k], to->loops[k].gradient, self->size);
    }
    return true;
}

/* tr(U' X Z) */
static double pairing(const problem *self, const double *U, const double *X, const double *Z) {
    matrix product;
    dense_multiply(product, 1, X, AS_IS, Z, AS_IS, 0, self->nu, self->nx, self->nx);
    return dense_dot(U, product, self->size);
}

/* tr(U' H U Z) */
static double energy(const problem *self, const double *U, const double *H, const double *Z) {
    matrix product;
    dense_multiply(product, 1, H, AS_IS, U, AS_IS, 0, self->nu, self->nu, self->nx);
    return pairing(self, U, product, Z);
}

/* By the identity cost_difference, since subtracting the two costs would cancel. */
static double saving(const problem *self, const position *from, const position *to) {
    matrix U;
    subtract(U, to->gain, from->gain, self->size);
    double sum = 0;
    for (int k = 0; k < SYSTEMS; k++) {
        const double *Z = to->loops[k].covariance;
        sum -= self->masses[k] * (2 * pairing(self, U, from->loops[k].residual, Z) +
                                  energy(self, U, from->loops[k].curvature, Z));
    }
    return sum;
}

static void draw_weights(problem *self) {
    const int nx = self->nx, n = nx + self->nu;
    draw_weight(self->cost, n, 0.3, &self->stream);
    draw_weight(self->noise, nx, 0.3, &self->stream);
    self->cost[n * n - 1] += pow(10, 4 * pow(random_uniform(&self->stream), 4)) - 1;
    self->weights = (lqr_weights){nx, self->nu, self->cost, self->noise};
    self->symbols[SYMBOL_Q] = least_eigenvalue(self->cost, n);
    self->symbols[SYMBOL_Q_BAR] = dense_spectral_norm(self->cost, n, n);
    self->symbols[SYMBOL_R_NORM] = input_cost_norm(self->cost, nx, self->nu);
    self->symbols[SYMBOL_W] = least_eigenvalue(self->noise, nx);
}

static void problem_init(problem *self, uint64_t draw) {
    *self = (problem){.stream = random_open(0, RANDOM_TESTS, draw, 1, 0)};
    self->nx = random_between(&self->stream, 1, 3);
    self->nu = random_between(&self->stream, 1, 2);
    self->size = self->nx * self->nu;
    draw_weights(self);
    const double first = random_uniform(&self->stream), second = random_uniform(&self->stream);
    memcpy(self->masses, (double[]){first, (1 - first) * second, (1 - first) * (1 - second)},
           sizeof self->masses);
    draw_normal(self->thetas[0], self->nx * (self->nx + self->nu),
                1.5 * random_uniform(&self->stream) / sqrt(self->nx), &self->stream);
    for (int k = 0; k < SYSTEMS; k++) {
        doubles_copy(self->thetas[k], self->thetas[0], MOST_ENTRIES);
        lqr_loop_init(&self->best.loops[k], &self->weights);
        lqr_loop_init(&self->here.loops[k], &self->weights);
        lqr_loop_init(&self->next.loops[k], &self->weights);
    }
}

static void problem_clear(problem *self) {
    for (int k = 0; k < SYSTEMS; k++) {
        lqr_loop_clear(&self->best.loops[k]);
        lqr_loop_clear(&self->here.loops[k]);
        lqr_loop_clear(&self->next.loops[k]);
    }
}

static double system_distance(const problem *self, int i, int k) {
    return distance(self->thetas[i], self->thetas[k], self->nx * (self->nx + self->nu));
}

static double diameter(const problem *self) {
    return fmax(system_distance(self, 0, 1),
                fmax(system_distance(self, 0, 2), system_distance(self, 1, 2)));
}

/* Scatters the other systems about the first, and sets the symbols that describe Theta. */
static void spread(problem *self, double diam) {
    const int nx = self->nx, n = nx + self->nu;
    for (int k = 1; k < SYSTEMS; k++) {
        draw_normal(self->thetas[k], nx * n, 1, &self->stream);
        dense_add(self->thetas[k], 1, self->thetas[0], nx * n);
    }
    const double shrink = diam / diameter(self);
    double *at = self->symbols;
    at[SYMBOL_B_BAR] = at[SYMBOL_THETA_BAR] = 0;
    for (int k = 0; k < SYSTEMS; k++) {
        matrix input;
        for (int i = 0; i < nx * n; i++)
            self->thetas[k][i] =
                self->thetas[0][i] + shrink * (self->thetas[k][i] - self->thetas[0][i]);
        dense_block(input, self->thetas[k] + nx, n, nx, self->nu);
        at[SYMBOL_B_BAR] = fmax(at[SYMBOL_B_BAR], dense_spectral_norm(input, nx, self->nu));
        at[SYMBOL_THETA_BAR] =
            fmax(at[SYMBOL_THETA_BAR], dense_spectral_norm(self->thetas[k], nx, n));
    }
    at[SYMBOL_DIAM] = diameter(self);
}

/* Each system's own optimum, then that of Theta by Newton's method with a fixed Hessian. */
static bool optimize(problem *self) {
    position *best = &self->best;
    matrix step, cost_to_go;
    self->symbols[SYMBOL_J_LQR_MAX] = 0;
    for (int k = SYSTEMS - 1; k >= 0; k--) {
        if (!lqr_optimal(step, cost_to_go, &self->weights, self->thetas[k]))
            return false;
        self->own_optima[k] = dense_dot(cost_to_go, self->noise, self->nx * self->nx);
        self->symbols[SYMBOL_J_LQR_MAX] =
            fmax(self->symbols[SYMBOL_J_LQR_MAX], self->own_optima[k]);
    }
    bool stable = move(best, self, step, 0, step);
    if (stable)
        lqr_loop_hessian(self->hessian, &best->loops[0]);
    for (int i = 0; stable && i < NEWTON_STEPS &&
                    dense_frobenius(best->gradient, self->size) > 1e-11 * best->cost;
         i++) {
        doubles_copy(step, best->gradient, self->size);
        stable = dense_solve(step, self->hessian, self->size, 1) &&
                 move(best, self, best->gain, -1, step);
    }
    self->symbols[SYMBOL_J_STAR] = best->cost;
    return stable;
}

/* A random gain whose gap and gradient are near these limits, and within them. */
static bool draw_gain(problem *self, double most_gap, double most_slope) {
    matrix direction, image;
    draw_normal(direction, self->size, 1, &self->stream);
    dense_multiply(image, 1, self->hessian, AS_IS, direction, AS_IS, 0, self->size, self->size, 1);
    double length = fmin(sqrt(2 * most_gap / dense_dot(direction, image, self->size)),
                         most_slope / dense_frobenius(image, self->size));
    for (int attempt = 0; attempt < NEWTON_STEPS; attempt++) {
        length *= attempt ? 0.7 : 0.99;
        if (move(&self->here, self, self->best.gain, length, direction) &&
            saving(self, &self->here, &self->best) <= most_gap &&
            dense_frobenius(self->here.gradient, self->size) <= most_slope) {
            self->symbols[SYMBOL_J0] = self->here.cost;
            return true;
        }
    }
    return false;
}

static double gap_of(const problem *self) {
    return saving(self, &self->here, &self->best);
}

static double squared_slope(const problem *self) {
    return dense_dot(self->here.gradient, self->here.gradient, self->size);
}

static void hold_one_system(problem *self) {
    const lqr_loop *loop = &self->here.loops[0], *other = &self->best.loops[0];
    const int nx = self->nx;
    matrix U, shift;
    self->symbols[SYMBOL_J] = fmax(loop->cost, other->cost);
    self->symbols[SYMBOL_J_BEST] = other->cost;
    subtract(U, self->best.gain, self->here.gain, self->size);
    subtract(shift, loop->covariance, other->covariance, nx * nx);
    record("covariance_shift", dense_spectral_norm(shift, nx, nx),
           repaired(self, FORMULA_COVARIANCE_SHIFT) *
               sqrt(energy(self, U, loop->curvature, other->covariance)));
    record("curvature",
           dense_spectral_norm(loop->curvature, self->nu, self->nu) *
               dense_spectral_norm(loop->covariance, nx, nx),
           repaired(self, FORMULA_CURVATURE));
}

static void hold_two_systems(problem *self) {
    const lqr_loop *first = &self->here.loops[0], *second = &self->here.loops[1];
    double *at = self->symbols;
    const double diam = at[SYMBOL_DIAM], apart = system_distance(self, 0, 1);
    matrix change, worst;
    at[SYMBOL_J] = first->cost;
    at[SYMBOL_DIAM] = apart;
    record("transfer", second->cost - first->cost, repaired(self, FORMULA_TRANSFER) - first->cost);
    at[SYMBOL_DIAM] = diam;
    at[SYMBOL_J] = fmax(first->cost, second->cost);
    at[SYMBOL_GRAD_BOUND] = dense_frobenius(second->gradient, self->size);
    record("gradient_spread", distance(first->gradient, second->gradient, self->size),
           repaired(self, FORMULA_GRADIENT_SPREAD) * apart);
    subtract(change, first->residual, second->residual, self->size);
    doubles_copy(worst, change, self->size);
    if (dense_solve(worst, second->curvature, self->nu, self->nx))
        record("residual_spread", 2 * sqrt(pairing(self, worst, change, first->covariance)),
               repaired(self, FORMULA_RESIDUAL_SPREAD) * apart);
}

/* A step whose error is as large as the theorem allows, and directly against the gradient. The
 * ratio is the saving that the theorem promises over the true one. */
static void hold_step(problem *self, const char *name, double eta, double error, double rate) {
    const double shortened = eta * (1 - error / sqrt(squared_slope(self)));
    const bool stable = move(&self->next, self, self->here.gain, -shortened, self->here.gradient);
    record(name, rate * gap_of(self), stable ? saving(self, &self->here, &self->next) : 0);
}

static void set_repaired_limit(problem *self) {
    double *at = self->symbols;
    at[SYMBOL_J] = repaired(self, FORMULA_COST_BOUND);
    at[SYMBOL_J_BEST] = repaired(self, FORMULA_BEST_BOUND);
    at[SYMBOL_DIAM_ALLOWED] = repaired(self, FORMULA_DIAM_ALLOWED);
}

/* Theta is spread to the repaired limit for a level of up to 10 J_star. */
static void hold_repaired_theorem(problem *self) {
    double *at = self->symbols;
    const double most_gap = at[SYMBOL_J_STAR] * pow(10, 1 - 3 * random_uniform(&self->stream));
    at[SYMBOL_J0] = at[SYMBOL_J_STAR] + most_gap;
    for (int pass = 0; pass < 2; pass++) {
        set_repaired_limit(self);
        at[SYMBOL_DIAM] = at[SYMBOL_DIAM_ALLOWED];
    }
    if (at[SYMBOL_DIAM] < LEAST_DIAMETER)
        return;
    spread(self, at[SYMBOL_DIAM] * pow(random_uniform(&self->stream), 0.25));
    if (!optimize(self) || !draw_gain(self, most_gap, INFINITY))
        return;
    set_repaired_limit(self);
    if (at[SYMBOL_DIAM] > at[SYMBOL_DIAM_ALLOWED])
        return;
    record("cost_bound", self->here.worst_cost, at[SYMBOL_J]);
    record("J_best", self->best.worst_cost, at[SYMBOL_J_BEST]);
    at[SYMBOL_DOMINANCE] = repaired(self, FORMULA_DOMINANCE);
    at[SYMBOL_EPS] = gap_of(self);
    record("sublevel_dominance", gap_of(self), at[SYMBOL_DOMINANCE] * squared_slope(self));
    const double eta = 1 / repaired(self, FORMULA_L_K);
    hold_step(self, "theorem, repaired: one step", eta, repaired(self, FORMULA_EPS_GRAD),
              eta / (4 * at[SYMBOL_DOMINANCE]));
    hold_one_system(self);
    hold_two_systems(self);
}

static void hold_near_own_optima(problem *self) {
    const lqr_loop *loop = &self->here.loops[0];
    double *at = self->symbols;
    at[SYMBOL_J] = fmax(self->here.worst_cost, self->best.worst_cost);
    at[SYMBOL_EXCESS] = 0;
    for (int k = 0; k < SYSTEMS; k++)
        at[SYMBOL_EXCESS] = fmax(at[SYMBOL_EXCESS], self->here.loops[k].cost - self->own_optima[k]);
    matrix U, image;
    draw_normal(U, self->size, 1, &self->stream);
    lqr_loop_hessian_apply(image, loop, U);
    const double leading = 2 * energy(self, U, loop->curvature, loop->covariance);
    record("hessian_error", fabs(dense_dot(U, image, self->size) / leading - 1),
           repaired(self, FORMULA_HESSIAN_ERROR));
    record("local_dominance", gap_of(self),
           repaired(self, FORMULA_LOCAL_DOMINANCE) * squared_slope(self));
}

/* The printed constants are taken at J_star, where they are least. */
static void hold_near_optimum(problem *self) {
    const position *here = &self->here;
    const double near = repaired(self, FORMULA_NEAR_GAP);
    matrix mean = {0}, hessian;
    double error = 0;
    for (int k = 0; k < SYSTEMS; k++) {
        lqr_loop_hessian(hessian, &here->loops[k]);
        dense_add(mean, self->masses[k], hessian, self->size * self->size);
        error = fmax(error, distance(here->loops[k].gradient, here->gradient, self->size));
    }
    self->symbols[SYMBOL_J] = self->best.cost;
    const double smoothness = printed(self, FORMULA_L_K);
    record("smoothness_in_set", dense_spectral_norm(mean, self->size, self->size),
           least_eigenvalue(mean, self->size) >= 0 ? smoothness / 3 : 0);
    record("gradient_dominance, with 0.3", gap_of(self), 0.3 * squared_slope(self));
    record("small_errors, as a norm", error, sqrt(near + squared_slope(self) / 2));
    record("printed_constants",
           distance(here->loops[0].gradient, here->loops[1].gradient, self->size),
           printed(self, FORMULA_L_THETA) * system_distance(self, 0, 1));
    hold_step(self, "theorem_largest_step: one step", 1 / smoothness, gap_of(self) / 16,
              1 / (8 * smoothness));
    hold_near_own_optima(self);
}

static void hold_in_set(problem *self) {
    record("near_gap", gap_of(self), repaired(self, FORMULA_NEAR_GAP));
    self->symbols[SYMBOL_J] = self->here.cost;
    const bool falls = move(&self->next, self, self->here.gain, -1 / printed(self, FORMULA_L_K),
                            self->here.gradient) &&
                       saving(self, &self->here, &self->next) >= 0;
    record("iterates_stay_in_set", dense_frobenius(self->next.gradient, self->size),
           falls ? sqrt(squared_slope(self)) : 0);
}

/* Theta is spread to the wider form of the heterogeneity bound, that of the appendix. */
static void hold_printed_theorem(problem *self) {
    double *at = self->symbols;
    at[SYMBOL_THETA_BAR] = at[SYMBOL_B_BAR];
    if (printed(self, FORMULA_DIAM_ALLOWED) < LEAST_DIAMETER)
        return;
    spread(self, 0.999 * printed(self, FORMULA_DIAM_ALLOWED));
    if (!optimize(self))
        return;
    record("narrow_optimum", at[SYMBOL_DIAM], repaired(self, FORMULA_NARROW_OPTIMUM));
    if (draw_gain(self, 7 * self->best.cost, INFINITY))
        record("bs_boundedness, with 1.0004", self->here.worst_cost - self->here.cost,
               0.0004 * self->here.cost);
    if (draw_gain(self, repaired(self, FORMULA_NEAR_GAP), INFINITY))
        hold_near_optimum(self);
    if (draw_gain(self, 7 * self->best.cost, printed(self, FORMULA_GRAD_ALLOWED)))
        hold_in_set(self);
}

static long fewest_instances(int first_row) {
    long fewest = first_row < row_count ? rows[first_row].instances : 0;
    for (int i = first_row; i < row_count; i++)
        fewest = rows[i].instances < fewest ? rows[i].instances : fewest;
    return fewest;
}

/* Each problem starts as one system, solved. */
static void sample(void (*hold)(problem *), long count) {
    const int first_row = row_count;
    for (long draw = 0;
         fewest_instances(first_row) < count && draw < MOST_DRAWS_PER_INSTANCE * count; draw++) {
        problem self;
        problem_init(&self, (uint64_t)draw);
        spread(&self, 0);
        if (optimize(&self))
            hold(&self);
        problem_clear(&self);
    }
}

int main(int argc, char **argv) {
    const long count = instances_wanted(argc, argv);
    expr_pool *pool = expr_pool_new();
    for (int i = 0; i < EDITION_COUNT * FORMULA_COUNT; i++) {
        const expr_id root =
            formula_tree(pool, (formula)(i % FORMULA_COUNT), (edition)(i / FORMULA_COUNT));
        expr_program_init(&programs[i / FORMULA_COUNT][i % FORMULA_COUNT], pool, &root, 1);
    }
    expr_pool_free(pool);
    sample(hold_repaired_theorem, count);
    sample(hold_printed_theorem, count);
    printf("Up to 3 states and 2 inputs, with S != 0, Sigma_w != I and ||R|| up to 1e4.\n");
    print_heading("Lemma");
    bool met = row_count > 0;
    /* Some bounds are attained, so rounding may pass them. */
    for (int i = 0; i < row_count; i++)
        met &= print_row(rows[i].name, rows[i].instances, count, rows[i].worst,
                         rows[i].worst > 1 + 1e-12);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
