#include "verify/search/global/branch.h"

#include <omp.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "verify/search/global/planner.h"

enum { FIRST_BATCH = 8, LARGEST_BATCH = 256, CROWDED_BOXES = 2000 };
enum { FINE_HALVINGS = 8, MOST_HALVINGS = 40 }; /* for each axis */

static const double OPERATIONS_PER_EFFORT = 6e9, BOX_OPERATIONS = 2e4, TREE_BYTES = 192e6;

typedef struct {
    box_tree *tree;
    piece_atlas *atlas;
    incumbent *best;
    const budget *limits;
    box_planner *planners; /* one for each thread */
    char *coarsest;
    int *heap; /* the leaves still to be halved, lowest bound first */
    int heap_size, heap_capacity;
    double operations, bytes;
    int crowded;
    int next_insistence; /* a size of the tree */
} brancher;

static bool precedes(const brancher *state, int left, int right) {
    const double a = state->tree->nodes[left].floor, b = state->tree->nodes[right].floor;
    return a < b || (a == b && left < right);
}

static void heap_push(brancher *state, int leaf) {
    if (state->heap_size == state->heap_capacity) {
        state->heap_capacity = 2 * state->heap_capacity + 64;
        state->heap = reallocate(state->heap, state->heap_capacity, sizeof *state->heap);
    }
    int at = state->heap_size++;
    for (; at > 0 && precedes(state, leaf, state->heap[(at - 1) / 2]); at = (at - 1) / 2)
        state->heap[at] = state->heap[(at - 1) / 2];
    state->heap[at] = leaf;
}

static int heap_pop(brancher *state) {
    int *heap = state->heap, at = 0;
    const int first = heap[0], last = heap[--state->heap_size];
    for (int child = 1; child < state->heap_size; at = child, child = 2 * at + 1) {
        child += child + 1 < state->heap_size && precedes(state, heap[child + 1], heap[child]);
        if (!precedes(state, heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

static double lowest_floor(const brancher *state) {
    return state->heap_size > 0 ? state->tree->nodes[state->heap[0]].floor : INFINITY;
}

static void admit_leaf(brancher *state, int leaf, double goal) {
    const tree_node *node = &state->tree->nodes[leaf];
    if (!node->halves && node->floor <= goal && !tree_in_region(state->tree, leaf))
        heap_push(state, leaf);
}

static double node_bytes(const tree_node *node) {
    return (double)(2 * sizeof *node + (node->plan ? strlen(node->plan) : 0));
}

/* Plans are inherited, and a box that ran out of time has none. */
static const char *earlier_plan(const brancher *state, int index) {
    for (; index >= 0; index = state->tree->nodes[index].parent)
        if (state->tree->nodes[index].plan)
            return state->tree->nodes[index].plan;
    return state->coarsest;
}

static box_history history_of(const brancher *state, int index) {
    const tree_node *nodes = state->tree->nodes;
    int ancestor = index;
    for (int i = 0; i < state->tree->gains && nodes[ancestor].parent >= 0; i++)
        ancestor = nodes[ancestor].parent;
    return (box_history){earlier_plan(state, index), nodes[index].depth, nodes[ancestor].bound};
}

typedef struct {
    plan_outcome outcome;
    size_t length;
} planned_box;

/* Gives every rank the plans that the others made. */
static void share_plans(text *plans, planned_box *boxes, int count) {
    cluster_merge(boxes, (size_t)count * sizeof *boxes);
    size_t total = 0;
    for (int i = 0; i < count; i++)
        total += boxes[i].length;
    char *all = allocate((ptrdiff_t)total + 1, 1), *at = all;
    for (int i = 0; i < count; at += boxes[i++].length)
        memcpy(at, text_string(&plans[i]), plans[i].length);
    cluster_merge(all, total);
    at = all;
    for (int i = 0; i < count; at += boxes[i++].length)
        if (plans[i].length == 0)
            text_append(&plans[i], at, boxes[i].length);
    free(all);
}

/* Bounds the nodes from `first` to the last. */
static void bound_new_nodes(brancher *state, int first, const plan_goals *goals) {
    box_tree *tree = state->tree;
    const int count = tree->count - first, rank = cluster_rank(), ranks = cluster_size();
    planned_box *boxes = allocate(count, sizeof *boxes);
    text *plans = allocate(count, sizeof *plans);
#pragma omp parallel for schedule(dynamic) num_threads(state->limits->threads)
    for (int i = rank; i < count; i += ranks) {
        interval box[FRAME_MAX_BRANCHING_GAINS];
        tree_box(box, tree, first + i);
        const box_history history = history_of(state, first + i);
        boxes[i].outcome =
            planner_plan(&plans[i], &state->planners[omp_get_thread_num()], box, &history, goals);
        boxes[i].length = plans[i].length;
    }
    if (ranks > 1)
        share_plans(plans, boxes, count);
    for (int i = 0; i < count; i++) {
        tree_node *node = &tree->nodes[first + i];
        node->plan = plans[i].length > 0 ? string_copy(text_string(&plans[i])) : NULL;
        node->axis = (short)boxes[i].outcome.axis;
        tree_set_bound(tree, first + i, boxes[i].outcome.bound);
        admit_leaf(state, first + i, goals->final);
        state->operations += BOX_OPERATIONS + boxes[i].outcome.operations;
        state->bytes += node_bytes(node);
        state->crowded += boxes[i].outcome.crowded;
        text_clear(&plans[i]);
    }
    free(boxes);
    free(plans);
    atlas_trim(state->atlas);
}

/* The boxes of lowest bound close in on a global minimizer, so one of their centres finds it. */
static void offer_centre(brancher *state, int index) {
    const working_frame *frame = state->atlas->frame;
    interval box[FRAME_MAX_BRANCHING_GAINS];
    double gain[FRAME_MAX_BRANCHING_GAINS];
    tree_box(box, state->tree, index);
    for (int i = 0; i < frame->gains; i++)
        gain[i] = interval_middle(box[i]);
    arb_mat_t user;
    arb_mat_init(user, frame->nu, frame->nx);
    frame_to_user(user, frame, gain);
    ball_matrix_get_doubles(gain, user);
    arb_mat_clear(user);
    /* Proving a cost is dear, so insist only on small boxes, and ever more rarely. */
    const bool insist = state->tree->nodes[index].depth >= FINE_HALVINGS * frame->gains &&
                        state->tree->count >= state->next_insistence;
    if (insist)
        state->next_insistence = state->tree->count + state->tree->count / 2;
    incumbent_offer(state->best, gain, insist, state->limits);
}

static void halve_lowest(brancher *state, double goal) {
    box_tree *tree = state->tree;
    const int first = tree->count, lowest = state->heap[0];
    const double floor = lowest_floor(state), upper = state->best->cost.upper;
    const plan_goals goals = {tree->start.everywhere, fmin(goal, floor + (upper - floor) / 4), goal,
                              upper};
    /* A batch that is a small part of the tree wastes little on boxes that were not the lowest. */
    const int batch = FIRST_BATCH + tree->count / 16;
    while (tree->count - first < batch && tree->count - first < LARGEST_BATCH &&
           lowest_floor(state) <= goal && tree->nodes[state->heap[0]].depth < TREE_MAX_DEPTH)
        tree_halve(tree, heap_pop(state));
    bound_new_nodes(state, first, &goals);
    offer_centre(state, lowest);
}

static branch_ending run(brancher *state, double margin, double effort) {
    const double initial = lowest_floor(state);
    for (;;) {
        const double goal = state->best->cost.upper - margin, floor = lowest_floor(state);
        if (state->heap_size == 0 || floor > goal)
            return BRANCH_REACHED;
        const int depth = state->tree->nodes[state->heap[0]].depth;
        if (cluster_any(budget_spent(state->limits)))
            return BRANCH_OUT_OF_TIME;
        if (state->operations > effort * OPERATIONS_PER_EFFORT)
            return BRANCH_OUT_OF_EFFORT;
        if (state->bytes > TREE_BYTES)
            return BRANCH_OUT_OF_MEMORY;
        if (depth >= TREE_MAX_DEPTH || depth >= MOST_HALVINGS * state->tree->gains)
            return state->crowded ? BRANCH_OUT_OF_PIECES : BRANCH_OUT_OF_DIGITS;
        if (state->crowded > CROWDED_BOXES)
            return BRANCH_OUT_OF_PIECES;
        budget_progress(state->limits, "Excluding gains",
                        goal > initial ? (floor - initial) / (goal - initial) : -1);
        halve_lowest(state, goal);
    }
}

branch_ending branch(box_tree *tree, piece_atlas *atlas, incumbent *best, double margin,
                     double effort, const budget *limits) {
    brancher state = {.tree = tree,
                      .atlas = atlas,
                      .best = best,
                      .limits = limits,
                      .planners = allocate(limits->threads, sizeof(box_planner)),
                      .coarsest = plan_coarsest(atlas)};
    for (int i = 0; i < limits->threads; i++)
        planner_init(&state.planners[i], atlas, limits);
    for (int i = 0; i < tree->count; i++) {
        state.bytes += node_bytes(&tree->nodes[i]);
        admit_leaf(&state, i, best->cost.upper - margin);
    }
    const branch_ending ending = run(&state, margin, effort);
    for (int i = 0; i < limits->threads; i++)
        planner_clear(&state.planners[i]);
    free(state.planners);
    free(state.coarsest);
    free(state.heap);
    return ending;
}
