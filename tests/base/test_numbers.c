#include <math.h>
#include <stdlib.h>

#include "src/base/binomial.h"
#include "src/base/random.h"
#include "tests/support/support.h"

START_TEST(decimals_round_in_the_direction_asked) {
    ck_assert_str_eq(decimal_of_double(8155.7689, 6, ROUND_DOWN).digits, "8155.76");
    ck_assert_str_eq(decimal_of_double(8155.7689, 2, ROUND_UP).digits, "8200");
    ck_assert_str_eq(decimal_of_double(-0.00123, 2, ROUND_DOWN).digits, "-0.0013");
    ck_assert_str_eq(decimal_of_double(2.411e71, 2, ROUND_UP).digits, "2.5e71");
    ck_assert_str_eq(decimal_of_double(5e-8, 3, ROUND_NEAREST).digits, "5e-8");
    ck_assert_str_eq(decimal_of_double(0.1, 3, ROUND_UP).digits, "0.101");
    ck_assert_str_eq(decimal_of_double(-INFINITY, 3, ROUND_UP).digits, "-inf");
}
END_TEST

START_TEST(rounded_decimals_bracket_their_value) {
    random_stream stream = random_open(0, RANDOM_TESTS, 0, 0, 0);
    for (int i = 0; i < 2000; i++) {
        const double value = random_normal(&stream) * pow(10, random_between(&stream, -20, 20));
        const int digits = random_between(&stream, 1, 14);
        const double down = strtod(decimal_of_double(value, digits, ROUND_DOWN).digits, NULL);
        const double up = strtod(decimal_of_double(value, digits, ROUND_UP).digits, NULL);
        ck_assert(down <= value && value <= up);
        ck_assert(up - down <= 1.1 * fabs(value) * pow(10, 1 - digits));
    }
}
END_TEST

START_TEST(clopper_pearson_matches_closed_forms) {
    ck_assert_double_eq_tol(clopper_pearson_upper(0, 90, 0.01), 1 - pow(0.01, 1.0 / 90), 1e-11);
    ck_assert_double_eq_tol(clopper_pearson_lower(1, 50, 0.05), 1 - pow(0.95, 1.0 / 50), 1e-11);
    ck_assert_double_eq(clopper_pearson_upper(7, 7, 0.01), 1);
    ck_assert_double_eq(clopper_pearson_lower(0, 7, 0.01), 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, decimals_round_in_the_direction_asked);
    tcase_add_test(tests, rounded_decimals_bracket_their_value);
    tcase_add_test(tests, clopper_pearson_matches_closed_forms);
}
