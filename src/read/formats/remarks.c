/* A remark is reduced to its outline, one letter for each word, number or sign, and the outline is
 * held against patterns. So "B (x 1e-3)" becomes "w(xP)". */
#include "src/read/formats/remarks.h"

#include <ctype.h>
#include <fnmatch.h>
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/expr/spelling.h"

#define DIGITS "0123456789"

/* The signs ( ) / = % and , stand for themselves. */
typedef enum {
    IGNORED = 0,
    POWER = 'P',      /* written as one: 1e-3, 10^3, 10-3, 2^8, 000 */
    THOUSANDS = 'T',  /* 1000 or 0.001, and beyond */
    TENS = 't',       /* 10 or 100 */
    TENTHS = 'f',     /* 0.1 or 0.01 */
    WHOLE = 'n',      /* any other whole number but 1 */
    YEAR = 'y',       /* such a number from 1900 to 2099 */
    FRACTIONAL = 'd', /* any other number */
    ONE = '1',
    STAR = 'X',
    LETTER_X = 'x',
    SCALE = 's',     /* a word such as "factor" */
    MAGNITUDE = 'm', /* a word such as "thousands" */
    IN = 'i',        /* a word that units follow */
    STEP = 'h',      /* a name of the time step */
    TRANSPOSED = 'r',
    WORD = 'w',
} part;

#define NUMBER "[Ttfnyd]"

static const char *const factors[] = {
    "*[Pm]*",         /* 1e-3, thousands */
    "*X" NUMBER "*",  /* B*2 */
    "*" NUMBER "X*",  /* 2*B */
    "*x[Tfd]*",       /* B x 1000 */
    "*[Tfd]x*",       /* 1000 x B */
    "*(x" NUMBER "*", /* B (x 2) */
    "*xt",            /* B x 100 */
    "*xt[,)]*",       /* B x 100, C */
    "*/T*",           /* 1/1000 */
    "*[w)]/[tf]*",    /* B/100 */
    "*[i(]1/t*",      /* in 1/100 */
    "*s*[Tf]*",       /* scale of B: 0.01 */
    "*s" NUMBER "*",  /* multiply by 2 */
    "*s=" NUMBER "*", /* factor: 2 */
    "*i[Tf]*",        /* in 0.01 m */
    "*i=[Tf]*",       /* unit: 0.01 */
    "*([Ttf])*",      /* B (0.01) */
    "*[i(]%*",        /* in % */
};

static const char *const suspects[] = {
    "*[Tr]*",      /* seed 1000, transposed */
    "*x[ny]",      /* B x 2 */
    "*xt*",        /* B x 10 N */
    "*[tn]x*",     /* 2 x B */
    "*[w)]/[nd]*", /* B/2 */
    "*1/t*",       /* 1/10 */
    "*s*[td]*",    /* scaled model, 2.5 kg */
    "*it",         /* in 100 */
    "*it)*",       /* (in 100) */
};

/* A stem with a star matches every word that starts with it. */
static const struct {
    part kind;
    const char *stems;
} vocabulary[] = {
    {SCALE, "scal* rescal* skal* factor* faktor* facteur* multipl* divi* times cdot mal fois "},
    {MAGNITUDE, "thousand* hundred* million* billion* tenths tausend* percent* cent mille prozent* "
                "ppm milli micro kilo mega "},
    {IN, "in unit units einheit* "},
    {STEP, "dt ts h period step timestep time "},
    {TRANSPOSED, "transpos* transponiert "},
    {IGNORED, "by of per is are "},
    {LETTER_X, "x "},
};

/* A number before one of these is a count or a time. */
static const char counted[] = "state* input* output* row* col* system* sample* step* trial* point* "
                              "model* plant* element* hz khz ms sec* ";

typedef struct {
    const char *at;
    char outline[64];
    int length;
    bool names_states; /* a name such as x1 has been seen */
} scanner;

static size_t letter_count(const char *at) {
    size_t count = 0;
    while (islower((unsigned char)at[count]))
        count++;
    return count;
}

static bool is_listed(const char *word, const char *stems) {
    const size_t length = letter_count(word);
    for (size_t size; (size = strcspn(stems, " ")) > 0; stems += size + 1) {
        const bool open = stems[size - 1] == '*';
        if ((open || size == length) && strncmp(word, stems, size - open) == 0)
            return true;
    }
    return false;
}

/* Whether the outline so far ends in these letters. */
static bool follows(const scanner *state, const char *letters) {
    const int count = (int)strlen(letters);
    return state->length >= count && strcmp(state->outline + state->length - count, letters) == 0;
}

/* Of ^2, **-3 or ^{-3}, or 0. */
static size_t exponent_length(const char *at) {
    size_t length = strspn(at, " ");
    const size_t sign = at[length] == '^' ? 1 : strncmp(at + length, "**", 2) == 0 ? 2 : 0;
    length += sign + strspn(at + length + sign, " ({+-");
    return sign && strspn(at + length, DIGITS) ? length + strspn(at + length, DIGITS) : 0;
}

/* Of a size such as 2 x 3, or of a date, or 0. */
static size_t size_or_date_length(const char *at) {
    const size_t first = strspn(at, DIGITS), gap = strspn(at + first, " ");
    const char *rest = at + first + gap, mark = *rest;
    if (first == 0 || first > 4 || !mark || !strchr("x*/.-", mark))
        return 0;
    rest += 1 + strspn(rest + 1, " ");
    const size_t second = strspn(rest, DIGITS);
    rest += second;
    if (second > 0 && (mark == 'x' || mark == '*'))
        return decimal_length(rest - second) > second || exponent_length(rest)
                   ? 0
                   : (size_t)(rest - at);
    return second > 0 && *rest == mark && strspn(rest + 1, DIGITS) > 0
               ? (size_t)(rest - at) + 1 + strspn(rest + 1, DIGITS)
               : 0;
}

static part kind_of_number(const char *start, size_t length) {
    char digits[48] = {0};
    memcpy(digits, start, length < sizeof digits ? length : sizeof digits - 1);
    char *fortran = strchr(digits, 'd');
    if (fortran)
        *fortran = 'e';
    const double value = strtod(digits, NULL), exponent = round(log10(value));
    if (value == 0)
        return strspn(digits, "0") >= 3 ? POWER : WORD;
    if (!(fabs(log10(value) - exponent) < 1e-12))
        return value != floor(value) ? FRACTIONAL : value >= 1900 && value < 2100 ? YEAR : WHOLE;
    if (exponent == 0)
        return ONE;
    return strchr(digits, 'e')   ? POWER
           : fabs(exponent) >= 3 ? THOUSANDS
           : exponent > 0        ? TENS
                                 : TENTHS;
}

static part scan_number(scanner *state) {
    const size_t plain = size_or_date_length(state->at);
    const size_t length = plain ? plain : decimal_length(state->at);
    const size_t exponent = exponent_length(state->at + length);
    const bool flattened = strncmp(state->at, "10-", 3) == 0 && strspn(state->at + 3, DIGITS) == 1;
    const part kind = plain                   ? WORD
                      : exponent || flattened ? POWER
                                              : kind_of_number(state->at, length);
    state->at += length + exponent;
    const char *next = state->at + strspn(state->at, " -");
    const bool seconds = is_listed(next, "s ") && next > state->at;
    if (follows(state, "h=") || seconds || is_listed(next, counted))
        return WORD;
    return kind;
}

/* The digits of x10 or u_2 belong to the name, unlike those of x1000, x1e-3 or (x10). */
static part scan_suffix(scanner *state, part kind) {
    const char *digits = state->at + (*state->at == '_');
    const size_t count = strspn(digits, DIGITS);
    const bool more = decimal_length(digits) > count + 1 || exponent_length(digits + count);
    const bool tens = kind == LETTER_X && digits == state->at && !state->names_states &&
                      state->length > 0 && !follows(state, ",") &&
                      kind_of_number(digits, count) == TENS;
    const bool squared = more && count == 1 && decimal_length(digits) == 1;
    if (count == 0 || (more && !squared) || tens || kind_of_number(digits, count) == THOUSANDS)
        return kind;
    state->names_states |= kind == LETTER_X;
    state->at = digits + count;
    return WORD;
}

static part scan_word(scanner *state) {
    const char *word = state->at;
    state->at += letter_count(word);
    if (is_listed(word, "e ") && strspn(state->at, "+-") == 1 && strspn(state->at + 1, DIGITS))
        return POWER;
    part kind = WORD;
    for (int i = 0; i < COUNT_OF(vocabulary); i++)
        if (is_listed(word, vocabulary[i].stems))
            kind = vocabulary[i].kind;
    kind = scan_suffix(state, kind);
    state->at += exponent_length(state->at); /* as in m/s^2 */
    return kind;
}

static part scan_sign(scanner *state) {
    static const char typed[] = "([{)]}/=:%,;\t", kinds[] = "((()))/==%,,,";
    const size_t stars = strspn(state->at, "*");
    const char *sign = strchr(typed, *state->at);
    const bool per_mille = strncmp(state->at, "\u2030", 3) == 0;
    state->at += stars ? stars : 1;
    return per_mille ? MAGNITUDE : stars == 1 ? STAR : sign ? (part)kinds[sign - typed] : IGNORED;
}

static bool matches(const char *outline, const char *const *patterns, int count) {
    for (int i = 0; i < count; i++)
        if (fnmatch(patterns[i], outline, 0) == 0)
            return true;
    return false;
}

static void judge_outline(remarks *seen, const char *outline, int line) {
    if (!outline[strspn(outline, "w,")])
        return;
    if (!seen->factor_line && matches(outline, factors, COUNT_OF(factors)))
        seen->factor_line = line;
    if (!seen->suspect_line && matches(outline, suspects, COUNT_OF(suspects)))
        seen->suspect_line = line;
}

/* A long outline is judged in pieces that overlap. */
static void extend_outline(remarks *seen, scanner *state, part kind, int line) {
    enum { OVERLAP = 8 };
    if (state->length + 1 == COUNT_OF(state->outline)) {
        judge_outline(seen, state->outline, line);
        memmove(state->outline, state->outline + state->length - OVERLAP, OVERLAP);
        state->length = OVERLAP;
    }
    state->outline[state->length++] = (char)kind;
    state->outline[state->length] = '\0';
}

/* In lower case, with each run of blanks as one, and with 0,001 as 0.001. */
static char *simplified(const char *skipped, size_t length) {
    char *copy = allocate((ptrdiff_t)length + 1, 1), *end = copy;
    for (size_t i = 0; i < length; i++) {
        const bool decimal = skipped[i] == ',' && i > 0 && skipped[i - 1] == '0' &&
                             (i == 1 || !isalnum((unsigned char)skipped[i - 2])) &&
                             i + 1 < length && skipped[i + 1] == '0';
        if (!strchr(" ({+-", skipped[i]) || end == copy || end[-1] != skipped[i])
            *end++ = (char)(decimal ? '.' : tolower((unsigned char)skipped[i]));
    }
    return copy;
}

void remarks_judge(remarks *seen, const char *skipped, size_t length, int line) {
    char *remark = simplified(skipped, length);
    scanner state = {.at = remark};
    while (*state.at) {
        const part kind = decimal_length(state.at) ? scan_number(&state)
                          : letter_count(state.at) ? scan_word(&state)
                                                   : scan_sign(&state);
        if (kind != IGNORED)
            extend_outline(seen, &state, kind, line);
    }
    judge_outline(seen, state.outline, line);
    free(remark);
}

bool is_spreadsheet_error(const char *cell) {
    static const char *const codes[] = {"#DIV/0", "#N/A",  "#VALUE", "#REF!",
                                        "#NAME?", "#NUM!", "#NULL!"};
    for (int i = 0; i < COUNT_OF(codes); i++)
        if (strncmp(cell, codes[i], strlen(codes[i])) == 0)
            return true;
    return false;
}

/* As in "5 %", "5 % 10 %" or "B in %", where no words follow. */
static bool is_percent_sign(const char *line, size_t at) {
    if (line[at] != '%' || at < 2 || !isalnum((unsigned char)line[at - 2]))
        return false;
    const char *rest = line + at + 1 + strspn(line + at + 1, " ");
    const size_t number = strspn(rest, "+-. " DIGITS);
    return strchr("\n\t;,\")]", *rest) || (number > 0 && rest[number] == '%');
}

static bool starts_comment(const char *line, size_t at) {
    return (line[at] == '#' || line[at] == '%') && !is_spreadsheet_error(line + at) &&
           (at == 0 || line[at - 1] == ' ' || line[at - 1] == '\t') && !is_percent_sign(line, at);
}

void remarks_cut_comments(remarks *seen, char *source) {
    for (int line = 1; *source; line++) {
        const size_t length = strcspn(source, "\n");
        size_t kept = 0;
        while (kept < length && !starts_comment(source, kept))
            kept++;
        if (kept < length)
            remarks_judge(seen, source + kept + 1, length - kept - 1, line);
        memset(source + kept, ' ', length - kept);
        source += length + (source[length] == '\n');
    }
}
