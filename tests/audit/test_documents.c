#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "reports/latex.h"
#include "reports/prose.h"
#include "reports/table.h"
#include "src/base/memory.h"
#include "tests/support/support.h"

#define PDFLATEX "pdflatex -no-shell-escape -halt-on-error -interaction=batchmode"

static void write_awkward_instance(void) {
    write_file("awkward 100%.yaml",
               "name: '[50% R&D_{x} \\input{y} ^^5c $ # é θ 中'\ntime: discrete\n"
               "parameters: {a_1: {uniform: [0, 0.99]}}\nA: [[a_1]]\nB: [[1]]\nQ: 1\nR: 1\n"
               "K0: [[0]]\n");
}

static void assert_runs(run_result run) {
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    run_result_clear(&run);
}

static void assert_file_has(const char *path, const char *part) {
    char *content = read_file(path);
    ck_assert_msg(strstr(content, part), "%s lacks %s", path, part);
    free(content);
}

START_TEST(text_and_numbers_are_spelt_for_latex) {
    text out = {0};
    latex_append_text(&out, "[5%_\\x] a--b é\n\xff\xc0\xa5");
    ck_assert_str_eq(out.data, "{[}5\\%\\_\\textbackslash{}x{]} a-{}-b \\'{e} ??");
    text_clear(&out);
    latex_append_decimal(&out, "2.5e71");
    latex_append_decimal(&out, "-1e-8");
    latex_append_clipped(&out, "θxyz", 2);
    ck_assert_str_eq(out.data, "$2.5{\\times}10^{71}$$-10^{-8}$$\\theta$x\\dots{}");
    text_clear(&out);
    latex_append_prose(&out, "L_K <= 2e9, my_K0 and 3rd.");
    ck_assert_str_eq(out.data, "$L_{K}\\leq 2{\\times}10^{9}$, my\\_K0 and 3rd.");
    text_clear(&out);
}
END_TEST

START_TEST(tables_have_one_notation) {
    static const struct {
        double value;
        const char *down, *up;
    } cases[] = {{21624540152786, "2.16e13", "2.17e13"},
                 {8155.77, "8.15e3", "8.16e3"},
                 {999.5, "999", "1.00e3"},
                 {0.09999, "0.0999", "0.100"},
                 {1e-4 * 1.9181, "1.91e-4", "1.92e-4"},
                 {-12.34, "-12.4", "-12.3"},
                 {20, "20", "20"},
                 {0, "0", "0"},
                 {INFINITY, "inf", "inf"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const decimal down = table_round_double(cases[i].value, ROUND_DOWN);
        const decimal up = table_round_double(cases[i].value, ROUND_UP);
        ck_assert_str_eq(down.digits, cases[i].down);
        ck_assert_str_eq(up.digits, cases[i].up);
    }
    const decimal exact = table_shorten((decimal){"0.05"}, 3, ROUND_UP);
    const decimal longer = table_shorten((decimal){"0.050000000000000000001"}, 3, ROUND_UP);
    ck_assert_str_eq(exact.digits, "0.05");
    ck_assert_str_eq(longer.digits, "0.0501");
}
END_TEST

/* Rounding eta down and N up, each by itself, would give 5.96e-15 and 8.14e15: too few steps. */
START_TEST(a_brief_prescription_has_steps_enough_for_its_eta) {
    run_result run = run_program("audit examples/cartpole.yaml --epsilon 1 --report cartpole");
    ck_assert_ptr_nonnull(strstr(run.out, "printed   5.96e-15  8.16e15  2.45e71"));
    ck_assert_ptr_nonnull(strstr(run.out, "<= 0.133"));
    run_result_clear(&run);
    assert_file_has("cartpole/report.tex", "\\leq 0.133$");
    assert_file_has("cartpole/report.tex", "arXiv:2603.14197");
    assert_file_has("cartpole/report.tex", "$l$ is uniform on $[0.2,");
    assert_file_has("cartpole/report.tex", "-0.9 & -2.4 & -30.7 & -6.8");
    assert_runs(run_shell("pdffonts cartpole/report.pdf >fonts && ! grep 'Type 3' fonts"));
}
END_TEST

START_TEST(columns_of_one_name_are_told_apart) {
    assert_runs(run_shell("cp examples/narrow.yaml a.yaml"));
    run_result run =
        run_program("tables examples/narrow.yaml examples/narrow.yaml a.yaml --out same");
    ck_assert_ptr_nonnull(strstr(run.out, "domain (1)"));
    run_result_clear(&run);
    assert_file_has("same/constants.tex", "domain (2)");
    assert_file_has("same/constants.tex", "domain (a)");
}
END_TEST

START_TEST(every_character_compiles_as_text) {
    text document = {0};
    latex_begin_document(&document, 0);
    for (int code = 1; code < 0x2300; code += code == 0x400 ? 0x1c00 : 1) {
        const char one[] = {(char)code, 0};
        const char two[] = {(char)(0xc0 | code >> 6), (char)(0x80 | (code & 0x3f)), 0};
        const char three[] = {(char)(0xe0 | code >> 12), (char)(0x80 | (code >> 6 & 0x3f)), two[1],
                              0};
        latex_append_text(&document, code < 0x80 ? one : code < 0x800 ? two : three);
        text_puts(&document, code % 32 ? " " : "\n\n");
    }
    latex_end_document(&document);
    for (size_t i = 0; i < document.length; i++)
        if ((unsigned char)document.data[i] >= 0x80)
            ck_abort_msg("byte %zu is not ASCII", i);
    write_file("characters.tex", document.data);
    assert_runs(run_shell(PDFLATEX " characters.tex && ! grep 'Missing character' characters.log"));
    text_clear(&document);
}
END_TEST

START_TEST(tables_compile_and_round_safely) {
    write_awkward_instance();
    assert_runs(run_program("tables 'awkward 100%%.yaml' examples/narrow.yaml "
                            "examples/smoothness-counterexample.yaml --out tables"));
    assert_runs(run_shell("cd tables && " PDFLATEX " main.tex && ! grep Overfull main.log"));
    assert_file_has("tables/hypotheses.tex", "50\\% R\\&D\\_\\{x");
    assert_file_has("tables/constants.tex",
                    "$232$ & $6.32{\\times}10^{5}$");                /* 231.41 and 631576, up */
    assert_file_has("tables/constants.tex", "$0.0931$ & $0.00712$"); /* 0.093198, down */
    assert_file_has("tables/checks.tex", "\\textbf{violated}");
    assert_file_has("tables/prescriptions.tex", "$\\delta_{2}$ & $5.00{\\times}10^{-4}$");
}
END_TEST

START_TEST(the_report_has_a_pdf_just_where_pdflatex_exists) {
    write_awkward_instance();
    assert_runs(run_program("audit 'awkward 100%%.yaml' --report 'a $(dir) 5%%'"));
    assert_file_has("a $(dir) 5%/report.pdf", "%PDF");
    assert_file_has("a $(dir) 5%/report.tex", "is violated, as confirmed in ball arithmetic");
    assert_file_has("a $(dir) 5%/tail.svg", "<svg");

    run_result run = run_shell("PATH=/nonexistent '%s' audit examples/narrow.yaml --report "
                               "'a $(dir) 5%%'",
                               PROGRAM);
    ck_assert_int_eq(run.status, 0);
    ck_assert_ptr_nonnull(strstr(run.out, "no PDF"));
    ck_assert_int_ne(access("a $(dir) 5%/report.pdf", F_OK), 0);
    run_result_clear(&run);
}
END_TEST

START_TEST(a_full_audit_has_the_whole_ladder) {
    run_result run =
        run_program("tables examples/narrow.yaml --full --epsilon 1e-8 --out full --json");
    const double observed = number_at(run.json, "audits.0.checks.L_K.observed");
    const double certified = number_at(run.json, "audits.0.constants.certified.L_K.upper");
    ck_assert(observed <= certified && certified < 2 * observed);
    ck_assert_double_lt(certified, number_at(run.json, "audits.0.constants.repaired.L_K.lower"));
    ck_assert_str_eq(string_at(run.json, "audits.0.prescriptions.certified.guarantee"), "proved");
    ck_assert_str_eq(string_at(run.json, "audits.0.prescriptions.validated.guarantee"),
                     "statistical");
    run_result_clear(&run);
    assert_file_has("full/ladder.tex", "certified & $4.");
    assert_file_has("full/methods.tex", "statistical");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, text_and_numbers_are_spelt_for_latex);
    tcase_add_test(tests, tables_have_one_notation);
    tcase_add_test(tests, a_brief_prescription_has_steps_enough_for_its_eta);
    tcase_add_test(tests, columns_of_one_name_are_told_apart);
    tcase_add_test(tests, every_character_compiles_as_text);
    tcase_add_test(tests, tables_compile_and_round_safely);
    tcase_add_test(tests, a_full_audit_has_the_whole_ladder);
    tcase_add_test(tests, the_report_has_a_pdf_just_where_pdflatex_exists);
}
