/* The steps of docs/proofs/small-steps.md. Beside the names in formulas.h they use the weights
 * A = a_(k+1) and a = a_k, the share t, and one coordinate each of the gradient g, its error xi and
 * the displacement D. */
#include "bounds/certified/algebra.h"
#include "bounds/certified/formulas.h"
#include "src/base/memory.h"

enum { NEXT_WEIGHT = CERTIFIED_SYMBOL_COUNT, GRADIENT, NOISE, DISPLACEMENT };

static const char *const variables[] = {"A", "g", "xi", "D", NULL};
static const local_formula formulas[] = {
    {"t", "eta * gamma * A", AS_WRITTEN}, {"a", "A * (1 - m - c * A)", AS_WRITTEN}, {0}};

static const variable_range ranges[] = {
    {CERTIFIED_MU, OPEN_BELOW, "0", NULL},
    {CERTIFIED_L, CLOSED, "mu", NULL},
    {CERTIFIED_GAMMA, CLOSED, "2 * mu", NULL},
    {CERTIFIED_ETA, OPEN_BELOW, "0", "1 / (L + gamma)"},
    {NEXT_WEIGHT, OPEN_BELOW, "0", "1"},
    {CERTIFIED_M, CLOSED, "1", NULL},
    {CERTIFIED_SIGMA2, OPEN_BELOW, "0", NULL},
    {CERTIFIED_G2, OPEN_BELOW, "sigma2", NULL},
    {CERTIFIED_PROXY, OPEN_BELOW, "0", NULL},
    {CERTIFIED_GROWTH, CLOSED, "1", NULL},
    {CERTIFIED_DECAY, OPEN_BELOW, "0", "1"},
    {CERTIFIED_GAP, CLOSED, "0", NULL},
    {GRADIENT, CLOSED, NULL, NULL},
    {NOISE, CLOSED, NULL, NULL},
    {DISPLACEMENT, CLOSED, NULL, NULL},
};

static const algebra_step steps[] = {
    {"one step of the potential",
     "-eta * g * (g + xi) + L / 2 * (eta * (g + xi))^2 + gamma / 2 * (D - eta * (g + xi))^2 = "
     "gamma / 2 * D^2 - eta * (1 - h / 2) * g^2 - eta * gamma * g * D "
     "- eta * xi * ((1 - h) * g + gamma * D) + eta * h * xi^2 / 2"},
    {"the linear noise, with exponent 5/4", "5 / 4 * lambda * eta^2 * s2 / (2 * M) = eta / 4"},
    {"the quadratic noise, with exponent 5", "5 * lambda * eta * h / 2 * G2 = x"},
    {"its mean", "eta * h / 2 * (sigma2 / M) * growth = nu"},
    {"descent absorbs the noise along the gradient", "A * (1 - h)^2 / 2 + 1 / 2 <= 1 - h / 2"},
    {"the comparison point moves by a share", "t <= 1"},
    {"the coefficient of the gap", "A * (1 - m) - t + t * (1 - A + t) = a"},
    {"the coefficient of the comparison point's gap", "(1 - t) * (1 - A + t) <= 1 - a"},
    {"the coefficient of the distance", "A * (1 - m + t) * (1 - t)^2 <= a"},
    {"the weights stay positive", "0 < a"},
    {"the weights fall", "a <= A"},
    {"a simpler recursion lies above them", "a * (1 + c * A) <= A * (1 - m)"},
    {"its solution", "weight * (1 - m) * (m + c * (1 - (1 - m) * decay)) = "
                     "m * (1 - m) * decay * (1 + c * weight)"},
    {"its terms telescope", "c * weight * (1 - m) * (m + c * (1 - decay)) = "
                            "(1 - m) * ((m + c * (1 - (1 - m) * decay)) - (m + c * (1 - decay)))"},
    {"the first potential", "weight * (gap + gamma / 2 * (2 * gap / mu)) = start"},
    {"the rate of the gap alone", "2 * m * (1 - eta * L / 2 - (1 - eta * L)^2 / 4) = rate"},
    {"that rate is positive", "0 < rate"},
    {"and at most 1", "rate <= 1"},
    {"its fixed point", "(1 - rate) * floor + nu * L / (L + gamma) = floor"},
    {0},
};

static const char *const facts[] = {
    "the Tietze-Nakajima theorem: a closed, connected and locally convex set is convex",
    "Taylor's theorem, and the inequalities of strong convexity on a convex set",
    "the inequalities of Hoelder, Jensen and Markov, and |u + v|^2 <= 2 |u|^2 + 2 |v|^2",
    "Bennett's lemma: given a bound and a variance, two points have the largest exponential moment",
    "the Kearns-Saul inequality for a two-point law",
    "1 + y <= exp(y), and (exp(y) - 1) / y <= (1 + exp(y)) / 2 for y > 0",
    "the stopping argument that joins these steps, as written in docs/proofs/small-steps.md",
    NULL,
};

static const char *const premises[] = {
    "on that component, which is compact, mu I <= Hessian <= L I with mu > 0",
    "there, a sampled gradient's error is at most G_bar, with mean square at most sigma2",
    NULL,
};

const theorem_algebra STAGE_ALGEBRA = {
    .statement = "Minibatch SGD with eta (L + gamma) <= 1 and gamma >= 2 mu stays in the start's "
                 "component of a sublevel set and ends within eps of its minimum, except with "
                 "probability at most miss + leave.",
    .dimensions = "all n_x and n_u, and any cost and noise",
    .premises = premises,
    .facts = facts,
    .steps = steps,
    .bind = certified_bind,
    .symbol_count = CERTIFIED_SYMBOL_COUNT,
    .variables = variables,
    .formulas = formulas,
    .ranges = ranges,
    .range_count = COUNT_OF(ranges),
};
