#include "verify/search/claims/search.h"

#include <math.h>

#include "src/base/memory.h"
#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/search/claims/score.h"
#include "verify/search/claims/simplify.h"

enum { DRAWS_PER_START = 24, MOVES_PER_STATE = 260, MOST_REPEATS = 12, FINAL_ROUNDS = 8 };

/* Past this a violation survives coarse rounding, and climbing on only makes the numbers ugly. */
static const double AMPLE = 1.5;
static const double ROUNDING_NOISE = 1e-9;

/* Tight cases are mostly scalar, and the smallest witness is the easiest to check by hand. */
static const struct {
    int nx, nu;
} SIZES[] = {{1, 1}, {1, 1}, {1, 1}, {2, 1}, {1, 1}, {2, 2}, {1, 2}, {2, 1},
             {1, 1}, {3, 1}, {1, 1}, {2, 1}, {3, 2}, {1, 1}, {2, 3}, {4, 2}};

typedef struct {
    specimen instance;
    double score;
} candidate;

typedef struct {
    finding *result;
    const conjecture *claim;
    const char *id, *setting;
    scorer *work;
    bool found;
} hunt;

static candidate draw_candidate(hunt *state, long index, random_stream *stream) {
    const long size = state->claim->uniform ? 0 : index % COUNT_OF(SIZES);
    candidate drawn;
    specimen_draw(&drawn.instance, SIZES[size].nx, SIZES[size].nu, score_active_parts(state->claim),
                  stream);
    const specimen_part scales[SCALE_COUNT] = {PART_NOISE_SCALE, PART_COST_SCALE};
    for (int axis = 0; axis < SCALE_COUNT; axis++)
        if (state->result->scaling[axis].too_weak && index % 3 == 2)
            *drawn.instance.parts[scales[axis]] = pow(10, 30 * random_uniform(stream));
    drawn.score = score_specimen(state->work, &drawn.instance);
    return drawn;
}

/* Accepts moves that do no harm, to cross plateaus, and repeats those that help. */
static void climb(candidate *best, scorer *work, int moves, random_stream *stream) {
    random_stream move = *stream;
    for (int i = 0, repeats = 0; i < moves && best->score < AMPLE; i++) {
        candidate next = *best;
        random_stream replay = move;
        specimen_mutate(&next.instance, repeats > 0 ? &replay : stream);
        next.score = score_specimen(work, &next.instance);
        const bool helped = next.score > best->score + 1e-6 * fabs(best->score);
        repeats = helped && repeats < MOST_REPEATS ? repeats + 1 : 0;
        if (repeats == 0)
            move = *stream;
        if (next.score >= best->score)
            *best = next;
    }
}

/* Takes the step that the scorer sized, cut toward zero so that it stays within its limit. */
static void set_step(exact_point *point, const scorer *work, int digits) {
    const letter which = work->claim->step == STEP_GAIN ? LETTER_DK : LETTER_G;
    fmpq_mat_struct *step = point->letters[which];
    for (slong k = 0; k < step->r * step->c; k++) {
        const double entry = work->letters[which][k] * (1 - 1e-12);
        rational_of_decimal(fmpq_mat_entry(step, k / step->c, k % step->c),
                            decimal_of_double(entry, digits, entry > 0 ? ROUND_DOWN : ROUND_UP));
    }
}

static void record_witness(hunt *state, const exact_point *point, const fmpq_t far_end,
                           const char *violation) {
    text comment = {0};
    char *summary = string_printf("%s%s", state->setting, violation);
    text_puts(&comment, summary);
    append_directions(&comment, point, &state->claim->tree);
    finding_add_witness(state->result, summary,
                        witness_file(point, state->claim->uniform ? far_end : NULL, state->id,
                                     text_string(&comment)));
    text_clear(&comment);
    state->found = true;
}

/* Records a witness if the specimen is one. Returns its ratio in exact arithmetic, or 0. */
static double judge(hunt *state, const specimen *instance) {
    static const int step_digits[] = {2, 4, 7, 13};
    exact_point point;
    fmpq_t far_end;
    fmpq_init(far_end);
    specimen_exact(&point, far_end, instance);
    const double score = score_specimen(state->work, instance);
    const bool stepped = state->claim->step != STEP_NONE;
    judgement outcome = {0};
    double ratio = 0;
    for (int i = 0; i < (stepped ? COUNT_OF(step_digits) : 1) && !outcome.violated; i++) {
        if (stepped)
            set_step(&point, state->work, step_digits[i]);
        outcome = conjecture_judge(state->claim, &point, far_end);
        ratio = fmax(ratio, outcome.ratio);
    }
    if (outcome.violated)
        record_witness(state, &point, far_end, outcome.summary);
    free(outcome.summary);
    exact_point_clear(&point);
    fmpq_clear(far_end);
    return state->claim->quantity.root == MATRIX_NONE && score <= 1 ? score : ratio;
}

/* An apparent violation becomes a witness, or else has its score corrected. */
static void settle(hunt *state, candidate *best) {
    if (best->score <= 1)
        return;
    candidate plain = *best;
    if (best->score > 1 + ROUNDING_NOISE) {
        simplify_violation(&plain.instance, state->work);
        judge(state, &plain.instance);
    }
    if (!state->found)
        best->score = judge(state, &best->instance);
}

static bool finish_hunt(hunt *state, const candidate *best) {
    finding *result = state->result;
    if (!state->found && best->score > 0)
        result->closest = fmax(result->closest, judge(state, &best->instance));
    const scorer *work = state->work;
    const bool defined = work->undefined < work->trials || work->trials == 0;
    result->trials += work->trials;
    if (defined && work->undefined > 0 && !state->found)
        string_list_add(&result->notes,
                        string_printf("The formula is undefined at %ld of the %ld instances tried.",
                                      work->undefined, work->trials));
    if (defined && work->trials > 0 && work->finite == 0)
        string_list_add(
            &result->notes,
            string_copy("The formula is too large for the search, which uses doubles."));
    free(state->work);
    return defined;
}

static hunt start_hunt(finding *result, const conjecture *claim, const char *id,
                       const char *setting) {
    scorer *work = allocate(1, sizeof *work);
    work->claim = claim;
    return (hunt){result, claim, id, setting, work, false};
}

static candidate climb_from_new_start(hunt *state, int index, random_stream *stream) {
    candidate best = draw_candidate(state, index, stream);
    /* The best of many draws leans to one basin, so some climbs start from a lone draw. */
    for (int i = 1; i < DRAWS_PER_START && (index % 5 != 4 || best.score <= 0); i++) {
        const candidate drawn = draw_candidate(state, index, stream);
        if (drawn.score > best.score)
            best = drawn;
    }
    climb(&best, state->work, MOVES_PER_STATE * best.instance.nx, stream);
    return best;
}

bool search_inequality(finding *result, const conjecture *claim, const search_plan *plan,
                       const budget *limits) {
    hunt state = start_hunt(result, claim, plan->id, plan->setting);
    /* Leaders among scalar and among matrix states, lest a tight scalar case hide the other. */
    candidate leaders[2] = {{.score = -INFINITY}, {.score = -INFINITY}};
    const int polishes = 2 * FLINT_MIN(FINAL_ROUNDS, plan->climbs / 8);
    for (int i = 0; i < plan->climbs + polishes && !state.found && !budget_spent(limits); i++) {
        random_stream stream = random_open(limits->seed, RANDOM_WITNESSES, 1, (uint64_t)i, 0);
        candidate best =
            i < plan->climbs ? climb_from_new_start(&state, i, &stream) : leaders[i % 2];
        if (i >= plan->climbs && best.score > 0)
            climb(&best, state.work, 2 * MOVES_PER_STATE * best.instance.nx, &stream);
        settle(&state, &best);
        if (best.score > leaders[best.instance.nx > 1].score)
            leaders[best.instance.nx > 1] = best;
    }
    return finish_hunt(&state, &leaders[leaders[1].score > leaders[0].score]);
}

void sample_inequality(finding *result, const conjecture *claim, const char *id, long count,
                       const budget *limits) {
    hunt state = start_hunt(result, claim, id, "");
    candidate best = {.score = -INFINITY};
    long scored = 0;
    for (long i = 0; scored < count && i < 10 * count && !state.found; i++) {
        random_stream stream = random_open(limits->seed, RANDOM_WITNESSES, 2, (uint64_t)i, 0);
        candidate drawn = draw_candidate(&state, i, &stream);
        scored += drawn.score > -INFINITY;
        settle(&state, &drawn);
        if (drawn.score > best.score)
            best = drawn;
    }
    finish_hunt(&state, &best);
    result->trials = scored;
}
