/* What the vector code offers, whichever instruction set it was compiled for.
 *
 * One system occupies one lane. In a "lane array", entry e of lane l is at e * width + l, and the
 * array is aligned as by lane_array_new. Lanes never affect each other. */
#ifndef DRLQR_KERNEL_BACKEND_H
#define DRLQR_KERNEL_BACKEND_H

#include "src/kernel/interpolant.h"
#include "src/kernel/program.h"

enum {
    MAX_LANES = 8,
    KRONECKER_MAX_STATES = 5, /* the factorization is unrolled, and grows as nx^6 */
    KRONECKER_MAX_ORDER = KRONECKER_MAX_STATES * (KRONECKER_MAX_STATES + 1) / 2,
    DOUBLING_MAX_STATES = 56, /* above this, a vector of systems leaves the cache */
    WORK_MATRICES = 9,        /* a work array holds this many matrices of order nx + nu */
};

/* The relative error of the cost, estimated to first order, above which a solution is refused. */
#define KERNEL_TOLERANCE 5e-10

typedef unsigned lane_set; /* bit l stands for lane l */

/* The draw that each lane is to make. */
typedef struct {
    _Alignas(64) uint64_t key[MAX_LANES];
    uint64_t step[MAX_LANES], index[MAX_LANES];
} lane_labels;

/* An equation of the symmetric Kronecker system: that for entry (row, column), row <= column. */
typedef struct {
    int row, column, number;
} kronecker_equation;

typedef struct {
    int nx, nu;
    double *state_cost, *cross_cost, *input_cost, *noise; /* Q, S, R and Sigma_w as lane arrays */
    bool is_semidefinite; /* so that Sigma > 0 and a moderate cost do not imply stability */
    /* For nx <= KRONECKER_MAX_STATES: the equations in pivot order, and a variance for each state
     * that suits its unit. */
    kronecker_equation equations[KRONECKER_MAX_ORDER];
    double unit_variance[KRONECKER_MAX_STATES];
    double shift; /* that speeds up doubling, or 0 */
} lane_problem;

typedef struct {
    double *theta, *gain;            /* in */
    double *cost, *error, *gradient; /* out */
    double *work;
} lane_loops;

/* Row i of the continuous A is zero outside the columns nonzeros[row_starts[i]] onward, up to where
 * the next row starts. */
typedef struct {
    int nx, nu;
    double dt;
    int *row_starts, *nonzeros;
} hold_plan;

typedef struct {
    const char *name;
    int width; /* 0 when the build lacks this instruction set */

    /* `count` numbers in (0, 1) for each lane, by Philox4x32-10. */
    void (*uniforms)(double *values, const lane_labels *labels, int count);
    void (*interpolate)(double *theta, const interpolant *curve, const double *position);
    /* `work` holds one entry for each step of the program. */
    void (*evaluate)(double *theta, const system_program *program, const double *point,
                     double *work);
    /* The zero-order hold, in place. */
    void (*hold)(double *theta, const hold_plan *plan, double *work);

    /* These return the lanes found stable and solved accurately; of the rest they know nothing. */
    lane_set (*kronecker)(const lane_loops *loops, const lane_problem *problem);
    lane_set (*doubling)(const lane_loops *loops, const lane_problem *problem, double shift,
                         lane_set wanted);
} kernel_backend;

extern const kernel_backend backend_portable, backend_avx2, backend_avx512;

#endif
