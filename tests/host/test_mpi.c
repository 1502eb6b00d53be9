/* In a host that runs MPI itself, one rank may audit and prescribe while the others do not. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include "drlqr/drlqr.h"
#include "tests/support/mpirun.h"
#include "tests/support/support.h"

#define PLANT "examples/set.yaml"

static void print_results(void) {
    drlqr_instance *instance = drlqr_instance_read(PLANT, NULL, 0, NULL);
    const drlqr_settings settings = {.threads = 1};
    drlqr_result *results[] = {drlqr_audit(instance, NULL, &settings, NULL),
                               drlqr_prescribe(instance, NULL, &settings, NULL)};
    for (int i = 0; i < 2; i++) {
        fputs(drlqr_result_json(results[i]), stdout);
        drlqr_result_free(results[i]);
    }
    drlqr_instance_free(instance);
}

static void act_as_host(void) {
    MPI_Init(NULL, NULL);
    if (drlqr_rank() == 1)
        print_results();
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}

START_TEST(one_rank_may_work_alone) {
    char *self = realpath("/proc/self/exe", NULL);
    run_result hosted = run_shell("TMPDIR=$PWD " MPIRUN "--timeout 300 '%s'", self);
    run_result alone =
        run_shell(PROGRAM " audit --json " PLANT "; " PROGRAM " prescribe --json " PLANT);
    ck_assert_msg(hosted.status == 0, "%s", hosted.err);
    ck_assert_str_eq(hosted.out, alone.out);
    run_result_clear(&hosted);
    run_result_clear(&alone);
    free(self);
}
END_TEST

/* The test starts this same program under mpirun. */
void add_tests(TCase *tests) {
    if (getenv("OMPI_COMM_WORLD_SIZE")) {
        act_as_host();
        exit(EXIT_SUCCESS);
    }
    tcase_add_test(tests, one_rank_may_work_alone);
}
