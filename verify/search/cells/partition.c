#include "verify/search/cells/partition.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/text.h"
#include "verify/check/cells/cost.h"

enum { MIN_ROUND = 32 };

/* The cells that are left alone may use this much of an integral's allowed width. */
static const double SETTLED_SHARE = 0.7;
/* Where some cell has failed for good, only the lower ends can improve. */
static const double TOLERANCE_AFTER_FAILURE = 1e-2;

typedef struct {
    cell_visit visit;
    double need; /* to be split */
    int age;
} leaf;

typedef struct {
    const partition_task *task;
    cell_bounds *totals;
    leaf *leaves;
    int count, visits, failures;
    slong prec;
} partition;

void cell_bounds_init(cell_bounds *bounds, const partition_task *task) {
    *bounds = (cell_bounds){.failures = 1};
    enclosure_init(&bounds->integral);
    arb_mat_init(bounds->matrix_integral, task->matrix_rows, task->matrix_columns);
    arb_mat_indeterminate(bounds->matrix_integral);
    for (int k = 0; k < SUPREMUM_COUNT; k++)
        enclosure_init(&bounds->suprema[k]);
}

void cell_bounds_clear(cell_bounds *bounds) {
    enclosure_clear(&bounds->integral);
    arb_mat_clear(bounds->matrix_integral);
    json_decref(bounds->detail);
    for (int k = 0; k < SUPREMUM_COUNT; k++)
        enclosure_clear(&bounds->suprema[k]);
}

static double width(const arf_t lower, const arf_t upper) {
    arf_t difference;
    arf_init(difference);
    arf_sub(difference, upper, lower, MAG_BITS, ARF_RND_UP);
    const double value = arf_get_d(difference, ARF_RND_UP);
    arf_clear(difference);
    return isnan(value) ? INFINITY : value;
}

static double matrix_width(const arb_mat_t matrix) {
    double sum = 0;
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++)
            sum = hypot(sum, 2 * mag_get_d(arb_radref(arb_mat_entry(matrix, i, j))));
    return arb_mat_is_finite(matrix) ? sum : INFINITY;
}

static double matrix_size(const arb_mat_t matrix) {
    double sum = 0;
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++)
            sum = hypot(sum, arf_get_d(arb_midref(arb_mat_entry(matrix, i, j)), ARF_RND_DOWN));
    return isfinite(sum) ? sum : 0;
}

static void add_cell(cell_bounds *sum, const cell_bounds *part, slong prec) {
    cell_add_integral(&sum->integral, &part->integral, prec);
    arb_mat_add(sum->matrix_integral, sum->matrix_integral, part->matrix_integral, prec);
    for (int k = 0; k < SUPREMUM_COUNT; k++) {
        arf_max(sum->suprema[k].lower, sum->suprema[k].lower, part->suprema[k].lower);
        arf_max(sum->suprema[k].upper, sum->suprema[k].upper, part->suprema[k].upper);
    }
    sum->failures += part->failures > 0;
    if (part->failures == 0) {
        sum->negligible = fmin(sum->negligible, part->negligible);
        sum->matrix_negligible = fmin(sum->matrix_negligible, part->matrix_negligible);
    }
}

/* An axis along which no cell spans the box. */
static int common_axis(const cell_visit **visits, int count, const cell *box) {
    int axis = 0;
    for (int i = 0; i < count; i++)
        if (visits[i]->box.radius[axis] == box->radius[axis]) {
            axis++;
            i = -1;
        }
    return axis;
}

/* The cells came from halving `box`, so some axis always parts them again. */
static void append_tree(text *tree, json_t *details, const cell_visit **visits, int count,
                        const cell *box) {
    if (count == 1) {
        text_puts(tree, ".");
        json_array_append(details,
                          visits[0]->bounds.detail ? visits[0]->bounds.detail : json_null());
        return;
    }
    const int axis = common_axis(visits, count, box);
    int below = 0;
    for (int i = 0; i < count; i++)
        if (visits[i]->box.centre[axis] < box->centre[axis]) {
            const cell_visit *moved = visits[i];
            visits[i] = visits[below];
            visits[below++] = moved;
        }
    const cell lower = cell_half(box, axis, 0), upper = cell_half(box, axis, 1);
    text_printf(tree, "%d", axis);
    append_tree(tree, details, visits, below, &lower);
    append_tree(tree, details, visits + below, count - below, &upper);
}

static void keep_if_better(partition_record *record, const partition *cells,
                           const cell_bounds *sum) {
    if (record->complete &&
        (sum->failures || width(sum->integral.lower, sum->integral.upper) >
                              width(record->integral.lower, record->integral.upper)))
        return;
    const cell_visit **visits = allocate(cells->count, sizeof(cell_visit *));
    for (int i = 0; i < cells->count; i++)
        visits[i] = &cells->leaves[i].visit;
    const cell whole = cell_whole(cells->task->dimension);
    text tree = {0};
    json_decref(record->tree);
    json_decref(record->details);
    record->details = json_array();
    append_tree(&tree, record->details, visits, cells->count, &whole);
    record->tree = json_string(text_string(&tree));
    record->complete = sum->failures == 0;
    enclosure_set(&record->integral, &sum->integral);
    text_clear(&tree);
    free(visits);
}

static void update_totals(partition *cells) {
    cell_bounds sum, *totals = cells->totals;
    cell_bounds_init(&sum, cells->task);
    sum.failures = 0;
    sum.negligible = sum.matrix_negligible = INFINITY;
    enclosure_set_doubles(&sum.integral, 0, 0);
    arb_mat_zero(sum.matrix_integral);
    for (int k = 0; k < SUPREMUM_COUNT; k++)
        arf_neg_inf(sum.suprema[k].upper);
    for (int i = 0; i < cells->count; i++)
        add_cell(&sum, &cells->leaves[i].visit.bounds, cells->prec);
    if (cells->task->record)
        keep_if_better(cells->task->record, cells, &sum);

    enclosure_intersect(&totals->integral, &sum.integral);
    if (matrix_width(sum.matrix_integral) < matrix_width(totals->matrix_integral))
        arb_mat_swap(totals->matrix_integral, sum.matrix_integral);
    for (int k = 0; k < SUPREMUM_COUNT; k++)
        enclosure_intersect(&totals->suprema[k], &sum.suprema[k]);
    totals->failures = FLINT_MIN(totals->failures, sum.failures);
    totals->negligible = sum.negligible;
    totals->matrix_negligible = sum.matrix_negligible;
    cell_bounds_clear(&sum);
}

/* The width allowed to an enclosure, or INFINITY when it needs no more work. */
static double allowance(const enclosure *total, double tolerance, const cell_bounds *totals) {
    if (tolerance == 0)
        return INFINITY;
    if (totals->failures)
        tolerance = fmax(tolerance, TOLERANCE_AFTER_FAILURE);
    const double least = enclosure_lower(total);
    const double allowed = fmax(isfinite(least) ? tolerance * fabs(least) : 0, totals->negligible);
    return width(total->lower, total->upper) <= allowed ? INFINITY : allowed;
}

static double matrix_allowance(const partition *cells) {
    const cell_bounds *totals = cells->totals;
    const double tolerance = cells->task->matrix_tolerance;
    const double allowed =
        fmax(tolerance * matrix_size(totals->matrix_integral), totals->matrix_negligible);
    const bool done = totals->failures || matrix_width(totals->matrix_integral) <= allowed;
    return tolerance == 0 || done ? INFINITY : allowed;
}

static double share(double part, double allowed) {
    return isinf(allowed) || part <= 0 ? 0 : part / allowed;
}

static bool can_split(const leaf *part) {
    return cell_best_axis(&part->visit.box, part->visit.scores) >= 0;
}

/* True when some failed cell is still worth splitting. */
static bool rate_failures(partition *cells) {
    bool any = false;
    for (leaf *part = cells->leaves; part < cells->leaves + cells->count; part++) {
        const bool wanted = part->visit.bounds.failures && can_split(part) &&
                            cells->failures < cells->task->max_failures;
        part->need = wanted ? 1 + part->visit.urgency : 0;
        any = any || wanted;
    }
    return any;
}

static void rate_widths(partition *cells) {
    const partition_task *task = cells->task;
    const cell_bounds *totals = cells->totals;
    const double integral = allowance(&totals->integral, task->integral_tolerance, totals);
    const double matrix = matrix_allowance(cells);
    double suprema[SUPREMUM_COUNT];
    for (int k = 0; k < SUPREMUM_COUNT; k++)
        suprema[k] = allowance(&totals->suprema[k],
                               totals->failures ? 0 : task->supremum_tolerances[k], totals);
    for (leaf *part = cells->leaves; part < cells->leaves + cells->count; part++) {
        const cell_bounds *own = &part->visit.bounds;
        if (own->failures || !can_split(part))
            continue;
        part->need = fmax(share(width(own->integral.lower, own->integral.upper), integral),
                          share(matrix_width(own->matrix_integral), matrix));
        for (int k = 0; k < SUPREMUM_COUNT; k++) {
            const double excess =
                share(width(totals->suprema[k].lower, own->suprema[k].upper), suprema[k]);
            if (excess > 1)
                part->need = fmax(part->need, excess);
        }
    }
}

static int by_falling_need(const void *left, const void *right) {
    const leaf *a = left, *b = right;
    return a->need != b->need ? (a->need > b->need ? -1 : 1) : a->age - b->age;
}

/* Moves the cells to be split to the front, and counts them. */
static int choose_round(partition *cells) {
    if (!rate_failures(cells))
        rate_widths(cells);
    qsort(cells->leaves, (size_t)cells->count, sizeof(leaf), by_falling_need);
    int chosen = cells->count;
    for (double settled = 0; chosen > 0; chosen--) {
        settled += cells->leaves[chosen - 1].need;
        if (settled > SETTLED_SHARE)
            break;
    }
    chosen = FLINT_MIN(chosen, FLINT_MAX(MIN_ROUND, cells->count / 16));
    return FLINT_MIN(chosen, (cells->task->max_visits - cells->visits) / 2);
}

/* A leaf that the budget did not reach keeps an age of 0. */
static void visit_leaves(leaf *fresh, int count, partition *cells, const budget *limits) {
#pragma omp parallel for schedule(dynamic) num_threads(limits->threads) if (count > 1)
    for (int i = 0; i < count; i++) {
        cell_bounds_init(&fresh[i].visit.bounds, cells->task);
        if (budget_spent(limits))
            continue;
        cells->task->visit(&fresh[i].visit, cells->totals, cells->task->context);
        fresh[i].age = cells->visits + i + 1;
    }
    cells->visits += count;
    for (int i = 0; i < count; i++) {
        const cell_bounds *bounds = &fresh[i].visit.bounds;
        cells->failures += bounds->failures;
        if (bounds->has_witness && !cells->totals->has_witness) {
            cells->totals->has_witness = true;
            doubles_copy(cells->totals->witness, bounds->witness, CELL_MAX_DIMENSION);
        }
    }
}

static void split_leaves(partition *cells, int chosen, const budget *limits) {
    leaf *halves = allocate(2 * chosen, sizeof *halves);
    for (int i = 0; i < 2 * chosen; i++) {
        const cell_visit *parent = &cells->leaves[i / 2].visit;
        halves[i].visit.box =
            cell_half(&parent->box, cell_best_axis(&parent->box, parent->scores), i % 2);
    }
    visit_leaves(halves, 2 * chosen, cells, limits);
    cells->leaves = reallocate(cells->leaves, cells->count + chosen, sizeof(leaf));
    for (int i = 0; i < chosen; i++) {
        leaf *pair = halves + 2 * i;
        if (pair[0].age && pair[1].age) {
            cell_bounds_clear(&cells->leaves[i].visit.bounds);
            cells->leaves[i] = pair[0];
            cells->leaves[cells->count++] = pair[1];
        } else {
            cell_bounds_clear(&pair[0].visit.bounds);
            cell_bounds_clear(&pair[1].visit.bounds);
        }
    }
    free(halves);
}

static bool is_finished(const partition *cells) {
    const partition_task *task = cells->task;
    const cell_bounds *totals = cells->totals;
    bool finished = totals->failures == 0 && isinf(matrix_allowance(cells)) &&
                    isinf(allowance(&totals->integral, task->integral_tolerance, totals));
    for (int k = 0; k < SUPREMUM_COUNT; k++)
        finished =
            finished && isinf(allowance(&totals->suprema[k], task->supremum_tolerances[k], totals));
    return finished;
}

bool partition_run(cell_bounds *totals, const partition_task *task, const budget *limits,
                   slong prec) {
    partition cells = {.task = task, .totals = totals, .count = 1, .prec = prec};
    if (task->dimension > 0 && is_finished(&cells))
        return true;
    cells.leaves = allocate(1, sizeof(leaf));
    cells.leaves->visit.box = cell_whole(task->dimension);
    visit_leaves(cells.leaves, 1, &cells, limits);
    bool in_time = cells.leaves->age > 0;
    while (in_time && !totals->has_witness) {
        update_totals(&cells);
        const int chosen = choose_round(&cells);
        if (chosen <= 0)
            break;
        budget_progress(limits, task->stage, -1);
        in_time = !budget_spent(limits);
        if (in_time)
            split_leaves(&cells, chosen, limits);
    }
    for (int i = 0; i < cells.count; i++)
        cell_bounds_clear(&cells.leaves[i].visit.bounds);
    free(cells.leaves);
    return in_time;
}
