#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "src/base/output.h"
#include "tests/support/support.h"

static void assert_holds(const char *path, const char *expected) {
    char *content = read_file(path);
    ck_assert_str_eq(content, expected);
    free(content);
}

/* A file-size limit fails a write as a full disk does. */
START_TEST(a_failed_write_keeps_the_old_file_and_leaves_nothing) {
    ck_assert(output_directory("deep/er", NULL));
    write_file("deep/er/table.tex", "old");
    text large = {0};
    text_printf(&large, "%*s", 1 << 17, "");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 16, before.rlim_max});
    drlqr_error error;
    const bool written = output_write_in("deep/er", "table.tex", &large, &error);
    setrlimit(RLIMIT_FSIZE, &before);
    ck_assert(!written);
    ck_assert_ptr_nonnull(strstr(error.message, "table.tex: cannot write"));
    assert_holds("deep/er/table.tex", "old");
    run_result listing = run_shell("ls -A deep/er");
    ck_assert_str_eq(listing.out, "table.tex\n");
    run_result_clear(&listing);
    text_clear(&large);
}
END_TEST

START_TEST(a_link_is_written_through_and_a_file_is_no_directory) {
    write_file("target", "old");
    ck_assert_int_eq(symlink("target", "link"), 0);
    text content = {0};
    text_puts(&content, "new");
    ck_assert(output_write("link", &content, NULL));
    assert_holds("target", "new");
    ck_assert(!output_directory("target", NULL));
    text_clear(&content);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_failed_write_keeps_the_old_file_and_leaves_nothing);
    tcase_add_test(tests, a_link_is_written_through_and_a_file_is_no_directory);
}
