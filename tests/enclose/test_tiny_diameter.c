#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/read/width.h"
#include "tests/support/support.h"
#include "verify/search/enclose/tiny_diameter.h"

static void enclose_at(enclosure *diameter, const drlqr_instance *given, const char *width) {
    drlqr_instance *instance = instance_read_width(given, width, NULL);
    const budget limits = test_budget();
    enclosure_init(diameter);
    narrow_tiny_diameter(diameter, instance, &limits);
    drlqr_instance_free(instance);
}

/* The largest distance between opposite corners, in doubles and with no derivative. */
static double farthest_corners(const drlqr_instance *given, const char *width) {
    drlqr_instance *instance = instance_read_width(given, width, NULL);
    domain_sampler *sampler = domain_sampler_new(instance);
    const int count = instance->parameter_count, size = instance_theta_size(instance);
    double *point = doubles_new(count), *theta = doubles_new(2 * size), farthest = 0;
    for (int corner = 0; corner < 1 << count; corner++) {
        for (int side = 0; side < 2; side++) {
            for (int i = 0; i < count; i++)
                point[i] = (corner >> i & 1) ^ side;
            ck_assert(domain_system(theta + side * size, sampler, point));
        }
        double squares = 0;
        for (int k = 0; k < size; k++)
            squares += pow(theta[k] - theta[size + k], 2);
        farthest = fmax(farthest, sqrt(squares));
    }
    free(point);
    free(theta);
    domain_sampler_free(sampler);
    drlqr_instance_free(instance);
    return farthest;
}

static const char *const times[] = {"discrete", "continuous\ndt: 0.3",
                                    "continuous\ndt: 0.3\ndiscretization: tustin",
                                    "continuous\ndt: 0.3\ndiscretization: euler"};

START_TEST(it_agrees_with_differences_of_corners) {
    char *yaml = string_printf(
        "parameters: {a: {uniform: [1, 2]}, b: {uniform: [-3, 1]}, c: {uniform: [0.1, 0.9]},\n"
        "  d: {uniform: [2, 5]}, e: {uniform: [-1, 1]}}\ntime: %s\n"
        "A: [[sin(a*b) - c, e - 2*c], [-d/a, b*c + e]]\nB: [[sqrt(d) - e], [a - b]]\nQ: 1\nR: 1\n",
        times[_i]);
    drlqr_instance *instance = inline_instance(yaml);
    enclosure diameter;
    enclose_at(&diameter, instance, "1e-100");
    assert_encloses(&diameter, 1e-95 * farthest_corners(instance, "1e-5"), 1e-7);
    ck_assert_double_lt(enclosure_upper(&diameter), 1.001 * enclosure_lower(&diameter));
    enclosure_clear(&diameter);
    /* Where the slopes vary, the upper end must allow for that. */
    enclose_at(&diameter, instance, "0.1");
    assert_encloses(&diameter, farthest_corners(instance, "0.1"), 1e-12);
    enclosure_clear(&diameter);
    drlqr_instance_free(instance);
    free(yaml);
}
END_TEST

/* The slope is 0 at the centre, and opposite corners coincide, yet the diameter is 1. */
START_TEST(a_fold_is_not_taken_for_a_point) {
    drlqr_instance *instance = inline_instance(
        "parameters: {a: {uniform: [-1, 1]}}\ntime: discrete\nA: a^2\nB: 1\nQ: 1\nR: 1\n");
    enclosure diameter;
    enclose_at(&diameter, instance, "1");
    assert_encloses(&diameter, 1, 0);
    enclosure_clear(&diameter);
    drlqr_instance_free(instance);
}
END_TEST

/* A kink inside the range, and infinite slopes at its ends. */
static const struct {
    const char *entry;
    double diameter;
} rough[] = {{"sqrt(a^2)", 1}, {"sqrt(a + 1)", M_SQRT2}, {"sqrt(1 - a^2)", 1}};

START_TEST(a_rough_system_is_not_bounded_by_its_slopes) {
    char *yaml = string_printf(
        "parameters: {a: {uniform: [-1, 1]}}\ntime: discrete\nA: %s\nB: 1\nQ: 1\nR: 1\n",
        rough[_i].entry);
    drlqr_instance *instance = inline_instance(yaml);
    enclosure diameter;
    enclose_at(&diameter, instance, "1");
    assert_encloses(&diameter, rough[_i].diameter, 0);
    enclosure_clear(&diameter);
    drlqr_instance_free(instance);
    free(yaml);
}
END_TEST

static const struct {
    const char *yaml;
    double diameter;
} others[] = {
    {"systems: [{A: 0.1, B: 1}, {A: 0.4, B: 1.4}, {A: 0.2, B: 1.1}]", 0.5},
    {"A: [[0.5, 0], [0, 0.5]]\nB: [[1], [1]]\nball: {radius: 0.1, norm: frobenius}", 0.2},
    {"A: [[0.5, 0], [0, 0.5]]\nB: [[1], [1]]\nball: {radius: 0.1, norm: spectral}", 0.2 * M_SQRT2},
};

START_TEST(an_audit_has_it_for_sets_and_balls_too) {
    char *yaml = string_printf("time: discrete\n%s\nQ: 1\nR: 1\n", others[_i].yaml);
    write_file("plant.yaml", yaml);
    run_result run = run_program("audit plant.yaml --width 1e-40 --json");
    assert_encloses_at(run.json, "quantities.diam", 1e-40 * others[_i].diameter, 1e-12);
    ck_assert_double_lt(number_at(run.json, "quantities.diam.upper"),
                        1.001 * number_at(run.json, "quantities.diam.lower"));
    run_result_clear(&run);
    free(yaml);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, it_agrees_with_differences_of_corners, 0, COUNT_OF(times));
    tcase_add_test(tests, a_fold_is_not_taken_for_a_point);
    tcase_add_loop_test(tests, a_rough_system_is_not_bounded_by_its_slopes, 0, COUNT_OF(rough));
    tcase_add_loop_test(tests, an_audit_has_it_for_sets_and_balls_too, 0, COUNT_OF(others));
}
