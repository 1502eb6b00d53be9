/* The printed count of rounds tends to 0 as gamma0 tends to 1, and yet one round runs. */
#include <math.h>

#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/search/claims/theorems/scalar_case.h"
#include "verify/search/claims/theorems/theorems.h"

enum { MOST_DIGITS = 6, GAIN_DIGITS = 4 };

/* With unit weights, K = 0 costs 1/(1 - gamma A^2) if the root of gamma scales theta, which is 8
 * at gamma0 = 7/(8 A^2). If gamma itself does, gamma0 is the root of that: still below 1, and with
 * a smaller bound. */
static void try_system(finding *result, scalar_case *trial, const theorem_test *test) {
    arb_ptr discount = trial->symbols + SYMBOL_GAMMA0;
    arb_t one, bound;
    arb_init(one);
    arb_init(bound);
    arb_one(one);
    arb_sqr(discount, arb_mat_entry(trial->theta, 0, 0), SCALAR_PRECISION);
    arb_mul_ui(discount, discount, 8, SCALAR_PRECISION);
    arb_ui_div(discount, 7, discount, SCALAR_PRECISION);
    scalar_case_evaluate(bound, trial, test->formula);
    if (arb_lt(discount, one) && trial_violates(result, one, bound)) {
        char *summary = string_printf(
            "With J_star = %s, the first discount is gamma0 = %s, so at least one round runs, and "
            "the bound is %s. It is half that if gamma, and not its root, scales theta.",
            summary_digits(trial->symbols + SYMBOL_J_STAR).digits, summary_digits(discount).digits,
            summary_digits(bound).digits);
        finding_add_witness(result, summary, witness_file(&trial->point, NULL, test->id, summary));
    }
    arb_clear(one);
    arb_clear(bound);
}

/* A nears the root of 7/8 from above, a digit at a time. A large B keeps J_star near 1. */
void search_rounds(finding *result, const theorem_test *test, const budget *limits) {
    for (int digits = 1;
         digits <= MOST_DIGITS && result->witness_count == 0 && !budget_spent(limits); digits++) {
        const double unit = pow(10, digits);
        const scalar_system system = {ceil(sqrt(7.0 / 8) * unit) / unit, 10, 1, 1, 1};
        scalar_case trial;
        scalar_case_init_with(&trial, &system);
        if (scalar_case_start(&trial, 0, GAIN_DIGITS))
            try_system(result, &trial, test);
        scalar_case_clear(&trial);
    }
}
