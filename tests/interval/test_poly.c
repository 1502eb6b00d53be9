#include "src/arith/ball_matrix.h"
#include "src/arith/poly.h"
#include "src/base/random.h"
#include "tests/support/support.h"

enum { EXACT = 2000, DEGREE = 4 };

static const poly *random_poly(poly_pool *pool, random_stream *stream, int rows, int columns,
                               int exponent) {
    poly *matrix = poly_new(pool, rows, columns, random_between(stream, 0, DEGREE));
    for (int i = 0; i < pool->counts[matrix->degree] * rows * columns; i++)
        matrix->terms[i] = ldexp(random_normal(stream), exponent);
    return poly_seal(pool, matrix);
}

/* The polynomial alone, exactly. It initializes `value`. */
static void evaluate(arb_mat_t value, const poly_pool *pool, const poly *matrix,
                     const double *point) {
    arb_mat_t term;
    arb_t monomial;
    arb_mat_init(value, matrix->rows, matrix->columns);
    arb_mat_init(term, matrix->rows, matrix->columns);
    arb_init(monomial);
    for (int m = 0; m < pool->counts[matrix->degree]; m++) {
        const int *exponents = pool->basis->exponents[m];
        arb_set_d(monomial, pow(point[0], exponents[0]) * pow(point[1], exponents[1]));
        ball_matrix_set_doubles(term, matrix->terms + m * matrix->rows * matrix->columns);
        arb_mat_scalar_addmul_arb(value, term, monomial, EXACT);
    }
    arb_mat_clear(term);
    arb_clear(monomial);
}

static void assert_model_holds(const poly_pool *pool, const poly *model, const arb_mat_t exact,
                               const double *point) {
    arb_mat_t value;
    arb_t norm;
    arb_init(norm);
    evaluate(value, pool, model, point);
    arb_mat_sub(value, value, exact, EXACT);
    arb_mat_frobenius_norm(norm, value, 100);
    ck_assert_double_le(arf_get_d(arb_midref(norm), ARF_RND_DOWN), model->error);
    arb_mat_frobenius_norm(norm, exact, 100);
    ck_assert_double_le(arf_get_d(arb_midref(norm), ARF_RND_DOWN), poly_norm(model));
    arb_mat_clear(value);
    arb_clear(norm);
}

/* (a b - 3 c) transposed, truncated on the way, at points where monomials are exact doubles. */
START_TEST(models_contain_exact_results) {
    random_stream stream = random_open(2, RANDOM_TESTS, 0, 0, 0);
    taylor_basis basis;
    poly_pool pool;
    taylor_basis_init(&basis, 2, DEGREE);
    poly_pool_init(&pool, &basis);
    for (int trial = 0; trial < 400 * test_multiplier(); trial++, poly_pool_reset(&pool)) {
        const int rows = random_between(&stream, 1, 4), inner = random_between(&stream, 1, 4);
        const int columns = random_between(&stream, 1, 6), scale = trial % 8 ? 0 : -530;
        const double point[] = {random_between(&stream, -2, 2) / 2.0, trial % 2 ? 1 : -0.75};
        const poly *a = random_poly(&pool, &stream, rows, inner, scale);
        const poly *b = random_poly(&pool, &stream, inner, columns, scale);
        const poly *c = random_poly(&pool, &stream, rows, columns, 2 * scale);
        const poly *product = poly_mul(&pool, poly_truncate(&pool, a, trial % 7), b, trial % 5);
        const poly *sum = poly_combine(&pool, 1, product, -3, c);
        arb_mat_t left, right, other, exact, transposed;
        evaluate(left, &pool, a, point);
        evaluate(right, &pool, b, point);
        evaluate(other, &pool, c, point);
        arb_mat_init(exact, rows, columns);
        arb_mat_init(transposed, columns, rows);
        arb_mat_mul(exact, left, right, EXACT);
        assert_model_holds(&pool, product, exact, point);
        arb_mat_scalar_addmul_si(exact, other, -3, EXACT);
        arb_mat_transpose(transposed, exact);
        assert_model_holds(&pool, poly_transpose(&pool, sum), transposed, point);
        arb_mat_clear(left);
        arb_mat_clear(right);
        arb_mat_clear(other);
        arb_mat_clear(exact);
        arb_mat_clear(transposed);
    }
    poly_pool_clear(&pool);
    taylor_basis_clear(&basis);
}

START_TEST(integrals_and_overflow) {
    taylor_basis basis;
    poly_pool pool;
    taylor_basis_init(&basis, 1, 2);
    poly_pool_init(&pool, &basis);
    poly *line = poly_new(&pool, 1, 1, 1);
    line->terms[0] = 1;
    line->terms[1] = 3;
    poly_seal(&pool, line);
    const interval moments[] = {{1, 1}, {0, 0}, interval_div(interval_point(1), interval_point(3))};
    for (int degree = 0; degree <= 2; degree++) { /* the mean of (1 + 3 u)^2 is 4 */
        const interval mean =
            poly_entry(poly_integral(&pool, poly_dot(&pool, line, line, degree), moments), 0);
        ck_assert(mean.lower <= 4 && mean.upper >= 4);
        ck_assert(degree < 2 || mean.upper - mean.lower < 1e-12);
    }
    const poly *huge = poly_constant(&pool, &(double){1e200}, 1, 1);
    const poly *lost = poly_combine(&pool, 0, poly_mul(&pool, huge, huge, 0), 1, line);
    ck_assert(!(poly_norm(lost) < INFINITY) && !interval_is_known(poly_entry(lost, 0)));
    poly_pool_clear(&pool);
    taylor_basis_clear(&basis);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, models_contain_exact_results);
    tcase_add_test(tests, integrals_and_overflow);
}
