/* Text that states no shape: what may be skipped, what is pasted, and what has two readings. */
#include "tests/instance/reading.h"

#define COLUMN "[0.05; 9.995]"

static void write_titled(const char *title) {
    char *content = string_printf("%s\n0.0500\n9.9950\n", title);
    write_file("b.csv", content);
    free(content);
}

static const char *const factors[] = {"B (x 1e-3)",     "B (\u00D710\u207B\u00B3)",
                                      "B x1000",        "B (x100)",
                                      "B*1000",         "B x 10^-3",
                                      "B [1e-3]",       "B/1000",
                                      "B / 100",        "B (E-03)",
                                      "B_1e3",          "B_x1000",
                                      "B in thousands", "B in %",
                                      "B (%)",          "B in 0.001 m/s",
                                      "B in 1000s",     "B ('000)",
                                      "B (x 0,001)",    "scale: 2.5",
                                      "Faktor 1000",    "B, scaled by 0.01",
                                      "B = 2.5*B0",     "units of 10**-3",
                                      "# B x 1e-3",     "% multiply by 1D-3",
                                      "B (2^-8)",       "B $\\times 10^{-3}$",
                                      "B per mille",    "B (\u2030)",
                                      ">> B*1000",      "x 1e-3",
                                      "1e-3 * B",       "B (0.01)",
                                      "# unit = 1e-3",  "B x 10",
                                      "B (1/1000)",     "# 1000 B (1000x)",
                                      "B (1,000)",      "B 10^3",
                                      "B: 1e-3",        "B [10-3]",
                                      "B in 1/100"};

START_TEST(a_factor_is_never_skipped) {
    write_titled(factors[_i]);
    assert_refused(WITH_B("b.csv"), factors[_i]);
}
END_TEST

static const char *const harmless[] = {"Plant A run 2",
                                       "# Exported 10/10/2024 10:30",
                                       "# 2024-01-10",
                                       "B (2x1)",
                                       "# B is 10 x 10",
                                       "# dt = 1e-3",
                                       "# Ts: 0.001 s",
                                       "# sampled at 1000 Hz",
                                       "# m = 0.1, k = 100",
                                       "force [kg*m/s^2]",
                                       "rate (1/s)",
                                       "# x1 x2 x10 x100",
                                       "# x_1 to x_10",
                                       "# u = -K*x",
                                       "*** B ***",
                                       "# run 3/10",
                                       "# Report Q3/2024",
                                       "# 2 states \u00D7 1 input",
                                       "# e1, e2, e3",
                                       "# 5% damping",
                                       "# 1 of 1000 systems",
                                       "# cost x^T Q x",
                                       "Column1",
                                       "# Octave 8.4.0"};

START_TEST(other_titles_are_skipped_quietly) {
    write_titled(harmless[_i]);
    assert_same(WITH_B("b.csv"), WITH_B(COLUMN));
    assert_warns(WITH_B("b.csv"), NULL);
}
END_TEST

static const char *const suspect[] = {"# k = 1000", "# seed 1000", "B transposed", "B x 2"};

START_TEST(a_possible_factor_is_quoted_in_a_warning) {
    write_titled(suspect[_i]);
    assert_same(WITH_B("b.csv"), WITH_B(COLUMN));
    assert_warns(WITH_B("b.csv"), suspect[_i]);
    assert_warns(WITH_B("{file: b.csv, scale: 1}"), NULL);
}
END_TEST

START_TEST(labels_and_late_comments_are_judged_too) {
    write_file("b.csv", "x,0.05\nv (x1e-3),9.995\n");
    assert_refused(WITH_B("b.csv"), "b.csv:2: the line 'v (x1e-3),9.995'");
    write_file("b.csv", "0.05\n9.995 # times 1000\n");
    assert_refused(WITH_B("b.csv"), "b.csv:2: the line");
}
END_TEST

START_TEST(a_given_scale_replaces_the_text) {
    write_titled(_i ? "B (x 1e-3)" : "B = 1.0e-03 *");
    assert_same(WITH_B("{file: b.csv, scale: 1e-3}"), WITH_B("[5e-5; 9.995e-3]"));
}
END_TEST

static const char *const pastes[] = {
    "A = 1.0e-03 *\n\n  500.0000  100.0000\n  0  250.0000\n",
    "A =\n\n   1.0e+02 *\n\n    0.0050    0.0010\n         0    0.0025\n\n",
    ">> A\n\nA =\n\n    0.5000    0.1000\n         0    0.2500\n\n>> ",
    ">> A = [0.5 0.1\n0 0.25]\n\nA =\n\n    0.5000    0.1000\n         0    0.2500\n",
    "ans =\n\n  1.0e+01 *\n\n  Column 1\n\n  0.05\n  0\n\n  Column 2\n\n  0.01\n  0.025\n",
    "octave:3> sys.A\nans =\n\n   0.5000   0.1000\n        0   0.2500\n\noctave:4>\n",
    "A = 2\u00D72\n10\u207B\u00B9 \u00D7\n    5    1\n    0    2.5\n",
    "A = \n         x1    x2\n   x1   0.5   0.1\n   x2     0  0.25\n",
    "julia> A\n2\u00D72 Matrix{Float64}:\n 0.5  0.1\n 0.0  0.25\n\njulia> ",
    "2\u00D72 UpperTriangular{Float64, Matrix{Float64}}:\n 0.5  0.1\n  \u22C5   0.25\n",
    "In [3]: A\nOut[3]: \narray([[0.5 , 0.1 ],\n       [0.  , 0.25]])\n\nIn [4]: ",
    "Array([[0.5 , 0.1 ],\n       [0.  , 0.25]], dtype=float32)\n",
    "[[0.5\n  0.1 ]\n [0.   0.25]]\n"};

START_TEST(pastes_give_the_matrix_shown) {
    write_file("a.txt", pastes[_i]);
    assert_same(WITH_A("a.txt"), WITH_A("[0.5 0.1; 0 0.25]"));
    assert_warns(WITH_A("a.txt"), "pasted from a console");
}
END_TEST

START_TEST(a_paste_may_stand_in_the_instance) {
    assert_same(WITH_A("|\n  A =\n     1.0e+03 *\n     1 -2\n     3 4"), WITH_A("1000*" WHOLE));
    assert_same(WITH_A("|\n  1 -2\n  3 4"), WITH_A(WHOLE));
    assert_same(WITH_B("|\n  1\n  -1"), WITH_B("[1; -1]"));
    assert_same(WITH_B("|\n  1 -\n  1"), WITH_B("0"));
    assert_warns(WITH_A("[1 -2 % x = position\n    3 4]"), NULL);
    write_file("a.txt", "% as typed\nA = [1, -2; ...\n 3, 4];\n");
    assert_same(WITH_A("a.txt"), WITH_A(WHOLE));
    assert_warns(WITH_A("a.txt"), NULL);
}
END_TEST

static const char *const broken_pastes[][2] = {
    {"A =\n 1 2\nB =\n 3 4\n", "a.txt:3: a second matrix"},
    {">> A\n 1 2\n>> B\n 3 4\n", "a.txt:4: a second matrix"},
    {"A = [1 2];\nB = [3 4];\n", "a.txt:2: a second matrix"},
    {"A =\n 1 2\n 1.0e+03 *\n 3 4\n", "a.txt:3"},
    {"A =\n Columns 1 through 2\n 1 2\n 3 4\n", "the columns after these are missing"},
    {" Columns 1 through 2\n 1 2\n Column 4\n 3\n", "a.txt:3: column 3 should come next"},
    {" Columns 1 through 2\n 1 2\n 3 4\n Column 3\n 5\n", "a.txt:4: the numbers below"},
    {"3\u00D72 Matrix{Int64}:\n 1  2\n 3  4\n", "said to be 3 by 2"},
    {"9\u00D72 Matrix{Int64}:\n 1  2\n \u22EE\n 3  4\n", "a.txt:3: the console left entries out"},
    {"[[1 2]\n ...\n [3 4]]\n", "a.txt:2: the console left entries out"},
    {"A(:,:,1) =\n 1 2\n 3 4\n", "a page of a stack"},
    {"%%MatrixMarket matrix array real general\n2 2\n1 2\n", "Matrix Market"}};

START_TEST(incomplete_pastes_are_refused) {
    write_file("a.txt", broken_pastes[_i][0]);
    assert_refused(WITH_A("a.txt"), broken_pastes[_i][1]);
}
END_TEST

static const struct {
    const char *content, *no, *as_written, *yes, *otherwise;
} twofold[] = {
    {"0,1\n0.005,0.1\n", "header: false", "[0 1; 0.005 0.1]", "header: true", "[0.005; 0.1]"},
    {"0,1.5\n1,0.0\n", "index: false", "[0 1.5; 1 0]", "index: true", "[1.5; 0]"},
    {"n;u\n0;0,5\n1;3\n", "index: false", "[0 0.5; 1 3]", "index: true", "[0.5; 3]"},
    {"Eingang\r\n0,12\r\n-1,46\r\n", "decimal: point", "[0 12; -1 46]", "decimal: comma",
     "[0.12; -1.46]"},
};

static void assert_b_is(const char *b, const char *more, const char *value, const char *warning) {
    char *yaml = string_printf("A: eye(2)\nB: %s\ntime: discrete\nQ: 1\n%s", b, more);
    char *plain = string_printf("A: eye(2)\nB: %s\ntime: discrete\nQ: 1\n%s", value, more);
    assert_same(yaml, plain);
    assert_warns(yaml, warning);
    free(yaml);
    free(plain);
}

START_TEST(two_readings_are_warned_of_until_settled) {
    const char *written = twofold[_i].as_written, *otherwise = twofold[_i].otherwise;
    char *no = string_printf("{file: b.csv, %s}", twofold[_i].no);
    char *yes = string_printf("{file: b.csv, %s}", twofold[_i].yes);
    write_file("b.csv", twofold[_i].content);
    assert_b_is("b.csv", "R: 1", written, no);
    assert_b_is("b.csv", "R: 1", written, yes);
    assert_b_is(no, "R: 1", written, NULL);
    assert_b_is(yes, "R: 1", otherwise, NULL);
    assert_b_is("b.csv", "R: eye(2)", written, NULL);
    assert_b_is("b.csv", "R: [[1]]", otherwise, NULL);
    assert_b_is("b.csv", "R: 1\nK0: [1 2]", otherwise, NULL);
    assert_b_is("b.csv", "R: 1\ninputs: [u]", otherwise, NULL);
    free(no);
    free(yes);
}
END_TEST

/* Contents, B, and words of the warning. */
static const char *const single[][3] = {
    {"1,0\n0,1\n", "eye(2)", NULL},
    {"0\n0.1\n", "[0; 0.1]", NULL},
    {"u,v\n0,1\n0.5,2\n", "[0 1; 0.5 2]", NULL},
    {"0,005\n0,1\n", "[0.005; 0.1]", NULL},
    {"\t0\n0\t0.005\n1\t0.1\n", "[0.005; 0.1]", NULL},
    {"0,1\n0.5,2\n3,4\n", "[0.5 2; 3 4]", NULL},
    {"0\n0.005\n0.1\n", "[0.005; 0.1]", "header: true"},
    {"u,v\n0.5,\n2,\n", "[0.5; 2]", "'u,v'"},
    {"```csv\n0.5,1\n2,3\n```\n", "[0.5 1; 2 3]", NULL},
    {"0,0\n0,1\n", "[0 0; 0 1]", "decimal: comma"},
};

START_TEST(shapes_and_spelling_settle_the_rest) {
    write_file("b.csv", single[_i][0]);
    assert_b_is("b.csv", "R: 1", single[_i][1], single[_i][2]);
}
END_TEST

START_TEST(an_index_of_floats_is_doubted_too) {
    write_file("b.csv", "0.0,1.5\n1.0,0.0\n2.0,2.25\n");
    assert_warns("A: eye(3)\nB: b.csv" REST, "index: true");
    write_file("b.csv", "0.0,1.5\n1.0,0.0\n");
    assert_warns(WITH_B("b.csv"), NULL);
}
END_TEST

START_TEST(a_refusal_offers_the_keys) {
    write_file("b.csv", "0\n0,1\n");
    assert_refused(WITH_B("b.csv"), "decimal: comma");
    assert_same(WITH_B("{file: b.csv, decimal: comma}"), WITH_B("[0; 0.1]"));
    write_file("b.csv", "0\n0\n1\n");
    assert_refused(WITH_B("b.csv"), "header: true");
    write_file("b.csv", "0,15\n1,25\n");
    assert_refused(WITH_B("b.csv") "K0: [1 2]", "with 'index: true' or with 'decimal: comma'");
}
END_TEST

START_TEST(warnings_head_every_report) {
    static const char *const commands[] = {"show", "certify", "audit", "prescribe --method printed",
                                           "train --method gd --eta 0.01 --steps 1"};
    write_file("b.csv", "0,1.5\n1,0.0\n");
    write_file("p.yaml", "A: 0.5*eye(2)\nB: b.csv" REST);
    run_result words = run_program("%s p.yaml --threads 1", commands[_i]);
    run_result json = run_program("%s p.yaml --threads 1 --json --quiet", commands[_i]);
    ck_assert_msg(strncmp(words.out, "Warning: B is ambiguous", 23) == 0, "%s", words.err);
    ck_assert_ptr_nonnull(strstr(words.err, "index: true"));
    ck_assert_ptr_nonnull(strstr(json.err, string_at(json.json, "warnings.0")));
    run_result_clear(&words);
    run_result_clear(&json);
}
END_TEST

START_TEST(warnings_head_every_document) {
    static const char *const commands[][2] = {
        {"audit p.yaml --report", "out/report.tex"},
        {"tables p.yaml --out", "out/main.tex"},
        {"sweep p.yaml --over epsilon=1 --out", "out/main.tex"}};
    write_file("b.csv", "0,1.5\n1,0.0\n");
    write_file("p.yaml", "A: 0.5*eye(2)\nB: b.csv" REST);
    run_result ran = run_shell("rm -rf out; PATH= %s %s out --threads 1", PROGRAM, commands[_i][0]);
    ck_assert_msg(ran.status == 0, "%s", ran.err);
    char *document = read_file(commands[_i][1]);
    const char *warning = strstr(document, "Warning about");
    ck_assert(warning && warning < strstr(document, "Theorem~2"));
    free(document);
    run_result_clear(&ran);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, a_factor_is_never_skipped, 0, COUNT_OF(factors));
    tcase_add_loop_test(tests, other_titles_are_skipped_quietly, 0, COUNT_OF(harmless));
    tcase_add_loop_test(tests, a_possible_factor_is_quoted_in_a_warning, 0, COUNT_OF(suspect));
    tcase_add_test(tests, labels_and_late_comments_are_judged_too);
    tcase_add_loop_test(tests, a_given_scale_replaces_the_text, 0, 2);
    tcase_add_loop_test(tests, pastes_give_the_matrix_shown, 0, COUNT_OF(pastes));
    tcase_add_test(tests, a_paste_may_stand_in_the_instance);
    tcase_add_loop_test(tests, incomplete_pastes_are_refused, 0, COUNT_OF(broken_pastes));
    tcase_add_loop_test(tests, two_readings_are_warned_of_until_settled, 0, COUNT_OF(twofold));
    tcase_add_loop_test(tests, shapes_and_spelling_settle_the_rest, 0, COUNT_OF(single));
    tcase_add_test(tests, an_index_of_floats_is_doubted_too);
    tcase_add_test(tests, a_refusal_offers_the_keys);
    tcase_add_loop_test(tests, warnings_head_every_report, 0, 5);
    tcase_add_loop_test(tests, warnings_head_every_document, 0, 3);
}
