#include "bounds/identity/normal_form.h"

#include <ctype.h>
#include <string.h>

#include "bounds/identity/words.h"
#include "src/base/memory.h"
#include "src/base/text.h"

enum { MAX_LOOPS = 10, MAX_FOLDS = 4096 };

typedef struct {
    word_sum loops[MAX_LOOPS]; /* each first operand of dlyap, then its transpose */
    int loop_count;
    bool failed;
} algebra;

static int loop_number(algebra *context, const word_sum *loop) {
    for (int i = 0; i < context->loop_count; i++)
        if (words_equal(&context->loops[i], loop))
            return i;
    if (context->loop_count == MAX_LOOPS) {
        context->failed = true;
        return 0;
    }
    words_add(&context->loops[context->loop_count], 1, loop);
    words_add_transpose(&context->loops[context->loop_count + 1], loop);
    context->loop_count += 2;
    return context->loop_count - 2;
}

/* dlyap is linear in its second operand. */
static void add_dlyap(word_sum *sum, int loop, const word_sum *source) {
    for (int i = 0; i < source->count; i++) {
        const char *word = source->terms[i].word;
        const size_t power = word_scalar_power(word);
        char *solved = string_printf("%.*s(%c%s)", (int)power, word, '0' + loop, word + power);
        words_add_word(sum, &source->terms[i].coefficient, solved);
        free(solved);
    }
}

/* Adds `scale` times the term with the bytes from `start` to `end` of its word replaced. */
static void add_replaced(word_sum *sum, slong scale, const word_term *term, size_t start,
                         size_t end, const word_sum *replacement) {
    word_sum before = words_of(term->word, start), half = {0};
    word_sum after = words_of(term->word + end, strlen(term->word + end));
    fmpz_mul_si(&before.terms[0].coefficient, &term->coefficient, scale);
    words_add_product(&half, &before, replacement);
    words_add_product(sum, &half, &after);
    words_clear(&before);
    words_clear(&after);
    words_clear(&half);
}

static void add_derivative(word_sum *sum, const algebra *context, const word_sum *operand,
                           motion moving);

/* Differentiating Y = X + F Y F' gives dY = (dX + dF Y F' + F Y dF') + F dY F'. */
static void add_dlyap_derivative(word_sum *sum, const algebra *context, const char *factor,
                                 motion moving) {
    const size_t length = word_factor_length(factor);
    const int number = factor[1] - '0';
    const word_sum *loop = &context->loops[number];
    word_sum solution = words_of(factor, length), source = words_of(factor + 2, length - 3);
    word_sum velocity = {0}, forcing = {0};
    add_derivative(&velocity, context, loop, moving);
    add_derivative(&forcing, context, &source, moving);
    words_add_sandwich(&forcing, &velocity, &solution, loop);
    words_add_sandwich(&forcing, loop, &solution, &velocity);
    add_dlyap(sum, number, &forcing);
    words_clear(&solution);
    words_clear(&source);
    words_clear(&velocity);
    words_clear(&forcing);
}

static void add_factor_derivative(word_sum *sum, const algebra *context, const char *factor,
                                  motion moving) {
    word_sum inner = {0}, velocity = {0};
    if (*factor == '(') {
        add_dlyap_derivative(sum, context, factor, moving);
    } else if (*factor == '[') {
        inner = words_of(factor + 1, word_factor_length(factor) - 2);
        add_derivative(&velocity, context, &inner, moving);
        words_add_trace(sum, &velocity);
    } else {
        const letter moved = letter_velocity((letter)(toupper(*factor) - 'A'), moving);
        if (moved != LETTER_COUNT)
            words_add_letter(isupper(*factor) ? sum : &velocity, moved);
        words_add_transpose(sum, &velocity);
    }
    words_clear(&inner);
    words_clear(&velocity);
}

/* The product rule. */
static void add_derivative(word_sum *sum, const algebra *context, const word_sum *operand,
                           motion moving) {
    for (int i = 0; i < operand->count; i++) {
        const word_term *term = &operand->terms[i];
        for (size_t at = word_scalar_power(term->word), end; term->word[at]; at = end) {
            end = at + word_factor_length(term->word + at);
            word_sum velocity = {0};
            add_factor_derivative(&velocity, context, term->word + at, moving);
            add_replaced(sum, 1, term, at, end, &velocity);
            words_clear(&velocity);
        }
    }
}

/* Where the term holds f Y f', with Y = dlyap(F, X) at `at` and f the first word of F, subtracts
 * the multiple of F Y F' - Y + X that cancels it. That is zero, so the sum keeps its value. */
static bool fold_factor(word_sum *sum, const algebra *context, const word_term *term, size_t at) {
    const char *factor = term->word + at;
    const size_t length = word_factor_length(factor);
    const word_sum *loop = &context->loops[factor[1] - '0'];
    if (loop->count == 0 || !fmpz_is_pm1(&loop->terms[0].coefficient))
        return false;
    const char *lead = loop->terms[0].word;
    const size_t power = word_scalar_power(lead);
    if (strlen(lead + power) != 1 || word_scalar_power(term->word) < 2 * power || at == 0 ||
        factor[-1] != lead[power] || factor[length] != (lead[power] ^ ('a' ^ 'A')))
        return false;
    word_sum solution = words_of(factor, length), zero = words_of(factor + 2, length - 3);
    word_sum change = {0};
    words_add(&zero, -1, &solution);
    words_add_sandwich(&zero, loop, &solution, loop);
    const word_term reduced = {term->coefficient, term->word + 2 * power};
    add_replaced(&change, 1, &reduced, at - 1 - 2 * power, at + length + 1 - 2 * power, &zero);
    words_add(sum, -1, &change);
    words_clear(&solution);
    words_clear(&zero);
    words_clear(&change);
    return true;
}

static bool fold_once(word_sum *sum, const algebra *context) {
    for (int i = 0; i < sum->count; i++) {
        const char *word = sum->terms[i].word;
        for (size_t at = 0; word[at]; at += word_factor_length(word + at))
            if (word[at] == '(' && fold_factor(sum, context, &sum->terms[i], at))
                return true;
    }
    return false;
}

static void fold(word_sum *sum, const algebra *context) {
    int folds = 0;
    while (folds < MAX_FOLDS && fold_once(sum, context))
        folds++;
}

/* A word of scalars alone does not record the order of its identity matrix, so has no trace. */
static bool has_matrix_factors(const word_sum *sum) {
    for (int i = 0; i < sum->count; i++) {
        const char *factors = sum->terms[i].word + word_scalar_power(sum->terms[i].word);
        if (*factors == '\0' || *factors == '[')
            return false;
    }
    return true;
}

/* `sums` holds the expansions of the earlier nodes. */
static void expand(word_sum *sum, algebra *context, const matrix_node *node, const word_sum *sums) {
    const fmpz constant = node->op == MATRIX_INTEGER ? node->value : 1;
    switch (node->op) {
    case MATRIX_LETTER:
        words_add_letter(sum, (letter)node->value);
        break;
    case MATRIX_INTEGER:
    case MATRIX_IDENTITY:
        words_add_word(sum, &constant, "");
        break;
    case MATRIX_ADD:
    case MATRIX_SUB:
        words_add(sum, 1, &sums[node->left]);
        words_add(sum, node->op == MATRIX_ADD ? 1 : -1, &sums[node->right]);
        break;
    case MATRIX_MUL:
        words_add_product(sum, &sums[node->left], &sums[node->right]);
        break;
    case MATRIX_TRANSPOSE:
        words_add_transpose(sum, &sums[node->left]);
        break;
    case MATRIX_TRACE:
        context->failed |= !has_matrix_factors(&sums[node->left]);
        words_add_trace(sum, &sums[node->left]);
        break;
    case MATRIX_DLYAP:
        add_dlyap(sum, loop_number(context, &sums[node->left]), &sums[node->right]);
        break;
    case MATRIX_DERIVATIVE:
        add_derivative(sum, context, &sums[node->left], (motion)node->value);
        break;
    }
}

/* For a stable F, X is zero exactly when X - F X F' is. */
static bool vanishes_under_loop(const algebra *context, const word_sum *sum, const word_sum *loop) {
    word_sum image = {0};
    words_add_sandwich(&image, loop, sum, loop);
    words_add(&image, -1, sum);
    fold(&image, context);
    const bool vanishes = image.count == 0;
    words_clear(&image);
    return vanishes;
}

bool normal_form_vanishes(normal_form_size *size, const matrix_tree *tree, int root) {
    algebra context = {0};
    word_sum *sums = allocate(root + 1, sizeof *sums);
    *size = (normal_form_size){0};
    for (int i = 0; i <= root; i++) {
        expand(&sums[i], &context, &tree->nodes[i], sums);
        size->words = FLINT_MAX(size->words, sums[i].count);
    }
    fold(&sums[root], &context);
    const int right = tree->nodes[root].op == MATRIX_SUB ? tree->nodes[root].right : root;
    const bool vanishes =
        sums[root].count == 0 ||
        (tree->nodes[right].op == MATRIX_DLYAP &&
         vanishes_under_loop(&context, &sums[root], &sums[tree->nodes[right].left]));
    size->remaining = vanishes ? 0 : sums[root].count;
    for (int i = 0; i <= root; i++)
        words_clear(&sums[i]);
    for (int i = 0; i < context.loop_count; i++)
        words_clear(&context.loops[i]);
    free(sums);
    return vanishes && !context.failed;
}
