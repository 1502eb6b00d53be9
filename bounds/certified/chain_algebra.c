/* The steps of docs/proofs/chain.md. Beside the names in chain.h they use one system's s2, D, e and
 * h, its majorant phi, the storage function's lambda, beta and c, an eigenvalue x of the mean
 * Hessian along a segment, the slope g and convexity m at a distance u, and a distance y from the
 * anchor within the ball. */
#include "bounds/certified/algebra.h"
#include "bounds/certified/chain.h"
#include "src/base/memory.h"

enum {
    COVARIANCE = CHAIN_SYMBOL_COUNT,
    DEFECT,
    IMBALANCE,
    INPUT_CURVATURE,
    DECREASE,
    CROSS,
    SQUARE,
    EIGENVALUE,
    SLOPE,
    CONVEXITY,
    DISTANCE,
    INSIDE,
};

static const char *const variables[] = {"s2", "D", "e", "h", "lambda", "beta", "c",
                                        "x",  "g", "m", "u", "y",      NULL};

#define COMBINATION(x, y, z) "s2 * (" #x " * gamma^2 * D + " #y " * gamma * e + " #z " * h)"
#define COMBINATION_OF(factors) COMBINATION(factors)

static const local_formula formulas[] = {
    {"phi", "s2 * (D + 2 * e * R + h * R^2) / margin^2", AS_WRITTEN},
    {"phi1", "phi", CHAIN_RADIUS},
    {"phi2", "phi1", CHAIN_RADIUS},
    {"first", "s2 * (2 * gamma * D + 2 * e)", AS_WRITTEN},
    {"second", COMBINATION_OF(MAJORANT_SECOND), AS_WRITTEN},
    {"third", "gamma * " COMBINATION_OF(MAJORANT_THIRD), AS_WRITTEN},
    {"gain", "(beta + sqrt(beta^2 + lambda * c)) / lambda", AS_WRITTEN},
    {0},
};

static const variable_range ranges[] = {
    {CHAIN_LOOP_GAIN, OPEN_BELOW, "0", NULL},
    {CHAIN_OFFSET, OPEN_ABOVE, "0", "1 / gamma"},
    {CHAIN_RADIUS, OPEN_ABOVE, "0", "1 / gamma - o"},
    {CHAIN_CURVATURE, CLOSED, NULL, NULL},
    {CHAIN_SMOOTHNESS, CLOSED, "mu", NULL},
    {CHAIN_THIRD, CLOSED, "0", NULL},
    {CHAIN_SIGMA, CLOSED, "0", NULL},
    {CHAIN_SIGMA_SLOPE, CLOSED, "0", NULL},
    {CHAIN_DEVIATION, CLOSED, "0", NULL},
    {CHAIN_DEVIATION_SLOPE, CLOSED, "0", NULL},
    {CHAIN_ETA, OPEN_BELOW, "0", NULL},
    {CHAIN_M, CLOSED, "1", NULL},
    {CHAIN_LOG, OPEN_BELOW, "0", NULL},
    {CHAIN_NOISE, CLOSED, "0", NULL},
    {COVARIANCE, CLOSED, "0", NULL},
    {DEFECT, CLOSED, "0", NULL},
    {IMBALANCE, CLOSED, "0", NULL},
    {INPUT_CURVATURE, CLOSED, "0", NULL},
    {DECREASE, OPEN_BELOW, "0", NULL},
    {CROSS, CLOSED, "0", NULL},
    {SQUARE, CLOSED, "0", NULL},
    {EIGENVALUE, CLOSED, "mu - drift", "L + drift"},
    {SLOPE, CLOSED, "0", NULL},
    {CONVEXITY, OPEN_BELOW, "0", NULL},
    {DISTANCE, CLOSED, "0", NULL},
    {INSIDE, CLOSED, "0", "R"},
};

static const algebra_step steps[] = {
    {"the loop gain that a storage function gives", "lambda * gain^2 = 2 * beta * gain + c"},
    {"the majorant's slope", "phi1 * margin^3 = first + 2 * s2 * (h + gamma * e) * R"},
    {"its curvature", "phi2 * margin^4 = second + 4 * s2 * gamma * (h + gamma * e) * R"},
    {"how far a gradient moves", "phi1 - first <= second * R / margin^3"},
    {"how far a Hessian moves", "phi2 - second <= third * R / margin^4"},
    {"v allows for the first", "sigma1 * (phi1 - first) <= second * (v - sigma)"},
    {"so does b, for a system and the mean", "2 * G1 * (phi1 - first) <= second * (b - G)"},
    {"and bend for the second", "Lambda * (phi2 - second) <= third * bend * R"},
    {"the least curvature in the ball", "convexity <= mu - bend * y"},
    {"the outward slope at its edge", "r * (6 * mu - bend * (o + 4 * (o + r / 2) + R)) / 6 = wall"},
    {"the Hessian's mean change along a segment",
     "bend * (o + 4 * (o + r / 2) + (o + r)) / 6 = drift"},
    {"a step contracts the flattest direction", "(1 - eta * x) * r + eta * t <= next"},
    {"and the steepest", "(eta * x - 1) * r + eta * t <= next"},
    {"the exponent of Bernstein's inequality",
     "M * (w + root)^2 = 2 * ell * (v^2 + b * (w + root) / 3)"},
    {"Taylor's remainder", "r^2 * (L + bend * o + 2 * (L + bend * (o + r / 2))) / 6 = gap"},
    {"how far a convex cost can fall",
     "g^2 / (2 * m) - (g * u - m * u^2 / 2) = (g - m * u)^2 / (2 * m)"},
    {0},
};

static const char *const facts[] = {
    "the small-gain theorem, and Parseval's identity",
    "Taylor's theorem, and that Simpson's rule is exact for a quadratic",
    "the inequalities of Cauchy-Schwarz and Minkowski",
    "Bernstein's inequality in a Hilbert space (Pinelis, 1994, theorem 3.4)",
    "the union bound: with ell = log(2 N / delta), no step's noise exceeds t = min(b, w + root)",
    "the bounds on series and residuals, and the induction, as written in docs/proofs/chain.md",
    NULL,
};

static const char *const premises[] = {
    "each anchor's constants hold, in the norm in which the update is a plain gradient step",
    "gradients and updates are exact, and draws independent",
    "every ball has gamma R < 1",
    "the last anchor's ball of radius d has convexity > 0 and wall above the gradient's norm",
    NULL,
};

const theorem_algebra CHAIN_ALGEBRA = {
    .statement = "Except with probability delta, minibatch SGD, plain or preconditioned, stays in "
                 "a ball about each anchor in turn, and ends within gap of the local minimum near "
                 "the last.",
    .dimensions = "all n_x and n_u, any cost, and any positive semidefinite noise",
    .premises = premises,
    .facts = facts,
    .steps = steps,
    .bind = chain_bind,
    .symbol_count = CHAIN_SYMBOL_COUNT,
    .variables = variables,
    .formulas = formulas,
    .ranges = ranges,
    .range_count = COUNT_OF(ranges),
};
