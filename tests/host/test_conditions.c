/* The library gives the same bytes whatever state its host is in, and leaves that state alone. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): feenableexcept
#include <dlfcn.h>
#include <fenv.h>
#include <locale.h>
#include <malloc.h>
#include <math.h>
#include <matio.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "drlqr/drlqr.h"
#include "reports/pdf.h"
#include "src/base/flint.h"
#include "src/base/memory.h"
#include "tests/support/support.h"

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

static const char SUBNORMAL[] = "parameters: {a: {uniform: [0.4, 0.5]}}\ntime: discrete\n"
                                "A: [[a]]\nB: [[1]]\nQ: 1\nR: 1\nSigma_w: 1e-310\nK0: [[0.1]]\n";

/* Appends the result of a command, given as its name, its operand, and pairs of option and value.
 */
static void append_run(text *out, const char *const *words) {
    drlqr_options *options;
    drlqr_result *result = NULL;
    drlqr_error error;
    drlqr_status status = drlqr_options_new(&options, words[0], &error);
    for (int i = 2; words[i] && status == DRLQR_OK; i += 2)
        status = drlqr_options_set(options, words[i], words[i + 1], &error);
    ck_assert_msg(
        status == DRLQR_OK && drlqr_options_add_operand(options, words[1], &error) == DRLQR_OK &&
            drlqr_run(&result, options, &(drlqr_settings){.threads = 2}, &error) == DRLQR_OK,
        "%s", error.message);
    ck_assert_int_eq(drlqr_result_exit_status(result), 0);
    text_printf(out, "%s%s", drlqr_result_json(result), drlqr_result_text(result));
    drlqr_result_free(result);
    drlqr_options_free(options);
}

#define APPEND_RUN(out, ...) append_run(out, (const char *const[]){__VA_ARGS__, NULL})

static void append_file(text *out, const char *path) {
    char *content = read_file(path);
    text_puts(out, content);
    free(content);
}

/* All that a range of commands returns and writes. */
static char *transcript(void) {
    text out = {0};
    write_file("subnormal.yaml", SUBNORMAL);
    APPEND_RUN(&out, "certify", "subnormal.yaml");
    APPEND_RUN(&out, "certify", "examples/narrow.yaml", "out", "proof.json", "width", "0.5");
    append_file(&out, "proof.json");
    APPEND_RUN(&out, "recheck", "proof.json");
    APPEND_RUN(&out, "train", "examples/narrow.yaml", "eta", "0.001", "steps", "40", "batch", "8",
               "trials", "40", "csv", "steps.csv");
    append_file(&out, "steps.csv");
    APPEND_RUN(&out, "tables", "examples/narrow.yaml", "out", "tables");
    run_result written = run_shell("cat tables/*.tex");
    text_puts(&out, written.out);
    run_result_clear(&written);

    drlqr_error error;
    drlqr_instance *instance = drlqr_instance_read("examples/from-files.yaml", NULL, 0, &error);
    ck_assert_msg(instance, "%s", error.message);
    const drlqr_train_options options = {.eta = 1.5e-6, .steps = 2, .batch = 2};
    drlqr_result *result = drlqr_train(instance, &options, NULL, &error);
    ck_assert_msg(result, "%s", error.message);
    text_puts(&out, drlqr_result_json(result));
    drlqr_result_free(result);
    drlqr_instance_free(instance);
    return text_take(&out);
}

static char *usual;

static void record_usual(void) {
    usual = transcript();
}

static void forget_usual(void) {
    free(usual);
}

static bool gives_the_usual_bytes(void) {
    char *bytes = transcript();
    const bool same = strcmp(bytes, usual) == 0;
    free(bytes);
    return same;
}

static void flush_subnormals(void) {
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(1UL << 24));
#endif
}

static void round_upward(void) {
    fesetround(FE_UPWARD);
}

static void trap(void) {
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
}

static void narrow_mpfr(void) {
    mpfr_set_emin(-20);
    mpfr_set_emax(20);
}

static void use_decimal_commas(void) {
    write_file("comma.def", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\n"
                            "END LC_NUMERIC\n");
    run_result made = run_shell("localedef -c -i comma.def ./comma");
    setenv("LOCPATH", scratch_directory(), 1);
    ck_assert_msg(setlocale(LC_NUMERIC, "comma"), "%s", made.err);
    run_result_clear(&made);
}

typedef void disturbance(void);
static disturbance *const disturbances[] = {flush_subnormals, round_upward, trap, narrow_mpfr,
                                            use_decimal_commas};

static long thread_state(void) {
    long state = fegetround() + 4096L * fegetexcept() + (mpfr_get_emax() << 20);
#ifdef __x86_64__
    state += _MM_GET_FLUSH_ZERO_MODE() != 0;
#endif
    char half[8];
    snprintf(half, sizeof half, "%.1f", 0.5);
    return state + 2L * (half[1] == ',');
}

/* A parallel region of the host's own, which the linker does not send through the boundary. */
static void on_two_threads(void (*body)(void *), void *context) {
    void (*start)(void (*)(void *), void *, unsigned, unsigned);
    *(void **)&start = dlsym(RTLD_DEFAULT, "GOMP_parallel");
    start(body, context, 2, 0);
}

static void disturb(void *index) {
#pragma omp critical
    disturbances[*(const int *)index]();
}

static void note_state(void *states) {
    ((long *)states)[omp_get_thread_num()] = thread_state();
}

/* The library goes on to use the same OpenMP workers as the host. */
static void *disturb_and_run(void *index) {
    long before[2] = {0}, after[2] = {0};
    const long calm = thread_state();
    on_two_threads(disturb, index);
    on_two_threads(note_state, before);
    const bool same = gives_the_usual_bytes();
    on_two_threads(note_state, after);
    ck_assert(before[0] != calm && before[1] != calm);
    ck_assert(after[0] == before[0] && after[1] == before[1]);
    ck_assert(same);
    return NULL;
}

/* Check runs each test in a forked child, whose first thread the library treats apart. */
static void on_new_thread(void *(*body)(void *), void *context) {
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, body, context), 0);
    pthread_join(thread, NULL);
}

START_TEST(the_state_of_the_hosts_threads_changes_no_byte) {
    on_new_thread(disturb_and_run, &_i);
}
END_TEST

/* The stationary covariance is 1e-310 / (1 - (a - 0.1)^2), and a is uniform on [0.4, 0.5]. */
START_TEST(a_subnormal_cost_is_enclosed) {
    const double mean = 1.01 * (atanh(0.4) - atanh(0.3)) / 0.1;
    write_file("subnormal.yaml", SUBNORMAL);
    flush_subnormals();
    drlqr_instance *instance = drlqr_instance_read("subnormal.yaml", NULL, 0, NULL);
    drlqr_result *result = drlqr_certify(instance, NULL, NULL, NULL);
    fesetenv(FE_DFL_ENV);
    const long double lower = strtold(drlqr_result_string(result, "cost.lower"), NULL) * 1e310L;
    const long double upper = strtold(drlqr_result_string(result, "cost.upper"), NULL) * 1e310L;
    ck_assert(lower <= mean + 1e-12 && mean - 1e-12 <= upper && upper - lower < 1e-3);
    ck_assert(strtold(drlqr_result_string(result, "gap.lower"), NULL) < 4.6e-312L);
    drlqr_result_free(result);
    drlqr_instance_free(instance);
}
END_TEST

static void *fork_and_run(void *unused) {
    long states[2];
    on_two_threads(note_state, states);
    const pid_t child = fork();
    if (child == 0)
        _exit(gives_the_usual_bytes() ? EXIT_SUCCESS : EXIT_FAILURE);
    int status = -1;
    waitpid(child, &status, 0);
    ck_assert_int_eq(status, 0);
    return unused;
}

START_TEST(a_forked_child_gets_the_same_bytes) {
    on_new_thread(fork_and_run, NULL);
}
END_TEST

static void *certify_once(void *unused) {
    text out = {0};
    APPEND_RUN(&out, "certify", "examples/narrow.yaml", "threads", "1");
    text_clear(&out);
    return unused;
}

START_TEST(a_thread_that_exits_leaves_no_memory_behind) {
    enum { THREADS = 6, MOST_BYTES_EACH = 10000 };
    on_new_thread(certify_once, NULL);
    const size_t before = mallinfo2().uordblks;
    for (int i = 0; i < THREADS; i++)
        on_new_thread(certify_once, NULL);
    ck_assert_uint_le(mallinfo2().uordblks, before + THREADS * MOST_BYTES_EACH);
}
END_TEST

START_TEST(a_host_that_ignores_its_children_gets_a_pdf) {
    write_file("good.tex", "\\documentclass{minimal}\\begin{document}x\\end{document}\n");
    write_file("bad.tex", "\\documentclass{minimal}\\begin{document}x\\newpage\\nonsense\n");
    const budget limits = test_budget();
    signal(SIGCHLD, SIG_IGN);
    ck_assert_int_eq(pdf_compile(".", "good", &limits), PDF_WRITTEN);
    ck_assert_int_eq(access("good.pdf", R_OK), 0);
    ck_assert_int_eq(pdf_compile(".", "bad", &limits), PDF_FAILED);
    setenv("PATH", "/nonexistent", 1);
    ck_assert_int_eq(pdf_compile(".", "good", &limits), PDF_NO_PDFLATEX);
}
END_TEST

static int matio_messages;

static void count_message(int level, char *message) {
    (void)level;
    (void)message;
    matio_messages++;
}

START_TEST(the_host_keeps_its_matio_handler) {
    Mat_LogInitFunc("host", count_message);
    drlqr_instance_free(example_instance("from-files"));
    Mat_Warning("from the host");
    ck_assert_int_eq(matio_messages, 1);
}
END_TEST

/* These stand in for OpenBLAS. The Python tests use the real one where they find it. */
static int blas_threads = 4, most_blas_threads, most_flint_threads;
int openblas_get_parallel(void), openblas_get_num_threads(void);
void openblas_set_num_threads(int count);

int openblas_get_parallel(void) {
    return 1;
}

int openblas_get_num_threads(void) {
    return blas_threads;
}

void openblas_set_num_threads(int count) {
    blas_threads = count;
}

static void note_threads(void *context, const char *stage, double fraction) {
    (void)context;
    (void)stage;
    (void)fraction;
    most_blas_threads = FLINT_MAX(most_blas_threads, blas_threads);
    most_flint_threads = FLINT_MAX(most_flint_threads, flint_get_num_threads());
}

static void *certify_among_threads(void *unused) {
    flint_set_num_threads(2);
    drlqr_instance *instance = example_instance("narrow");
    const drlqr_settings settings = {.threads = 1, .progress = note_threads};
    drlqr_result_free(drlqr_certify(instance, NULL, &settings, NULL));
    ck_assert(most_blas_threads == 1 && most_flint_threads == 1);
    ck_assert(blas_threads == 4 && flint_get_num_threads() == 2);
    drlqr_instance_free(instance);
    flint_cleanup_master();
    return unused;
}

START_TEST(openblas_and_flint_have_one_thread_during_a_call) {
    on_new_thread(certify_among_threads, NULL);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, record_usual, forget_usual);
    tcase_add_loop_test(tests, the_state_of_the_hosts_threads_changes_no_byte, 0,
                        COUNT_OF(disturbances));
    tcase_add_test(tests, a_subnormal_cost_is_enclosed);
    tcase_add_test(tests, a_forked_child_gets_the_same_bytes);
    tcase_add_test(tests, a_thread_that_exits_leaves_no_memory_behind);
    tcase_add_test(tests, a_host_that_ignores_its_children_gets_a_pdf);
    tcase_add_test(tests, the_host_keeps_its_matio_handler);
    tcase_add_test(tests, openblas_and_flint_have_one_thread_during_a_call);
}
