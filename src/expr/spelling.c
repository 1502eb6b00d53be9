#include "src/expr/spelling.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/base/text.h"

enum { LONGEST_WORD = 40 };

static const struct {
    const char *typed, *plain;
} signs[] = {
    {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"}, {"\u2013", "-"},
    {"\u2014", "-"}, {"\uFF0D", "-"}, {"\uFF0B", "+"}, {"\u00D7", "*"}, {"\u00B7", "*"},
    {"\u22C5", "*"}, {"\u2217", "*"}, {"\u00F7", "/"}, {"\u2215", "/"}, {"\u00A0", " "},
    {"\u2002", " "}, {"\u2003", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u3000", " "},
    {"\u200B", ""},  {"\uFEFF", ""},  {"\uFF0C", ","},
};

/* Writes a run of superscripts as one exponent, and returns what follows it. */
static const char *append_exponent(text *plain, const char *source) {
    static const char *const raised[] = {"\u2070", "\u00B9", "\u00B2", "\u00B3", "\u2074", "\u2075",
                                         "\u2076", "\u2077", "\u2078", "\u2079", "\u207B"};
    for (const char *start = source;;) {
        int i = 0;
        while (i < COUNT_OF(raised) && strncmp(source, raised[i], strlen(raised[i])) != 0)
            i++;
        if (i == COUNT_OF(raised))
            return source;
        text_printf(plain, "%s%c", source == start ? "^" : "", "0123456789-"[i]);
        source += strlen(raised[i]);
    }
}

char *spelling_plain(const char *source) {
    text plain = {0};
    while (*source) {
        if ((unsigned char)*source >= 0x80)
            source = append_exponent(&plain, source);
        if (!*source)
            break;
        size_t length = 0;
        while (source[length] && (unsigned char)source[length] < 0x80)
            length++;
        int sign = length > 0 ? COUNT_OF(signs) : 0;
        while (sign < COUNT_OF(signs) &&
               strncmp(source, signs[sign].typed, strlen(signs[sign].typed)) != 0)
            sign++;
        if (sign < COUNT_OF(signs)) {
            text_puts(&plain, signs[sign].plain);
            length = strlen(signs[sign].typed);
        } else {
            length += length == 0;
            text_append(&plain, source, length);
        }
        source += length;
    }
    return text_take(&plain);
}

bool spelling_is_padded(const char *number) {
    return number[0] == '0' && number[1] >= '0' && number[1] <= '9';
}

static int lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : (unsigned char)letter;
}

size_t spelling_name_length(const char *source) {
    for (size_t length = 0;;) {
        const int byte = lower_case(source[length]);
        if ((byte >= 'a' && byte <= 'z') || byte == '_' || (length && byte >= '0' && byte <= '9'))
            length++;
        else if (((byte >= 0xC3 && byte <= 0xD3) || strncmp(source + length, "\u00B5", 2) == 0) &&
                 (source[length + 1] & 0xC0) == 0x80)
            length += 2;
        else
            return length;
    }
}

bool spelling_same(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, " -_");
        right += strspn(right, " -_");
        if (lower_case(*left) != lower_case(*right))
            return false;
        if (!*left)
            return true;
    }
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring letter case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int table[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                table[i][j] = i + j;
                continue;
            }
            const int change = lower_case(a[i - 1]) != lower_case(b[j - 1]);
            table[i][j] =
                least(table[i - 1][j - 1] + change, 1 + least(table[i - 1][j], table[i][j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                table[i][j] = least(table[i][j], table[i - 2][j - 2] + 1);
        }
    return table[a_length][b_length];
}

void suggestion_consider(suggestion *search, const char *known) {
    const int typed_length = (int)strnlen(search->typed, LONGEST_WORD);
    const int known_length = (int)strnlen(known, LONGEST_WORD);
    const int longer = typed_length > known_length ? typed_length : known_length;
    const int distance = edit_distance(search->typed, typed_length, known, known_length);
    if (distance <= (longer + 1) / 3 && (!search->best || distance < search->distance)) {
        search->best = known;
        search->distance = distance;
    }
}
