/* Expands a tree into a form. dlyap is linear in its second operand, so dlyap of one word under one
 * loop becomes a new atom, and the rules for such atoms are all that is added to the algebra. */
#include "bounds/identity/normal_form.h"

#include "bounds/algebra/form.h"
#include "src/base/memory.h"

enum { MAX_LOOPS = 10, MAX_FOLDS = 4096, MAX_ORBIT = 64, NO_LOOP = -1 };

/* What an atom stands for: dlyap(loops[loop], source), or with NO_LOOP a letter of the tree. */
typedef struct {
    int loop;
    word source;
    const form *atom;
} origin;

typedef struct {
    form_algebra algebra;
    origin *origins; /* by atom; the letters come first, in their order */
    const form *discount;
    const form *loops[MAX_LOOPS]; /* each first operand of dlyap, then its transpose */
    int loop_count;
    char dimensions[EXTENT_BOTH + 1]; /* by extent */
} expansion;

/* The context of a map on words. */
typedef struct {
    expansion *self;
    int loop;
    motion moving;
    char rows, columns;
} word_job;

static const form *new_atom(expansion *self, matrix_atom atom, int loop, word source) {
    const form *result = form_new_atom(&self->algebra, atom);
    const int count = self->algebra.atom_count;
    if (result) {
        self->origins = reallocate(self->origins, count, sizeof *self->origins);
        self->origins[count - 1] = (origin){loop, source, result};
    }
    return result;
}

static void expansion_init(expansion *self, bool square) {
    *self = (expansion){.dimensions = {0, 'x', square ? 'x' : 'u', 'z'}};
    algebra_init(&self->algebra);
    for (letter which = 0; which < LETTER_COUNT; which++) {
        const letter_info *info = letter_describe(which);
        const matrix_atom atom = {info->name, self->dimensions[info->rows],
                                  self->dimensions[info->columns], info->symmetric,
                                  which >= LETTER_EX};
        new_atom(self, atom, NO_LOOP, (word){0});
    }
    const scalar_range positive = {SCALAR_ZERO, SCALAR_NONE, true, false};
    self->discount =
        form_scalar(&self->algebra, scalar_free_variable(&self->algebra.field, positive));
}

static const form *oriented(expansion *self, const form *value, bool transposed) {
    return transposed ? form_transpose(&self->algebra, value) : value;
}

/* left middle right' */
static const form *sandwich(form_algebra *algebra, const form *left, const form *middle,
                            const form *right) {
    return form_mul(algebra, form_mul(algebra, left, middle), form_transpose(algebra, right));
}

/* dlyap(F, X') = dlyap(F, X)', so a word and its transpose share an atom. */
static const form *solve_word(const void *context, const word *source) {
    const word_job *job = context;
    expansion *self = job->self;
    const word mirror = word_transposed(&self->algebra, source);
    const int order = word_compare(source, &mirror);
    const word *least = order > 0 ? &mirror : source;
    for (const origin *known = self->origins; known < self->origins + self->algebra.atom_count;
         known++)
        if (known->loop == job->loop && word_compare(&known->source, least) == 0)
            return oriented(self, known->atom, order > 0);
    const matrix_atom atom = {"dlyap", job->rows, job->rows, order == 0, false};
    return oriented(self, new_atom(self, atom, job->loop, *least), order > 0);
}

static const form *solve(expansion *self, int loop, const form *source) {
    if (loop == NO_LOOP || !source)
        return NULL;
    const word_job job = {.self = self, .loop = loop, .rows = source->rows};
    return form_map(&self->algebra, source, solve_word, &job);
}

static int loop_number(expansion *self, const form *loop) {
    for (int i = 0; i < self->loop_count; i++)
        if (form_equal(&self->algebra, self->loops[i], loop))
            return i;
    if (!loop || !loop->rows || self->loop_count == MAX_LOOPS)
        return NO_LOOP;
    self->loops[self->loop_count++] = loop;
    self->loops[self->loop_count++] = form_transpose(&self->algebra, loop);
    return self->loop_count - 2;
}

/* Letter `at` of a word as Y = dlyap(F, X); `loop` is NO_LOOP if it is no such thing. */
typedef struct {
    int loop;
    const form *F, *X, *Y;
} equation;

static equation equation_at(expansion *self, const word *product, int at) {
    const origin from = self->origins[word_atom(product, at)];
    if (from.loop == NO_LOOP)
        return (equation){.loop = NO_LOOP};
    const form *loop = self->loops[from.loop];
    const form *source =
        form_of_letters(&self->algebra, &from.source, 0, from.source.length, loop->rows);
    const bool transposed = word_is_transposed(product, at);
    return (equation){from.loop, loop, oriented(self, source, transposed),
                      oriented(self, from.atom, transposed)};
}

static const form *differentiate(expansion *self, const form *operand, motion moving);

/* Differentiating Y = X + F Y F' gives dY = (dX + dF Y F' + F Y dF') + F dY F'. */
static const form *solution_velocity(expansion *self, equation of, motion moving) {
    form_algebra *algebra = &self->algebra;
    const form *dF = differentiate(self, of.F, moving);
    const form *both =
        form_add(algebra, sandwich(algebra, dF, of.Y, of.F), sandwich(algebra, of.F, of.Y, dF));
    return solve(self, of.loop, form_add(algebra, differentiate(self, of.X, moving), both));
}

/* The product rule. In a scalar form a word stands for its trace. */
static const form *differentiate_word(const void *context, const word *product) {
    const word_job *job = context;
    expansion *self = job->self;
    const form *sum = form_zero(&self->algebra, job->rows, job->columns);
    for (int at = 0; at < product->length; at++) {
        const equation of = equation_at(self, product, at);
        const letter moved = of.loop == NO_LOOP
                                 ? letter_velocity((letter)word_atom(product, at), job->moving)
                                 : LETTER_COUNT;
        if (of.loop == NO_LOOP && moved == LETTER_COUNT)
            continue;
        const form *velocity = of.loop != NO_LOOP ? solution_velocity(self, of, job->moving)
                                                  : oriented(self, self->origins[moved].atom,
                                                             word_is_transposed(product, at));
        const form *term = form_splice(&self->algebra, product, at, at + 1, velocity);
        sum = form_add(&self->algebra, sum, job->rows ? term : form_trace(&self->algebra, term));
    }
    return sum;
}

static const form *differentiate(expansion *self, const form *operand, motion moving) {
    if (!operand)
        return NULL;
    const word_job job = {self, NO_LOOP, moving, operand->rows, operand->columns};
    return form_map(&self->algebra, operand, differentiate_word, &job);
}

/* tr(dlyap(F, X) Z) = tr(X dlyap(F', Z)), for the dlyap at `at`. */
static const form *take_adjoint(expansion *self, const word *cycle, int at, equation of) {
    form_algebra *algebra = &self->algebra;
    const form *rest =
        form_mul(algebra, form_of_letters(algebra, cycle, at + 1, cycle->length, of.F->rows),
                 form_of_letters(algebra, cycle, 0, at, of.F->rows));
    return form_trace(algebra, form_mul(algebra, of.X, solve(self, of.loop ^ 1, rest)));
}

typedef struct {
    const form *traces[MAX_ORBIT]; /* each of one word */
    int count;
} orbit;

static void orbit_add(orbit *found, const form *trace) {
    if (!trace || trace->count != 1 || found->count == MAX_ORBIT)
        return;
    for (int i = 0; i < found->count; i++)
        if (word_compare(&found->traces[i]->terms->product, &trace->terms->product) == 0)
            return;
    found->traces[found->count++] = trace;
}

/* The least of the traces that adjoints make of this one. */
static const form *least_trace(const void *context, const word *cycle) {
    expansion *self = ((const word_job *)context)->self;
    if (cycle->length == 0)
        return form_scalar(&self->algebra, SCALAR_ONE);
    orbit found = {0};
    orbit_add(&found, form_trace(&self->algebra,
                                 form_of_letters(&self->algebra, cycle, 0, cycle->length, 0)));
    const form *least = found.traces[0];
    for (int i = 0; i < found.count; i++) {
        const word *product = &found.traces[i]->terms->product;
        if (word_compare(product, &least->terms->product) < 0)
            least = found.traces[i];
        for (int at = 0; at < product->length; at++) {
            const equation of = equation_at(self, product, at);
            if (of.loop != NO_LOOP)
                orbit_add(&found, take_adjoint(self, product, at, of));
        }
    }
    return least;
}

/* Where the term holds f Y f' about `at`, with Y = dlyap(F, X) and f the first word of F, the
 * multiple of F Y F' - Y + X, which is zero, that has this term. Otherwise NULL. */
static const form *zero_with(expansion *self, const form_term *term, int at) {
    form_algebra *algebra = &self->algebra;
    const equation of = equation_at(self, &term->product, at);
    if (of.loop == NO_LOOP || of.F->count == 0 || of.F->terms->product.length != 1)
        return NULL;
    const form_term *lead = of.F->terms;
    if (term->product.letters[at - 1] != lead->product.letters[0] ||
        term->product.letters[at + 1] != word_transposed(algebra, &lead->product).letters[0])
        return NULL;
    const form *zero =
        form_add(algebra, sandwich(algebra, of.F, of.Y, of.F), form_sub(algebra, of.X, of.Y));
    const scalar square = scalar_mul(&algebra->field, lead->coefficient, lead->coefficient);
    return form_scale(algebra, scalar_div(&algebra->field, term->coefficient, square),
                      form_splice(algebra, &term->product, at - 1, at + 2, zero));
}

static const form *next_fold(expansion *self, const form *sum) {
    const form *zero = NULL;
    for (int i = 0; sum && !zero && i < sum->count; i++)
        for (int at = 1; !zero && at + 1 < sum->terms[i].product.length; at++)
            zero = zero_with(self, &sum->terms[i], at);
    return zero;
}

/* An equal form, in which more words have cancelled. */
static const form *reduce(expansion *self, const form *sum) {
    if (sum && !sum->rows)
        return form_map(&self->algebra, sum, least_trace, &(word_job){.self = self});
    const form *zero;
    for (int folds = 0; folds < MAX_FOLDS && (zero = next_fold(self, sum)); folds++)
        sum = form_sub(&self->algebra, sum, zero);
    return sum;
}

/* `forms` holds the expansions of the earlier nodes. */
static const form *expand(expansion *self, const matrix_node *node, const form *const *forms) {
    form_algebra *algebra = &self->algebra;
    switch (node->op) {
    case MATRIX_LETTER:
        return node->value == LETTER_G ? self->discount : self->origins[node->value].atom;
    case MATRIX_INTEGER:
        return form_scalar(algebra, scalar_integer(&algebra->field, node->value));
    case MATRIX_IDENTITY:
        return form_of_letters(algebra, &(word){0}, 0, 0, self->dimensions[node->rows]);
    case MATRIX_ADD:
        return form_add(algebra, forms[node->left], forms[node->right]);
    case MATRIX_SUB:
        return form_sub(algebra, forms[node->left], forms[node->right]);
    case MATRIX_MUL:
        return form_mul(algebra, forms[node->left], forms[node->right]);
    case MATRIX_TRANSPOSE:
        return form_transpose(algebra, forms[node->left]);
    case MATRIX_TRACE:
        return form_trace(algebra, forms[node->left]);
    case MATRIX_DLYAP:
        return solve(self, loop_number(self, forms[node->left]), forms[node->right]);
    default:
        return differentiate(self, forms[node->left], (motion)node->value);
    }
}

static bool is_zero(const form *sum) {
    return sum && sum->count == 0;
}

/* For a stable F, X is zero exactly when X - F X F' is. */
static bool vanishes_under_loop(expansion *self, const form *sum, const form *loop) {
    form_algebra *algebra = &self->algebra;
    return is_zero(reduce(self, form_sub(algebra, sandwich(algebra, loop, sum, loop), sum)));
}

bool normal_form_vanishes(normal_form_size *size, const matrix_tree *tree, int root) {
    expansion self;
    expansion_init(&self, tree->square_only);
    const form *forms[MATRIX_MAX_NODES] = {NULL};
    *size = (normal_form_size){0};
    for (int i = 0; i <= root; i++) {
        forms[i] = expand(&self, &tree->nodes[i], forms);
        size->words = FLINT_MAX(size->words, forms[i] ? forms[i]->count : 0);
    }
    const form *rest = reduce(&self, forms[root]);
    const int right = tree->nodes[root].op == MATRIX_SUB ? tree->nodes[root].right : root;
    const bool vanishes =
        is_zero(rest) || (tree->nodes[right].op == MATRIX_DLYAP &&
                          vanishes_under_loop(&self, rest, forms[tree->nodes[right].left]));
    size->remaining = vanishes ? 0 : rest ? rest->count : size->words;
    algebra_clear(&self.algebra);
    free(self.origins);
    return vanishes;
}
