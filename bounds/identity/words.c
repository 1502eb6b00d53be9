#include "bounds/identity/words.h"

#include <ctype.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/base/text.h"

void words_clear(word_sum *sum) {
    for (int i = 0; i < sum->count; i++) {
        fmpz_clear(&sum->terms[i].coefficient);
        free(sum->terms[i].word);
    }
    free(sum->terms);
    *sum = (word_sum){0};
}

bool words_equal(const word_sum *left, const word_sum *right) {
    bool equal = left->count == right->count;
    for (int i = 0; equal && i < left->count; i++)
        equal = fmpz_equal(&left->terms[i].coefficient, &right->terms[i].coefficient) &&
                strcmp(left->terms[i].word, right->terms[i].word) == 0;
    return equal;
}

/* Where the word is, or belongs. */
static int position_of(const word_sum *sum, const char *word) {
    int low = 0, high = sum->count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (strcmp(sum->terms[middle].word, word) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void words_add_word(word_sum *sum, const fmpz_t coefficient, const char *word) {
    const int at = position_of(sum, word);
    if (at == sum->count || strcmp(sum->terms[at].word, word) != 0) {
        sum->terms = reallocate(sum->terms, sum->count + 1, sizeof(word_term));
        memmove(sum->terms + at + 1, sum->terms + at,
                (size_t)(sum->count++ - at) * sizeof(word_term));
        sum->terms[at] = (word_term){0, string_copy(word)};
    }
    word_term *term = &sum->terms[at];
    fmpz_add(&term->coefficient, &term->coefficient, coefficient);
    if (fmpz_is_zero(&term->coefficient)) {
        free(term->word);
        memmove(term, term + 1, (size_t)(--sum->count - at) * sizeof(word_term));
    }
}

void words_add(word_sum *sum, slong scale, const word_sum *operand) {
    fmpz_t coefficient;
    fmpz_init(coefficient);
    for (int i = 0; i < operand->count; i++) {
        fmpz_mul_si(coefficient, &operand->terms[i].coefficient, scale);
        words_add_word(sum, coefficient, operand->terms[i].word);
    }
    fmpz_clear(coefficient);
}

word_sum words_of(const char *word, size_t length) {
    word_term *term = allocate(1, sizeof *term);
    *term = (word_term){1, string_printf("%.*s", (int)length, word)};
    return (word_sum){term, 1};
}

void words_add_letter(word_sum *sum, letter which) {
    const fmpz one = 1;
    const char word[] = {(char)(which == LETTER_G ? '*' : 'A' + (int)which), '\0'};
    words_add_word(sum, &one, word);
}

size_t word_scalar_power(const char *word) {
    return strspn(word, "*");
}

size_t word_factor_length(const char *factor) {
    size_t length = 0;
    int depth = 0;
    do {
        const char c = factor[length++];
        depth += (c == '(' || c == '[') - (c == ')' || c == ']');
    } while (depth > 0);
    return length;
}

/* Appends the factors of `right`, by Ex' Ex = I, Eu' Eu = I and Ex' Eu = 0. False for zero. */
static bool append_factors(text *word, const char *right) {
    while (word->length > 0 && (*right == 'A' + LETTER_EX || *right == 'A' + LETTER_EU)) {
        const char last = word->data[word->length - 1];
        if (last != 'a' + LETTER_EX && last != 'a' + LETTER_EU)
            break;
        if (toupper(last) != *right++)
            return false;
        word->data[--word->length] = '\0';
    }
    text_puts(word, right);
    return true;
}

void words_add_product(word_sum *sum, const word_sum *left, const word_sum *right) {
    fmpz_t coefficient;
    fmpz_init(coefficient);
    for (int i = 0; i < left->count; i++)
        for (int j = 0; j < right->count; j++) {
            const word_term *first = &left->terms[i], *second = &right->terms[j];
            const size_t power = word_scalar_power(second->word);
            text word = {0};
            text_append(&word, second->word, power);
            text_puts(&word, first->word);
            fmpz_mul(coefficient, &first->coefficient, &second->coefficient);
            if (append_factors(&word, second->word + power))
                words_add_word(sum, coefficient, text_string(&word));
            text_clear(&word);
        }
    fmpz_clear(coefficient);
}

/* Uses dlyap(F, X)' = dlyap(F, X'). */
static void append_transposed(text *out, const char *factors, size_t length) {
    if (length == 0)
        return;
    const size_t first = word_factor_length(factors);
    append_transposed(out, factors + first, length - first);
    if (*factors == '(') {
        text_append(out, factors, 2);
        append_transposed(out, factors + 2, first - 3);
        text_puts(out, ")");
    } else if (*factors == '[' || letter_describe((letter)(toupper(*factors) - 'A'))->symmetric) {
        text_append(out, factors, first);
    } else {
        text_printf(out, "%c", isupper(*factors) ? tolower(*factors) : toupper(*factors));
    }
}

void words_add_transpose(word_sum *sum, const word_sum *operand) {
    for (int i = 0; i < operand->count; i++) {
        const char *word = operand->terms[i].word;
        const size_t power = word_scalar_power(word);
        text transposed = {0};
        text_append(&transposed, word, power);
        append_transposed(&transposed, word + power, strlen(word + power));
        words_add_word(sum, &operand->terms[i].coefficient, text_string(&transposed));
        text_clear(&transposed);
    }
}

void words_add_sandwich(word_sum *sum, const word_sum *left, const word_sum *middle,
                        const word_sum *right) {
    word_sum half = {0}, transposed = {0};
    words_add_product(&half, left, middle);
    words_add_transpose(&transposed, right);
    words_add_product(sum, &half, &transposed);
    words_clear(&half);
    words_clear(&transposed);
}

/* A trace is a tree whose vertices are cyclic words and whose edges are dlyaps. This lowers `least`
 * over every rotation of every vertex, never going back through the factor it arrived by. */
static void visit_trace(char **least, const char *cycle, bool arrived_by_first) {
    for (size_t start = 0; cycle[start]; start += word_factor_length(cycle + start)) {
        char *rotated = string_printf("%s%.*s", cycle + start, (int)start, cycle);
        if (strcmp(rotated, *least) < 0) {
            free(*least);
            *least = string_copy(rotated);
        }
        if (*rotated == '(' && !(start == 0 && arrived_by_first)) {
            const size_t length = word_factor_length(rotated);
            const int adjoint = '0' + ((rotated[1] - '0') ^ 1);
            char *across = string_printf("(%c%s)%.*s", adjoint, rotated + length, (int)length - 3,
                                         rotated + 2);
            visit_trace(least, across, true);
            free(across);
        }
        free(rotated);
    }
}

void words_add_trace(word_sum *sum, const word_sum *operand) {
    for (int i = 0; i < operand->count; i++) {
        const char *word = operand->terms[i].word;
        const size_t power = word_scalar_power(word);
        char *least = string_copy(word + power);
        text transposed = {0};
        append_transposed(&transposed, word + power, strlen(word + power));
        visit_trace(&least, word + power, false);
        visit_trace(&least, text_string(&transposed), false);
        char *trace = string_printf("%.*s[%s]", (int)power, word, least);
        words_add_word(sum, &operand->terms[i].coefficient, trace);
        free(trace);
        free(least);
        text_clear(&transposed);
    }
}
