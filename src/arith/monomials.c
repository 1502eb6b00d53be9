#include "src/arith/monomials.h"

#include "src/base/memory.h"

double monomial_count(int variables, int degree) {
    double count = 1;
    for (int j = 1; j <= degree; j++)
        count = count * (variables + j) / j;
    return count;
}

static int last_variable(const monomials *basis, int monomial) {
    int last = basis->variables - 1;
    while (last > 0 && basis->exponent[monomial * basis->variables + last] == 0)
        last--;
    return last;
}

/* Each monomial of the next degree arises once from its last variable, and is then linked to the
 * other monomials that divide it. */
static void add_degree(monomials *basis, int degree) {
    const int d = basis->variables;
    int count = basis->start[degree];
    for (int m = basis->start[degree - 1]; m < basis->start[degree]; m++)
        for (int i = last_variable(basis, m); i < d; i++, count++) {
            for (int k = 0; k < d; k++)
                basis->exponent[count * d + k] = basis->exponent[m * d + k] + (k == i);
            basis->weight[count] = basis->weight[m] * basis->exponent[count * d + i] / degree;
            basis->raised[m * d + i] = count;
        }
    basis->start[degree + 1] = count;
    for (int m = basis->start[degree - 1]; m < basis->start[degree]; m++) {
        const int last = last_variable(basis, m);
        for (int i = 0; i < last; i++) {
            const int sibling = basis->raised[basis->lowered[m * d + last] * d + i];
            basis->raised[m * d + i] = basis->raised[sibling * d + last];
        }
        for (int i = 0; i < d; i++)
            basis->lowered[basis->raised[m * d + i] * d + i] = m;
    }
}

void monomials_init(monomials *basis, int variables, int degree) {
    const int count = (int)monomial_count(variables, degree);
    *basis = (monomials){.variables = variables, .degree = degree};
    basis->start = allocate(degree + 2, sizeof(int));
    basis->start[1] = 1;
    basis->exponent = allocate(count * variables, sizeof(int));
    basis->raised = allocate(count * variables, sizeof(int));
    basis->lowered = allocate(count * variables, sizeof(int));
    basis->weight = doubles_new(count);
    for (int i = 0; i < count * variables; i++)
        basis->raised[i] = basis->lowered[i] = -1;
    basis->weight[0] = 1;
    for (int j = 1; j <= degree; j++)
        add_degree(basis, j);
}

void monomials_clear(monomials *basis) {
    free(basis->start);
    free(basis->exponent);
    free(basis->raised);
    free(basis->lowered);
    free(basis->weight);
    *basis = (monomials){0};
}
