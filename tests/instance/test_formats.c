/* Files that Octave, NumPy, SciPy and pandas wrote (data/generate.sh), and saved gains. */
#include "reports/gain_file.h"
#include "src/read/gain.h"
#include "tests/instance/reading.h"

#define PART(file, variable) WITH_A("{file: " DATA file ", variable: " variable "}")
#define GAPPY "[0 -2.5; 0 4]"
#define TWELVE(k) "A: eye(12)\nB: ones(12, 1)\nK0: " k REST

static const char *const same[][2] = {
    {WITH_A(DATA "stored.npz"), WITH_A(DECIMALS)},
    {WITH_B(DATA "stored.npz"), WITH_B("[0; 1]")},
    {PART("stored.npz", "P"), STACK},
    {WITH_A(DATA "compressed.npz"), WITH_A(DECIMALS)},
    {WITH_A(DATA "scipy_struct.mat"), WITH_A(DECIMALS)},
    {PART("scipy_struct.mat", "sys"), WITH_A(DECIMALS)},
    {PART("scipy_struct.mat", "sys.inner.W"), WITH_A(WHOLE)},
    {PART("scipy_struct.mat", "sys.inner.G"), WITH_A(GAPPY)},
    {WITH_A(DATA "scipy_sparse.mat"), WITH_A(WHOLE)},
    {PART("octave_struct.mat", "sys.A"), WITH_A(DECIMALS)},
    {PART("octave_struct.mat", "sys.inner.W"), WITH_A(WHOLE)},
    {PART("octave_struct.mat", "sys.inner.G"), WITH_A(GAPPY)},
    {PART("octave_struct.mat", "G"), WITH_A(GAPPY)},
    {PART("octave_struct.mat", "L"), WITH_A("[1 0; 1 1]")},
    {PART("matio_v73_struct.mat", "sys.A"), WITH_A(DECIMALS)},
    {PART("matio_v73_struct.mat", "sys.G"), WITH_A(GAPPY)},
    {WITH_A(DATA "octave_ascii.mat"), WITH_A(WHOLE)},
    {WITH_A(DATA "octave_text.txt"), WITH_A(DECIMALS)},
    {PART("octave_text.txt", "sys.A"), WITH_A(DECIMALS)},
    {PART("octave_text.txt", "sys.inner.W"), WITH_A(WHOLE)},
    {PART("octave_text.txt", "I"), WITH_A(WHOLE)},
    {PART("octave_text.txt", "F"), WITH_A(WHOLE)},
    {PART("octave_text.txt", "P"), STACK},
    {PART("octave_text.txt", "G"), WITH_A(GAPPY)},
    {PART("octave_text.txt", "D"), WITH_A("[3 0; 0 3]")},
    {PART("octave_text.txt", "L"), WITH_A("[1 0; 1 1]")},
    {WITH_A(DATA "pandas.csv"), WITH_A(DECIMALS)},
    {WITH_A(DATA "pandas.tsv"), WITH_A(DECIMALS)},
    {WITH_A(DATA "pandas_no_index.csv"), WITH_A(DECIMALS)},
    {WITH_A(DATA "pandas_no_header.csv"), WITH_A(DECIMALS)},
    {WITH_A(DATA "pandas_german.csv"), WITH_A(DECIMALS)},
    {WITH_A(DATA "pandas_named_index.csv"), WITH_A(DECIMALS)},
    {WITH_A(DATA "pandas_print.txt"), WITH_A(DECIMALS)},
    {WITH_B(DATA "pandas_named.tsv"), WITH_B(DECIMALS)},
    {WITH_A("{file: " DATA "int16.npy, scale: 1/2}"), WITH_A("[0.5 -1; 1.5 2]")},
};

START_TEST(saved_files_are_read_without_a_warning) {
    assert_same(same[_i][0], same[_i][1]);
    assert_warns(same[_i][0], NULL);
}
END_TEST

static const char *const printed[][2] = {
    {WITH_A(DATA "numpy_repr.txt"), WITH_A(DECIMALS)},
    {WITH_A(DATA "numpy_print.txt"), WITH_A(DECIMALS)},
    {WITH_A(DATA "octave_diagonal.txt"), WITH_A("[3 0; 0 3]")},
    {WITH_A(DATA "octave_scale.txt"), WITH_A("[1000 -2000; 3000 4000]")},
    {TWELVE(DATA "octave_columns.txt"), TWELVE("[1 2 3 4 5 6 7 8 9 10 11 12]/8000")},
};

START_TEST(what_consoles_printed_is_read_with_a_warning) {
    assert_same(printed[_i][0], printed[_i][1]);
    assert_warns(printed[_i][0], "few digits");
}
END_TEST

static const char *const refused[][2] = {
    {WITH_A(DATA "scipy.mtx"), "is a Matrix Market file"},
    {WITH_A(DATA "sparse.npz"), "SciPy's sparse"},
    {WITH_A(DATA "octave_binary.mat"), "Octave's binary format"},
    {WITH_A(DATA "octave_sparse.txt"), "entries of a sparse matrix"},
    {PART("stored.npz", "C"), "no variable 'C'; the file has: B, A, P"},
    {PART("scipy_struct.mat", "sys.B"), "sys.inner.W"},
    {PART("scipy_struct.mat", "sys.name"), "'sys.name' is text"},
    {PART("octave_struct.mat", "sys.c"), "cell array"},
    {PART("octave_struct.mat", "many"), "array of structs"},
    {PART("octave_text.txt", "many"), "the type 'struct'"},
    {PART("octave_text.txt", "Z"), "must be real"},
    {PART("octave_text.txt", "W"), "no variable 'W'"},
    {PART("c_order.npy", "A"), "no named variables"},
    {WITH_A("absent.mtx"), "absent.mtx: cannot read"},
};

START_TEST(refusals_name_the_cause) {
    assert_refused(refused[_i][0], refused[_i][1]);
}
END_TEST

static const char *const damage[][2] = {
    {"head -c 2000 " DATA "matio_v73.mat", "truncated"},
    {"head -c 300 " DATA "matio_v73.mat", "truncated"},
    {"head -c 400 " DATA "stored.npz", "truncated"},
    {"LC_ALL=C sed 's/False/Fakse/' " DATA "stored.npz", "damaged"},
    {"printf '# name: A\\n# type: matrix\\n# rows: 2\\n# columns: 2\\n 1 2\\n 3 4.'", "truncated"},
    {"printf '# name: A\\n# type: matrix\\n# rows: 1\\n# columns: 2\\n 1 2\\n 3 4\\n'", "size"},
    {"printf '# name: A\\n# type: matrix\\n# rows: 9999\\n# columns: 9999\\n'", "limit"},
    {"printf '# name: A\\n# type: sparse matrix\\n# nnz: 1\\n# rows: 2\\n# columns: 2\\n3 1 1\\n'",
     "damaged"},
    {"cat " DATA "octave_text.txt " DATA "octave_text.txt", "'A' more than once"},
    {"echo '{\"A\": [[1, 2], [3]]}'", "equally long"},
    {"echo '{\"A\": [[1, 2], [3, null]]}'", "equally long"},
};

START_TEST(damage_is_found) {
    run_result made = run_shell("%s >a.unknown", damage[_i][0]);
    run_result_clear(&made);
    assert_refused(WITH_A("a.unknown"), damage[_i][1]);
}
END_TEST

/* The gain of a 2 by 2 plant, or false. */
static bool read_gain_file(double gain[4], const char *path, drlqr_error *error) {
    drlqr_instance *plant = inline_instance(WITH_B("eye(2)"));
    drlqr_instance *read = instance_with_typed_gain(plant, path, error);
    if (read)
        instance_doubles(gain, read, read->gain, 4);
    drlqr_instance_free(plant);
    drlqr_instance_free(read);
    return read != NULL;
}

static void assert_same_gain(const double left[4], const double right[4]) {
    for (int k = 0; k < 4; k++)
        ck_assert_double_eq(left[k], right[k]);
}

static const char *const gain_files[] = {"k.npy", "k.mat", "k.csv", "k.json", "k.h", "a: #1.h"};

START_TEST(a_saved_gain_is_read_back_exactly) {
    const double saved[][4] = {{1.0 / 3, -2e-300, 1.2e22, 0}, {0, 1, 1, 200}};
    for (int i = 0; i < COUNT_OF(saved); i++) {
        double gain[4] = {0};
        drlqr_error error;
        ck_assert(gain_file_write(gain_files[_i], saved[i], 2, 2, NULL));
        ck_assert_msg(read_gain_file(gain, gain_files[_i], &error), "%s", error.message);
        assert_same_gain(gain, saved[i]);
    }
}
END_TEST

static const char *const bad_gains[][3] = {
    {"k.h", "double K[2][2] = {{1, 2}, {3}};", "k.h:1: each row"},
    {"k.h", "double K[2][2] = {{1, 2},\n{3, 1/2}};", "k.h:2: each row"},
    {"k.h", "double K[2][2] = {{1, 2}, {3, 010}};", "plain number"},
    {"k.h", "// double K[2][2] = {{1, 2}, {3, 4}};", "no variable 'K'"},
    {"k.json", "{\"command\": \"design\", \"K\": null}", "holds no gain"},
    {"k.json", "{\"gain\": null, \"cost\": 0}", "no variable 'K'"},
    {"k.json", "{\"K\": [[1, 2],\n[3, 4]", "k.json:2: bad JSON"},
};

START_TEST(a_doubtful_gain_is_refused) {
    drlqr_error error;
    write_file(bad_gains[_i][0], bad_gains[_i][1]);
    ck_assert(!read_gain_file((double[4]){0}, bad_gains[_i][0], &error));
    ck_assert_msg(strstr(error.message, bad_gains[_i][2]), "%s", error.message);
}
END_TEST

START_TEST(a_result_gives_the_gain_that_it_saved) {
    static const char *const commands[] = {"design",
                                           "train --eta 0.01 --steps 3 --batch 2 --trials 4"};
    write_file("p.yaml", "systems: [{A: [0.5 1; 0 0.3]}, {A: [0.4 1; 0 0.2]}]\nB: eye(2)" REST);
    run_result ran =
        run_program("%s p.yaml --threads 1 --out k.npy --json >run.json", commands[_i]);
    ck_assert_msg(ran.status == 0, "%s", ran.err);
    run_result_clear(&ran);
    double saved[4] = {0}, reported[4] = {1};
    ck_assert(read_gain_file(saved, "k.npy", NULL) && read_gain_file(reported, "run.json", NULL));
    assert_same_gain(saved, reported);
}
END_TEST

START_TEST(trials_alone_give_the_median_gain) {
    write_file("run.json",
               "{\"command\": \"train\", \"summary\": {\"median_cost\": 2}, \"trials\": ["
               "{\"cost\": null, \"K\": [[9, 9], [9, 9]]},"
               "{\"cost\": 2, \"K\": [[1, 2], [3, 4]]},"
               "{\"cost\": 1, \"K\": [[8, 8], [8, 8]]}]}");
    double gain[4] = {0};
    ck_assert(read_gain_file(gain, "run.json", NULL));
    assert_same_gain(gain, (double[]){1, 2, 3, 4});
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, saved_files_are_read_without_a_warning, 0, COUNT_OF(same));
    tcase_add_loop_test(tests, what_consoles_printed_is_read_with_a_warning, 0, COUNT_OF(printed));
    tcase_add_loop_test(tests, refusals_name_the_cause, 0, COUNT_OF(refused));
    tcase_add_loop_test(tests, damage_is_found, 0, COUNT_OF(damage));
    tcase_add_loop_test(tests, a_saved_gain_is_read_back_exactly, 0, COUNT_OF(gain_files));
    tcase_add_loop_test(tests, a_doubtful_gain_is_refused, 0, COUNT_OF(bad_gains));
    tcase_add_loop_test(tests, a_result_gives_the_gain_that_it_saved, 0, 2);
    tcase_add_test(tests, trials_alone_give_the_median_gain);
}
