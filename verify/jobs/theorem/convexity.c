#include "verify/jobs/theorem/convexity.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"

enum { MOST_CHORD_PARAMETERS = 4, MOST_HALVINGS = 30, MOST_CELLS = 3000 };

/* Who uses a node: nobody, one positive label, or several. */
enum { NOBODY = 0, SEVERAL = -1 };

/* An atom is a largest subexpression that is not affine in its operands, or a bare parameter. Every
 * entry of [A B] is then an affine function of atoms. */
typedef struct {
    bool varies, affine; /* affine: some entry reaches it through affine operations alone */
    int atom, entry;
} node_use;

static int join(int left, int right) {
    return left == NOBODY || left == right ? right : right == NOBODY ? left : SEVERAL;
}

static node_use *find_varying(const expr_program *program) {
    node_use *uses = allocate(program->node_count, sizeof *uses);
    for (int i = 0; i < program->node_count; i++) {
        const expr_node *node = &program->nodes[i];
        uses[i].varies = node->op == EXPR_VARIABLE ||
                         (node->left != EXPR_NONE && uses[node->left].varies) ||
                         (node->right != EXPR_NONE && uses[node->right].varies);
    }
    return uses;
}

/* The label of the atom that a node is, or NOBODY for an affine operation. All multiples of 1/x
 * share a label. A sum of two varying terms may be taken whole or split: both are sound. */
static int atom_label(const expr_program *program, const node_use *uses, int id, bool split_sums) {
    const expr_node *node = &program->nodes[id];
    const bool left = node->left != EXPR_NONE && uses[node->left].varies;
    const bool right = node->right != EXPR_NONE && uses[node->right].varies;
    const bool sum = node->op == EXPR_ADD || node->op == EXPR_SUB;
    if (node->op == EXPR_NEG || (sum && split_sums) || (node->op == EXPR_DIV && !right) ||
        ((sum || node->op == EXPR_MUL) && !(left && right)))
        return NOBODY;
    return 1 + (node->op == EXPR_DIV && !left ? program->node_count + node->right : id);
}

/* Whether each parameter feeds one atom only, or one entry only. The parameters then fall into
 * independent groups, each of which moves [A B] along a line. If the atoms are continuous, each
 * group sweeps a segment, and a sum of segments is convex. */
static bool groups_stay_on_lines(const expr_program *program, bool split_sums) {
    node_use *uses = find_varying(program);
    for (int k = 0; k < program->root_count; k++) {
        node_use *root = &uses[program->roots[k]];
        root->affine = true;
        root->entry = join(root->entry, k + 1);
    }
    bool on_lines = true;
    for (int id = program->node_count - 1; id >= 0; id--) {
        const expr_node *node = &program->nodes[id];
        const node_use use = uses[id];
        const int own = use.affine ? atom_label(program, uses, id, split_sums) : NOBODY;
        const int atom = join(use.atom, own);
        if (node->op == EXPR_VARIABLE && atom == SEVERAL && use.entry == SEVERAL)
            on_lines = false;
        const expr_id operands[] = {node->left, node->right};
        for (int side = 0; side < 2 && operands[side] != EXPR_NONE; side++) {
            node_use *operand = &uses[operands[side]];
            operand->affine |= use.affine && own == NOBODY;
            operand->atom = join(operand->atom, atom);
            operand->entry = join(operand->entry, use.entry);
        }
    }
    free(uses);
    return on_lines;
}

/* Whether any of the first `columns` columns of [A B] depends on a variable. */
static bool columns_vary(const drlqr_instance *instance, int columns) {
    node_use *uses = find_varying(&instance->system);
    bool varies = false;
    for (int k = 0; k < instance->system.root_count; k++)
        varies |=
            k % (instance->nx + instance->nu) < columns && uses[instance->system.roots[k]].varies;
    free(uses);
    return varies;
}

/* A subdivision of the box of parameters. A cell is a ball of positions for each of them. */
typedef struct {
    const drlqr_instance *instance;
    const budget *limits;
    const arb_mat_struct *avoided; /* a system that every cell must exclude; may be NULL */
    arb_ptr positions;
    int cells_left;
} box_cover;

static bool enclose_cell(arb_mat_t theta, const drlqr_instance *instance, arb_srcptr positions) {
    const int count = instance->parameter_count;
    arb_ptr values = _arb_vec_init(count);
    arb_t lower;
    arb_init(lower);
    for (int i = 0; i < count; i++) {
        expr_ball(lower, instance->pool, instance->parameters[i].lower, NULL, CHORD_PRECISION);
        expr_ball(values + i, instance->pool, instance->parameters[i].upper, NULL, CHORD_PRECISION);
        arb_sub(values + i, values + i, lower, CHORD_PRECISION);
        arb_mul(values + i, values + i, positions + i, CHORD_PRECISION);
        arb_add(values + i, values + i, lower, CHORD_PRECISION);
    }
    expr_program_balls(theta->entries, &instance->system, values, CHORD_PRECISION);
    arb_clear(lower);
    _arb_vec_clear(values, count);
    return _arb_vec_is_finite(theta->entries, instance_theta_size(instance)) &&
           domain_discretize_ball(theta, instance, theta, CHORD_PRECISION);
}

/* True when the entries are proved continuous on the current cell, and to miss `avoided`. */
static bool cover_cell(box_cover *cover, int depth) {
    const drlqr_instance *instance = cover->instance;
    if (cover->cells_left-- <= 0 || depth > MOST_HALVINGS * instance->parameter_count ||
        budget_spent(cover->limits))
        return false;
    arb_mat_t theta;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    const bool settled = enclose_cell(theta, instance, cover->positions) &&
                         !(cover->avoided && arb_mat_overlaps(theta, cover->avoided));
    arb_mat_clear(theta);
    if (settled)
        return true;

    arb_ptr side = cover->positions + depth % instance->parameter_count;
    const double centre = arf_get_d(arb_midref(side), ARF_RND_NEAR);
    const int halvings = depth / instance->parameter_count + 1;
    bool covered = true;
    for (int half = -1; half <= 1 && covered; half += 2) {
        arf_set_d(arb_midref(side), centre + ldexp(half, -halvings - 1));
        mag_set_ui_2exp_si(arb_radref(side), 1, -halvings - 1);
        covered = cover_cell(cover, depth + 1);
    }
    arf_set_d(arb_midref(side), centre);
    mag_set_ui_2exp_si(arb_radref(side), 1, -halvings);
    return covered;
}

static bool cover_box(const drlqr_instance *instance, const arb_mat_t avoided, int cells,
                      const budget *limits) {
    const int count = instance->parameter_count;
    box_cover cover = {instance, limits, avoided, _arb_vec_init(count), cells};
    for (int i = 0; i < count; i++)
        arb_unit_interval(cover.positions + i);
    const bool covered = cover_cell(&cover, 0);
    _arb_vec_clear(cover.positions, count);
    return covered;
}

/* Discretizing takes a matrix exponential for each cell, so a large plant gets fewer. */
static int affordable_cells(const drlqr_instance *instance) {
    const double order = instance->nx + instance->nu;
    const double work = instance->time == TIME_DISCRETE ? 4 * order * order : pow(order, 3);
    return (int)fmax(1, fmin(MOST_CELLS, 6e5 / work));
}

static bool chord_leaves(text *reason, const drlqr_instance *instance, const double *from,
                         const double *to, int cells, const budget *limits) {
    arb_mat_t middle, other;
    arb_mat_init(middle, instance->nx, instance->nx + instance->nu);
    arb_mat_init(other, instance->nx, instance->nx + instance->nu);
    bool leaves = domain_system_ball(middle, instance, from, CHORD_PRECISION) &&
                  domain_system_ball(other, instance, to, CHORD_PRECISION);
    arb_mat_add(middle, middle, other, CHORD_PRECISION);
    arb_mat_scalar_mul_2exp_si(middle, middle, -1);
    leaves = leaves && cover_box(instance, middle, cells, limits);
    if (leaves) {
        text_puts(reason, "the chord from ");
        domain_append_point(reason, instance, from);
        text_puts(reason, " to ");
        domain_append_point(reason, instance, to);
        text_puts(reason, " leaves it");
    }
    arb_mat_clear(middle);
    arb_mat_clear(other);
    return leaves;
}

/* Tries the chords from the lowest and the highest corner to each other corner and to the centre.
 */
static bool some_chord_leaves(text *reason, const drlqr_instance *instance, const budget *limits) {
    const int count = instance->parameter_count;
    if (count > MOST_CHORD_PARAMETERS)
        return false;
    const int corners = 1 << count;
    const int cells = affordable_cells(instance) / count;
    for (int start = 0; start <= 1; start++) {
        for (int corner = corners - 1 - start; corner >= 0; corner--) {
            double from[MOST_CHORD_PARAMETERS], to[MOST_CHORD_PARAMETERS];
            for (int i = 0; i < count; i++) {
                from[i] = start;
                to[i] = corner == 0 ? 0.5 : corner >> i & 1;
            }
            if (chord_leaves(reason, instance, from, to, cells, limits))
                return true;
        }
    }
    return false;
}

static verdict conclude(text *reason, verdict found, const char *words) {
    text_puts(reason, words);
    return found;
}

static verdict decide_set(text *reason, const drlqr_instance *instance, const budget *limits) {
    const int size = instance_theta_size(instance);
    bool alike = true;
    for (int k = size; k < size * instance->system_count; k++)
        alike &= instance->entries[k] == instance->entries[k % size];
    if (alike)
        return conclude(reason, VERDICT_PROVED, "it is one system");

    arb_mat_t first, other;
    arb_mat_init(first, instance->nx, instance->nx + instance->nu);
    arb_mat_init(other, instance->nx, instance->nx + instance->nu);
    double index = 0;
    const bool has_first = domain_system_ball(first, instance, &index, CHORD_PRECISION);
    bool distinct = false;
    for (int i = 1; has_first && !distinct && i < instance->system_count && !budget_spent(limits);
         i++) {
        index = i;
        distinct = domain_system_ball(other, instance, &index, CHORD_PRECISION) &&
                   !arb_mat_overlaps(first, other);
    }
    arb_mat_clear(first);
    arb_mat_clear(other);
    return distinct ? conclude(reason, VERDICT_REFUTED, "it is a finite set of distinct systems")
                    : conclude(reason, VERDICT_UNDECIDED, "its systems were not told apart");
}

verdict decide_convexity(text *reason, const drlqr_instance *instance, const budget *limits) {
    if (instance->domain == DOMAIN_SET)
        return decide_set(reason, instance, limits);
    if (!columns_vary(instance, instance->nx + instance->nu))
        return conclude(reason, VERDICT_PROVED, "it is one system");
    /* For a fixed A, every discretization is linear in B. */
    const bool affine_discretization = instance->time == TIME_DISCRETE ||
                                       instance->time == TIME_EULER ||
                                       !columns_vary(instance, instance->nx);
    if (instance->domain != DOMAIN_PARAMETERS)
        return affine_discretization
                   ? conclude(reason, VERDICT_PROVED, "it is a norm ball")
                   : conclude(reason, VERDICT_UNDECIDED, "discretization bends the ball");
    if (affine_discretization &&
        (groups_stay_on_lines(&instance->system, true) ||
         groups_stay_on_lines(&instance->system, false)) &&
        cover_box(instance, NULL, affordable_cells(instance), limits))
        return conclude(reason, VERDICT_PROVED, "it is a segment or a sum of segments");
    if (some_chord_leaves(reason, instance, limits))
        return VERDICT_REFUTED;
    return conclude(reason, VERDICT_UNDECIDED,
                    "[A B] is not affine, and no chord was seen to leave");
}
