/* A DR-LQR problem: a law on systems theta = [A B], a cost, a noise covariance and a gain.
 *
 * Matrices of doubles or ids are row-major throughout the project. theta is nx by (nx + nu),
 * a gain is nu by nx, and u = -K x. Everything is exact and in the user's units.
 *
 * Once built, an instance changes only in api/start.c. Other code makes copies: see variant.h. */
#ifndef DRLQR_PROBLEM_INSTANCE_H
#define DRLQR_PROBLEM_INSTANCE_H

#include "src/expr/expr.h"

/* See law.h. */
typedef enum {
    LAW_UNIFORM,
    LAW_TRUNCATED_NORMAL,
    LAW_LOG_UNIFORM,
    LAW_TRIANGULAR,
    LAW_COUNT
} law_kind;

/* All ids here are constants. */
typedef struct {
    char *name;
    law_kind law;
    expr_id lower, upper; /* lower < upper; a parameter of no width becomes a constant */
    expr_id centre;       /* such as a mean or a mode; EXPR_NONE if the law has none */
    expr_id spread;       /* such as a standard deviation; likewise */
} parameter;

typedef enum {
    /* Variable i is parameter i. With none, Theta is one system. An entrywise box is one uniform
     * parameter for each uncertain entry. */
    DOMAIN_PARAMETERS,
    /* `system_count` constant systems with positive weights. */
    DOMAIN_SET,
    /* Entry k is nominal_k + radius * (variable k), and the variables, as a matrix shaped like
     * theta, are uniform on the unit ball of the norm. */
    DOMAIN_FROBENIUS_BALL,
    DOMAIN_SPECTRAL_BALL,
} domain_kind;

typedef enum { TIME_DISCRETE, TIME_ZOH, TIME_EULER, TIME_TUSTIN } time_kind;

typedef enum { GAIN_ABSENT, GAIN_GIVEN, GAIN_MEAN_LQR, GAIN_ANNEALED } gain_origin;

typedef enum {
    WEIGHT_DEFINITE, /* proved positive definite */
    /* Positive semidefinite, or below that by no more than a rounding error. The entries stay as
     * written, so a proof may not assume semidefiniteness without checking it. */
    WEIGHT_SEMIDEFINITE,
} weight_kind;

struct drlqr_instance {
    char *name;
    char *path;
    text source; /* the bytes that were read, to read again with other constants */
    int nx, nu;
    expr_pool *pool;

    domain_kind domain;
    parameter *parameters;
    int parameter_count;
    int system_count; /* 1 unless DOMAIN_SET */
    fmpq *weights;    /* DOMAIN_SET: they sum to 1 */
    expr_id radius;   /* the balls */

    /* [A B] before discretization, for each of the `system_count` systems in turn. */
    expr_id *entries;
    expr_program system; /* the same entries as its roots, in that order; empty for DOMAIN_SET */
    time_kind time;
    expr_id dt;

    expr_id *cost;  /* [Q S; S' R], exactly symmetric, constant */
    expr_id *noise; /* Sigma_w, likewise */
    weight_kind cost_kind, noise_kind;

    expr_id *gain; /* K0; NULL while GAIN_ABSENT */
    gain_origin gain_origin;

    char **notes; /* what the reader decided for the user, to show in reports */
    int note_count;
    char **warnings; /* doubts that the files were read as meant; they head every report */
    int warning_count;

    char **overrides; /* each "NAME=VALUE" as typed; the entries above already reflect them */
    int override_count;
    char *width; /* the factor by which the file's Theta was scaled, exactly; NULL if it was not */
};

static inline int instance_theta_size(const drlqr_instance *instance) {
    return instance->nx * (instance->nx + instance->nu);
}

static inline int instance_gain_size(const drlqr_instance *instance) {
    return instance->nu * instance->nx;
}

/* As an instance file spells them. */
const char *law_name(law_kind law);
const char *discretization_name(time_kind time);

/* Constant entries, such as instance->cost, as numbers. A matrix brings its own shape. */
void instance_doubles(double *values, const drlqr_instance *instance, const expr_id *entries,
                      int count);
void instance_balls(arb_mat_t matrix, const drlqr_instance *instance, const expr_id *entries,
                    slong prec);
/* False when an entry is not known to be rational. */
bool instance_rationals(fmpq_mat_t matrix, const drlqr_instance *instance, const expr_id *entries);

/* For an instance that is still being built. It takes over `note`, and frees it. */
void instance_add_note(drlqr_instance *instance, char *note);

/* Appends YAML that needs no other file and parses back to exactly this problem, K0 included. */
void instance_append_yaml(text *out, const drlqr_instance *instance);

/* As drlqr_instance_parse, with the overrides of drlqr_instance_read. */
drlqr_instance *instance_parse_with(const char *yaml, const char *origin,
                                    const char *const *overrides, size_t override_count,
                                    drlqr_error *error);

/* The instance's source read again, with these overrides after its own. Its width is not kept. */
drlqr_instance *instance_read_again(const drlqr_instance *instance, const char *const *overrides,
                                    int override_count, drlqr_error *error);

/* As drlqr_instance_parse, but refusing to open other files: for text inside a certificate. */
drlqr_instance *instance_parse_sealed(const char *yaml, const char *origin, drlqr_error *error);

#endif
