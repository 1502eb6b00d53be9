#include "src/problem/cell/moments.h"

#include "src/problem/cell/system.h"
#include "src/problem/domain.h"
#include "src/problem/law.h"

void cell_moments(arb_ptr moments, const taylor_basis *basis, const drlqr_instance *instance,
                  const cell *box, slong prec) {
    const int count = basis->degree + 1;
    arb_ptr powers = _arb_vec_init(count);
    for (int m = 0; m < basis->count; m++)
        arb_one(moments + m);
    for (int axis = 0; axis < box->dimension; axis++) {
        law_moments(powers, count, instance, axis, box->centre[axis], box->radius[axis], prec);
        for (int m = 0; m < basis->count; m++)
            arb_mul(moments + m, moments + m, powers + basis->exponents[m][axis], prec);
    }
    _arb_vec_clear(powers, count);
}

/* Otherwise one system would stand for many, such as the centre of a ball for the ball. */
static bool names_a_piece(const drlqr_instance *instance, int dimension, int system) {
    if (instance->domain == DOMAIN_SET)
        return dimension == 0 && system >= 0 && system < instance->system_count;
    return instance->domain == DOMAIN_PARAMETERS && dimension == instance->parameter_count;
}

bool piece_model(taylor_model *theta, arb_ptr moments, double *scores,
                 const drlqr_instance *instance, const cell *box, int system, slong prec) {
    if (!names_a_piece(instance, theta->basis->dimension, system))
        return false;
    if (theta->basis->dimension > 0) {
        cell_moments(moments, theta->basis, instance, box, prec);
        return taylor_system(theta, scores, instance, box, prec);
    }
    arb_one(moments);
    if (instance->domain == DOMAIN_SET)
        arb_set_fmpq(moments, instance->weights + system, prec);
    arb_mat_t constant;
    arb_mat_init(constant, theta->rows, theta->columns);
    const bool finite = domain_system_ball(constant, instance, &(double){system}, prec);
    taylor_set_constant(theta, constant);
    arb_mat_clear(constant);
    return finite;
}
