#include "verify/check/global/plan.h"

#include <string.h>

#include "src/base/memory.h"
#include "verify/check/global/unstable.h"

enum { FIRST_CONSTANT = 1, FIRST_AFFINE = 16, FIRST_HALVING = 32, BASE = 64 };

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

int plan_digit_value(char digit) {
    const char *found = digit ? strchr(digits, digit) : NULL;
    return found ? (int)(found - digits) : -1;
}

char plan_digit(int value) {
    return digits[value];
}

int plan_capacity(const piece_atlas *atlas) {
    return atlas->frame->basis.dimension > 0 ? PLAN_MAX_CELLS : atlas->root_count;
}

char *plan_coarsest(const piece_atlas *atlas) {
    return memset(allocate(atlas->root_count + 1, 1), digits[0], (size_t)atlas->root_count);
}

void prover_init(box_prover *prover, piece_atlas *atlas, const budget *limits) {
    const working_frame *frame = atlas->frame;
    *prover = (box_prover){.atlas = atlas,
                           .frame = frame,
                           .limits = limits,
                           .capacity = plan_capacity(atlas),
                           .centre = doubles_new(frame->gains),
                           .radius = doubles_new(frame->gains)};
    prover->steps = allocate(prover->capacity, sizeof *prover->steps);
    prover->box = (gain_box){prover->centre, prover->radius};
    poly_pool_init(&prover->pool, &frame->basis);
    minorant_init(&prover->sum, frame);
    minorant_init(&prover->term, frame);
}

void prover_clear(box_prover *prover) {
    poly_pool_clear(&prover->pool);
    minorant_clear(&prover->sum);
    minorant_clear(&prover->term);
    free(prover->steps);
    free(prover->centre);
    free(prover->radius);
}

/* -1 when the digits run out. */
static int read_number(const char **cursor, int length) {
    int number = 0;
    for (int i = 0; i < length; i++) {
        const int value = plan_digit_value(**cursor);
        if (value < 0)
            return -1;
        number = number * BASE + value;
        ++*cursor;
    }
    return number;
}

static bool read_piece(box_prover *prover, const char **cursor, const theta_piece *piece) {
    const int head = read_number(cursor, 1);
    if (!piece || head < 0 || prover->step_count == prover->capacity ||
        budget_spent(prover->limits))
        return false;
    if (head >= FIRST_HALVING) {
        const int axis = head - FIRST_HALVING;
        return read_piece(prover, cursor, atlas_half(prover->atlas, piece, axis, 0)) &&
               read_piece(prover, cursor, atlas_half(prover->atlas, piece, axis, 1));
    }
    covariance_recipe recipe = {.kind = COVARIANCE_NOISE};
    if (head >= FIRST_CONSTANT) {
        recipe.kind = head >= FIRST_AFFINE ? COVARIANCE_AFFINE : COVARIANCE_CONSTANT;
        recipe.degree = head - (head >= FIRST_AFFINE ? FIRST_AFFINE : FIRST_CONSTANT);
        recipe.discount = read_number(cursor, 2);
        recipe.drain = read_number(cursor, 2);
    }
    prover->steps[prover->step_count++] = (plan_step){piece, recipe};
    return recipe.degree <= prover->frame->basis.degree && recipe.discount >= 0 &&
           recipe.drain >= 0 && (recipe.kind != COVARIANCE_AFFINE || prover->sum.bilinear);
}

bool plan_read(box_prover *prover, const char *plan) {
    prover->step_count = 0;
    for (int root = 0; root < prover->atlas->root_count; root++)
        if (!read_piece(prover, &plan, atlas_root(prover->atlas, root)))
            return false;
    return *plan == '\0';
}

static void append_halvings(text *plan, const theta_piece *piece) {
    if (!piece->parent || piece->side == 1)
        return;
    append_halvings(plan, piece->parent);
    text_append(plan, &digits[FIRST_HALVING + piece->parent_axis], 1);
}

void plan_append(text *plan, const plan_step *step) {
    const covariance_recipe *recipe = &step->recipe;
    const int first = recipe->kind == COVARIANCE_AFFINE ? FIRST_AFFINE : FIRST_CONSTANT;
    const char written[] = {digits[first + recipe->degree], digits[recipe->discount / BASE],
                            digits[recipe->discount % BASE], digits[recipe->drain / BASE],
                            digits[recipe->drain % BASE]};
    append_halvings(plan, step->piece);
    if (recipe->kind == COVARIANCE_NOISE)
        text_append(plan, digits, 1);
    else
        text_append(plan, written, sizeof written);
}

void prover_set_box(box_prover *prover, const interval *box) {
    for (int i = 0; i < prover->frame->gains; i++) {
        prover->centre[i] = interval_middle(box[i]);
        prover->radius[i] = interval_radius(box[i]);
    }
}

void prover_set_unit_box(box_prover *prover, const interval *box) {
    prover_set_box(prover, box);
    for (int i = 0; i < prover->frame->gains; i++)
        prover->radius[i] = 1;
}

covariance_outcome prover_step(minorant *term, covariance_bound *bound, box_prover *prover,
                               const plan_step *step) {
    if (!step->piece->usable) {
        minorant_set_trivial(term, prover->frame);
        return COVARIANCE_PROVED;
    }
    const covariance_outcome outcome = covariance_prove(bound, &prover->pool, prover->frame,
                                                        step->piece, &prover->box, &step->recipe);
    if (outcome == COVARIANCE_PROVED)
        minorant_set(term, &prover->pool, step->piece, &prover->box, bound);
    return outcome;
}

static bool sum_steps(box_prover *prover) {
    minorant_zero(&prover->sum);
    for (int i = 0; i < prover->step_count; i++) {
        covariance_bound bound;
        poly_pool_reset(&prover->pool);
        if (prover_step(&prover->term, &bound, prover, &prover->steps[i]) != COVARIANCE_PROVED)
            return false;
        minorant_add(&prover->sum, &prover->term);
    }
    return true;
}

double plan_bound(box_prover *prover, const char *plan, const interval *box) {
    prover_set_box(prover, box);
    poly_pool_reset(&prover->pool);
    if (*plan == UNSTABLE_MARK)
        return plan_proves_unstable(&prover->pool, prover->frame, plan, &prover->box) ? INFINITY
                                                                                      : -INFINITY;
    if (!plan_read(prover, plan) || !sum_steps(prover))
        return -INFINITY;
    return minorant_least(&prover->sum, &prover->pool, &prover->box);
}

start_bounds plan_start_bounds(box_prover *prover, const char *plan, const interval *box) {
    prover_set_unit_box(prover, box);
    bool valid = plan_read(prover, plan);
    for (int i = 0; i < prover->step_count; i++)
        valid = valid && prover->steps[i].recipe.kind == COVARIANCE_NOISE;
    if (!valid || !sum_steps(prover))
        return (start_bounds){-INFINITY, -INFINITY};
    double *distances = poly_pool_doubles(&prover->pool, prover->frame->gains);
    for (int i = 0; i < prover->frame->gains; i++)
        distances[i] =
            below(smaller(prover->centre[i] - box[i].lower, box[i].upper - prover->centre[i]));
    return (start_bounds){minorant_beyond(&prover->sum, NULL),
                          minorant_beyond(&prover->sum, distances)};
}
