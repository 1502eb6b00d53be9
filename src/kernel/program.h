/* The entries of [A B] before discretization, as straight-line code on a point of Theta. */
#ifndef DRLQR_KERNEL_PROGRAM_H
#define DRLQR_KERNEL_PROGRAM_H

#include "src/problem/instance.h"

/* EXPR_NUMBER is `value`, EXPR_VARIABLE is value + slope * point[left], and the rest act on earlier
 * steps. A unary step has right = left. */
typedef struct {
    expr_op op;
    int left, right;
    double value, slope;
} program_step;

typedef struct {
    program_step *steps;
    int step_count;
    const expr_id *roots; /* the instance's */
    int root_count;
} system_program;

/* Not for a set of systems. */
void system_program_init(system_program *program, const drlqr_instance *instance);
void system_program_clear(system_program *program);

double program_apply(expr_op op, double left, double right);

#endif
