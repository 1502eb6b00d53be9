#include "verify/search/sparse/norms.h"

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/sparse/norms.h"
#include "verify/search/wide/wide.h"

enum { FAR_POINTS = 8, CENTRING_STEPS = 400, MOST_BOXES = 256, LEVELS = 5 };

static const double NORM_EFFORT = 5e7, LEAST_TOLERANCE = 1e-3;

typedef struct {
    const drlqr_instance *instance;
    domain_sampler *sampler;
    int size;
    double points[FAR_POINTS][SPARSE_VARIABLES];
    double *systems; /* at those points */
    double *centre;
} far_systems;

static double distance_between(const double *one, const double *other, int size) {
    double squares = 0;
    for (int k = 0; k < size; k++)
        squares += (one[k] - other[k]) * (one[k] - other[k]);
    return sqrt(squares);
}

/* Moves one coordinate at a time, away from a system. Leaves the system there in `theta`. */
static void move_away(double *point, double *theta, const far_systems *far, const double *from) {
    double farthest = -1;
    for (int step = 0; step < 2 * far->instance->parameter_count; step++) {
        double *position = &point[step % far->instance->parameter_count], best = *position;
        for (int level = 0; level < LEVELS; level++) {
            *position = level / (LEVELS - 1.0);
            const double distance = domain_system(theta, far->sampler, point)
                                        ? distance_between(theta, from, far->size)
                                        : NAN;
            best = distance > farthest ? *position : best;
            farthest = fmax(farthest, distance);
        }
        *position = best;
    }
    domain_system(theta, far->sampler, point);
}

/* Nearly the centre of the smallest ball about the first `count` systems, by ever shorter steps
 * towards the farthest. */
static void find_centre(far_systems *far, int count) {
    for (int step = 1; step <= CENTRING_STEPS; step++) {
        const double *farthest = far->systems;
        for (const double *theta = farthest; theta < far->systems + count * far->size;
             theta += far->size)
            if (distance_between(theta, far->centre, far->size) >
                distance_between(farthest, far->centre, far->size))
                farthest = theta;
        for (int k = 0; k < far->size; k++)
            far->centre[k] += (farthest[k] - far->centre[k]) / step;
    }
}

/* Each even point is far from the centre so far, and each odd one far from the point before. */
static void explore(far_systems *far, const budget *limits) {
    domain_centre(far->points[0], far->instance);
    domain_system(far->centre, far->sampler, far->points[0]);
    for (int k = 0; k < FAR_POINTS && !budget_spent(limits); k++) {
        double *theta = far->systems + k * far->size;
        domain_centre(far->points[k], far->instance);
        move_away(far->points[k], theta, far, k % 2 ? theta - far->size : far->centre);
        if (k % 2)
            find_centre(far, k + 1);
    }
}

static void raise_by_farthest_pair(enclosure *diameter, const far_systems *far, slong prec) {
    int first = 0, second = 0;
    double farthest = 0;
    for (int i = 0; i < FAR_POINTS; i++)
        for (int j = 0; j < i; j++) {
            const double distance = distance_between(far->systems + i * far->size,
                                                     far->systems + j * far->size, far->size);
            if (distance > farthest) {
                farthest = distance;
                first = i;
                second = j;
            }
        }
    raise_diameter(diameter, far->instance, far->points[first], far->points[second], prec);
}

/* Raises `bounds` to hold on the box, which is halved while its entries are poorly modelled. */
static void cover_box(double *bounds, int *boxes_left, const norm_question *question,
                      const sparse_box *box, sparse_effort *effort) {
    double own[NORM_COUNT];
    const uint32_t troubled = box_norms(own, question, box, effort);
    const int axis = sparse_box_widest(box, troubled);
    if (troubled && *boxes_left > 0 && sparse_box_can_split(box, axis) &&
        !sparse_effort_expired(effort)) {
        --*boxes_left;
        for (int side = 0; side < 2 && isfinite(bounds[NORM_SYSTEM]); side++) {
            const sparse_box half = sparse_box_half(box, axis, side);
            cover_box(bounds, boxes_left, question, &half, effort);
        }
        return;
    }
    for (int kind = 0; kind < NORM_COUNT; kind++)
        bounds[kind] = isfinite(own[NORM_SYSTEM]) ? fmax(bounds[kind], own[kind]) : INFINITY;
}

void sparse_narrow_norms(domain_findings *findings, const drlqr_instance *instance,
                         double tolerance, const budget *limits, slong prec) {
    const int size = instance_theta_size(instance);
    far_systems far = {instance, domain_sampler_new(instance), size,
                       .systems = doubles_new(FAR_POINTS * size), .centre = doubles_new(size)};
    explore(&far, limits);
    raise_by_farthest_pair(&findings->diameter, &far, prec);

    enclosure *known[NORM_COUNT] = {&findings->theta_bar, &findings->input_bar,
                                    &findings->diameter};
    tolerance = fmax(tolerance, LEAST_TOLERANCE);
    norm_question question = {instance, far.centre, .entry_tolerance = tolerance / 10};
    for (int kind = 0; kind < NORM_COUNT; kind++)
        question.accuracies[kind] = tolerance * enclosure_lower(known[kind]);
    double bounds[NORM_COUNT] = {0};
    int boxes_left = MOST_BOXES;
    sparse_effort effort = {.most = NORM_EFFORT, .limits = limits};
    const sparse_box whole = sparse_box_whole(instance);
    cover_box(bounds, &boxes_left, &question, &whole, &effort);
    bounds[NORM_DISTANCE] *= 2; /* no two systems are farther apart */
    for (int kind = 0; kind < NORM_COUNT; kind++)
        enclosure_narrow(known[kind], -INFINITY, bounds[kind]);
    findings->cut_short |= budget_spent(limits);
    domain_sampler_free(far.sampler);
    free(far.systems);
    free(far.centre);
}
