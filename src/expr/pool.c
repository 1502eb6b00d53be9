/* Storage of nodes, with a hash table that gives equal nodes one id. */
#include <string.h>

#include "src/base/memory.h"
#include "src/expr/internal.h"

struct expr_pool {
    expr_node *nodes;
    int count, capacity;
    expr_id *slots; /* 2 * capacity of them, by open addressing */
    int line;
};

static uint64_t mix(uint64_t state, uint64_t word) {
    state = (state ^ word) * 0x9E3779B97F4A7C15U;
    return state ^ (state >> 29);
}

static uint64_t node_hash(const expr_node *node) {
    const ulong prime = 4294967291U;
    if (node->op == EXPR_NUMBER)
        return mix(mix(1, fmpz_fdiv_ui(fmpq_numref(node->number), prime)),
                   fmpz_fdiv_ui(fmpq_denref(node->number), prime));
    const uint64_t kind = mix(node->op, (uint64_t)node->variable << 8);
    return mix(mix(kind, (uint64_t)node->left), (uint64_t)node->right);
}

static bool nodes_equal(const expr_node *a, const expr_node *b) {
    return a->op == b->op && a->left == b->left && a->right == b->right &&
           a->variable == b->variable && (a->op != EXPR_NUMBER || fmpq_equal(a->number, b->number));
}

/* The slot that holds this node, or the empty one where it belongs. */
static expr_id *find_slot(const expr_pool *pool, const expr_node *node) {
    const uint64_t mask = 2 * (uint64_t)pool->capacity - 1;
    uint64_t at = node_hash(node) & mask;
    while (pool->slots[at] != EXPR_NONE && !nodes_equal(&pool->nodes[pool->slots[at]], node))
        at = (at + 1) & mask;
    return &pool->slots[at];
}

static void grow(expr_pool *pool) {
    pool->capacity = pool->capacity ? 2 * pool->capacity : 64;
    pool->nodes = reallocate(pool->nodes, pool->capacity, sizeof *pool->nodes);
    pool->slots = reallocate(pool->slots, pool->capacity, 2 * sizeof *pool->slots);
    memset(pool->slots, 0xFF, 2 * (size_t)pool->capacity * sizeof *pool->slots);
    for (expr_id id = 0; id < pool->count; id++)
        *find_slot(pool, &pool->nodes[id]) = id;
}

static double nearest_double(const fmpq_t value) {
    if (fmpz_bits(fmpq_numref(value)) <= 53 && fmpz_bits(fmpq_denref(value)) <= 53)
        return fmpz_get_d(fmpq_numref(value)) / fmpz_get_d(fmpq_denref(value));
    mpfr_t rounded;
    mpfr_init2(rounded, 53);
    fmpq_get_mpfr(rounded, value, MPFR_RNDN);
    const double nearest = mpfr_get_d(rounded, MPFR_RNDN);
    mpfr_clear(rounded);
    return nearest;
}

/* `node.number` is borrowed. */
static expr_id intern(expr_pool *pool, expr_node node) {
    if (pool->count == pool->capacity)
        grow(pool);
    expr_id *slot = find_slot(pool, &node);
    if (*slot != EXPR_NONE)
        return *slot;
    expr_node *stored = &pool->nodes[pool->count];
    *stored = node;
    stored->line = pool->line;
    fmpq_init(stored->number);
    if (node.op == EXPR_NUMBER) {
        fmpq_set(stored->number, node.number);
        stored->rounded = nearest_double(node.number);
    }
    *slot = pool->count++;
    return *slot;
}

static expr_node leaf(expr_op op) {
    return (expr_node){.op = op, .left = EXPR_NONE, .right = EXPR_NONE, .last_variable = -1};
}

expr_pool *expr_pool_new(void) {
    return allocate(1, sizeof(expr_pool));
}

expr_pool *expr_pool_copy(const expr_pool *pool) {
    expr_pool *copy = expr_pool_new();
    copy->count = pool->count;
    copy->capacity = pool->capacity;
    copy->nodes = allocate(pool->capacity, sizeof *copy->nodes);
    copy->slots = allocate(pool->capacity, 2 * sizeof *copy->slots);
    for (int i = 0; i < 2 * pool->capacity; i++)
        copy->slots[i] = pool->slots[i];
    for (expr_id id = 0; id < pool->count; id++) {
        copy->nodes[id] = pool->nodes[id];
        fmpq_init(copy->nodes[id].number);
        fmpq_set(copy->nodes[id].number, pool->nodes[id].number);
    }
    return copy;
}

void expr_pool_free(expr_pool *pool) {
    if (!pool)
        return;
    for (expr_id id = 0; id < pool->count; id++)
        fmpq_clear(pool->nodes[id].number);
    free(pool->nodes);
    free(pool->slots);
    free(pool);
}

const expr_node *expr_get(const expr_pool *pool, expr_id id) {
    return &pool->nodes[id];
}

int expr_count(const expr_pool *pool) {
    return pool->count;
}

bool expr_is_integer(const expr_pool *pool, expr_id id, slong value) {
    const expr_node *node = &pool->nodes[id];
    return node->op == EXPR_NUMBER && fmpz_is_one(fmpq_denref(node->number)) &&
           fmpz_equal_si(fmpq_numref(node->number), value);
}

void pool_set_line(expr_pool *pool, int line) {
    pool->line = line;
}

expr_id expr_number(expr_pool *pool, const fmpq_t value) {
    expr_node node = leaf(EXPR_NUMBER);
    *node.number = *value;
    return intern(pool, node);
}

expr_id expr_integer(expr_pool *pool, slong value) {
    fmpq_t number;
    fmpq_init(number);
    fmpq_set_si(number, value, 1);
    const expr_id id = expr_number(pool, number);
    fmpq_clear(number);
    return id;
}

expr_id expr_pi(expr_pool *pool) {
    return intern(pool, leaf(EXPR_PI));
}

expr_id expr_variable(expr_pool *pool, int variable) {
    expr_node node = leaf(EXPR_VARIABLE);
    node.variable = node.last_variable = variable;
    return intern(pool, node);
}

expr_id pool_operation(expr_pool *pool, expr_op op, expr_id left, expr_id right) {
    expr_node node = {.op = op, .left = left, .right = right};
    node.last_variable = pool->nodes[left].last_variable;
    if (right != EXPR_NONE)
        node.last_variable = FLINT_MAX(node.last_variable, pool->nodes[right].last_variable);
    return intern(pool, node);
}
