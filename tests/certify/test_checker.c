/* drlqr-check, on a certificate with each kind of witness: accepted as it was saved, and rejected
 * once it claims more. */
#include <string.h>

#include "src/base/memory.h"
#include "tests/certify/certificates.h"

#define WEIGHTS "time: discrete\nQ: 1\nR: 1\n"
#define SCALAR WEIGHTS "parameters: {a: {uniform: [0.8, 1.2]}}\nA: a\nB: 1\nK0: 0.6\n"
#define TWO_STATES WEIGHTS "A: [[0.5, 0.1], [0.2, 0.4]]\nB: [[1], [0.5]]\nK0: [[0.25, 0.125]]\n"

static const struct {
    const char *kind; /* of a witness that its proof of stability has */
    const char *yaml, *options;
    const char *before, *after; /* a change to the saved instance that makes some system unstable */
} CASES[] = {
    {"cells", SCALAR, "--global --margin", "upper: 1.2", "upper: 1.6"},
    {"cells",
     WEIGHTS "parameters: {a: {triangular: [0.8, 0.9, 1.2]}, b: {log_uniform: [0.9, 1.1]}}\n"
             "A: sqrt(a)\nB: b\nK0: 0.7\n",
     "", "[[0.7]]", "[[0.1]]"},
    {"sparse",
     WEIGHTS
     "parameters: {a: {uniform: [0.8, 1.2]}, b: {uniform: [0.9, 1.1]}, c: {uniform: [0, 1]},\n"
     "             d: {triangular: [0, 0.01, 0.1]}, e: {log_uniform: [1, 1.1]}}\n"
     "A: a + c*d\nB: b/e\nK0: 0.7\n",
     "", "upper: 1.2", "upper: 1.5"},
    {"systems", WEIGHTS "systems: [{A: 0.9, B: 1}, {A: 1.2, B: 0.8}]\nK0: 0.7\n", "--margin",
     "[[1.2]]", "[[1.56]]"},
    {"perturbation", TWO_STATES "uncertainty: {ball: 0.01}\n", "--margin", "radius: 0.01",
     "radius: 0.7"},
    {"perturbation",
     WEIGHTS "A: [[0.5, 0.1, 0.1], [0.2, 0.4, 0.1], [0.1, 0.1, 0.3]]\nB: [[1], [0.5], [0.2]]\n"
             "K0: [[0.25, 0.125, 0]]\nuncertainty: {box: 0.01}\n",
     "", "upper: 0.51", "upper: 1.4"},
};

static json_t *certify(int index) {
    write_file("plant.yaml", CASES[index].yaml);
    run_result run = run_program(
        "certify plant.yaml --json --strict --threads 1 --out saved.json %s", CASES[index].options);
    ck_assert_msg(run.status == 0, "%s", run.err);
    json_t *report = json_incref(run.json);
    run_result_clear(&run);
    return report;
}

static void assert_same_findings(const json_t *live) {
    run_result again = run_program("recheck saved.json --json --threads 1");
    ck_assert_int_eq(again.status, 0);
    static const char *const paths[] = {"stabilizes", "cost", "J_star", "K"};
    for (int i = 0; i < COUNT_OF(paths); i++)
        ck_assert_msg(json_equal(json_at(live, paths[i]), json_at(again.json, paths[i])), "%s",
                      paths[i]);
    run_result_clear(&again);
}

/* Moves one end of a claim to the other. */
static void assert_end_cannot_move(const char *path, const char *end, const json_t *other) {
    char *where = string_printf("%s.%s", path, end);
    char *value = json_dumps(other, JSON_ENCODE_ANY);
    alter_certificate("saved.json", where, value);
    expect_checker(1, "is rejected", "altered.json --threads 1");
    free(where);
    free(value);
}

/* Returns how many enclosures there are. */
static int assert_no_enclosure_narrows(json_t *claims, const char *path) {
    if (json_object_get(claims, "lower")) {
        assert_end_cannot_move(path, "lower", json_object_get(claims, "upper"));
        assert_end_cannot_move(path, "upper", json_object_get(claims, "lower"));
        return 1;
    }
    int count = 0;
    const char *key;
    json_t *part;
    json_object_foreach(claims, key, part) {
        char *below = string_printf("%s.%s", path, key);
        count += assert_no_enclosure_narrows(part, below);
        free(below);
    }
    return count;
}

/* Saves the certificate as altered.json, with no claim left but that the gain stabilizes. */
static void save_claim_of_stability(const json_t *certificate, const char *instance) {
    json_t *bare = json_pack("{sO sO ss s{sO s{ss ss} s{ss ss}} s{sO} s{ss ss sb}}", "format",
                             json_at(certificate, "format"), "version",
                             json_at(certificate, "version"), "instance", instance, "claims",
                             "stabilizes", json_at(certificate, "claims.stabilizes"), "cost",
                             "lower", "-inf", "upper", "inf", "J_star", "lower", "-inf", "upper",
                             "inf", "witnesses", "gain", json_at(certificate, "witnesses.gain"),
                             "global", "lower", "-inf", "upper", "inf", "confined", false);
    ck_assert_int_eq(json_dump_file(bare, "altered.json", 0), 0);
    json_decref(bare);
}

static void assert_witness_fails_once_unstable(const json_t *certificate, int index) {
    const char *instance = string_at(certificate, "instance");
    const char *place = strstr(instance, CASES[index].before);
    ck_assert_msg(place != NULL, "%s", instance);
    char *unstable = string_printf("%.*s%s%s", (int)(place - instance), instance,
                                   CASES[index].after, place + strlen(CASES[index].before));
    write_file("unstable.yaml", unstable);
    expect_program(0, "proved not to stabilize", "certify unstable.yaml --threads 1");
    save_claim_of_stability(certificate, instance);
    expect_checker(0, "proved to stabilize", "altered.json --strict --threads 1");
    save_claim_of_stability(certificate, unstable);
    expect_checker(1, "'stabilizes' does not hold", "altered.json --threads 1");
    free(unstable);
}

START_TEST(a_certificate_proves_what_was_reported_and_no_more) {
    json_t *live = certify(_i), *certificate = json_load_file("saved.json", 0, NULL);
    char *proof = json_dumps(json_at(certificate, "witnesses.gain"), 0);
    ck_assert_msg(strstr(proof, CASES[_i].kind), "%.500s", proof);
    expect_checker(0, "is accepted", "saved.json --strict");
    assert_same_findings(live);
    ck_assert_int_ge(assert_no_enclosure_narrows(json_at(certificate, "claims"), "claims"), 2);
    assert_witness_fails_once_unstable(certificate, _i);
    free(proof);
    json_decref(certificate);
    json_decref(live);
}
END_TEST

static const char *const DAMAGE[][3] = {
    {"witnesses.gain", NULL, "'stabilizes'"},
    {"witnesses.gain", "[]", "'stabilizes'"},
    {"witnesses.gain", "{}", "not a list"},
    {"witnesses.gain.0", "{\"trust\": true}", "'unknown'"},
    {"witnesses.gain.0.cells.tree", "\"0.\"", "misshapen"},
    {"witnesses.gain.0.cells.tree", "\"..\"", "misshapen"},
    {"witnesses.gain.0.cells.tree", "\"1..\"", "misshapen"},
    {"witnesses.gain.0.cells.tree", "\"\"", "misshapen"},
    {"witnesses.gain.0.cells.degree", "1000", "misshapen"},
    {"witnesses.gain.0.cells.degree", "2", "'cost' says more"},
    {"witnesses.gain.0.cells.precision", "0", "misshapen"},
    {"witnesses.gain.0.cells.proved", "true", "misshapen"},
    {"witnesses.gain.0", "{\"systems\": {\"precision\": 64}}", "misshapen"},
    {"global.cost", "[]", "not proved to cost"},
    {"global.gain", "[\"0.3\"]", "not proved to cost"},
    {"global.lower", "\"1.661\"", "proved only"},
    {"global.confined", "true", "outside the convex region"},
    {"global.branching", NULL, "proved only"},
    {"claims.margin", "{\"lower\": \"2\", \"upper\": \"inf\"}", "'margin'"},
    {"claims.cost.lower", "\"1\\r\"", "not an enclosure"},
    {"claims.cost.lower", "\"5d-3\"", "not an enclosure"},
    {"claims.prescription", "{}", "rejected"},
    {"instance", "\"A: plant.csv\"", "instance:1"},
    {"note", "\"checked by hand\"", "unknown key"},
};

START_TEST(a_damaged_witness_is_rejected) {
    write_file("plant.yaml", SCALAR);
    expect_program(0, "proved to stabilize", "certify plant.yaml --threads 1 --out saved.json");
    for (int i = 0; i < COUNT_OF(DAMAGE); i++) {
        alter_certificate("saved.json", DAMAGE[i][0], DAMAGE[i][1]);
        expect_checker(1, DAMAGE[i][2], "altered.json --threads 1");
    }
}
END_TEST

static const char *const FIRST_VERSION[] = {"set",    "box",      "ball",     "region",
                                            "global", "unstable", "unsettled"};

START_TEST(the_first_version_is_accepted_and_converted) {
    char *path = string_printf("'" VERSION_1 "%s.json'", FIRST_VERSION[_i]);
    char *converting = string_printf("recheck %s --threads 1 --out new.json", path);
    expect_checker(2, "recheck CERT --out NEW", path);
    expect_program(0, "is accepted", converting);
    expect_checker(0, "is accepted", "new.json --threads 1");
    free(path);
    free(converting);
}
END_TEST

static const char *const SECOND_VERSION[] = {"set",      "ball",         "parameters",    "global",
                                             "unstable", "prescription", "preconditioned"};

START_TEST(the_second_version_is_accepted) {
    char *path = string_printf("'" VERSION_2 "%s.json'", SECOND_VERSION[_i]);
    expect_checker(0, "is accepted", path);
    free(path);
}
END_TEST

static void assert_opens_with(const char *words, int strict_status, const char *path) {
    static const char *const programs[] = {"'" PROGRAM "' recheck", "'" CHECKER "'"};
    for (int i = 0; i < 2 * COUNT_OF(programs); i++) {
        const bool strict = i % 2;
        run_result run = run_shell("%s %s %s", programs[i / 2], path, strict ? "--strict" : "");
        ck_assert_int_eq(run.status, strict ? strict_status : 0);
        run.out[strcspn(run.out, "\n")] = '\0';
        ck_assert_msg(strstr(run.out, words) && !strstr(run.out, "accepted"), "%s", run.out);
        run_result_clear(&run);
    }
}

START_TEST(the_finding_comes_first_and_decides_the_strict_status) {
    write_file("plant.yaml", SCALAR "name: accepted\n");
    expect_program(0, "is in", "certify plant.yaml --strict --out stable.json");
    assert_opens_with("proved to stabilize", 0, "stable.json");
    expect_program(1, "is in", "certify plant.yaml --strict --gain 0.1 --out unstable.json");
    assert_opens_with("proved not to stabilize", 1, "unstable.json");
    expect_checker(0, "unstable at a = 1.", "unstable.json");
    alter_certificate("unstable.json", "witnesses.unstable_point", NULL);
    alter_certificate("altered.json", "claims.stabilizes.verdict", "\"undecided\"");
    alter_certificate("altered.json", "claims.cost.lower", "\"-inf\"");
    assert_opens_with("undecided", 1, "altered.json");
}
END_TEST

START_TEST(a_margin_is_shown_only_if_it_reads_one_way) {
    write_file("plant.yaml", SCALAR);
    expect_program(0, "is in", "certify plant.yaml --margin --threads 1 --out saved.json");
    alter_certificate("saved.json", "claims.margin.lower", "\"9e-9\"");
    expect_checker(0, "[9e-9, ", "altered.json");
    alter_certificate("saved.json", "claims.margin.lower", "\"9e-9\\r\\t\"");
    expect_checker(1, "margin's lower end", "altered.json");
}
END_TEST

START_TEST(the_checker_explains_its_use) {
    expect_checker(0, "--strict", "--help");
    expect_checker(0, "drlqr-check 0.", "--version");
    static const char *const misuses[] = {
        "", "a b", "a --threads", "a --threads 1.5", "a --time-limit x", "--strict", "a --json"};
    for (int i = 0; i < COUNT_OF(misuses); i++)
        expect_checker(2, "Usage", misuses[i]);
    expect_checker(2, "nowhere.json", "nowhere.json");
    expect_checker(2, "not a whole certificate", "examples/narrow.yaml");
    write_file("plant.yaml", SCALAR);
    expect_program(0, "is in", "certify plant.yaml --out saved.json");
    expect_checker(0, "K0: [[0.6]]", "saved.json --instance");
    expect_checker(1, "time ran out", "saved.json --time-limit 1e-12");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_certificate_proves_what_was_reported_and_no_more, 0,
                        COUNT_OF(CASES));
    tcase_add_test(tests, a_damaged_witness_is_rejected);
    tcase_add_loop_test(tests, the_first_version_is_accepted_and_converted, 0,
                        COUNT_OF(FIRST_VERSION));
    tcase_add_loop_test(tests, the_second_version_is_accepted, 0, COUNT_OF(SECOND_VERSION));
    tcase_add_test(tests, the_finding_comes_first_and_decides_the_strict_status);
    tcase_add_test(tests, a_margin_is_shown_only_if_it_reads_one_way);
    tcase_add_test(tests, the_checker_explains_its_use);
}
