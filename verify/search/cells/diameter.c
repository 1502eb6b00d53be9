/* The diameter of Theta, by branch and bound on pairs of cells.
 *
 * On a cell theta lies within a slack of an affine function. Distance is convex, so between two
 * cells it peaks at a pair of corners, give or take the two slacks. */
#include <float.h>
#include <math.h>

#include "src/base/memory.h"
#include "src/problem/cell/system.h"
#include "src/problem/domain.h"
#include "verify/search/cells/subdivision.h"

enum { DEGREE = 3, MAX_PAIRS = 1 << 20, MAX_PIECES = (1 << 18) - 1 };
enum { MAX_STORED_DOUBLES = 6 << 20 };

/* Covers squares that underflow in a distance. */
static const double UNDERFLOW_MARGIN = 1e-150;
static const double MAX_DISTANCE_WORK = 4e9;

typedef struct {
    cell box;
    double *corners; /* of the affine function, less the origin */
    double slack;    /* in the Frobenius norm; INFINITY where there is no model */
    int axis;        /* to split, or -1 */
    int halves;      /* the index of the first, or 0 until they are made */
} piece;

typedef struct {
    double upper;
    int first, second;
} piece_pair;

typedef struct {
    const drlqr_instance *instance;
    taylor_basis basis;
    arb_mat_t origin; /* exact, and near Theta, so that a small diameter does not cancel */
    int size, corner_count;
    piece *pieces;
    int piece_count;
    piece_pair *heap; /* the largest upper bound first */
    int pair_count, heap_capacity;
    double lower, finished; /* the second bounds the pairs that are not on the heap */
    double tolerance, negligible, work;
    slong prec;
} diameter_search;

/* The constant term of an entry, with all terms of degree 2 and above in its ball. */
static void flatten(arb_t constant, arb_srcptr terms, const taylor_basis *basis, slong prec) {
    arb_t half;
    arb_init(half);
    arb_set(constant, terms);
    for (int m = 1 + basis->dimension; m < basis->count; m++) {
        const bool even = taylor_term_is_even(basis, m);
        arb_mul_2exp_si(half, terms + m, even ? -1 : 0);
        if (even)
            arb_add(constant, constant, half, prec);
        arb_add_error(constant, half);
    }
    arb_clear(half);
}

/* Stores the corners, and returns a bound on how far theta lies from what they span. */
static double store_corners(double *corners, const taylor_model *theta,
                            const diameter_search *search) {
    arb_ptr work = _arb_vec_init(3), constant = work, value = work + 1, rounded = work + 2;
    mag_ptr sizes = _mag_vec_init(3), total = sizes, error = sizes + 1, part = sizes + 2;
    for (int e = 0; e < search->size; e++) {
        arb_srcptr terms = taylor_entry(theta, 0, e);
        flatten(constant, terms, &search->basis, search->prec);
        arb_sub(constant, constant,
                arb_mat_entry(search->origin, e / theta->columns, e % theta->columns),
                search->prec);
        mag_zero(error);
        for (int k = 0; k < search->corner_count; k++) {
            arb_set(value, constant);
            for (int i = 0; i < search->basis.dimension; i++)
                (k >> i & 1 ? arb_add : arb_sub)(value, value, terms + 1 + i, search->prec);
            corners[k * search->size + e] = arf_get_d(arb_midref(value), ARF_RND_DOWN);
            arb_set_d(rounded, corners[k * search->size + e]);
            arb_sub(value, value, rounded, search->prec);
            arb_get_mag(part, value);
            mag_max(error, error, part);
        }
        mag_addmul(total, error, error);
    }
    mag_sqrt(total, total);
    const double slack = mag_get_d(total);
    _arb_vec_clear(work, 3);
    _mag_vec_clear(sizes, 3);
    return slack;
}

static void describe_piece(piece *part, const diameter_search *search, cell box) {
    double scores[CELL_MAX_DIMENSION];
    taylor_model theta;
    taylor_init(&theta, &search->basis, (int)search->origin->r, (int)search->origin->c);
    *part = (piece){.box = box, .slack = INFINITY};
    part->corners = doubles_new(search->corner_count * search->size);
    if (taylor_system(&theta, scores, search->instance, &box, search->prec)) {
        part->slack = store_corners(part->corners, &theta, search);
        double size = 0x1p-1000;
        for (int e = 0; e < search->size; e++)
            size += fabs(arf_get_d(arb_midref(taylor_entry(&theta, 0, e)), ARF_RND_DOWN));
        taylor_score_axes(scores, &theta, 2, 1 / size);
    }
    part->axis = cell_best_axis(&box, scores);
    taylor_clear(&theta);
}

static void push_pair(diameter_search *search, piece_pair pair) {
    int at = search->pair_count++;
    if (at == search->heap_capacity) {
        search->heap_capacity = 2 * at + 1;
        search->heap = reallocate(search->heap, search->heap_capacity, sizeof(piece_pair));
    }
    for (; at > 0 && search->heap[(at - 1) / 2].upper < pair.upper; at = (at - 1) / 2)
        search->heap[at] = search->heap[(at - 1) / 2];
    search->heap[at] = pair;
}

static piece_pair pop_pair(diameter_search *search) {
    piece_pair *heap = search->heap;
    const piece_pair top = heap[0], last = heap[--search->pair_count];
    int at = 0;
    for (int child = 1; child < search->pair_count; at = child, child = 2 * at + 1) {
        child += child + 1 < search->pair_count && heap[child + 1].upper > heap[child].upper;
        if (heap[child].upper <= last.upper)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

static double farthest_corners(const piece *first, const piece *second, int count, int size) {
    double farthest = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) {
            double sum = 0;
            for (int e = 0; e < size; e++) {
                const double difference =
                    first->corners[a * size + e] - second->corners[b * size + e];
                sum += difference * difference;
            }
            farthest = isnan(sum) ? INFINITY : fmax(farthest, sum);
        }
    return sqrt(farthest);
}

static bool is_settled(const diameter_search *search, double upper) {
    return upper <= search->lower * (1 + search->tolerance) + search->negligible;
}

/* The distance takes fewer than size + 4 roundings, and the sums after it four more; the margin
 * allows two for each. */
static void examine_pair(diameter_search *search, int first, int second) {
    const piece *a = &search->pieces[first], *b = &search->pieces[second];
    const double distance = farthest_corners(a, b, search->corner_count, search->size);
    const double slack = a->slack + b->slack;
    const double margin = (search->size + 8) * DBL_EPSILON * (distance + slack) + UNDERFLOW_MARGIN;
    const double upper = distance + slack + margin;
    search->work += (double)search->corner_count * search->corner_count * search->size;
    if (isfinite(upper))
        search->lower = fmax(search->lower, distance - slack - margin);
    if (is_settled(search, upper) || (a->axis < 0 && b->axis < 0))
        search->finished = fmax(search->finished, upper);
    else
        push_pair(search, (piece_pair){upper, first, second});
}

static int halves_of(diameter_search *search, int index) {
    if (search->pieces[index].halves == 0) {
        const int count = search->piece_count;
        if ((count & (count + 1)) == 0)
            search->pieces = reallocate(search->pieces, 2 * count + 1, sizeof(piece));
        const piece *whole = &search->pieces[index];
        for (int side = 0; side < 2; side++)
            describe_piece(&search->pieces[count + side], search,
                           cell_half(&whole->box, whole->axis, side));
        search->pieces[index].halves = count;
        search->piece_count += 2;
    }
    return search->pieces[index].halves;
}

static void split_pair(diameter_search *search, piece_pair pair) {
    const piece *a = &search->pieces[pair.first], *b = &search->pieces[pair.second];
    const bool first = b->axis < 0 || (a->axis >= 0 && a->slack >= b->slack);
    const int halves = halves_of(search, first ? pair.first : pair.second);
    if (pair.first == pair.second) {
        examine_pair(search, halves, halves);
        examine_pair(search, halves, halves + 1);
        examine_pair(search, halves + 1, halves + 1);
        return;
    }
    for (int side = 0; side < 2; side++)
        examine_pair(search, halves + side, first ? pair.second : pair.first);
}

static bool has_room(const diameter_search *search) {
    return search->pair_count < MAX_PAIRS && search->work < MAX_DISTANCE_WORK &&
           search->piece_count < MAX_PIECES && isfinite(search->finished) &&
           (double)search->piece_count * search->corner_count * search->size < MAX_STORED_DOUBLES;
}

static void set_origin(diameter_search *search) {
    const cell whole = cell_whole(search->basis.dimension);
    mag_t size;
    mag_init(size);
    if (!domain_system_ball(search->origin, search->instance, whole.centre, search->prec))
        arb_mat_zero(search->origin);
    arb_mat_get_mid(search->origin, search->origin);
    arb_mat_bound_frobenius_norm(size, search->origin);
    search->negligible = ldexp(mag_get_d(size), -100) + 2 * UNDERFLOW_MARGIN;
    mag_clear(size);
}

static bool is_constant(const drlqr_instance *instance) {
    for (int i = 0; i < instance->system.node_count; i++)
        if (instance->system.nodes[i].op == EXPR_VARIABLE)
            return false;
    return true;
}

/* False when the budget ran out first. */
static bool enclose_diameter(enclosure *diameter, diameter_search *search, const budget *limits) {
    set_origin(search);
    search->pieces = allocate(search->piece_count = 1, sizeof(piece));
    describe_piece(search->pieces, search, cell_whole(search->basis.dimension));
    examine_pair(search, 0, 0);
    bool in_time = true;
    while (search->pair_count > 0 && !is_settled(search, search->heap->upper) && has_room(search) &&
           (in_time = !budget_spent(limits)))
        split_pair(search, pop_pair(search));
    enclosure_set_doubles(diameter, search->lower,
                          fmax(search->finished, search->pair_count ? search->heap->upper : 0));
    for (int i = 0; i < search->piece_count; i++)
        free(search->pieces[i].corners);
    free(search->pieces);
    free(search->heap);
    return in_time;
}

void subdivide_diameter(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                        const budget *limits, slong prec) {
    diameter_search search = {.instance = instance,
                              .size = instance_theta_size(instance),
                              .corner_count = 1 << instance->parameter_count,
                              .tolerance = tolerance,
                              .prec = prec + GUARD_BITS};
    enclosure diameter;
    enclosure_init(&diameter);
    taylor_basis_init(&search.basis, instance->parameter_count, DEGREE);
    arb_mat_init(search.origin, instance->nx, instance->nx + instance->nu);
    budget_progress(limits, "Enclosing the diameter", -1);
    if (is_constant(instance))
        enclosure_set_doubles(&diameter, 0, 0);
    else
        findings->cut_short |=
            budget_spent(limits) || !enclose_diameter(&diameter, &search, limits);
    enclosure_intersect(&findings->diameter, &diameter);
    enclosure_clear(&diameter);
    taylor_basis_clear(&search.basis);
    arb_mat_clear(search.origin);
}
