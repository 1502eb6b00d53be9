#include <string.h>

#include "tests/support/support.h"

START_TEST(a_misspelling_gets_a_suggestion) {
    const char *const cases[][2] = {{"audti", "did you mean 'audit'?"},
                                    {"audit x --epsilion 1", "did you mean --epsilon?"}};
    run_result run = run_program("%s", cases[_i][0]);
    ck_assert_int_eq(run.status, 2);
    ck_assert_ptr_nonnull(strstr(run.err, cases[_i][1]));
    run_result_clear(&run);
}
END_TEST

/* Opening the pipe for writing waits until the program has started to read it. */
START_TEST(an_interrupt_ends_reading) {
    run_result made = run_shell("mkfifo slow.yaml");
    run_result run = run_program("show slow.yaml & exec 3>slow.yaml; kill -INT $!; exec 3>&-; "
                                 "wait $!; echo $?");
    ck_assert_str_eq(run.out, "130\n");
    run_result_clear(&made);
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_misspelling_gets_a_suggestion, 0, 2);
    tcase_add_test(tests, an_interrupt_ends_reading);
}
