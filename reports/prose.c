#include "reports/prose.h"

#include <ctype.h>
#include <string.h>

#include "reports/latex.h"
#include "reports/symbols.h"
#include "src/base/memory.h"

enum { LONGEST_NAME = 24 };

static const char OPERATORS[] = "+-*/^=<>|()[]',;";

/* A stretch of a sentence, from `start` up to `end`. */
typedef struct {
    const char *start, *end;
} span;

static bool is_among(const char *word, size_t length, const char *const *list) {
    for (; *list; list++)
        if (strlen(*list) == length && strncmp(*list, word, length) == 0)
            return true;
    return false;
}

static const char *const functions[] = {"log",  "exp", "min",   "max", "sup",
                                        "sqrt", "tr",  "dlyap", NULL};

/* The length of the unsigned decimal that `words` starts with, or 0. */
static size_t number_length(const char *words) {
    static const char digits[] = "0123456789";
    size_t length = strspn(words, digits);
    if (length > 0 && words[length] == '.' && isdigit((unsigned char)words[length + 1]))
        length += 1 + strspn(words + length + 1, digits);
    if (length > 0 && words[length] == 'e') {
        const size_t mark = length + 1 + (words[length + 1] == '-' || words[length + 1] == '+');
        length = isdigit((unsigned char)words[mark]) ? mark + strspn(words + mark, digits) : length;
    }
    return symbol_word_length(words + length) > 0 ? 0 : length;
}

/* The parenthesis that closes the one at `open`, or NULL. */
static const char *closing(const char *open, const char *end) {
    int depth = 0;
    for (const char *c = open; c < end && *open == '('; c++)
        if ((depth += (*c == '(') - (*c == ')')) == 0)
            return c;
    return NULL;
}

static void append_math(text *out, span math, bool transposes);

/* Appends the atom at `from` as a braced argument, and returns its end. */
static const char *append_argument(text *out, const char *from, const char *end, bool transposes) {
    const char *close = closing(from, end), *atom = from + (from < end && *from == '-');
    const size_t length = number_length(atom) ? number_length(atom) : symbol_word_length(atom);
    const span inside = close ? (span){from + 1, close} : (span){from, atom + length};
    text_puts(out, "{");
    append_math(out, inside, transposes);
    text_puts(out, "}");
    return close ? close + 1 : inside.end;
}

static void append_word(text *out, const char *word, size_t length) {
    if (is_among(word, length, functions)) {
        text_printf(out, "\\mathop{\\mathrm{%.*s}}\\nolimits", (int)length, word);
    } else if (is_among(word, length, (const char *const[]){"cost", NULL})) { /* in an equation */
        text_puts(out, "\\mathcal{Q}");
    } else if (!symbol_append(out, word, length, SPELL_LATEX)) {
        text_puts(out, "\\mathrm{");
        for (size_t i = 0; i < length; i++)
            text_append(out, word[i] == '_' ? "\\_" : word + i, word[i] == '_' ? 2 : 1);
        text_puts(out, "}");
    }
}

/* Returns how many bytes it took. */
static size_t append_operator(text *out, const char *at) {
    static const char *const spellings[][2] = {{"||_F", "\\|_{F}"},      {"||", "\\|"},
                                               {">>", "\\succeq "},      {"<=", "\\leq "},
                                               {">=", "\\geq "},         {"*", "\\,\\penalty900 "},
                                               {", ", ",\\penalty900 "}, {" ", "\\,\\penalty900 "}};
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        if (strncmp(at, spellings[i][0], strlen(spellings[i][0])) == 0) {
            text_puts(out, spellings[i][1]);
            return strlen(spellings[i][0]);
        }
    }
    text_append(out, strchr(OPERATORS, *at) || *at == '.' ? at : " ", 1);
    return 1;
}

/* A space beside a relation or a sign is TeX's to set; any other parts two factors. */
static bool is_idle_space(const char *at, span math) {
    return *at == ' ' && (at == math.start || strchr("+-=<>", at[-1]) || strchr("+-=<>", at[1]));
}

static bool is_star(const char *at, span math) {
    return *at == '*' && (at + 1 == math.end || strchr(") ,|", at[1]));
}

/* Returns where the superscript that starts at `at` ends. */
static const char *append_superscript(text *out, const char *at, span math, bool transposes) {
    if (*at == '^') {
        text_puts(out, "^");
        return append_argument(out, at + 1, math.end, transposes);
    }
    text_puts(out, *at == '*' ? "^{\\star}" : transposes ? "^{\\top}" : "^{\\prime}");
    return at + 1;
}

static void append_math(text *out, span math, bool transposes) {
    bool raised = false; /* TeX refuses a second superscript on one atom */
    for (const char *at = math.start; at < math.end;) {
        const size_t number = number_length(at), word = symbol_word_length(at);
        const bool raises = *at == '^' || *at == '\'' || is_star(at, math);
        if (raises) {
            text_puts(out, raised ? "{}" : "");
            at = append_superscript(out, at, math, transposes);
        } else if (number > 0) {
            char *digits = string_printf("%.*s", (int)number, at);
            latex_append_digits(out, digits);
            free(digits);
            at += number;
        } else if (strncmp(at, "sqrt(", 5) == 0 && closing(at + 4, math.end)) {
            text_puts(out, "\\sqrt");
            at = append_argument(out, at + 4, math.end, transposes);
        } else if (word > 0 && *at != '_') {
            append_word(out, at, word);
            at += word;
        } else {
            at += is_idle_space(at, math) ? 1 : append_operator(out, at);
        }
        raised = raises || number > 0 || *at == ' ';
    }
}

static bool is_math_word(const char *word, size_t length) {
    text ignored = {0};
    const bool known =
        is_among(word, length, functions) || symbol_append(&ignored, word, length, SPELL_LATEX);
    text_clear(&ignored);
    return known;
}

/* A piece runs up to the next space, less the punctuation or possessive that ends it. */
static span piece_at(const char *start) {
    const char *end = start + strcspn(start, " ");
    while (end > start && strchr(".,;:", end[-1]))
        end--;
    return (span){start, end - start > 2 && strncmp(end - 2, "'s", 2) == 0 ? end - 2 : end};
}

/* English has some of the symbols as words. They are math only beside an operator. */
static bool is_english(span piece, const char *sentence) {
    static const char *const words[] = {"a", "gap", "min", "max", "log", "(a", "dominance", NULL};
    const size_t length = (size_t)(piece.end - piece.start);
    const bool opens = piece.start < sentence + 2 || strchr(".:", piece.start[-2]);
    const bool after =
        piece.start >= sentence + 2 && (strchr("+-=<>", piece.start[-2]) ||
                                        (length > 3 && isdigit((unsigned char)piece.start[-2])));
    const bool before = piece.end[0] == ' ' && piece.end[1] && strchr("+=<>", piece.end[1]);
    const bool article = length == 1 && *piece.start == 'A' && opens && *piece.end == ' ' &&
                         islower((unsigned char)piece.end[1]) &&
                         strncmp(piece.end, " and ", 5) != 0;
    return article || (is_among(piece.start, length, words) && !after && !before);
}

static bool is_math(span piece, const char *sentence) {
    if (piece.start == piece.end || is_english(piece, sentence) ||
        strncmp(piece.start, "--", 2) == 0)
        return false;
    for (const char *at = piece.start; at < piece.end;) {
        const size_t number = number_length(at), word = symbol_word_length(at);
        if (strncmp(at, "||_F", 4) == 0)
            at += 4;
        else if (number > 0 || (word > 0 && is_math_word(at, word)))
            at += number > 0 ? number : word;
        else if (word > 0 || !strchr(OPERATORS, *at++))
            return false;
    }
    return true;
}

/* The longest stretch of math from `start`. It passes a comma only inside brackets. */
static span math_at(const char *start, const char *sentence) {
    span math = {start, start};
    int depth = 0;
    for (span piece = piece_at(start); is_math(piece, sentence);) {
        for (const char *c = piece.start; c < piece.end; c++)
            depth += (*c == '(' || *c == '[') - (*c == ')' || *c == ']');
        math.end = piece.end;
        const char *next = piece.end + (depth > 0 && (*piece.end == ',' || *piece.end == ';'));
        if (*next != ' ')
            break;
        piece = piece_at(next + 1);
    }
    return math;
}

/* As in "Theorem 2", or "of 16)". */
static bool is_numeral(span math, const char *sentence) {
    return math.start > sentence && math.start + strspn(math.start, "0123456789()") >= math.end;
}

/* A lone S is the paper's set of gains, except in "any S", where it is the cross term. */
static bool is_the_set(span math, const char *sentence) {
    const bool any = math.start >= sentence + 4 && strncmp(math.start - 4, "any ", 4) == 0;
    return *math.start == 'S' && math.end == math.start + 1 && !any;
}

static void append_sentence(text *out, const char *sentence, bool transposes) {
    text plain = {0};
    for (const char *at = sentence; *at;) {
        const bool starts_piece = at == sentence || at[-1] == ' ';
        const span math = starts_piece ? math_at(at, sentence) : (span){at, at};
        if (math.end == at || is_numeral(math, sentence)) {
            text_append(&plain, at++, 1);
            continue;
        }
        latex_append_text(out, text_string(&plain));
        text_clear(&plain);
        text_puts(out, "$");
        if (is_the_set(math, sentence))
            text_puts(out, "\\mathcal{S}");
        else
            append_math(out, math, transposes);
        text_puts(out, "$");
        at = math.end;
    }
    latex_append_text(out, text_string(&plain));
    text_clear(&plain);
}

void latex_append_prose(text *out, const char *words) {
    append_sentence(out, words, false);
}

void latex_append_algebra(text *out, const char *words) {
    append_sentence(out, words, true);
}

void latex_append_equation(text *out, const char *equation) {
    text_puts(out, "${}");
    append_math(out, (span){equation, equation + strlen(equation)}, true);
    text_puts(out, "$");
}

void latex_append_name(text *out, const char *name) {
    text math = {0};
    if (symbol_append_letter(&math, name, strlen(name), SPELL_LATEX))
        text_printf(out, "$%s$", math.data);
    else
        latex_append_clipped(out, name, LONGEST_NAME);
    text_clear(&math);
}
