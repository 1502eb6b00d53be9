#include "verify/search/chain/partition.h"

#include <string.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/loop.h"
#include "src/problem/domain.h"
#include "verify/check/chain/stein.h"
#include "verify/search/chain/route.h"

enum { CELL_WORK = 2048, MOST_WANTED = 8, FEW_PARAMETERS = 2, SPARE_CELLS = 24, SPARE_FACTOR = 4 };

/* A mean roughness below this leaves little for smaller cells to gain. */
static const double SMOOTH_ENOUGH = 0.05;

typedef struct {
    chain_cell cell;
    double roughness; /* times the cell's mass */
    int axis;         /* that has most of it */
} leaf;

typedef struct {
    const chain_frame *frame;
    anchor_witness *witness;
    const budget *limits;
    leaf *leaves;
    int count;
} splitter;

bool has_few_parameters(const drlqr_instance *instance) {
    return instance->parameter_count <= FEW_PARAMETERS;
}

int affordable_cells(const chain_frame *frame) {
    const int cells = CELL_WORK / (frame->nu * frame->nx * frame->nx * frame->nx);
    const int wanted = FLINT_MAX(1, FLINT_MIN(cells, MOST_WANTED));
    return has_few_parameters(frame->instance) ? SPARE_FACTOR * wanted : wanted;
}

/* Shares each term's size among its variables. */
static void weigh_axes(double *weights, const sparse_matrix *matrix, double scale) {
    for (int term = 1; term < matrix->count; term++) {
        const uint8_t *degrees = matrix->indices[term].degrees;
        double total = 0;
        for (int v = 0; v < SPARSE_VARIABLES; v++)
            total += degrees[v];
        const double size = dense_frobenius(sparse_coefficient(matrix, term), matrix->size);
        for (int v = 0; v < SPARSE_VARIABLES; v++)
            weights[v] += scale * size * degrees[v] / total;
    }
}

/* How much each parameter disturbs the decrease of the storage function of the mean loop. */
static void weigh_loop(double *weights, const closed_loop *loop, sparse_effort *effort) {
    const int n = loop->step->rows;
    sparse_matrix *form = sparse_identity(n, n);
    stein_equation equation;
    if (stein_init(&equation, sparse_copy(loop->step)))
        sparse_replace(&form, stein_guess(&equation, form));
    sparse_replace(&form, sparse_growth(form, loop->step, ROUGH_MODEL, effort));
    weigh_axes(weights, form, 1);
    stein_clear(&equation);
    sparse_free(form);
}

/* Where the model fails, the widest axis is taken. */
static leaf leaf_of(const splitter *s, sparse_box box) {
    leaf made = {.cell = {.box = box}};
    double weights[SPARSE_VARIABLES] = {0};
    sparse_effort effort = product_effort(s->limits);
    closed_loop loop;
    closed_loop_init(&loop, s->frame, &made.cell, s->witness->offset, 100 * ROUGH_MODEL, &effort);
    const bool modelled = sparse_is_finite(loop.step);
    if (modelled)
        weigh_loop(weights, &loop, &effort);
    else
        doubles_copy(weights, box.radius, box.dimension);
    for (int v = 0; v < box.dimension; v++) {
        made.roughness += weights[v];
        made.axis = weights[v] > weights[made.axis] ? v : made.axis;
    }
    made.roughness *= chain_cell_mass(&made.cell, s->frame->instance).upper;
    closed_loop_clear(&loop);
    return made;
}

static bool split(splitter *s, int index) {
    anchor_witness *witness = s->witness;
    const leaf whole = s->leaves[index];
    if (!sparse_box_can_split(&whole.cell.box, whole.axis))
        return false;
    int at = -1;
    for (int seen = 0; seen <= index; seen += witness->tree[at] == SPARSE_LEAF)
        at++;
    witness->tree = reallocate(witness->tree, witness->tree_length + 2, sizeof *witness->tree);
    memmove(witness->tree + at + 2, witness->tree + at,
            (size_t)(witness->tree_length - at) * sizeof *witness->tree);
    witness->tree[at] = whole.axis;
    witness->tree[at + 1] = SPARSE_LEAF;
    witness->tree_length += 2;
    s->leaves = reallocate(s->leaves, s->count + 1, sizeof *s->leaves);
    memmove(s->leaves + index + 1, s->leaves + index, (size_t)(s->count++ - index) * sizeof(leaf));
    for (int side = 0; side < 2; side++)
        s->leaves[index + side] = leaf_of(s, sparse_box_half(&whole.cell.box, whole.axis, side));
    return true;
}

static void split_roughest(splitter *s, int wanted) {
    while (s->count < wanted && !budget_spent(s->limits)) {
        double total = 0;
        int roughest = 0;
        for (int i = 0; i < s->count; i++) {
            total += s->leaves[i].roughness;
            roughest = s->leaves[i].roughness > s->leaves[roughest].roughness ? i : roughest;
        }
        if (!(total > SMOOTH_ENOUGH) || !split(s, roughest))
            return;
    }
}

static bool centre_seems_stable(const splitter *s, const sparse_box *box) {
    const drlqr_instance *instance = s->frame->instance;
    double *theta = doubles_new(instance_theta_size(instance));
    double *gain = doubles_new(instance_gain_size(instance));
    domain_sampler *sampler = domain_sampler_new(instance);
    lqr_weights weights;
    lqr_loop loop;
    lqr_weights_init(&weights, instance);
    lqr_loop_init(&loop, &weights);
    route_gain(gain, s->frame, s->witness->offset);
    const bool stable =
        domain_system(theta, sampler, box->centre) && lqr_loop_solve(&loop, theta, gain);
    lqr_loop_clear(&loop);
    lqr_weights_clear(&weights);
    domain_sampler_free(sampler);
    free(theta);
    free(gain);
    return stable;
}

static bool split_unproved(splitter *s, int most) {
    storage_bounds bounds;
    for (int i = 0; i < s->count; i++)
        while (!storage_prove(&bounds, s->frame, &s->leaves[i].cell, s->witness->offset, s->limits))
            if (s->count >= most || budget_spent(s->limits) ||
                !centre_seems_stable(s, &s->leaves[i].cell.box) || !split(s, i))
                return false;
    return true;
}

bool propose_partition(anchor_witness *witness, const chain_frame *frame, int wanted,
                       const budget *limits) {
    witness->tree = reallocate(witness->tree, 1, sizeof *witness->tree);
    witness->tree[0] = SPARSE_LEAF;
    witness->tree_length = 1;
    if (frame->instance->domain == DOMAIN_SET)
        return true;
    splitter s = {frame, witness, limits, allocate(1, sizeof(leaf)), 1};
    s.leaves[0] = leaf_of(&s, sparse_box_whole(frame->instance));
    split_roughest(&s, wanted);
    const bool proved = split_unproved(&s, SPARE_FACTOR * wanted + SPARE_CELLS);
    free(s.leaves);
    return proved;
}
