#include "verify/check/global/tree.h"

#include <string.h>

#include "src/base/memory.h"

void tree_init(box_tree *tree, const interval *root, int gains, start_bounds start) {
    *tree = (box_tree){.gains = gains, .start = start, .count = 1, .capacity = 1};
    tree->root = memcpy(allocate(gains, sizeof *root), root, (size_t)gains * sizeof *root);
    tree->nodes = allocate(1, sizeof *tree->nodes);
    tree->nodes[0] = (tree_node){.parent = -1, .bound = -INFINITY, .floor = start.everywhere};
}

void tree_clear(box_tree *tree) {
    for (int i = 0; i < tree->count; i++)
        free(tree->nodes[i].plan);
    free(tree->nodes);
    free(tree->root);
    free(tree->ellipsoid);
}

int tree_halve(box_tree *tree, int index) {
    if (tree->count + 2 > tree->capacity) {
        tree->capacity += tree->capacity / 2 + 2;
        tree->nodes = reallocate(tree->nodes, tree->capacity, sizeof *tree->nodes);
    }
    tree_node *whole = &tree->nodes[index];
    whole->halves = tree->count;
    for (int side = 0; side < 2; side++)
        tree->nodes[tree->count++] = (tree_node){.parent = index,
                                                 .depth = (short)(whole->depth + 1),
                                                 .bound = -INFINITY,
                                                 .floor = whole->floor};
    return whole->halves;
}

void tree_box(interval *box, const box_tree *tree, int index) {
    const int parent = tree->nodes[index].parent;
    if (parent < 0) {
        memcpy(box, tree->root, (size_t)tree->gains * sizeof *box);
        return;
    }
    tree_box(box, tree, parent);
    interval *side = &box[tree->nodes[parent].axis];
    const double middle = smaller(larger(interval_middle(*side), side->lower), side->upper);
    *(index == tree->nodes[parent].halves ? &side->upper : &side->lower) = middle;
}

void tree_set_bound(box_tree *tree, int index, double bound) {
    tree_node *node = &tree->nodes[index];
    node->bound = bound;
    node->floor =
        fmax(bound, node->parent < 0 ? tree->start.everywhere : tree->nodes[node->parent].floor);
}

bool tree_in_region(const box_tree *tree, int index) {
    if (!tree->ellipsoid)
        return false;
    interval *box = allocate(tree->gains, sizeof *box);
    bool inside = false;
    /* Rounding might let a box pass and one of its halves fail. */
    for (; index >= 0 && !inside; index = tree->nodes[index].parent) {
        tree_box(box, tree, index);
        inside = ellipsoid_contains(tree->ellipsoid, box, tree->gains);
    }
    free(box);
    return inside;
}

start_bounds tree_bounds(const box_tree *tree) {
    const double beyond = fmax(tree->start.outside, tree->start.everywhere);
    start_bounds bounds = {beyond, beyond};
    for (int i = 0; i < tree->count; i++) {
        double floor = tree->nodes[i].floor;
        if (tree->nodes[i].halves || floor >= bounds.outside)
            continue;
        if (tree_in_region(tree, i))
            floor = fmax(floor, tree->least);
        else
            bounds.outside = floor;
        bounds.everywhere = fmin(bounds.everywhere, floor);
    }
    return bounds;
}

static bool read_node(box_tree *tree, const char **cursor, int index) {
    const size_t length = strcspn(*cursor, "./");
    if (length > 0)
        tree->nodes[index].plan = memcpy(allocate((ptrdiff_t)length + 1, 1), *cursor, length);
    const char *mark = *cursor + length;
    if (*mark != '/') {
        *cursor = mark + (*mark == '.');
        return *mark == '.';
    }
    const int axis = plan_digit_value(mark[1]);
    if (axis < 0 || axis >= tree->gains || tree->nodes[index].depth >= TREE_MAX_DEPTH ||
        tree->count + 2 > TREE_MAX_NODES)
        return false;
    *cursor = mark + 2;
    tree->nodes[index].axis = (short)axis;
    const int lower = tree_halve(tree, index);
    return read_node(tree, cursor, lower) && read_node(tree, cursor, lower + 1);
}

bool tree_read(box_tree *tree, const char *source) {
    return read_node(tree, &source, 0) && *source == '\0';
}

static void append_node(text *out, const box_tree *tree, int index, double floor,
                        start_bounds wanted) {
    const tree_node *node = &tree->nodes[index];
    double needed = fmax(wanted.everywhere, wanted.outside);
    if (node->floor < needed && tree_in_region(tree, index))
        needed = tree->least >= wanted.everywhere ? -INFINITY : wanted.everywhere;
    if (floor < needed && (node->bound >= needed ||
                           (floor < wanted.everywhere && node->bound >= wanted.everywhere))) {
        text_puts(out, node->plan);
        floor = node->bound;
    }
    if (floor >= needed || !node->halves) {
        text_puts(out, ".");
        return;
    }
    text_printf(out, "/%c", plan_digit(node->axis));
    append_node(out, tree, node->halves, floor, wanted);
    append_node(out, tree, node->halves + 1, floor, wanted);
}

void tree_append(text *out, const box_tree *tree, start_bounds wanted) {
    append_node(out, tree, 0, tree->start.everywhere, wanted);
}
