#include "src/arith/sparse/expansion.h"

#include "src/arith/small.h"
#include "src/base/memory.h"

/* A product has at most MOST_DOUBLES in coefficients and MOST_TERMS terms. */
enum { MOST_DOUBLES = 3 << 21, MOST_TERMS = 1 << 18, MOST_SHARED = 10 };

/* It is made in up to 2^CLASS_BITS parts, each of pairs with about CLASS_DOUBLES in all. */
enum { CLASS_BITS = 6, CLASS_DOUBLES = 1 << 18, CLOCK_INTERVAL = 1 << 15 };

/* So many parts are held at once, which bounds the memory. */
enum { WAVE = 16 };

typedef struct {
    const term_pairs *pairs;
    sparse_expansion sum;
    int most_terms;
    sparse_index units[SPARSE_VARIABLES]; /* of degree 1 in one variable */
    double *pair;                         /* workspace for one product of coefficients */
} multiplication;

static sparse_expansion expansion_new(const term_pairs *pairs, const sparse_law *law) {
    sparse_matrix *terms = sparse_new(pairs->left.matrix->rows, pairs->right.matrix->columns);
    return (sparse_expansion){
        .terms = terms,
        .dropped = {law, doubles_new(terms->size), doubles_new(terms->size), 0},
        .omitted = doubles_new(terms->size)};
}

void sparse_expansion_clear(sparse_expansion *sum) {
    sparse_free(sum->terms);
    free(sum->dropped.absolute);
    free(sum->dropped.squares);
    free(sum->omitted);
}

static int most_terms(const sparse_matrix *terms) {
    return FLINT_MIN(MOST_DOUBLES / terms->size, MOST_TERMS);
}

static bool fits_degrees(const sparse_index *index) {
    uint64_t all = 0;
    for (int w = 0; w < SPARSE_WORDS; w++)
        all |= index->words[w];
    return (all & 0x8080808080808080U) == 0;
}

static void omit_pair(multiplication *m, double share) {
    for (int k = 0; k < m->sum.terms->size; k++)
        m->sum.omitted[k] += share * fabs(m->pair[k]);
    m->sum.added++;
}

static void add_pair(multiplication *m, const sparse_index *index, double share) {
    sparse_matrix *part = m->sum.terms;
    const int term = sparse_find_at(part, index);
    if (term < 0 && (!fits_degrees(index) || part->count >= m->most_terms)) {
        omit_pair(m, share);
        return;
    }
    small_add(term < 0 ? sparse_term(part, *index) : sparse_coefficient(part, term), share, m->pair,
              part->size);
    m->sum.added++;
}

/* T_a T_b = (T_(a + b) + T_|a - b|) / 2 in each variable that the two terms share. */
static void multiply_terms(multiplication *m, int first, int second) {
    const sparse_matrix *left = m->pairs->left.matrix, *right = m->pairs->right.matrix;
    const sparse_index *a = &left->indices[first], *b = &right->indices[second];
    small_multiply(m->pair, sparse_coefficient(left, first), sparse_coefficient(right, second),
                   left->rows, left->columns, right->columns);
    const uint32_t shared = m->pairs->left.support[first] & m->pairs->right.support[second];
    sparse_index indices[1 << MOST_SHARED];
    for (int w = 0; w < SPARSE_WORDS; w++)
        indices[0].words[w] = a->words[w] + b->words[w];
    int count = 1;
    for (uint32_t rest = shared; rest; rest &= rest - 1, count *= 2) {
        if (count == 1 << MOST_SHARED) {
            omit_pair(m, 1);
            return;
        }
        const int v = __builtin_ctz(rest);
        const uint64_t drop = 2U * (uint64_t)FLINT_MIN(a->degrees[v], b->degrees[v]);
        for (int k = 0; k < count; k++)
            for (int w = 0; w < SPARSE_WORDS; w++)
                indices[count + k].words[w] = indices[k].words[w] - drop * m->units[v].words[w];
    }
    for (int k = 0; k < count; k++)
        add_pair(m, &indices[k], 1.0 / count);
}

/* Each degree of a product has the parity of the sum of the factors' degrees. So the class of a
 * term of the product is the exclusive or of the factors' classes, and a class can be made,
 * truncated and put away by itself. That keeps the work in the cache, and the memory small. */
static int class_of(const factor *f, int rank, int classes) {
    const sparse_index *index = &f->matrix->indices[f->ranked[rank].term];
    int parity = 0;
    for (int v = 0; classes > 1 && v < SPARSE_VARIABLES; v++)
        parity ^= index->degrees[v] % 2 * (v < CLASS_BITS ? 1 << v : 37 * v);
    return parity & (classes - 1);
}

/* The right factor's ranks, chained by class: `first` of each class, and `next` of each rank. */
typedef struct {
    int count, first[1 << CLASS_BITS];
    int *next, *left;
} classes;

static void classes_init(classes *c, const term_pairs *pairs, int size) {
    const int left_count = pairs->left.matrix->count, right_count = pairs->right.matrix->count;
    *c = (classes){.count = 1,
                   .next = allocate(right_count, sizeof(int)),
                   .left = allocate(left_count, sizeof(int))};
    while (c->count < 1 << CLASS_BITS && left_count > 1 && right_count > 1 &&
           pairs->count * size > (double)CLASS_DOUBLES * c->count)
        c->count *= 2;
    for (int parity = 0; parity < c->count; parity++)
        c->first[parity] = right_count;
    for (int j = right_count - 1; j >= 0; j--) {
        int *first = &c->first[class_of(&pairs->right, j, c->count)];
        c->next[j] = *first;
        *first = j;
    }
    for (int i = 0; i < left_count; i++)
        c->left[i] = class_of(&pairs->left, i, c->count);
}

static sparse_expansion expand_class(const term_pairs *pairs, const classes *c, int parity,
                                     const sparse_effort *effort) {
    multiplication m = {.pairs = pairs, .sum = expansion_new(pairs, effort->law)};
    m.most_terms = most_terms(m.sum.terms);
    m.pair = doubles_new(m.sum.terms->size);
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        m.units[v].degrees[v] = 1;
    double next_look = c->count > 1 ? 0 : CLOCK_INTERVAL;
    for (int i = 0; i < pairs->left.matrix->count && pairs->kept[i] > 0; i++)
        for (int j = c->first[parity ^ c->left[i]]; j < pairs->kept[i] && !m.sum.late;
             j = c->next[j]) {
            multiply_terms(&m, pairs->left.ranked[i].term, pairs->right.ranked[j].term);
            if (m.sum.added >= next_look) {
                next_look = m.sum.added + CLOCK_INTERVAL;
                m.sum.late = sparse_effort_expired(effort);
            }
        }
    free(m.pair);
    return m.sum;
}

/* Takes over the part. Only class 0 has a constant term. */
static void gather(sparse_expansion *sum, sparse_expansion *part, int parity) {
    const int size = sum->terms->size;
    for (int term = parity > 0; term < part->terms->count; term++)
        doubles_copy(sparse_term(sum->terms, part->terms->indices[term]),
                     sparse_coefficient(part->terms, term), size);
    small_add(sum->dropped.absolute, 1, part->dropped.absolute, size);
    small_add(sum->dropped.squares, 1, part->dropped.squares, size);
    small_add(sum->omitted, 1, part->omitted, size);
    sum->dropped.count += part->dropped.count + 1;
    sum->added += part->added + 1;
    sum->late |= part->late;
    sparse_expansion_clear(part);
    if (sum->terms->count > most_terms(sum->terms))
        sparse_drop(sum->terms, &sum->dropped, 0, 0, most_terms(sum->terms) * 3 / 4);
}

static sparse_expansion make_part(const term_pairs *pairs, const classes *c, int parity,
                                  allowance allowed, const sparse_effort *effort) {
    sparse_expansion part = expand_class(pairs, c, parity, effort);
    sparse_drop(part.terms, &part.dropped, allowed.sum / c->count,
                allowed.deviation / sqrt(c->count), most_terms(part.terms));
    return part;
}

sparse_expansion sparse_expand(const term_pairs *pairs, allowance allowed,
                               const sparse_effort *effort) {
    classes c;
    classes_init(&c, pairs, pairs->left.matrix->rows * pairs->right.matrix->columns);
    sparse_expansion parts[1 << CLASS_BITS];
    const int threads = effort->limits ? effort->limits->threads : 1;
    const int wave = FLINT_MIN(c.count, FLINT_MAX(threads, WAVE));
    sparse_expansion sum = expansion_new(pairs, effort->law);
    for (int first = 0; first < c.count; first += wave) {
        const int end = FLINT_MIN(first + wave, c.count);
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (c.count > 1)
        for (int parity = first; parity < end; parity++)
            parts[parity] = make_part(pairs, &c, parity, allowed, effort);
        for (int parity = first; parity < end; parity++)
            gather(&sum, &parts[parity], parity);
    }
    free(c.next);
    free(c.left);
    return sum;
}
