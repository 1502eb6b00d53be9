#include "verify/empirical/bounds/climb.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "verify/empirical/bounds/observe.h"

/* A stage ends after so many rounds, or when it has used its share of the sublevel's evaluations.
 */
enum { STAGE_ROUNDS = 80, FEWEST_ROUNDS = 3, STAGE_SHARE = 24 };

typedef struct {
    evaluator *self;
    check_id which;
    double radius;
    probe best, trial;
    double point_step, gain_step; /* grow on success and shrink on failure */
    int probes;
} climber;

/* Ends a round: the trial replaces the best probe if it is worse, and starts again from the best.
 */
static bool judge(climber *search, bool feasible) {
    const sublevel_set *sublevel = search->self->sublevel;
    if (feasible)
        observe(&search->trial, search->self, search->which, search->radius);
    search->probes += feasible;
    const bool gained =
        feasible && is_worse(search->which, search->trial.value, search->best.value);
    if (gained)
        probe_set(&search->best, &search->trial, sublevel);
    probe_set(&search->trial, &search->best, sublevel);
    return gained;
}

static void adapt(double *step, bool gained) {
    *step = fmin(1, *step * (gained ? 1.5 : 0.93));
}

static bool point_can_move(const climber *search) {
    return check_uses_point(search->which) && search->self->sublevel->dimension > 0;
}

/* The listed systems from the last, so that the extreme ones come first. */
static void try_listed_point(climber *search, int round) {
    const sublevel_set *sublevel = search->self->sublevel;
    const system_list *list = &sublevel->coarse;
    if (round < list->count)
        doubles_copy(search->trial.point,
                     list->rule.points + (ptrdiff_t)(list->count - 1 - round) * sublevel->dimension,
                     sublevel->dimension);
    judge(search, round < list->count);
}

/* In many dimensions a step in all of them seldom gains, so every other step throws a few. */
static void try_near_point(climber *search, int round) {
    const sublevel_set *sublevel = search->self->sublevel;
    random_stream *stream = &search->self->stream;
    double *point = search->trial.point;
    if (sublevel->instance->domain == DOMAIN_SET) {
        point[0] = random_between(stream, 0, sublevel->instance->system_count - 1);
    } else if (round % 2 == 0 || sublevel->instance->domain != DOMAIN_PARAMETERS) {
        for (int i = 0; i < sublevel->dimension; i++)
            point[i] += search->point_step * random_normal(stream) / sqrt(sublevel->dimension);
    } else {
        for (int thrown = 0; thrown <= sublevel->dimension / 16; thrown++)
            point[random_between(stream, 0, sublevel->dimension - 1)] += random_normal(stream);
    }
    domain_project(point, sublevel->instance);
    adapt(&search->point_step, judge(search, true));
}

/* Adds a random change of about `step` times the size of the sublevel set. */
static void shake_gain(double *gain, evaluator *self, double step) {
    const sublevel_set *sublevel = self->sublevel;
    const int size = sublevel->gain_size;
    double *noise = doubles_clone(sublevel->start, size);
    dense_add(noise, -1, sublevel->centre, size);
    const double reach = dense_frobenius(noise, size);
    for (int i = 0; i < size; i++)
        noise[i] = step * random_normal(&self->stream) / sqrt(size);
    if (sublevel->axes)
        dense_multiply(gain, 1, noise, AS_IS, sublevel->axes, AS_IS, 1, 1, size, size);
    else
        dense_add(gain, reach, noise, size);
    free(noise);
}

/* Three in four go to the boundary, where the extremes tend to lie. */
static void try_scattered_gain(climber *search, int round) {
    const sublevel_set *sublevel = search->self->sublevel;
    const bool to_boundary = round % 4 != 3;
    search->trial.at_start = false;
    doubles_copy(search->trial.gain, sublevel->centre, sublevel->gain_size);
    shake_gain(search->trial.gain, search->self, to_boundary ? 1 : 0.5);
    judge(search, evaluator_settle(search->trial.gain, search->self, to_boundary));
}

static void try_near_probe(climber *search, int round) {
    if (round % 4 == 3 && point_can_move(search)) {
        try_near_point(search, round / 4);
        return;
    }
    search->trial.at_start = false;
    shake_gain(search->trial.gain, search->self, search->gain_step);
    const bool settled = evaluator_settle(search->trial.gain, search->self, round % 4 != 0);
    adapt(&search->gain_step, judge(search, settled));
}

static void run_stage(climber *search, void (*attempt)(climber *, int), int length) {
    evaluator *self = search->self;
    const int64_t end = self->evaluations + length * self->sublevel->evaluations / STAGE_SHARE / 2;
    self->systems = &self->sublevel->coarse;
    for (int round = 0;
         round < length * STAGE_ROUNDS / 2 && !budget_spent(self->sublevel->limits) &&
         (round < FEWEST_ROUNDS || self->evaluations < end);
         round++)
        attempt(search, round);
}

/* When time is up, the value at K0 stays that of the coarse list. */
static probe measure_best(climber *search) {
    evaluator *self = search->self;
    probe measured = probe_new(self->sublevel);
    probe_set(&measured, &search->best, self->sublevel);
    self->systems = &self->sublevel->fine;
    if (!budget_spent(self->sublevel->limits) &&
        (measured.at_start || evaluator_settle(measured.gain, self, false)))
        observe(&measured, self, search->which, search->radius);
    else if (!measured.at_start)
        measured.value = NAN;
    return measured;
}

climb_result climb(evaluator *self, check_id which, double radius) {
    const sublevel_set *sublevel = self->sublevel;
    climber search = {self, which, radius, probe_new(sublevel), probe_new(sublevel), 0.3, 0.5, 0};
    judge(&search, true);
    if (point_can_move(&search)) {
        run_stage(&search, try_listed_point, 2);
        run_stage(&search, try_near_point, 1);
    }
    climb_result result = {.start = measure_best(&search)};
    if (sublevel->centre) {
        run_stage(&search, try_scattered_gain, 2);
        run_stage(&search, try_near_probe, 4);
    }
    result.worst = search.best.at_start ? probe_new(sublevel) : measure_best(&search);
    if (!is_worse(which, result.worst.value, result.start.value))
        probe_set(&result.worst, &result.start, sublevel);
    result.probes = search.probes;
    self->systems = &sublevel->fine;
    probe_clear(&search.best);
    probe_clear(&search.trial);
    return result;
}

void climb_result_clear(climb_result *result) {
    probe_clear(&result->start);
    probe_clear(&result->worst);
}
