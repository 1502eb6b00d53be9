/* Extracting the nodes that some roots need, in time that does not depend on the pool's size. */
#include "src/base/memory.h"
#include "src/expr/expr.h"

typedef struct {
    expr_id *ids;
    int count, capacity;
} id_list;

static void list_add(id_list *list, expr_id id) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 32;
        list->ids = reallocate(list->ids, list->capacity, sizeof *list->ids);
    }
    list->ids[list->count++] = id;
}

static void heap_push(id_list *heap, expr_id id) {
    if (id == EXPR_NONE)
        return;
    list_add(heap, id);
    int at = heap->count - 1;
    for (; at > 0 && heap->ids[(at - 1) / 2] < id; at = (at - 1) / 2)
        heap->ids[at] = heap->ids[(at - 1) / 2];
    heap->ids[at] = id;
}

static expr_id heap_pop_largest(id_list *heap) {
    const expr_id largest = heap->ids[0], last = heap->ids[--heap->count];
    int at = 0;
    for (int child = 1; child < heap->count; at = child, child = 2 * child + 1) {
        child += child + 1 < heap->count && heap->ids[child + 1] > heap->ids[child];
        if (heap->ids[child] <= last)
            break;
        heap->ids[at] = heap->ids[child];
    }
    heap->ids[at] = last;
    return largest;
}

/* In descending order. A node comes off the heap after all that use it, so repeats are adjacent. */
static id_list needed_nodes(const expr_pool *pool, const expr_id *roots, int root_count) {
    id_list heap = {0}, needed = {0};
    for (int i = 0; i < root_count; i++)
        heap_push(&heap, roots[i]);
    while (heap.count > 0) {
        const expr_id id = heap_pop_largest(&heap);
        if (needed.count > 0 && needed.ids[needed.count - 1] == id)
            continue;
        list_add(&needed, id);
        heap_push(&heap, expr_get(pool, id)->left);
        heap_push(&heap, expr_get(pool, id)->right);
    }
    free(heap.ids);
    return needed;
}

static expr_id renumbered(const id_list *needed, expr_id id) {
    if (id == EXPR_NONE)
        return EXPR_NONE;
    int first = 0, last = needed->count - 1;
    while (first < last) {
        const int middle = first + (last - first) / 2;
        if (needed->ids[middle] > id)
            first = middle + 1;
        else
            last = middle;
    }
    return needed->count - 1 - first;
}

void expr_program_init(expr_program *program, const expr_pool *pool, const expr_id *roots,
                       int root_count) {
    const id_list needed = needed_nodes(pool, roots, root_count);
    *program = (expr_program){allocate(needed.count, sizeof(expr_node)), needed.count,
                              allocate(root_count, sizeof(expr_id)), root_count};
    for (int i = 0; i < needed.count; i++) {
        const expr_node *source = expr_get(pool, needed.ids[needed.count - 1 - i]);
        expr_node *node = &program->nodes[i];
        *node = *source;
        node->left = renumbered(&needed, source->left);
        node->right = renumbered(&needed, source->right);
        fmpq_init(node->number);
        fmpq_set(node->number, source->number);
    }
    for (int i = 0; i < root_count; i++)
        program->roots[i] = renumbered(&needed, roots[i]);
    free(needed.ids);
}

void expr_program_clear(expr_program *program) {
    for (int i = 0; i < program->node_count; i++)
        fmpq_clear(program->nodes[i].number);
    free(program->nodes);
    free(program->roots);
    *program = (expr_program){0};
}
