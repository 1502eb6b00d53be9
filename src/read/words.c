/* Keys and other fixed words. */
#include <string.h>

#include "src/base/memory.h"
#include "src/expr/spelling.h"
#include "src/read/reader.h"

enum { LONGEST_SPELLING = 32 };

/* Copies the first spelling out, and returns the rest. */
static const char *next_spelling(char *spelling, const char *word) {
    const size_t length = strcspn(word, "|");
    memcpy(spelling, word, length);
    spelling[length] = '\0';
    return word + length + (word[length] == '|');
}

bool is_word(const char *typed, const char *word) {
    for (char spelling[LONGEST_SPELLING]; *word;) {
        word = next_spelling(spelling, word);
        if (spelling_same(typed, spelling))
            return true;
    }
    return false;
}

static void append_advice(text *advice, const char *typed, const char *const *words, int count) {
    suggestion search = {.typed = typed};
    char spelling[LONGEST_SPELLING];
    int nearest = -1;
    for (int i = 0; i < count; i++)
        for (const char *rest = words[i]; *rest;) {
            const suggestion before = search;
            rest = next_spelling(spelling, rest);
            suggestion_consider(&search, spelling);
            if (search.best != before.best || search.distance != before.distance)
                nearest = i;
        }
    if (nearest >= 0) {
        next_spelling(spelling, words[nearest]);
        text_printf(advice, "did you mean '%s'?", spelling);
        return;
    }
    for (int i = 0; i < count; i++) {
        next_spelling(spelling, words[i]);
        text_printf(advice, "%s%s", i == 0 ? "expected " : i + 1 < count ? ", " : " or ", spelling);
    }
}

bool read_word(int *index, reader *in, const item *typed, const char *what,
               const char *const *words, int count) {
    for (*index = 0; *index < count; ++*index)
        if (is_word(typed->string, words[*index]))
            return true;
    text advice = {0};
    if (strchr(typed->string, ':'))
        text_puts(&advice, "put a space after the colon");
    else
        append_advice(&advice, typed->string, words, count);
    refuse(in, typed, "unknown %s '%.60s'; %s", what, typed->string, text_string(&advice));
    text_clear(&advice);
    return false;
}

bool read_fields(const item **values, reader *in, const item *mapping, const char *what,
                 const char *const *keys, int count) {
    for (int i = 0; i < count; i++)
        values[i] = NULL;
    if (mapping->kind != ITEM_MAPPING)
        return refuse(in, mapping, "%s must be a mapping of 'key: value' pairs", what);
    for (int i = 0; i < mapping->count; i += 2) {
        const item *key = mapping->children[i];
        int index;
        if (!read_word(&index, in, key, "key", keys, count))
            return false;
        if (values[index])
            return refuse(in, key, "duplicate key '%.60s': line %d gives it in another spelling",
                          key->string, values[index]->line);
        values[index] = mapping->children[i + 1];
    }
    return true;
}

bool has_field(const item *mapping, const char *key) {
    for (int i = 0; mapping->kind == ITEM_MAPPING && i < mapping->count; i += 2)
        if (is_word(mapping->children[i]->string, key))
            return true;
    return false;
}
