#include "tests/instance/reading.h"

#define WITH_P(a) "parameters: {p: {uniform: [0, 1]}}\nA: " a "\nB: 1" REST
#define LAW(law) "parameters: {p: " law "}\nA: p\nB: 1" REST

static const char *const same[][2] = {
    {WITH_A("[1 -2; 3 4]"), WITH_A(WHOLE)},
    {WITH_A("[1, -2; 3, 4];"), WITH_A(WHOLE)},
    {WITH_A("\"[1 \u22122; 3 2**2]\""), WITH_A(WHOLE)},
    {WITH_A("[1 -2 % first: row\n    3 5 - 1]"), WITH_A(WHOLE)},
    {WITH_A("[1 ...\n -2;\n 3 4]"), WITH_A(WHOLE)},
    {WITH_A("|\n  [1 -2\n   3 4]"), WITH_A(WHOLE)},
    {WITH_A("[[1 -2]\n [3 4]]"), WITH_A(WHOLE)},
    {WITH_A("\n  - [1 -2]\n  - [3, 4]"), WITH_A(WHOLE)},
    {"name: a - [b c]\n" WITH_A(WHOLE), "name: 'a - [b c]'\n" WITH_A(WHOLE)},
    {WITH_A("[1 3; -2 4]'"), WITH_A(WHOLE)},
    {WITH_A("0.5*[2 -4; 6 8]"), WITH_A(WHOLE)},
    {WITH_A("[1 3; -2 4].'"), WITH_A(WHOLE)},
    {WITH_A("np.array([[1., -2.],\n          [3., 4.]])"), WITH_A(WHOLE)},
    {WITH_A("2*np.diag([1, -2])"), WITH_A("[[2, 0], [0, -4]]")},
    {WITH_A("[2\u00B3\u00B2 10\u207B\u00B3; 0 1]"), WITH_A("[4294967296 0.001; 0 1]")},
    {WITH_A("{diag: [1 -2]}"), WITH_A("[[1, 0], [0, -2]]")},
    {WITH_A("diag([1, -2])"), WITH_A("[[1, 0], [0, -2]]")},
    {"\uFEFFa: " WHOLE "\r\nb: [0; 1]\r\nTime: Discrete\r\nq: 1\r\nr: 1\r\n", WITH_A(WHOLE)},
    {WITH_A(DATA "c_order.npy"), WITH_A(DECIMALS)},
    {WITH_A(DATA "fortran_order.npy"), WITH_A(DECIMALS)},
    {WITH_A(DATA "big_endian.npy"), WITH_A(DECIMALS)},
    {WITH_A(DATA "octave_v6.mat"), WITH_A(DECIMALS)},
    {WITH_A(DATA "octave_v7.mat"), WITH_A(DECIMALS)},
    {WITH_A(DATA "matio_v73.mat"), WITH_A(DECIMALS)},
    {WITH_A(DATA "int16.npy"), WITH_A(WHOLE)},
    {WITH_A(DATA "single.npy"), WITH_A(WHOLE)},
    {WITH_A(DATA "half.npy"), WITH_A(WHOLE)},
    {WITH_A(DATA "savetxt.txt"), WITH_A(WHOLE)},
    {WITH_A(DATA "octave_ascii.txt"), WITH_A(WHOLE)},
    {WITH_A("{file: " DATA "octave_v7.mat, variable: I}"), WITH_A(WHOLE)},
    {WITH_A("{file: " DATA "octave_v6.mat, variable: F}"), WITH_A(WHOLE)},
    {WITH_A("{file: " DATA "octave_v7.mat, variable: P}"), STACK},
    {WITH_A(DATA "stack.npy"), STACK},
    {WITH_A(DATA "stack_fortran.npy"), STACK},
    {"states: [a, w]\ninputs: [u]\ndynamics: {a: w, w: u - 2*sin(a)}\nequilibrium: {a: pi}" REST,
     WITH_A("[0 1; 2 0]")},
    {"A: -2\nB: 1\nbox: {A: {relative: 0.1}}" REST,
     "parameters: {A_1_1: {uniform: [-2.2, -1.8]}}\nA: A_1_1\nB: 1" REST},
};

START_TEST(spellings_give_one_instance) {
    assert_same(same[_i][0], same[_i][1]);
}
END_TEST

static const char *const tables[] = {"0.1,-2\r\n3,4e-5\r\n",
                                     "\uFEFFx1;x2\n0,1;-2\n\n;\n3;4E-5;\n",
                                     "Plant A, run 2\n0.1\t\u22122\n3\t4D-5",
                                     ",0,1\n0,0.1,-2\n1,3,4e-5\n",
                                     "\"0,1\",\"-2\"\n3,\"0,00004\"\n",
                                     "0,1 -2\n3 0,00004\n",
                                     " 0.1 , -2\n 3 , 4e-5 # end"};

START_TEST(tables_give_one_matrix) {
    write_file("a.csv", tables[_i]);
    assert_same(WITH_A("a.csv"), WITH_A(DECIMALS));
}
END_TEST

START_TEST(damaged_files_are_refused) {
    write_file("a.csv", "1O,2\n1,2\n3,4\n");
    assert_refused(WITH_A("a.csv"), "a.csv:1: column 1");
    write_file("a.csv", "#DIV/0!,2\n1,2\n3,4\n");
    assert_refused(WITH_A("a.csv"), "a.csv:1: column 1");
    write_file("a.csv", "0.5;2\n1,200;4\n");
    assert_refused(WITH_A("a.csv"), "ambiguous");
    write_file("a.csv", "0,005\n0.5,1\n");
    assert_refused(WITH_A("a.csv"), "ambiguous");
    run_result cut = run_shell("head -c 200 " DATA "octave_v6.mat >a.mat; head -c 140 " DATA
                               "c_order.npy >a.npy");
    run_result_clear(&cut);
    assert_refused(WITH_A("a.mat"), "truncated");
    assert_refused(WITH_A("a.npy"), "truncated");
    ck_assert_ptr_null(instance_parse_sealed(WITH_A(DATA "c_order.npy"), "f", NULL));
}
END_TEST

static const char *const unclear_tables[][2] = {
    {"0\t1\n0\t3,500\n", "a.csv:2: it is ambiguous whether the comma"},
    {"\"1,200\",0\n0,1\n", "a.csv:1: it is ambiguous whether the comma"},
    {"1.200;0\n0;1\n", "a.csv:1: it is ambiguous whether the point"},
    {"1 200\n3 050\n", "a.csv:2: column 2: '050' is ambiguous"},
    {"1;5 %\n2;10 %\n", "a.csv:1: column 2: '5 %'"},
    {"0,1\n0.5,2\n3,4\n5,6\n", "first row numbers the columns"},
    {"1\t\n\t2\n", "a.csv:2: a cell between tabs is empty"},
    {"(0.5),x\n3,4\n", "skipped as a header"}};

START_TEST(unclear_tables_are_refused) {
    write_file("a.csv", unclear_tables[_i][0]);
    assert_refused(WITH_A("a.csv"), unclear_tables[_i][1]);
}
END_TEST

START_TEST(one_clear_mark_settles_the_others) {
    write_file("a.csv", "1,200\t0\n0\t0,5\n");
    assert_same(WITH_A("a.csv"), WITH_A("[1.2 0; 0 0.5]"));
    write_file("a.csv", "1,200;0\n0;1\n");
    assert_same(WITH_A("a.csv"), WITH_A("[1.2 0; 0 1]"));
}
END_TEST

/* The first variable's compressed data starts at byte 136. */
START_TEST(a_changed_byte_fails_the_checksum) {
    run_result changed = run_shell("cat " DATA "octave_v7.mat >a.mat; printf U | "
                                   "dd of=a.mat bs=1 seek=%d conv=notrunc",
                                   170 + 5 * _i);
    run_result_clear(&changed);
    assert_refused(WITH_A("a.mat"), "a.mat: the file is damaged");
}
END_TEST

static const char *const bad[][2] = {
    {WITH_A("[[1, 2], [3]]"), "f.yaml:1: row 2 of A"},
    {WITH_A(WHOLE) "Sigmaw_: 1\nsigma_w: 1", "f.yaml:7: duplicate key"},
    {WITH_A(WHOLE) "paramters: {}", "did you mean 'parameters'"},
    {WITH_A(WHOLE) "K0: [1, pi -3]", "ambiguous"},
    {WITH_A(WHOLE) "format: 2\nnovel: 1", "newer"},
    {WITH_A("[0,5 1,5; 2,5 3,5]"), "decimal commas"},
    {"A: eye(2)\nB: [0,005; 0,1]" REST, "f.yaml:2: in B(1,2): '005' is ambiguous"},
    {"A: eye(2)\nB: " DATA "matio_v73.mat" REST, "no variable 'B'"},
    {WITH_A("{file: }"), "must be one name"},
    {"% plant\n" WITH_A(WHOLE), "f.yaml:1: bad YAML: a comment starts with #"},
    {"B: 1\nA:[1]" REST, "f.yaml:2: bad YAML: write 'key: value'"},
    {"MATLAB 5.0 MAT-file", "not an instance"},
    {WITH_A("1 + eye(2)"), "only a factor"},
    {WITH_A(DATA "complex.npy"), "complex"},
    {WITH_P("1/(p - 0.3)^2"), "f.yaml:2: division by zero at p = 0.3"},
    {"parameters: {p: {uniform: [-1, 1]}}\nA: 1/(p + 0.3)\nB: 1" REST, "zero at p = -0.3"},
    {WITH_P("1/(p^2 - 0.6*p + 0.09)"), "division by zero at p = 0.3"},
    {WITH_P("1/(2*p^2 - 1)"), "p = 0.7071067812"},
    {WITH_P("0*(1/p)"), "division by zero at p = 0"},
    {WITH_P("0/p"), "division by zero"},
    {WITH_P("p/p"), "division by zero"},
    {WITH_P("log(p)"), "log of zero"},
    {WITH_P("sqrt(p - 1e-9)"), "sqrt of a negative"},
    {WITH_P("(p - 0.5)^1.5"), "fractional power"},
    {WITH_P("tan(2*p)"), "p = 0.7853981634"},
    {WITH_P("1e999999999"), "limit"},
    {WITH_P("9^9^9^9"), "limit"},
    {WITH_P("exp(1000*p)"), "1.8e308 at p = 1"},
    {"states: [x]\ninputs: [u]\ndynamics: {x: sqrt(x) + u}" REST, "f.yaml:3: division by zero"},
    {"parameters: {p: {uniform: [0, 7]}}\nA: p*eye(2)\nB: [0, 1]\ntime: continuous\ndt: 1\n"
     "discretization: tustin\nQ: 1\nR: 1",
     "2/dt) at p = 2"},
    {LAW("{normal: [0, 1]}"), "truncate"},
    {LAW("{lognormal: [0, 1], range: [1, 2]}"), "only a normal law"},
    {LAW("{log_uniform: [0, 1]}"), "positive"},
    {WITH_Q("[1 0.5; 0.4 1]"), "not symmetric"},
    {WITH_Q("{diag: [1e12, -1]}"), "f.yaml:5: Q is indefinite"},
    {WITH_Q("1\nS: [1.001, 0]"), "f.yaml:6: the cost [Q S; S' R] is indefinite"},
    {"A: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]", "limit"},
};

START_TEST(bad_input_names_its_cause) {
    assert_refused(bad[_i][0], bad[_i][1]);
}
END_TEST

static const char *const sound[] = {
    WITH_P("exp(-((p - 0.3)/1e-7)^2)"),
    WITH_P("1/(1 + 1e14*(p - 0.3)^2)"),
    WITH_P("sqrt(p)"),
    WITH_P("sqrt(1 - p^2) + (p*(1 - p))^0.5"),
    WITH_P("1/(p^2 - 0.6*p + 0.09 + 1e-14)"),
    WITH_P("1/(1 + exp(1e7*(p - 0.7)))"),
    LAW("{normal: {mean: 1/3, std: 2, range: [0, pi]}}"),
    "name: \"\u00E9 \\\" [1 2] #\"\n" WITH_A(WHOLE) "ball: {radius: sqrt(2), norm: spectral}",
    WITH_P("p\nbox: 0.1"),
    STACK "weights: [0.5, 1/3, 1/6]",
    WITH_P("d*d\ndefinitions: {a: 1 + p*p, b: a*a*a + a, c: b*b/b + b, d: c*c + c}")};

START_TEST(sound_input_loads_and_round_trips) {
    drlqr_instance *instance = inline_instance(sound[_i]);
    ck_assert_int_eq(instance->note_count, 0);
    char *written = canonical(sound[_i]);
    assert_same(written, sound[_i]);
    free(written);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(doubts_become_notes) {
    const char *const cases[][2] = {
        {WITH_Q("[1 1; 1 0.9999999999999999]"), "semidefinite"},
        {WITH_Q("{diag: [1, -1e-17]}"), "semidefinite"},
        {WITH_Q("[2 0.30000000000000004; 0.3 2]"), "asymmetric"},
        {WITH_Q("1\nbox: {relative: 5}"), "500%"},
        {LAW("{truncnorm: [-2, 2, 0.1, 0.5]}"), "SciPy"},
        {"states: [x]\ninputs: [u]\ndynamics: {x: cos(x) + u}" REST, "not an equilibrium"}};
    drlqr_instance *instance = inline_instance(cases[_i][0]);
    ck_assert_int_eq(instance->note_count, 1);
    ck_assert_ptr_nonnull(strstr(instance->notes[0], cases[_i][1]));
    ck_assert_int_eq(instance->cost_kind == WEIGHT_SEMIDEFINITE, _i < 2);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(init_show_and_set) {
    run_result runs[] = {run_program("init plant"), run_program("show plant.yaml --json --set k=3"),
                         run_program("init plant"), run_program("show plant.yaml --set kk=3")};
    ck_assert_int_eq(runs[0].status, 0);
    ck_assert_double_eq_tol(number_at(runs[1].json, "nominal.A.1.0"), -0.291, 1e-3);
    for (int i = 0; i < COUNT_OF(runs); i++) {
        ck_assert_int_eq(runs[i].status, i < 2 ? 0 : 2);
        run_result_clear(&runs[i]);
    }
}
END_TEST

START_TEST(init_prints_a_command_that_runs) {
    run_result ran =
        run_shell("%s init \"my  plant's\" | sed 's|.*run: drlqr-verify audit|%s show|' | sh",
                  PROGRAM, PROGRAM);
    ck_assert_msg(ran.status == 0, "%s", ran.err);
    ck_assert_ptr_nonnull(strstr(ran.out, "plant's"));
    run_result_clear(&ran);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, spellings_give_one_instance, 0, COUNT_OF(same));
    tcase_add_loop_test(tests, tables_give_one_matrix, 0, COUNT_OF(tables));
    tcase_add_test(tests, damaged_files_are_refused);
    tcase_add_loop_test(tests, unclear_tables_are_refused, 0, COUNT_OF(unclear_tables));
    tcase_add_test(tests, one_clear_mark_settles_the_others);
    tcase_add_loop_test(tests, a_changed_byte_fails_the_checksum, 0, 4);
    tcase_add_loop_test(tests, bad_input_names_its_cause, 0, COUNT_OF(bad));
    tcase_add_loop_test(tests, sound_input_loads_and_round_trips, 0, COUNT_OF(sound));
    tcase_add_loop_test(tests, doubts_become_notes, 0, 6);
    tcase_add_test(tests, init_show_and_set);
    tcase_add_test(tests, init_prints_a_command_that_runs);
}
