/* From points of Theta to the entries of [A B]. */
#ifndef DRLQR_KERNEL_LANES_SYSTEMS_H
#define DRLQR_KERNEL_LANES_SYSTEMS_H

#include "src/kernel/lanes/lanes.h"

static void interpolate(double *system, const interpolant *curve, const double *position) {
    lanes *theta = (lanes *)system;
    const lanes x = 2 * *(const lanes *)position - 1, twice = 2 * x;
    for (int e = 0; e < curve->constant_count; e++)
        theta[curve->constants[e].entry] = splat(curve->constants[e].value);
    for (const interpolant_group *group = curve->groups; group < curve->groups + curve->group_count;
         group++) {
        lanes sums[INTERPOLANT_GROUP], previous = splat(1), current = x;
        UNROLLED
        for (int e = 0; e < INTERPOLANT_GROUP; e++)
            sums[e] = splat(0);
        for (int k = 1; k < group->terms; k++) {
            UNROLLED
            for (int e = 0; e < INTERPOLANT_GROUP; e++)
                sums[e] = fused(splat(group->coefficients[k][e]), current, sums[e]);
            const lanes next = fused(twice, current, -previous);
            previous = current;
            current = next;
        }
        /* The constant term is usually the largest, so it goes in last. */
        UNROLLED
        for (int e = 0; e < INTERPOLANT_GROUP; e++)
            theta[group->entries[e]] = sums[e] + group->coefficients[0][e];
    }
}

static inline lanes run_step(const program_step *step, const lanes *values, const lanes *point) {
    switch (step->op) {
    case EXPR_NUMBER:
        return splat(step->value);
    case EXPR_VARIABLE:
        return fused(point[step->left], splat(step->slope), splat(step->value));
    case EXPR_ADD:
        return values[step->left] + values[step->right];
    case EXPR_SUB:
        return values[step->left] - values[step->right];
    case EXPR_MUL:
        return values[step->left] * values[step->right];
    case EXPR_DIV:
        return values[step->left] / values[step->right];
    case EXPR_NEG:
        return -values[step->left];
    default: {
        lanes result = {0};
        for (int l = 0; l < LANE_COUNT; l++)
            result[l] = program_apply(step->op, values[step->left][l], values[step->right][l]);
        return result;
    }
    }
}

static void evaluate_program(double *system, const system_program *program, const double *point,
                             double *work) {
    lanes *theta = (lanes *)system, *values = (lanes *)work;
    for (int i = 0; i < program->step_count; i++)
        values[i] = run_step(&program->steps[i], values, (const lanes *)point);
    for (int e = 0; e < program->root_count; e++)
        theta[e] = values[program->roots[e]];
}

#endif
