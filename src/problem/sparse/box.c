#include "src/problem/sparse/box.h"

#include "src/base/memory.h"
#include "src/problem/law.h"

/* Terms of a higher degree than MOST_ORDER - 1 in one variable count as remainder. */
enum { MOST_ORDER = 41, FIRST_BITS = 128, MOST_BITS = 2048 };

static const double LEAST_RADIUS = 0x1p-50;

bool sparse_applies(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_PARAMETERS && instance->parameter_count <= SPARSE_VARIABLES;
}

sparse_box sparse_box_whole(const drlqr_instance *instance) {
    sparse_box box = {.dimension = instance->parameter_count};
    for (int axis = 0; axis < box.dimension; axis++)
        box.centre[axis] = box.radius[axis] = 0.5;
    return box;
}

bool sparse_box_can_split(const sparse_box *box, int axis) {
    return axis >= 0 && axis < box->dimension && box->radius[axis] > LEAST_RADIUS;
}

int sparse_box_widest(const sparse_box *box, uint32_t mask) {
    int widest = -1;
    for (int axis = 0; axis < box->dimension; axis++)
        if ((mask == 0 || mask >> axis & 1) &&
            (widest < 0 || box->radius[axis] > box->radius[widest]))
            widest = axis;
    return FLINT_MAX(widest, 0);
}

sparse_box sparse_box_half(const sparse_box *box, int axis, int side) {
    sparse_box half = *box;
    half.radius[axis] /= 2;
    half.centre[axis] += side ? half.radius[axis] : -half.radius[axis];
    return half;
}

void sparse_box_point(double *point, const sparse_box *box, const double *x) {
    for (int axis = 0; axis < box->dimension; axis++)
        point[axis] = box->centre[axis] + box->radius[axis] * x[axis];
}

/* `waiting` is a stack of the boxes whose trees are still to be read. */
sparse_box *sparse_partition(int *count, const drlqr_instance *instance, const int *tree,
                             int length) {
    sparse_box *waiting = allocate(length + 1, sizeof *waiting);
    sparse_box *kept = allocate(length + 1, sizeof *kept);
    int depth = 1, read = 0;
    waiting[0] = sparse_box_whole(instance);
    for (*count = 0; read < length && depth > 0; read++) {
        const sparse_box box = waiting[depth - 1];
        if (tree[read] == SPARSE_LEAF) {
            kept[(*count)++] = box;
            depth--;
        } else if (sparse_box_can_split(&box, tree[read])) {
            waiting[depth - 1] = sparse_box_half(&box, tree[read], 1);
            waiting[depth++] = sparse_box_half(&box, tree[read], 0);
        } else {
            break;
        }
    }
    free(waiting);
    if (read == length && depth == 0)
        return kept;
    free(kept);
    return NULL;
}

interval sparse_box_mass(const sparse_box *box, const drlqr_instance *instance) {
    arb_t mass, side;
    arb_init(mass);
    arb_init(side);
    arb_one(mass);
    for (int axis = 0; axis < box->dimension; axis++) {
        if (box->radius[axis] == 0.5)
            continue;
        law_moments(side, 1, instance, axis, box->centre[axis], box->radius[axis], FIRST_BITS);
        arb_mul(mass, mass, side, FIRST_BITS);
    }
    const interval value = interval_of_ball(mass);
    arb_clear(mass);
    arb_clear(side);
    return interval_is_known(value) ? interval_between(fmax(value.lower, 0), value.upper)
                                    : interval_between(0, 1);
}

void box_law_init(box_law *law, const drlqr_instance *instance, const sparse_box *box) {
    *law = (box_law){.instance = instance, .box = *box};
}

void box_law_clear(box_law *law) {
    for (int axis = 0; axis < SPARSE_VARIABLES; axis++)
        free(law->changes[axis].entries);
}

/* A law that is narrow within the box needs more bits. If none do, the change has order 1, which
 * bounds every term in this variable by its size. */
static void learn_axis(box_law *law, int axis, int order, sparse_effort *effort) {
    basis_change *change = &law->changes[axis];
    arb_ptr moments = _arb_vec_init(2 * order - 1);
    free(change->entries);
    *change = (basis_change){1, NULL};
    for (slong bits = FIRST_BITS + 4 * order; axis < law->box.dimension && bits <= MOST_BITS;
         bits *= 2) {
        law_moments(moments, 2 * order - 1, law->instance, axis, law->box.centre[axis],
                    law->box.radius[axis], bits);
        effort->spent += order * order * (order + 30) * 30.0;
        if (basis_change_orthonormal(change, moments, order, bits))
            break;
    }
    _arb_vec_clear(moments, 2 * order - 1);
}

void box_law_weigh(sparse_law *weights, const box_law *law) {
    const int count = 2 * SPARSE_LAW_ORDER - 1;
    const slong bits = FIRST_BITS + 4 * SPARSE_LAW_ORDER;
    arb_ptr moments = _arb_vec_init(count);
    for (int axis = 0; axis < law->box.dimension; axis++) {
        law_moments(moments, count, law->instance, axis, law->box.centre[axis],
                    law->box.radius[axis], bits);
        sparse_law_weigh(weights, axis, moments, bits);
    }
    for (int axis = law->box.dimension; axis < SPARSE_VARIABLES; axis++)
        for (int degree = 0; degree < SPARSE_LAW_ORDER; degree++)
            weights->weights[axis][degree] = degree ? INFINITY : 1;
    _arb_vec_clear(moments, count);
}

spectrum box_spectrum(box_law *law, sparse_matrix *matrix, sparse_effort *effort) {
    const sparse_index highest = sparse_degrees(matrix);
    for (int axis = 0; axis < SPARSE_VARIABLES; axis++) {
        if (highest.degrees[axis] == 0)
            continue;
        if (FLINT_MIN(highest.degrees[axis] + 1, MOST_ORDER) > law->changes[axis].order)
            learn_axis(law, axis, FLINT_MIN(highest.degrees[axis] + 2, MOST_ORDER), effort);
        effort->spent += matrix->count * (60.0 + 1.5 * matrix->size);
    }
    return spectrum_of(matrix, law->changes);
}
