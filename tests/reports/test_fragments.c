/* Every fragment goes into a paper as it is. */
#include <stdlib.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"

/* Long exponents, and a name with nowhere to break. */
static const char EXTREME[] =
    "name: WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW and_a_long_name_in_snake_case\n"
    "time: discrete\nparameters: {a_very_long_parameter_name: {uniform: [0, 0.99]}}\n"
    "constants: {a_constant_with_a_long_name: 1}\n"
    "A: [[a_very_long_parameter_name]]\nB: [[a_constant_with_a_long_name]]\nQ: 1e30\nR: 1e30\nK0: "
    "[[0]]\n";

static const char *const COMMANDS[] = {
    "tables extreme.yaml examples/narrow.yaml examples/radius-counterexample.yaml --out three",
    "tables extreme.yaml one.yaml one.yaml one.yaml one.yaml one.yaml one.yaml --out seven",
    "tables examples/narrow.yaml --full --epsilon 1e-8 --out full",
    "audit extreme.yaml --report report",
    "sweep extreme.yaml --over width=1.23456e-120,1e-30,1 --out widths",
    "sweep extreme.yaml --over a_constant_with_a_long_name=-1,0.5 --out constant",
    "sweep examples/narrow.yaml --thresholds --over epsilon=1e-9:1e-7:50 --out targets",
    "reproduce --trials 8 --steps 20 --out figure",
    "claims --out claims",
};

/* Two columns, and a page that is wide enough for twice the instances, or for three panels. */
static const struct {
    const char *style, *options, *setting;
} PAPERS[] = {
    {"IEEEtran", "conference", ""},
    {"article", "10pt", "\\hsize=252pt \\linewidth=\\hsize"},
    {"IEEEtran", "journal,onecolumn", ""},
};

static void assert_runs(run_result run) {
    ck_assert_msg(run.status == 0, "%.2000s%.1000s", run.out, run.err);
    run_result_clear(&run);
}

/* A file without a class of its own is a fragment. */
static void write_fragments(void) {
    write_file("extreme.yaml", EXTREME);
    write_file("one.yaml", "time: discrete\nA: 0.5\nB: 1\nQ: 1\nR: 1\nK0: 0\n");
    for (int i = 0; i < COUNT_OF(COMMANDS); i++)
        assert_runs(run_program("%s", COMMANDS[i]));
    assert_runs(run_shell(
        "grep -L documentclass */*.tex | sed 's/.*/\\\\input{&}\\\\par/' >fragments.tex"));
    char *list = read_file("fragments.tex");
    static const char *const expected[] = {"ladder",     "bounds", "thresholds",
                                           "sweep-plot", "panels", "ledger"};
    for (int i = 0; i < COUNT_OF(expected); i++)
        ck_assert_msg(strstr(list, expected[i]), "%s is missing", expected[i]);
    free(list);
}

START_TEST(every_fragment_fits_with_no_bitmap_font) {
    write_fragments();
    assert_runs(run_shell("! grep -l 'resizebox\\|scalebox\\|\\\\tiny' */*.tex"));
    for (int i = 0; i < COUNT_OF(PAPERS); i++) {
        char *paper =
            string_printf("\\documentclass[%s]{%s}\n\\usepackage{amssymb,booktabs,pgfplots}\n"
                          "\\begin{document}%s\n\\input{fragments}\n\\end{document}\n",
                          PAPERS[i].options, PAPERS[i].style, PAPERS[i].setting);
        write_file("paper.tex", paper);
        free(paper);
        assert_runs(run_shell(
            "pdflatex -no-shell-escape -halt-on-error -interaction=batchmode paper.tex || "
            "{ grep -A5 '^!' paper.log; exit 1; }"));
        assert_runs(run_shell("! grep -B2 -A2 'Overfull\\|Missing character' paper.log"));
        assert_runs(run_shell("pdffonts paper.pdf >fonts && ! grep 'Type 3' fonts"));
    }
    char *ledger = read_file("claims/ledger.tex");
    ck_assert_ptr_nonnull(strstr(ledger, "\\emph{Counterexample.} Take $A"));
    free(ledger);
}
END_TEST

START_TEST(a_ledger_of_one_claim_has_no_table) {
    assert_runs(run_program("claims --claim hessian --out lone"));
    assert_runs(run_shell("cd lone && ! grep tabular ledger.tex && pdflatex -halt-on-error "
                          "-interaction=batchmode main.tex"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_fragment_fits_with_no_bitmap_font);
    tcase_add_test(tests, a_ledger_of_one_claim_has_no_table);
}
