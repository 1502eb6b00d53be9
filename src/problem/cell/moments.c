#include "src/problem/cell/moments.h"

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
