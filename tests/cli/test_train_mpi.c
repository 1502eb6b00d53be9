#include <stdlib.h>

#include "tests/support/support.h"

/* Two ranks on this machine, over shared memory and loopback alone. */
#define MPIRUN                                                                                     \
    "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 "                     \
    "--mca btl self,vader --mca oob_tcp_if_include lo -np 2 "
#define TRAIN "train examples/cartpole.yaml --json --threads 1 --eta 3e-4 --steps 40 "

START_TEST(two_ranks_give_the_same_bytes) {
    static const char *const cases[] = {"--batch 1 --trials 21", "--method gd --trials 3 --anneal"};
    run_result alone = run_program(TRAIN "%s --csv alone.csv", cases[_i]);
    run_result shared = run_shell(MPIRUN PROGRAM " " TRAIN "%s --csv shared.csv", cases[_i]);
    ck_assert_msg(shared.status == 0, "%s", shared.err);
    ck_assert_ptr_nonnull(alone.json);
    ck_assert_str_eq(alone.out, shared.out);
    char *expected = read_file("alone.csv"), *found = read_file("shared.csv");
    ck_assert_str_eq(expected, found);
    free(expected);
    free(found);
    run_result_clear(&alone);
    run_result_clear(&shared);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, two_ranks_give_the_same_bytes, 0, 2);
}
