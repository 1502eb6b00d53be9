#include "verify/search/sparse/view.h"

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "verify/search/sparse/congruence.h"

enum { NEWTON_STEPS = 8, SPREAD_SAMPLES = 8 };

/* The most that a direction's weight grows because the state seldom goes there. */
static const double MOST_BOOST = 300;

/* The share of the cost-to-go that goes to directions which the cost does not see. */
static const double BLIND_SHARE = 0.1;

void box_search_init(box_search *search, const box_question *question) {
    *search = (box_search){*question, domain_sampler_new(question->instance), NULL};
    if (!question->gain)
        return;
    search->gain = doubles_new(instance_gain_size(question->instance));
    ball_matrix_get_doubles(search->gain, question->gain);
}

void box_search_clear(box_search *search) {
    domain_sampler_free(search->sampler);
    free(search->gain);
}

static bool solve_loop(box_view *view) {
    view->work += 4000 + 25.0 * view->nx * view->nx * view->nx;
    return lqr_loop_solve(&view->loop, view->theta, view->gain);
}

/* Newton's method for the Riccati equation takes the gain to K - H^-1 E. */
static bool refine_gain(box_view *view, double accuracy) {
    const int size = view->nu * view->nx;
    double *step = view->scratch[0];
    for (int k = 0; k < NEWTON_STEPS && solve_loop(view); k++) {
        doubles_copy(step, view->loop.residual, size);
        if (!dense_solve(step, view->loop.curvature, view->nu, view->nx))
            return false;
        if (dense_frobenius(step, size) <= accuracy)
            return true;
        dense_add(view->gain, -1, step, size);
    }
    return false;
}

static bool move_to(box_view *view, const double *x) {
    const int nx = view->nx, order = nx + view->nu;
    sparse_box_point(view->point, &view->box, x);
    view->work += 3000 + 5.0 * order * order * order;
    if (!domain_system(view->theta, view->search->sampler, view->point))
        return false;
    sandwich(view->theta, view->state_inverse, AS_IS, view->theta, view->both, nx, order,
             view->scratch[0]);
    return true;
}

bool box_view_close(double *closed_loop, box_view *view, const double *x) {
    const int nx = view->nx, nu = view->nu;
    if (!move_to(view, x))
        return false;
    dense_block(closed_loop, view->theta, nx + nu, nx, nx);
    dense_block(view->scratch[0], view->theta + nx, nx + nu, nx, nu);
    dense_multiply(closed_loop, -1, view->scratch[0], AS_IS, view->centre_gain, AS_IS, 1, nx, nu,
                   nx);
    return true;
}

bool box_view_solve(box_view *view, const double *x, const double *guess, double accuracy) {
    const int nx = view->nx, order = nx + view->nu;
    if (!move_to(view, x))
        return false;
    doubles_copy(view->gain, guess && !view->search->gain ? guess : view->centre_gain,
                 view->nu * nx);
    if (view->search->gain)
        return solve_loop(view);
    if (refine_gain(view, accuracy))
        return true;
    view->work += 300.0 * order * order * order;
    return lqr_optimal(view->gain, NULL, &view->weights, view->theta) && solve_loop(view);
}

/* A positive weight for each state, which changes with its unit as a cost does. */
static void weigh_states(double *weights, const lqr_loop *loop, int n) {
    double largest = 0;
    for (int i = 0; i < n; i++) {
        const double spread = loop->covariance[i * n + i];
        weights[i] = fmax(loop->cost_to_go[i * n + i], spread > 0 ? 1e-3 * loop->cost / spread : 0);
        largest = fmax(largest, weights[i]);
    }
    for (int i = 0; i < n; i++)
        weights[i] = weights[i] > 0 ? weights[i] : largest > 0 ? largest : 1;
}

/* P + c L(diag(weights)), which is definite. */
static void definite_cost_to_go(double *form, const lqr_loop *loop, int n) {
    double *weights = doubles_new(n), *blind = doubles_new(n * n), ratio = 0;
    weigh_states(weights, loop, n);
    for (int i = 0; i < n; i++)
        blind[i * n + i] = weights[i];
    lqr_loop_lyapunov_cost(blind, loop);
    for (int i = 0; i < n; i++)
        ratio += blind[i * n + i] / weights[i] / n;
    doubles_copy(form, loop->cost_to_go, n * n);
    dense_add(form, BLIND_SHARE / ratio, blind, n * n);
    free(weights);
    free(blind);
}

/* A residual costs little in a direction that the state seldom takes. So the weight gains the
 * inverse of `spread`, scaled to cost as much as the weight does already. */
static void boost_weight(double *weight, const double *spread, box_view *view) {
    const int n = view->nx;
    const double share = dense_dot(weight, spread, n * n) / n;
    double *padded = view->scratch[0], *inverse = view->scratch[1];
    dense_identity(padded, n);
    dense_identity(inverse, n);
    if (!(share > 0) || !dense_solve(padded, weight, n, n))
        return;
    for (int k = 0; k < n * n; k++)
        padded[k] = padded[k] / MOST_BOOST + spread[k] / share;
    if (!dense_solve(inverse, padded, n, n))
        return;
    dense_add(weight, 1, inverse, n * n);
    dense_add_transpose(weight, 0.5, n);
}

/* With that cost-to-go as V, W is V - F' V F and the slowest mode's share of V. */
static void choose_state(box_view *view, const double *form, const double *spread) {
    const int n = view->nx;
    const double radius = view->loop.spectral_radius;
    double *weight = doubles_new(n * n), *root = doubles_new(n * n), *vectors = doubles_new(n * n);
    dense_add(weight, -1, box_view_growth(view, form, TRANSPOSED), n * n);
    dense_add(weight, (1 - radius * radius) / 2, form, n * n);
    boost_weight(weight, spread, view);
    if (inverse_root(root, weight, n)) {
        lqr_loop_lyapunov_cost(weight, &view->loop);
        sandwich(weight, root, TRANSPOSED, weight, root, n, n, view->scratch[0]);
        if (dense_symmetric_eigen(view->reach, vectors, weight, n))
            dense_multiply(view->state, 1, root, AS_IS, vectors, TRANSPOSED, 0, n, n, n);
    }
    free(weight);
    free(root);
    free(vectors);
}

static void choose_input(box_view *view, double *form) {
    const int nx = view->nx, nu = view->nu;
    double *curvature = doubles_clone(view->loop.curvature, nu * nu);
    dense_add(form, -1, view->loop.cost_to_go, nx * nx);
    dense_multiply(view->scratch[0], 1, form, AS_IS, view->loop.input, AS_IS, 0, nx, nx, nu);
    dense_multiply(curvature, 1, view->loop.input, TRANSPOSED, view->scratch[0], AS_IS, 1, nu, nx,
                   nu);
    inverse_root(view->input, curvature, nu);
    free(curvature);
}

/* From the user's coordinates. */
static bool change_coordinates(box_view *view) {
    const int nx = view->nx, nu = view->nu, order = nx + nu;
    double *scratch = view->scratch[0], *transposed = view->scratch[1];
    for (int i = 0; i < nx; i++)
        doubles_copy(view->both + i * order, view->state + i * nx, nx);
    for (int i = 0; i < nu; i++)
        doubles_copy(view->both + (nx + i) * order + nx, view->input + i * nu, nu);
    dense_multiply(view->centre_gain, 1, view->gain, AS_IS, view->state, AS_IS, 0, nu, nx, nx);
    if (!dense_solve(view->state_inverse, view->state, nx, nx) ||
        !dense_solve(view->centre_gain, view->input, nu, nx))
        return false;
    double *cost = view->weights.cost, *noise = view->weights.noise;
    dense_transpose(transposed, view->state_inverse, nx, nx);
    sandwich(cost, view->both, TRANSPOSED, cost, view->both, order, order, scratch);
    sandwich(noise, view->state_inverse, AS_IS, noise, transposed, nx, nx, scratch);
    dense_add_transpose(cost, 0.5, order);
    dense_add_transpose(noise, 0.5, nx);
    return true;
}

static bool solve_centre(box_view *view, double accuracy) {
    const double centre[SPARSE_VARIABLES] = {0};
    if (!box_view_solve(view, centre, NULL, accuracy))
        return false;
    doubles_copy(view->centre_loop, view->loop.closed_loop, view->nx * view->nx);
    doubles_copy(view->centre_input, view->loop.input, view->nx * view->nu);
    return true;
}

/* The mean of Sigma at the centre and some corners. It leaves the view at the centre. */
static bool sample_spread(double *spread, box_view *view) {
    const int size = view->nx * view->nx;
    double x[SPARSE_VARIABLES] = {0};
    if (!solve_centre(view, 0))
        return false;
    doubles_copy(view->centre_gain, view->gain, view->nu * view->nx);
    dense_add(spread, 0.5, view->loop.covariance, size);
    for (int k = 0; k < SPREAD_SAMPLES; k++) {
        box_view_corner(x, view, k);
        for (int v = 0; v < view->box.dimension; v++)
            x[v] *= 0.8;
        if (!box_view_solve(view, x, NULL, 1e-3))
            return false;
        dense_add(spread, 0.5 / SPREAD_SAMPLES, view->loop.covariance, size);
    }
    return solve_centre(view, 1e-6);
}

static bool choose_coordinates(box_view *view) {
    double *form = doubles_new(view->nx * view->nx), *spread = doubles_new(view->nx * view->nx);
    const bool stable = sample_spread(spread, view);
    if (stable) {
        definite_cost_to_go(form, &view->loop, view->nx);
        choose_state(view, form, spread);
        choose_input(view, form);
    }
    free(form);
    free(spread);
    return stable && change_coordinates(view) && solve_centre(view, 1e-9);
}

static double *new_identity(int n) {
    double *matrix = doubles_new(n * n);
    dense_identity(matrix, n);
    return matrix;
}

static void allocate_view(box_view *view) {
    const int nx = view->nx, nu = view->nu, order = nx + nu;
    view->state = new_identity(nx);
    view->state_inverse = new_identity(nx);
    view->input = new_identity(nu);
    view->both = new_identity(order);
    view->theta = doubles_new(nx * order);
    view->gain = doubles_new(nu * nx);
    view->centre_loop = doubles_new(nx * nx);
    view->centre_input = doubles_new(nx * nu);
    view->centre_gain = doubles_new(nu * nx);
    view->reach = doubles_new(nx);
    for (int k = 0; k < COUNT_OF(view->scratch); k++)
        view->scratch[k] = doubles_new(order * order);
    lqr_weights_init(&view->weights, view->search->question.instance);
    lqr_loop_init(&view->loop, &view->weights);
}

bool box_view_init(box_view *view, const box_search *search, const sparse_box *box) {
    const int nx = search->question.instance->nx, nu = search->question.instance->nu;
    *view = (box_view){.search = search, .box = *box, .nx = nx, .nu = nu};
    allocate_view(view);
    if (search->gain)
        doubles_copy(view->centre_gain, search->gain, nu * nx);
    if (!choose_coordinates(view))
        return false;
    double *form = new_identity(nx);
    lqr_loop_lyapunov_cost(form, &view->loop);
    for (int i = 0; i < nx; i++)
        view->reach[i] = fmax(form[i * nx + i], 1);
    free(form);
    return true;
}

void box_view_clear(box_view *view) {
    double *const owned[] = {
        view->state,      view->state_inverse, view->input,        view->both,        view->theta,
        view->gain,       view->centre_loop,   view->centre_input, view->centre_gain, view->reach,
        view->scratch[0], view->scratch[1],    view->scratch[2]};
    for (int k = 0; k < COUNT_OF(owned); k++)
        free(owned[k]);
    lqr_loop_clear(&view->loop);
    lqr_weights_clear(&view->weights);
}

double *box_view_growth(box_view *view, const double *form, orientation way) {
    const int n = view->nx;
    double *growth = view->scratch[0], *half = view->scratch[1];
    doubles_copy(growth, form, n * n);
    dense_multiply(half, 1, view->centre_loop, way, form, AS_IS, 0, n, n, n);
    dense_multiply(growth, 1, half, AS_IS, view->centre_loop, way == AS_IS ? TRANSPOSED : AS_IS, -1,
                   n, n, n);
    view->work += 100.0 + n * n * n;
    return growth;
}

void box_view_corner(double *x, const box_view *view, int index) {
    random_stream stream = random_open(0, RANDOM_WITNESSES, 0, 0, (uint64_t)index / 2);
    const uint64_t bits = random_bits(&stream) ^ (index % 2 ? UINT64_MAX : 0);
    for (int v = 0; v < view->box.dimension; v++)
        x[v] = bits >> v & 1 ? 1 : -1;
}
