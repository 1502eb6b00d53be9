#include <stdlib.h>
#include <string.h>

#include "tests/support/mpirun.h"
#include "tests/support/support.h"

#define CERTIFY                                                                                    \
    "certify examples/two-minima.yaml --global --epsilon 0.01 --json --quiet --threads 1"

START_TEST(two_ranks_give_the_same_bracket_and_certificate) {
    run_result alone = run_program(CERTIFY " --out global.cert");
    char *expected = read_file("global.cert");
    run_result shared =
        run_shell("rm global.cert; " MPIRUN PROGRAM " " CERTIFY " --out global.cert");
    ck_assert_msg(shared.status == 0, "%s", shared.err);
    ck_assert(json_is_true(json_at(shared.json, "global.narrow")));
    ck_assert_str_eq(alone.out, shared.out);
    char *found = read_file("global.cert");
    ck_assert(strcmp(expected, found) == 0);
    free(expected);
    free(found);
    run_result_clear(&alone);
    run_result_clear(&shared);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, two_ranks_give_the_same_bracket_and_certificate);
}
