/* The table of the kinds of domain, and the questions that go through it. */
#include "src/problem/domains/domains.h"

static const domain_definition *const definitions[] = {
    [DOMAIN_PARAMETERS] = &parameters_domain,
    [DOMAIN_SET] = &set_domain,
    [DOMAIN_FROBENIUS_BALL] = &frobenius_ball_domain,
    [DOMAIN_SPECTRAL_BALL] = &spectral_ball_domain,
};

const domain_definition *domain_definition_of(const drlqr_instance *instance) {
    return definitions[instance->domain];
}

const char *domain_name(const drlqr_instance *instance) {
    return domain_definition_of(instance)->name;
}

const char *domain_ball_norm(const drlqr_instance *instance) {
    return domain_definition_of(instance)->norm;
}

int domain_dimension(const drlqr_instance *instance) {
    return domain_definition_of(instance)->dimension(instance);
}

void domain_centre(double *point, const drlqr_instance *instance) {
    domain_definition_of(instance)->centre(point, instance);
}

void domain_project(double *point, const drlqr_instance *instance) {
    domain_definition_of(instance)->project(point, instance);
}

bool domain_system_ball(arb_mat_t theta, const drlqr_instance *instance, const double *point,
                        slong prec) {
    return domain_definition_of(instance)->system_ball(theta, instance, point, prec) &&
           domain_discretize_ball(theta, instance, theta, prec);
}

void domain_append_point(text *out, const drlqr_instance *instance, const double *point) {
    domain_definition_of(instance)->append_point(out, instance, point);
}

void domain_append_summary(text *out, const drlqr_instance *instance) {
    domain_definition_of(instance)->append_summary(out, instance);
}

void domain_entries_ball(arb_mat_t system, const drlqr_instance *instance, arb_srcptr variables,
                         slong prec) {
    const slong size = instance_theta_size(instance), columns = arb_mat_ncols(system);
    arb_ptr entries = _arb_vec_init(size);
    expr_program_balls(entries, &instance->system, variables, prec);
    for (slong i = 0; i < instance->nx; i++)
        _arb_vec_swap(arb_mat_entry(system, i, 0), entries + i * columns, columns);
    _arb_vec_clear(entries, size);
}

bool domain_entries_rational(fmpq_mat_t system, const drlqr_instance *instance,
                             const fmpq *variables) {
    bool known = true;
    for (int k = 0; known && k < instance_theta_size(instance); k++)
        known = expr_rational(fmpq_mat_entry(system, k / system->c, k % system->c), instance->pool,
                              instance->entries[k], variables);
    return known;
}

fmpq *domain_point_rationals(const drlqr_instance *instance, const double *point) {
    const int dimension = domain_dimension(instance);
    fmpq *coordinates = _fmpq_vec_init(dimension + 1);
    arf_t dyadic;
    arf_init(dyadic);
    for (int i = 0; i < dimension; i++) {
        arf_set_d(dyadic, point[i]);
        arf_get_fmpq(coordinates + i, dyadic);
    }
    arf_clear(dyadic);
    return coordinates;
}

expr_id domain_scaled_about(expr_pool *pool, expr_id value, expr_id centre, expr_id width) {
    const expr_id offset = expr_binary(pool, EXPR_SUB, value, centre);
    return expr_binary(pool, EXPR_ADD, centre, expr_binary(pool, EXPR_MUL, width, offset));
}

expr_id instance_nominal_entry(const drlqr_instance *instance, int k) {
    const expr_node *node = expr_get(instance->pool, instance->entries[k]);
    if (!domain_ball_norm(instance))
        return instance->entries[k];
    /* A sum with a zero nominal entry was folded. This finds the zero that the reader made. */
    return node->op == EXPR_ADD ? node->left : expr_integer(instance->pool, 0);
}
