#include "verify/search/claims/specimen.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/spectrum.h"
#include "verify/check/claims/witness_file.h"

static const struct {
    extent rows, columns;
    double least, most;         /* of each entry */
    double low_size, high_size; /* log10 of a drawn part's magnitude */
} PARTS[PART_COUNT] = {
    [PART_COST_FACTOR] = {EXTENT_BOTH, EXTENT_BOTH, -1e4, 1e4, -2, 2},
    [PART_NOISE_FACTOR] = {EXTENT_STATES, EXTENT_STATES, -1e4, 1e4, -2, 2},
    [PART_COST_SCALE] = {EXTENT_SCALAR, EXTENT_SCALAR, 1, 1e30, -4, 4},
    [PART_NOISE_SCALE] = {EXTENT_SCALAR, EXTENT_SCALAR, 1, 1e30, -4, 4},
    [PART_GAIN] = {EXTENT_INPUTS, EXTENT_STATES, -1e9, 1e9, -2, 1.5},
    [PART_INPUT] = {EXTENT_STATES, EXTENT_INPUTS, -1e12, 1e12, -2, 2},
    [PART_LOOP] = {EXTENT_STATES, EXTENT_STATES, -1e4, 1e4, 0, 0},
    [PART_DA] = {EXTENT_STATES, EXTENT_STATES, -1e3, 1e3, -1, 1},
    [PART_DB] = {EXTENT_STATES, EXTENT_INPUTS, -1e3, 1e3, -1, 1},
    [PART_DK] = {EXTENT_INPUTS, EXTENT_STATES, -1e3, 1e3, 0, 0},
    [PART_REACH] = {EXTENT_SCALAR, EXTENT_SCALAR, 1e-3, 1, -1, 2},
    [PART_FAR_LOOP] = {EXTENT_SCALAR, EXTENT_SCALAR, -0.99, 0.99, -1, 0},
};

static const double LEAST_MARGIN = 1e-9, MOST_FEEDBACK = 1e6, LEAST_ENTRY = 1e-12;

int specimen_part_size(const specimen *instance, specimen_part part) {
    return extent_size(PARTS[part].rows, instance->nx, instance->nu) *
           extent_size(PARTS[part].columns, instance->nx, instance->nu);
}

static double draw_power(random_stream *stream, double low, double high) {
    return pow(10, low + (high - low) * random_uniform(stream));
}

static void scale_part(specimen *instance, specimen_part part, double factor) {
    for (int i = 0; i < specimen_part_size(instance, part); i++)
        instance->parts[part][i] *= factor;
}

static double loop_radius(const specimen *instance) {
    const double *loop = instance->parts[PART_LOOP];
    return instance->nx == 1 ? fabs(*loop) : dense_spectral_radius(loop, instance->nx);
}

static void set_loop_radius(specimen *instance, double wanted) {
    const double radius = loop_radius(instance);
    if (radius > LEAST_MARGIN)
        scale_part(instance, PART_LOOP, fmin(wanted, 1 - LEAST_MARGIN) / radius);
}

static void clamp(specimen *instance) {
    for (specimen_part part = 0; part < PART_COUNT; part++)
        for (int i = specimen_part_size(instance, part); i-- > 0;) {
            const double entry = instance->parts[part][i];
            instance->parts[part][i] = entry < PARTS[part].least   ? PARTS[part].least
                                       : entry > PARTS[part].most  ? PARTS[part].most
                                       : fabs(entry) < LEAST_ENTRY ? 0
                                                                   : entry;
        }
}

void specimen_draw(specimen *instance, int nx, int nu, unsigned active, random_stream *stream) {
    *instance = (specimen){.nx = nx, .nu = nu, .active = active};
    for (specimen_part part = 0; part < PART_COUNT; part++) {
        if (!(active >> part & 1))
            continue;
        const double size = draw_power(stream, PARTS[part].low_size, PARTS[part].high_size);
        const bool sparse = part < PART_DA && random_between(stream, 0, 2) == 0;
        for (int i = 0; i < specimen_part_size(instance, part); i++) {
            const double entry = PARTS[part].least > 0 ? size : size * random_normal(stream);
            instance->parts[part][i] = sparse && random_between(stream, 0, 2) > 0 ? 0 : entry;
        }
    }
    const bool near_the_edge = random_between(stream, 0, 1);
    set_loop_radius(instance,
                    near_the_edge ? 1 - draw_power(stream, -5, 0) : random_uniform(stream));
    clamp(instance);
}

static void move_entry(specimen *instance, specimen_part part, double step, random_stream *stream) {
    const int count = specimen_part_size(instance, part), way = random_between(stream, 0, 9);
    double *entries = instance->parts[part],
           *entry = &entries[random_between(stream, 0, count - 1)];
    const double size = dense_frobenius(entries, count);
    if (way == 0)
        *entry = 0;
    else if (way == 1)
        *entry = -*entry;
    else if (way < 6 && *entry != 0)
        *entry *= exp(step);
    else
        *entry += step * (size > 0 && way > 6 ? size : 1);
}

static void move_part(specimen *instance, specimen_part part, random_stream *stream) {
    const double step = random_normal(stream) * draw_power(stream, -1.7, 0.8);
    const int way = random_between(stream, 0, 5);
    if (part == PART_LOOP && way < 5) {
        /* Costs are smooth in the odds of the spectral radius, and steep in the entries. */
        const double radius = loop_radius(instance), odds = radius / (1 - radius) * exp(step);
        if (way >= 2)
            move_entry(instance, part, step, stream);
        if (radius > 0)
            set_loop_radius(instance, way >= 2 ? radius : odds / (1 + odds));
    } else if (way >= 2) {
        move_entry(instance, part, step, stream);
    } else {
        scale_part(instance, part, exp(step));
        if (part == PART_INPUT && way == 0)
            scale_part(instance, PART_GAIN, exp(-step));
    }
}

void specimen_mutate(specimen *instance, random_stream *stream) {
    do {
        specimen_part part;
        do
            part = (specimen_part)random_between(stream, 0, PART_COUNT);
        while (part != PART_COUNT && !(instance->active >> part & 1));
        move_part(instance, part == PART_COUNT ? PART_LOOP : part, stream);
    } while (random_between(stream, 0, 2) == 0);
    clamp(instance);
}

bool specimen_is_tame(const specimen *instance) {
    const int count = instance->nx * instance->nu;
    return *instance->parts[PART_COST_SCALE] >= 1 && *instance->parts[PART_NOISE_SCALE] >= 1 &&
           *instance->parts[PART_REACH] > 0 && *instance->parts[PART_REACH] <= 1 &&
           dense_frobenius(instance->parts[PART_INPUT], count) *
                   dense_frobenius(instance->parts[PART_GAIN], count) <=
               MOST_FEEDBACK;
}

/* Where each letter that is a part, or a block of a weight, comes from. */
static const struct {
    letter name;
    specimen_part part;
} COPIES[] = {{LETTER_A, PART_LOOP}, {LETTER_B, PART_INPUT}, {LETTER_K, PART_GAIN},
              {LETTER_DA, PART_DA},  {LETTER_DB, PART_DB},   {LETTER_DK, PART_DK}};

static const struct {
    letter name;
    specimen_part factor, scale;
    bool input_rows, input_columns;
} BLOCKS[] = {{LETTER_Q, PART_COST_FACTOR, PART_COST_SCALE, false, false},
              {LETTER_S, PART_COST_FACTOR, PART_COST_SCALE, false, true},
              {LETTER_R, PART_COST_FACTOR, PART_COST_SCALE, true, true},
              {LETTER_NOISE, PART_NOISE_FACTOR, PART_NOISE_SCALE, false, false}};

typedef struct {
    int rows, columns, first_row, first_column, order;
} block_place;

static block_place place_of(const specimen *instance, int block) {
    const int nx = instance->nx, nu = instance->nu;
    const bool low = BLOCKS[block].input_rows, right = BLOCKS[block].input_columns;
    return (block_place){low ? nu : nx, right ? nu : nx, low ? nx : 0, right ? nx : 0,
                         extent_size(PARTS[BLOCKS[block].factor].rows, nx, nu)};
}

void specimen_letters(double letters[LETTER_COUNT][SPECIMEN_MAX_ENTRIES],
                      const specimen *instance) {
    const int nx = instance->nx, nu = instance->nu;
    for (int i = 0; i < COUNT_OF(COPIES); i++)
        memcpy(letters[COPIES[i].name], instance->parts[COPIES[i].part], sizeof letters[0]);
    for (int k = 0; k < nx * nx; k++)
        for (int j = 0; j < nu; j++)
            letters[LETTER_A][k] +=
                letters[LETTER_B][k / nx * nu + j] * letters[LETTER_K][j * nx + k % nx];
    for (int block = 0; block < COUNT_OF(BLOCKS); block++) {
        const block_place at = place_of(instance, block);
        const double *factor = instance->parts[BLOCKS[block].factor];
        for (int k = 0; k < at.rows * at.columns; k++) {
            const int i = at.first_row + k / at.columns, j = at.first_column + k % at.columns;
            letters[BLOCKS[block].name][k] =
                *instance->parts[BLOCKS[block].scale] *
                ((i == j) + dense_dot(factor + i * at.order, factor + j * at.order, at.order));
        }
    }
    for (int k = 0; k < (nx + nu) * nx; k++)
        letters[LETTER_EX][k] = k / nx == k % nx;
    for (int k = 0; k < (nx + nu) * nu; k++)
        letters[LETTER_EU][k] = k / nu - nx == k % nu;
}

static void read_part(fmpq_mat_t matrix, const specimen *instance, specimen_part part) {
    for (slong k = 0; k < matrix->r * matrix->c; k++)
        rational_of_decimal(fmpq_mat_entry(matrix, k / matrix->c, k % matrix->c),
                            decimal_of_double(instance->parts[part][k], DBL_DIG, ROUND_NEAREST));
}

static void read_block(fmpq_mat_t matrix, const specimen *instance, int block) {
    const block_place at = place_of(instance, block);
    fmpq_mat_t factor, scale;
    fmpq_mat_init(factor, at.order, at.order);
    fmpq_mat_init(scale, 1, 1);
    read_part(factor, instance, BLOCKS[block].factor);
    read_part(scale, instance, BLOCKS[block].scale);
    for (int k = 0; k < at.rows * at.columns; k++) {
        const int i = at.first_row + k / at.columns, j = at.first_column + k % at.columns;
        fmpq *entry = fmpq_mat_entry(matrix, k / at.columns, k % at.columns);
        fmpq_set_si(entry, i == j, 1);
        for (int l = 0; l < at.order; l++)
            fmpq_addmul(entry, fmpq_mat_entry(factor, i, l), fmpq_mat_entry(factor, j, l));
        fmpq_mul(entry, entry, fmpq_mat_entry(scale, 0, 0));
    }
    fmpq_mat_clear(factor);
    fmpq_mat_clear(scale);
}

void specimen_exact(exact_point *point, fmpq_t far_end, const specimen *instance) {
    exact_point_init(point, instance->nx, instance->nu);
    for (int i = 0; i < COUNT_OF(COPIES); i++)
        read_part(point->letters[COPIES[i].name], instance, COPIES[i].part);
    for (int block = 0; block < COUNT_OF(BLOCKS); block++)
        read_block(point->letters[BLOCKS[block].name], instance, block);
    fmpq_mat_t feedback;
    fmpq_mat_init(feedback, instance->nx, instance->nx);
    fmpq_mat_mul(feedback, point->letters[LETTER_B], point->letters[LETTER_K]);
    fmpq_mat_add(point->letters[LETTER_A], point->letters[LETTER_A], feedback);
    rational_of_decimal(far_end,
                        decimal_of_double(*instance->parts[PART_FAR_LOOP], DBL_DIG, ROUND_NEAREST));
    fmpq_add(far_end, far_end, fmpq_mat_entry(feedback, 0, 0));
    fmpq_mat_clear(feedback);
}
