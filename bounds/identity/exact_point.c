#include "bounds/identity/exact_point.h"

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"

enum { MAX_TERMS = 3 };

/* The first coefficients of a power series in t. */
typedef struct {
    fmpq_mat_t at[MAX_TERMS];
} series;

typedef struct {
    const matrix_tree *tree;
    const exact_point *point;
    motion moving; /* what moves with t */
    int terms;
} evaluation;

void exact_point_init(exact_point *point, int nx, int nu) {
    point->nx = nx;
    point->nu = nu;
    for (int i = 0; i < LETTER_COUNT; i++) {
        const letter_info *info = letter_describe((letter)i);
        fmpq_mat_init(point->letters[i], extent_size(info->rows, nx, nu),
                      extent_size(info->columns, nx, nu));
    }
    fmpq_mat_one(point->letters[LETTER_EX]);
    for (int i = 0; i < nu; i++)
        fmpq_one(fmpq_mat_entry(point->letters[LETTER_EU], nx + i, i));
}

void exact_point_clear(exact_point *point) {
    for (int i = 0; i < LETTER_COUNT; i++)
        fmpq_mat_clear(point->letters[i]);
}

bool exact_dominates_identity(const fmpq_mat_t symmetric) {
    fmpq_mat_t excess;
    fmpq_mat_init(excess, symmetric->r, symmetric->c);
    fmpq_mat_one(excess);
    fmpq_mat_sub(excess, symmetric, excess);
    const bool dominates = rational_matrix_is_semidefinite(excess);
    fmpq_mat_clear(excess);
    return dominates;
}

/* Overwrites X with the Y of Y = X + F Y F'. False when that is not unique. */
static bool solve_lyapunov(fmpq_mat_t matrix, const fmpq_mat_t loop) {
    const slong n = loop->r;
    fmpq_mat_t system, source, solution;
    fmpq_mat_init(system, n * n, n * n);
    fmpq_mat_init(source, n * n, 1);
    fmpq_mat_init(solution, n * n, 1);
    fmpq_mat_kronecker_product(system, loop, loop);
    for (slong k = 0; k < n * n; k++) {
        fmpq_sub_si(fmpq_mat_entry(system, k, k), fmpq_mat_entry(system, k, k), 1);
        fmpq_neg(fmpq_mat_entry(source, k, 0), fmpq_mat_entry(matrix, k / n, k % n));
    }
    const bool solved = fmpq_mat_solve_fraction_free(solution, system, source);
    for (slong k = 0; k < n * n; k++)
        fmpq_set(fmpq_mat_entry(matrix, k / n, k % n), fmpq_mat_entry(solution, k, 0));
    fmpq_mat_clear(system);
    fmpq_mat_clear(source);
    fmpq_mat_clear(solution);
    return solved;
}

/* Lyapunov's theorem. */
bool exact_is_stable(const fmpq_mat_t loop) {
    fmpq_mat_t solution;
    fmpq_mat_init(solution, loop->r, loop->r);
    fmpq_mat_one(solution);
    const bool stable = solve_lyapunov(solution, loop) && exact_dominates_identity(solution);
    fmpq_mat_clear(solution);
    return stable;
}

static void series_init(series *value, const evaluation *job, const matrix_node *node) {
    const int nx = job->point->nx, nu = job->point->nu;
    for (int k = 0; k < job->terms; k++)
        fmpq_mat_init(value->at[k], extent_size(node->rows, nx, nu),
                      extent_size(node->columns, nx, nu));
}

static void series_clear(series *value, int terms) {
    for (int k = 0; k < terms; k++)
        fmpq_mat_clear(value->at[k]);
}

static void add_product(fmpq_mat_t sum, const fmpq_mat_t left, const fmpq_mat_t right) {
    fmpq_mat_t product;
    fmpq_mat_init(product, sum->r, sum->c);
    if (left->r == 1 && left->c == 1)
        fmpq_mat_scalar_mul_fmpq(product, right, fmpq_mat_entry(left, 0, 0));
    else
        fmpq_mat_mul(product, left, right);
    fmpq_mat_add(sum, sum, product);
    fmpq_mat_clear(product);
}

/* Coefficient k of dlyap(F, X), from those before it. */
static bool solve_term(series *value, const series *loop, const series *source, int k) {
    const slong n = loop->at[0]->r;
    fmpq_mat_t half, transposed;
    fmpq_mat_init(half, n, n);
    fmpq_mat_init(transposed, n, n);
    fmpq_mat_set(value->at[k], source->at[k]);
    for (int j = 0; j < k; j++)
        for (int i = 0; i + j <= k; i++) {
            fmpq_mat_mul(half, loop->at[i], value->at[j]);
            fmpq_mat_transpose(transposed, loop->at[k - i - j]);
            add_product(value->at[k], half, transposed);
        }
    fmpq_mat_clear(half);
    fmpq_mat_clear(transposed);
    return solve_lyapunov(value->at[k], loop->at[0]);
}

static bool evaluate(series *value, const evaluation *job, int root);

static bool differentiate(series *value, const evaluation *job, const matrix_node *node) {
    const evaluation longer = {job->tree, job->point, (motion)node->value, job->terms + 1};
    if (longer.terms > MAX_TERMS || (job->moving != MOVING_NOTHING && job->moving != longer.moving))
        return false;
    series operand;
    series_init(&operand, &longer, node);
    const bool defined = evaluate(&operand, &longer, node->left);
    for (int k = 0; k < job->terms; k++) {
        const fmpz power = k + 1;
        fmpq_mat_scalar_mul_fmpz(value->at[k], operand.at[k + 1], &power);
    }
    series_clear(&operand, longer.terms);
    return defined;
}

static void evaluate_leaf(series *value, const evaluation *job, const matrix_node *node) {
    if (node->op == MATRIX_IDENTITY) {
        fmpq_mat_one(value->at[0]);
    } else if (node->op == MATRIX_INTEGER) {
        fmpq_set_si(fmpq_mat_entry(value->at[0], 0, 0), node->value, 1);
    } else {
        const letter velocity = letter_velocity((letter)node->value, job->moving);
        fmpq_mat_set(value->at[0], job->point->letters[node->value]);
        if (velocity != LETTER_COUNT)
            fmpq_mat_set(value->at[1], job->point->letters[velocity]);
    }
}

static bool evaluate_term(series *value, matrix_op op, const series *left, const series *right,
                          int k) {
    switch (op) {
    case MATRIX_ADD:
        fmpq_mat_add(value->at[k], left->at[k], right->at[k]);
        return true;
    case MATRIX_SUB:
        fmpq_mat_sub(value->at[k], left->at[k], right->at[k]);
        return true;
    case MATRIX_MUL:
        for (int i = 0; i <= k; i++)
            add_product(value->at[k], left->at[i], right->at[k - i]);
        return true;
    case MATRIX_TRANSPOSE:
        fmpq_mat_transpose(value->at[k], left->at[k]);
        return true;
    case MATRIX_TRACE:
        fmpq_mat_trace(fmpq_mat_entry(value->at[k], 0, 0), left->at[k]);
        return true;
    default:
        return (k > 0 || exact_is_stable(left->at[0])) && solve_term(value, left, right, k);
    }
}

static bool evaluate_node(series *values, const evaluation *job, int id) {
    const matrix_node *node = &job->tree->nodes[id];
    if (node->op == MATRIX_DERIVATIVE)
        return differentiate(&values[id], job, node);
    if (node->left == MATRIX_NONE) {
        evaluate_leaf(&values[id], job, node);
        return true;
    }
    const series *left = &values[node->left];
    const series *right = node->right == MATRIX_NONE ? left : &values[node->right];
    for (int k = 0; k < job->terms; k++)
        if (!evaluate_term(&values[id], node->op, left, right, k))
            return false;
    return true;
}

static bool evaluate(series *value, const evaluation *job, int root) {
    bool needed[MATRIX_MAX_NODES] = {false}, defined = true;
    series *values = allocate(root + 1, sizeof *values);
    matrix_mark(needed, job->tree, root);
    for (int i = 0; i <= root; i++)
        if (needed[i]) {
            series_init(&values[i], job, &job->tree->nodes[i]);
            defined = defined && evaluate_node(values, job, i);
        }
    for (int k = 0; k < job->terms; k++)
        fmpq_mat_swap(value->at[k], values[root].at[k]);
    for (int i = 0; i <= root; i++)
        if (needed[i])
            series_clear(&values[i], job->terms);
    free(values);
    return defined;
}

bool exact_evaluate(fmpq_mat_t value, const matrix_tree *tree, int root, const exact_point *point) {
    if (tree->square_only && point->nx != point->nu)
        return false;
    const evaluation job = {tree, point, MOVING_NOTHING, 1};
    series result;
    series_init(&result, &job, &tree->nodes[root]);
    const bool defined = evaluate(&result, &job, root);
    fmpq_mat_swap(value, result.at[0]);
    series_clear(&result, job.terms);
    return defined;
}
