#include "verify/search/sparse/lyapunov.h"

#include "src/arith/small.h"
#include "src/base/memory.h"
#include "verify/check/sparse/series.h"
#include "verify/search/sparse/congruence.h"
#include "verify/search/sparse/descent.h"

enum { MOST_TERMS = 48, MOST_SAMPLES = 640, FIRST_SAMPLES = 48, STARTS = 24, SWEEPS = 3 };
enum { ROUNDS = 20, EVALUATIONS = 60 };

/* The least eigenvalue that is aimed at, when the mean one at the centre is 1. */
static const double FIRST_AIM = 0.8, LAST_AIM = 0.004;

typedef struct {
    box_view *view;
    int n, size, count;  /* the order of U, its square, and the number of samples */
    sparse_matrix *form; /* U */
    double *scales;      /* of U's entries: the unknowns are the entries over these */
    double *trace;       /* the unit direction of the constant's unknowns that is held fixed */
    double *loops, *transposes, *bases; /* at each sample: F, F' and each term's polynomial */
    double aim, least;                  /* `least` is at the samples, and at most the aim */
    double *decay, *half, *vectors, *values, *excess; /* workspace */
} shaping;

static void polynomials_at(double *basis, const shaping *s, const double *x) {
    for (int term = 0; term < s->form->count; term++) {
        basis[term] = 1;
        for (int v = 0; v < s->view->box.dimension; v++)
            if (s->form->indices[term].degrees[v])
                basis[term] *= cos(s->form->indices[term].degrees[v] * acos(x[v]));
    }
}

/* Puts the system at x in the slot after the samples. */
static bool look_at(shaping *s, const double *x) {
    double *loop = s->loops + s->count * s->size;
    polynomials_at(s->bases + s->count * s->form->count, s, x);
    if (!box_view_close(loop, s->view, x))
        return false;
    dense_transpose(s->transposes + s->count * s->size, loop, s->n, s->n);
    return true;
}

/* result = X - left X right, in place. */
static void subtract_sandwich(double *matrix, shaping *s, const double *left, const double *right) {
    small_multiply(s->half, left, matrix, s->n, s->n, s->n);
    for (int k = 0; k < s->size; k++)
        s->half[k] = -s->half[k];
    small_multiply_add(matrix, s->half, right, s->n, s->n, s->n);
}

/* Sets `decay` to U - F' U F. */
static void decay_at(shaping *s, int sample) {
    small_multiply(s->decay, s->bases + sample * s->form->count, s->form->coefficients, 1,
                   s->form->count, s->size);
    subtract_sandwich(s->decay, s, s->transposes + sample * s->size, s->loops + sample * s->size);
    s->view->work += s->size * (0.3 * s->form->count + 0.5 * s->n + 5);
}

static bool exceeds(shaping *s, double level) {
    doubles_copy(s->half, s->decay, s->size);
    for (int i = 0; i < s->n; i++)
        s->half[i * s->n + i] -= level;
    return dense_cholesky(s->vectors, s->half, s->n);
}

static double least_eigenvalue(shaping *s, double *vectors) {
    s->view->work += (vectors ? 4.0 : 1.5) * s->size * (s->n + 10);
    return dense_symmetric_eigen(s->values, vectors, s->decay, s->n) ? s->values[0] : -INFINITY;
}

/* The squared norm of what `decay` lacks of the aim. Leaves that part in `excess`. */
static double shortfall(shaping *s) {
    double squares = 0;
    s->least = fmin(s->least, least_eigenvalue(s, s->vectors));
    doubles_zero(s->excess, s->size);
    for (int i = 0; i < s->n && s->values[i] < s->aim; i++) {
        const double lack = s->aim - s->values[i], *vector = s->vectors + i * s->n;
        for (int j = 0; j < s->n; j++)
            small_add(s->excess + j * s->n, lack * vector[j], vector, s->n);
        squares += lack * lack;
    }
    return squares;
}

static void set_form(shaping *s, const double *unknowns) {
    for (int k = 0; k < s->form->count * s->size; k++)
        s->form->coefficients[k] = unknowns[k] * s->scales[k % s->size];
}

static double total_shortfall(double *gradient, const double *unknowns, void *context) {
    shaping *s = context;
    const int terms = s->form->count;
    double total = 0;
    set_form(s, unknowns);
    doubles_zero(gradient, terms * s->size);
    s->least = s->aim;
    for (int sample = 0; sample < s->count; sample++) {
        decay_at(s, sample);
        if (exceeds(s, s->aim))
            continue;
        total += shortfall(s);
        subtract_sandwich(s->excess, s, s->loops + sample * s->size,
                          s->transposes + sample * s->size);
        small_multiply_add(gradient, s->bases + sample * terms, s->excess, terms, 1, s->size);
    }
    for (int k = 0; k < terms * s->size; k++)
        gradient[k] *= -2 * s->scales[k % s->size];
    small_add(gradient, -dense_dot(gradient, s->trace, s->size), s->trace, s->size);
    return total;
}

/* Moves one variable at a time, to where the least eigenvalue is lower, and returns that. */
static double seek_violation(double *x, shaping *s) {
    static const double LEVELS[] = {-1, 1, 0, -0.5, 0.5};
    double least = INFINITY;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        const double before = least;
        for (int v = 0; v < s->view->box.dimension; v++) {
            double best = x[v];
            for (int level = 0; level < (sweep == 1 ? COUNT_OF(LEVELS) : 2); level++) {
                x[v] = LEVELS[level];
                if ((x[v] == best && isfinite(least)) || !look_at(s, x))
                    continue;
                decay_at(s, s->count);
                if (isfinite(least) && exceeds(s, least))
                    continue;
                least = least_eigenvalue(s, NULL);
                best = x[v];
            }
            x[v] = best;
        }
        if (!(least < before))
            break;
    }
    return least;
}

/* False if the loop there seems unstable. */
static bool add_sample(shaping *s, const double *x) {
    if (!box_view_solve(s->view, x, NULL, 0) || !look_at(s, x))
        return false;
    s->count += s->count < MOST_SAMPLES;
    return true;
}

/* The least eigenvalue found from this round's starts, or NaN at an unstable loop. */
static double add_violations(shaping *s, int round) {
    double least = INFINITY, found[STARTS];
    for (int start = 0; start < STARTS; start++) {
        double x[SPARSE_VARIABLES] = {0};
        box_view_corner(x, s->view, FIRST_SAMPLES + round * STARTS + start);
        found[start] = seek_violation(x, s);
        bool wanted = found[start] < s->aim;
        for (int other = 0; other < start; other++)
            wanted &= found[other] != found[start];
        if (wanted && !add_sample(s, x))
            return NAN;
        least = fmin(least, found[start]);
    }
    return least;
}

/* The same result as shape_lyapunov, in the view's coordinates. A round costs far less than a
 * proof, and room to spare makes the proof cheaper, so a positive eigenvalue is not enough at
 * first. */
static double alternate(shaping *s, double *unknowns, double *gradient) {
    const int count = s->form->count * s->size;
    for (int round = 0; round < ROUNDS && s->aim >= LAST_AIM; round++) {
        if (budget_spent(s->view->search->question.limits))
            return 0;
        descend_smoothly(unknowns, count, total_shortfall, s, EVALUATIONS, s->aim * s->aim / 25);
        total_shortfall(gradient, unknowns, s);
        if (!(s->least > s->aim * 0.7)) {
            s->aim /= s->least > 0 ? 1.5 : 2.5;
            continue;
        }
        const double least = add_violations(s, round);
        if (isnan(least) || least > s->aim * (round < ROUNDS / 2 ? 0.7 : 0.5))
            return isnan(least) ? -1 : least;
    }
    return 0;
}

/* Makes the mean of U - F' U F over the samples I. Returns its least eigenvalue at any of them. */
static double whiten(box_witness *witness, shaping *s) {
    const int n = s->n;
    double *root = doubles_new(s->size), *transposed = doubles_new(s->size), least = 1;
    doubles_zero(s->excess, s->size);
    for (int sample = 0; sample < s->count; sample++) {
        decay_at(s, sample);
        small_add(s->excess, 1.0 / s->count, s->decay, s->size);
    }
    inverse_root(root, s->excess, n);
    dense_transpose(transposed, root, n, n);
    for (int sample = 0; sample < s->count; sample++) {
        decay_at(s, sample);
        sandwich(s->decay, transposed, AS_IS, s->decay, root, n, n, s->half);
        least = fmin(least, least_eigenvalue(s, NULL));
    }
    for (int term = 0; term < s->form->count; term++) {
        double *coefficient = sparse_coefficient(s->form, term);
        sandwich(coefficient, transposed, AS_IS, coefficient, root, n, n, s->half);
    }
    small_multiply(witness->state, s->view->state, root, n, n, n);
    free(root);
    free(transposed);
    return fmax(least, 0);
}

/* An entry of U that joins two modes moves U - F' U F by about the sum of their rates. */
static void set_scales(shaping *s) {
    const double *reach = s->view->reach;
    for (int k = 0; k < s->size; k++)
        s->scales[k] = 2 / (1 / reach[k / s->n] + 1 / reach[k % s->n]);
    dense_identity(s->half, s->n);
    const double *growth = box_view_growth(s->view, s->half, AS_IS);
    for (int k = 0; k < s->size; k++)
        s->trace[k] = growth[k] * s->scales[k];
    const double norm = dense_frobenius(s->trace, s->size);
    for (int k = 0; k < s->size; k++)
        s->trace[k] /= norm;
}

/* A fitted series has its weightiest terms first. */
static shaping shaping_new(box_view *view, const sparse_matrix *start) {
    const int n = view->nx, size = n * n;
    shaping s = {.view = view, .n = n, .size = size, .form = sparse_new(n, n), .aim = FIRST_AIM};
    for (int term = 0; term < FLINT_MIN(start->count, MOST_TERMS); term++)
        doubles_copy(sparse_term(s.form, start->indices[term]), sparse_coefficient(start, term),
                     size);
    double **const squares[] = {&s.scales,  &s.trace,  &s.decay, &s.half,
                                &s.vectors, &s.values, &s.excess};
    s.scales = doubles_new(COUNT_OF(squares) * size);
    for (int k = 1; k < COUNT_OF(squares); k++)
        *squares[k] = s.scales + k * size;
    s.loops = doubles_new((MOST_SAMPLES + 1) * size);
    s.transposes = doubles_new((MOST_SAMPLES + 1) * size);
    s.bases = doubles_new((MOST_SAMPLES + 1) * s.form->count);
    set_scales(&s);
    return s;
}

double shape_lyapunov(box_witness *witness, box_view *view, bool free_coordinates) {
    shaping s = shaping_new(view, witness->lyapunov);
    double *unknowns = doubles_new(2 * s.form->count * s.size), x[SPARSE_VARIABLES] = {0};
    for (int k = 0; k < s.form->count * s.size; k++)
        unknowns[k] = s.form->coefficients[k] / s.scales[k % s.size];
    bool stable = add_sample(&s, x);
    for (int k = 0; stable && k < FIRST_SAMPLES; k++) {
        box_view_corner(x, view, k);
        stable = add_sample(&s, x);
    }
    double level = stable ? alternate(&s, unknowns, unknowns + s.form->count * s.size) : -1;
    if (level > 0 && free_coordinates)
        level = whiten(witness, &s);
    if (level > 0) {
        series_round(s.form, 1e-6, true);
        sparse_replace(&witness->lyapunov, sparse_copy(s.form));
    }
    sparse_free(s.form);
    free(s.scales);
    free(s.loops);
    free(s.transposes);
    free(s.bases);
    free(unknowns);
    return level;
}
