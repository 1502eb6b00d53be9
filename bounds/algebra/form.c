#include "bounds/algebra/form.h"

#include <string.h>

#include "src/base/memory.h"

void algebra_init(form_algebra *algebra) {
    *algebra = (form_algebra){0};
    field_init(&algebra->field);
}

void algebra_clear(form_algebra *algebra) {
    while (algebra->newest) {
        form *dead = algebra->newest;
        algebra->newest = dead->older;
        free(dead->terms);
        free(dead);
    }
    free(algebra->atoms);
    field_clear(&algebra->field);
}

static const form *refuse(form_algebra *algebra, const char *obstacle) {
    field_refuse(&algebra->field, obstacle);
    return NULL;
}

static form *new_form(form_algebra *algebra, char rows, char columns, int capacity) {
    form *result = allocate(1, sizeof *result);
    *result = (form){rows, columns, allocate(capacity, sizeof *result->terms), 0, algebra->newest};
    return algebra->newest = result;
}

int word_compare(const word *a, const word *b) {
    return memcmp(a->letters, b->letters, sizeof a->letters);
}

int word_atom(const word *product, int at) {
    return product->letters[at] / 2 - 1;
}

bool word_is_transposed(const word *product, int at) {
    return product->letters[at] % 2 == 1;
}

/* False when the coefficient could not be formed. */
static bool collect(form *sum, form_algebra *algebra, const word *product, scalar coefficient) {
    int at = 0;
    while (at < sum->count && word_compare(&sum->terms[at].product, product) != 0)
        at++;
    if (at == sum->count)
        sum->terms[sum->count++] = (form_term){*product, SCALAR_ZERO};
    const scalar total = scalar_add(&algebra->field, sum->terms[at].coefficient, coefficient);
    sum->terms[at].coefficient = total;
    if (total == SCALAR_ZERO)
        sum->terms[at] = sum->terms[--sum->count];
    return total != SCALAR_NONE;
}

const form *form_zero(form_algebra *algebra, char rows, char columns) {
    return new_form(algebra, rows, columns, 0);
}

const form *form_scalar(form_algebra *algebra, scalar value) {
    form *result = new_form(algebra, 0, 0, 1);
    return collect(result, algebra, &(word){0}, value) ? result : NULL;
}

const form *form_new_atom(form_algebra *algebra, matrix_atom atom) {
    if (algebra->atom_count == ALGEBRA_MAX_ATOMS)
        return refuse(algebra, "there are too many matrices");
    algebra->atoms = reallocate(algebra->atoms, algebra->atom_count + 1, sizeof atom);
    algebra->atoms[algebra->atom_count++] = atom;
    form *result = new_form(algebra, atom.rows, atom.columns, 1);
    collect(result, algebra, &(word){{(uint16_t)(2 * algebra->atom_count)}, 1}, SCALAR_ONE);
    return result;
}

static const matrix_atom *atom_of(const form_algebra *algebra, uint16_t letter) {
    return &algebra->atoms[letter / 2 - 1];
}

static void append_word(text *out, const form_algebra *algebra, const word *product) {
    for (int i = 0; i < product->length; i++)
        text_printf(out, "%s%s%s", i ? " " : "", atom_of(algebra, product->letters[i])->name,
                    product->letters[i] % 2 ? "'" : "");
}

scalar form_constant(form_algebra *algebra, const form *a, text *leftover) {
    scalar constant = a ? SCALAR_ZERO : SCALAR_NONE;
    for (int i = 0; a && i < a->count; i++) {
        const form_term *term = &a->terms[i];
        if (term->product.length == 0) {
            constant = term->coefficient;
        } else if (!scalar_prove_zero(&algebra->field, term->coefficient)) {
            if (leftover)
                append_word(leftover, algebra, &term->product);
            return SCALAR_NONE;
        }
    }
    return constant;
}

scalar form_number(form_algebra *algebra, const form *a) {
    return a && !a->rows ? form_constant(algebra, a, NULL) : SCALAR_NONE;
}

bool form_equal(form_algebra *algebra, const form *a, const form *b) {
    return a && b && a->rows == b->rows && a->columns == b->columns &&
           scalar_prove_zero(&algebra->field,
                             form_constant(algebra, form_sub(algebra, a, b), NULL));
}

const form *form_add(form_algebra *algebra, const form *a, const form *b) {
    if (!a || !b)
        return NULL;
    if (!a->rows && b->rows)
        return form_add(algebra, b, a);
    if (a->rows && !b->rows) {
        b = form_scalar(algebra, form_number(algebra, b));
        if (!b || a->rows != a->columns)
            return refuse(algebra, "a sum mixes a scalar with a matrix");
    } else if (a->rows != b->rows || a->columns != b->columns) {
        return refuse(algebra, "the shapes in a sum differ");
    }
    form *sum = new_form(algebra, a->rows, a->columns, a->count + b->count);
    for (; sum->count < a->count; sum->count++)
        sum->terms[sum->count] = a->terms[sum->count];
    for (int i = 0; i < b->count; i++)
        if (!collect(sum, algebra, &b->terms[i].product, b->terms[i].coefficient))
            return NULL;
    return sum;
}

const form *form_scale(form_algebra *algebra, scalar factor, const form *a) {
    if (!a || factor == SCALAR_NONE)
        return NULL;
    form *result = new_form(algebra, a->rows, a->columns, a->count);
    for (int i = 0; i < a->count; i++)
        if (!collect(result, algebra, &a->terms[i].product,
                     scalar_mul(&algebra->field, factor, a->terms[i].coefficient)))
            return NULL;
    return result;
}

const form *form_sub(form_algebra *algebra, const form *a, const form *b) {
    return form_add(algebra, a, form_scale(algebra, scalar_integer(&algebra->field, -1), b));
}

const form *form_map(form_algebra *algebra, const form *a, word_image *image, const void *context) {
    form *sum = a ? new_form(algebra, a->rows, a->columns, 0) : NULL;
    for (int i = 0; a && i < a->count; i++) {
        const form *part =
            form_scale(algebra, a->terms[i].coefficient, image(context, &a->terms[i].product));
        if (!part || part->rows != a->rows || part->columns != a->columns)
            return NULL;
        sum->terms = reallocate(sum->terms, sum->count + part->count + 1, sizeof *sum->terms);
        for (int k = 0; k < part->count; k++)
            if (!collect(sum, algebra, &part->terms[k].product, part->terms[k].coefficient))
                return NULL;
    }
    return sum;
}

/* Whether the adjacent letters are X'Y for embeddings X and Y, and so I or 0. */
static bool blocks_meet(const form_algebra *algebra, uint16_t left, uint16_t right) {
    return left % 2 == 1 && right % 2 == 0 && atom_of(algebra, left)->embedding &&
           atom_of(algebra, right)->embedding;
}

/* Appends `tail`, for which there is room. False when the product is zero. */
static bool concatenate(word *head, const form_algebra *algebra, const word *tail) {
    for (int i = 0; i < tail->length; i++) {
        const uint16_t letter = tail->letters[i];
        if (head->length == 0 || !blocks_meet(algebra, head->letters[head->length - 1], letter))
            head->letters[head->length++] = letter;
        else if (head->letters[head->length - 1] == letter + 1)
            head->letters[--head->length] = 0;
        else
            return false;
    }
    return true;
}

const form *form_mul(form_algebra *algebra, const form *a, const form *b) {
    if (!a || !b)
        return NULL;
    if (!a->rows || !b->rows) {
        const scalar left = form_number(algebra, a);
        const scalar factor = left != SCALAR_NONE ? left : form_number(algebra, b);
        if (factor == SCALAR_NONE)
            return refuse(algebra, "a trace multiplies a trace or a matrix");
        return form_scale(algebra, factor, left != SCALAR_NONE ? b : a);
    }
    if (a->columns != b->rows)
        return refuse(algebra, "the shapes in a product do not fit");
    form *result = new_form(algebra, a->rows, b->columns, a->count * b->count);
    for (int i = 0; i < a->count * b->count; i++) {
        const form_term *left = &a->terms[i / b->count], *right = &b->terms[i % b->count];
        word product = left->product;
        if (product.length + right->product.length > WORD_MAX_LENGTH)
            return refuse(algebra, "a product is too long");
        if (concatenate(&product, algebra, &right->product) &&
            !collect(result, algebra, &product,
                     scalar_mul(&algebra->field, left->coefficient, right->coefficient)))
            return NULL;
    }
    return result;
}

word word_transposed(const form_algebra *algebra, const word *source) {
    word result = {.length = source->length};
    for (int i = 0; i < source->length; i++) {
        const uint16_t letter = source->letters[source->length - 1 - i];
        result.letters[i] = atom_of(algebra, letter)->symmetric ? letter : letter ^ 1U;
    }
    return result;
}

const form *form_transpose(form_algebra *algebra, const form *a) {
    if (!a || !a->rows)
        return a;
    form *result = new_form(algebra, a->columns, a->rows, a->count);
    for (; result->count < a->count; result->count++) {
        const form_term *term = &a->terms[result->count];
        result->terms[result->count] =
            (form_term){word_transposed(algebra, &term->product), term->coefficient};
    }
    return result;
}

/* The first `length` letters of the word read cyclically from `start`. */
static word rotated(const word *source, int start, int length) {
    word result = {.length = length};
    for (int i = 0; i < length; i++)
        result.letters[i] = source->letters[(start + i) % source->length];
    return result;
}

static char letter_rows(const form_algebra *algebra, uint16_t letter) {
    const matrix_atom *atom = atom_of(algebra, letter);
    return (char)(letter % 2 ? atom->columns : atom->rows);
}

const form *form_of_letters(form_algebra *algebra, const word *source, int from, int to,
                            char order) {
    const word part = rotated(source, from, to - from);
    form *result = new_form(algebra, order, order, 1);
    if (part.length > 0) {
        result->rows = letter_rows(algebra, part.letters[0]);
        result->columns = letter_rows(algebra, part.letters[part.length - 1] ^ 1U);
    }
    collect(result, algebra, &part, SCALAR_ONE);
    return result;
}

const form *form_splice(form_algebra *algebra, const word *source, int from, int to,
                        const form *middle) {
    if (!middle)
        return NULL;
    const form *before = form_of_letters(algebra, source, 0, from, middle->rows);
    const form *after = form_of_letters(algebra, source, to, source->length, middle->columns);
    return form_mul(algebra, form_mul(algebra, before, middle), after);
}

/* The least of the words with the same trace. False when that is zero. */
static bool canonical_cycle(word *cycle, const form_algebra *algebra) {
    while (cycle->length > 1 &&
           blocks_meet(algebra, cycle->letters[cycle->length - 1], cycle->letters[0])) {
        if (cycle->letters[cycle->length - 1] != cycle->letters[0] + 1)
            return false;
        *cycle = rotated(cycle, 1, cycle->length - 2);
    }
    const word both[] = {*cycle, word_transposed(algebra, cycle)};
    for (int i = 0; i < 2 * cycle->length; i++) {
        const word candidate = rotated(&both[i % 2], i / 2, cycle->length);
        if (word_compare(&candidate, cycle) < 0)
            *cycle = candidate;
    }
    return true;
}

const form *form_trace(form_algebra *algebra, const form *a) {
    if (!a)
        return NULL;
    if (!a->rows || a->rows != a->columns)
        return refuse(algebra, "a trace needs a square matrix");
    form *result = new_form(algebra, 0, 0, a->count);
    for (int i = 0; i < a->count; i++) {
        word cycle = a->terms[i].product;
        if (!canonical_cycle(&cycle, algebra))
            continue;
        if (cycle.length == 0)
            return refuse(algebra, "the trace of I depends on the dimension");
        if (!collect(result, algebra, &cycle, a->terms[i].coefficient))
            return NULL;
    }
    return result;
}
