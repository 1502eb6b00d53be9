#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

#include "src/base/memory.h"
#include "tests/support/support.h"

static char *scratch;

const char *scratch_directory(void) {
    return scratch;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

int main(int count, char **words) {
    (void)count;
    const char *parent = getenv("TMPDIR");
    scratch = string_printf("%s/drlqr-test-XXXXXX", parent ? parent : "/tmp");
    if (!mkdtemp(scratch) || chdir(scratch) != 0 ||
        symlink(SOURCE_DIR "/examples", "examples") != 0) {
        perror("cannot make the scratch directory");
        return EXIT_FAILURE;
    }
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 600); /* against a hang; speed is measured in bench/ */
    add_tests(tests);
    Suite *suite = suite_create(words[0]);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    free(scratch);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
