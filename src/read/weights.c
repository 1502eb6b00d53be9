/* The cost [Q S; S' R] and the noise covariance: symmetry and definiteness. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/problem/weights.h"
#include "src/read/matrix.h"

/* Relative to the diagonal: what may be put down to rounding, in single precision too. */
#define ROUNDING 3e-7

/* How far each diagonal entry may be off by rounding. A share of the entry itself makes this
 * independent of units; the floor is for entries that should be zero. */
static void rounding_slack(double *slack, const reader *in, const expr_id *matrix, int n) {
    double largest = 0, smallest = 1;
    for (int i = 0; i < n; i++) {
        slack[i] = fmax(expr_double(in->pool, matrix[i * n + i], NULL), 0);
        largest = fmax(largest, slack[i]);
        smallest = slack[i] > 0 ? fmin(smallest, slack[i]) : smallest;
    }
    const double floor = largest > 0 ? WEIGHT_SINGULAR * largest + 1e-11 * smallest : 0;
    for (int i = 0; i < n; i++)
        slack[i] = fmax(ROUNDING * slack[i] + floor, 0x1p-1074);
}

static bool symmetrize(expr_id *matrix, reader *in, const item *source, const char *name,
                       const double *slack, int n) {
    expr_pool *pool = in->pool;
    bool changed = false;
    for (int i = 0; i < n; i++)
        for (int j = i + 1; j < n; j++) {
            const expr_id above = matrix[i * n + j], below = matrix[j * n + i];
            if (above == below)
                continue;
            const double a = expr_double(pool, above, NULL), b = expr_double(pool, below, NULL);
            if (!(fabs(a - b) <= sqrt(slack[i]) * sqrt(slack[j])))
                return refuse(in, source,
                              "%s is not symmetric: %s(%d,%d) = %.12g, but %s(%d,%d) = %.12g", name,
                              name, i + 1, j + 1, a, name, j + 1, i + 1, b);
            changed = changed || constant_sign(in, expr_binary(pool, EXPR_SUB, above, below)) != 0;
            matrix[i * n + j] = matrix[j * n + i] = expr_binary(
                pool, EXPR_DIV, expr_binary(pool, EXPR_ADD, above, below), expr_integer(pool, 2));
        }
    if (changed)
        add_note(in, "%s is asymmetric by a rounding error; its symmetric part is used.", name);
    return true;
}

typedef struct {
    int n;
    expr_id *entries;
    double slack[LIMIT_DIMENSION];
    weight_kind kind;
} weight;

static bool read_weight(weight *square, reader *in, const item *source, const char *name, int n) {
    square->n = n;
    square->entries = allocate(n * n, sizeof(expr_id));
    if (!source)
        return fail_at(in->error, in->path, 0, "%s is missing; '%s: 1' means the identity", name,
                       name);
    if (!read_shaped(square->entries, in, source, name, n, n, SCALAR_DIAGONAL))
        return false;
    rounding_slack(square->slack, in, square->entries, n);
    return symmetrize(square->entries, in, source, name, square->slack, n) &&
           (weight_classify(&square->kind, in->instance, square->entries, square->slack, n) ||
            refuse(in, source,
                   "%s is indefinite: it has a negative eigenvalue, and must be positive "
                   "semidefinite",
                   name));
}

static bool assemble_cost(reader *in, const weight *state, const weight *input,
                          const expr_id *cross) {
    drlqr_instance *instance = in->instance;
    const int nx = state->n, nu = input->n, n = nx + nu;
    instance->cost = allocate(n * n, sizeof(expr_id));
    double slack[2 * LIMIT_DIMENSION];
    for (int i = 0; i < n; i++) {
        slack[i] = i < nx ? state->slack[i] : input->slack[i - nx];
        for (int j = i; j < n; j++)
            instance->cost[i * n + j] = instance->cost[j * n + i] =
                j < nx   ? state->entries[i * nx + j]
                : i < nx ? cross[i * nu + j - nx]
                         : input->entries[(i - nx) * nu + j - nx];
    }
    const item *source = in->top[KEY_S];
    instance->cost_kind = state->kind == WEIGHT_DEFINITE ? input->kind : state->kind;
    return !source || weight_classify(&instance->cost_kind, instance, instance->cost, slack, n) ||
           refuse(in, source,
                  "the cost [Q S; S' R] is indefinite: S is too large for Q and R, and the cost "
                  "must be positive semidefinite");
}

static const item *or_default(reader *in, top_key key, const char *value) {
    return in->top[key] ? in->top[key]
                        : document_add(&in->document, ITEM_SCALAR, 0, value, strlen(value));
}

bool read_weights(reader *in) {
    drlqr_instance *instance = in->instance;
    const int nx = instance->nx, nu = instance->nu;
    weight state = {0}, input = {0}, noise = {0};
    expr_id *cross = allocate(nx * nu, sizeof *cross);
    const bool read =
        read_weight(&state, in, in->top[KEY_Q], "Q", nx) &&
        read_weight(&input, in, in->top[KEY_R], "R", nu) &&
        read_shaped(cross, in, or_default(in, KEY_S, "0"), "S", nx, nu, SCALAR_DIAGONAL) &&
        assemble_cost(in, &state, &input, cross) &&
        read_weight(&noise, in, or_default(in, KEY_NOISE, "1"), "Sigma_w", nx);
    instance->noise = noise.entries;
    instance->noise_kind = noise.kind;
    free(state.entries);
    free(input.entries);
    free(cross);
    const char *const singular =
        "is only semidefinite, to within rounding, which puts Theorem 2 out of reach.";
    if (instance->cost_kind == WEIGHT_SEMIDEFINITE)
        add_note(in, "The cost [Q S; S' R] %s", singular);
    if (instance->noise_kind == WEIGHT_SEMIDEFINITE)
        add_note(in, "Sigma_w %s", singular);
    return read;
}
