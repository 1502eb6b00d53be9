#include "reports/symbols.h"

#include <string.h>

#include "bounds/formulas.h"
#include "src/base/memory.h"

enum { LONGEST_SUBSCRIPT = 8 };

typedef struct {
    const char *word;
    const char *spellings[2]; /* the Unicode one is NULL for a symbol that no figure shows */
} named_symbol;

// clang-format off
static const named_symbol greek[] = {
    {"alpha", {"\\alpha", "α"}}, {"beta", {"\\beta", "β"}}, {"gamma", {"\\gamma", "γ"}},
    {"delta", {"\\delta", "δ"}}, {"epsilon", {"\\varepsilon", "ε"}}, {"zeta", {"\\zeta", "ζ"}},
    {"eta", {"\\eta", "η"}}, {"theta", {"\\theta", "θ"}}, {"kappa", {"\\kappa", "κ"}},
    {"lambda", {"\\lambda", "λ"}}, {"mu", {"\\mu", "μ"}}, {"xi", {"\\xi", "ξ"}},
    {"rho", {"\\rho", "ρ"}}, {"sigma", {"\\sigma", "σ"}}, {"tau", {"\\tau", "τ"}},
    {"phi", {"\\varphi", "φ"}}, {"psi", {"\\psi", "ψ"}}, {"omega", {"\\omega", "ω"}},
    {"Delta", {"\\Delta", "Δ"}}, {"Theta", {"\\Theta", "Θ"}}, {"Sigma", {"\\Sigma", "Σ"}},
};

static const named_symbol own[] = {
    {"G_bar", {"\\bar{G}", "Ḡ"}}, {"sigma2", {"{\\sigma^{2}}", "σ²"}},
    {"eps_grad", {"\\varepsilon_{\\nabla}", "ε_{∇}"}},
    {"J_lqr_mean", {"{J_{\\mathrm{LQR}}^{\\mathrm{mean}}}"}},
    {"J_lqr_max", {"{J_{\\mathrm{LQR}}^{\\max}}"}},
    {"grad_norm", {"\\|\\nabla J_{\\mathrm{DR}}\\|_{F}"}},
    {"grad_allowed", {"g_{\\mathrm{allowed}}"}},
    {"N_gd", {"N_{\\mathrm{gd}}"}}, {"anneal_rounds", {"N_{\\gamma}"}},
    {"gap", {"\\mathrm{gap}"}}, {"cost_matrix", {"\\mathcal{Q}"}}, {"inf", {"\\infty"}}, {"grad", {"\\nabla"}},
    {"dA", {"\\mathrm{d}A"}}, {"dB", {"\\mathrm{d}B"}},
    {"dK", {"\\Delta"}}, {"dtheta", {"\\mathrm{d}\\theta"}}, {"Ex", {"E_{x}"}}, {"Eu", {"E_{u}"}},
    {"PB", {"PB"}}, {"PA", {"PA"}}, {"BK", {"BK"}}, {"dt", {"\\Delta t"}},
};
// clang-format on

static bool is_word(const char *name, const char *word, size_t length) {
    return strlen(name) == length && strncmp(name, word, length) == 0;
}

static const char *look_up(const named_symbol *symbols, int count, const char *word, size_t length,
                           symbol_spelling spelling) {
    for (int i = 0; i < count; i++)
        if (is_word(symbols[i].word, word, length))
            return symbols[i].spellings[spelling];
    return NULL;
}

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

static size_t span_within(const char *word, size_t length, const char *accepted) {
    const size_t span = strspn(word, accepted);
    return span < length ? span : length;
}

static void append_subscript(text *out, const char *word, size_t length, symbol_spelling spelling) {
    const char *letter = look_up(greek, COUNT_OF(greek), word, length, spelling);
    if (letter)
        text_printf(out, "_{%s}", letter);
    else if (length > 1 && spelling == SPELL_LATEX)
        text_printf(out, "_{\\mathrm{%.*s}}", (int)length, word);
    else if (length > 0)
        text_printf(out, "_{%.*s}", (int)length, word);
}

bool symbol_append_letter(text *out, const char *word, size_t length, symbol_spelling spelling) {
    const size_t base = span_within(word, length, LETTERS);
    const char *letter = look_up(greek, COUNT_OF(greek), word, base, spelling);
    const bool marked = base + 1 < length && word[base] == '_';
    const char *subscript = word + base + marked;
    const size_t rest = length - base - marked;
    if ((base != 1 && !letter) || rest > LONGEST_SUBSCRIPT ||
        span_within(subscript, rest, marked ? LETTERS DIGITS : DIGITS) < rest)
        return false;
    text_append(out, letter ? letter : word, letter ? strlen(letter) : 1);
    append_subscript(out, subscript, rest, spelling);
    return true;
}

bool symbol_append(text *out, const char *word, size_t length, symbol_spelling spelling) {
    const char *known = look_up(own, COUNT_OF(own), word, length, spelling);
    for (int i = 0; !known && spelling == SPELL_LATEX && i < SYMBOL_COUNT; i++)
        if (is_word(symbol_names[i], word, length))
            known = symbol_latex[i];
    if (known)
        text_puts(out, known);
    return known || symbol_append_letter(out, word, length, spelling);
}

size_t symbol_word_length(const char *string) {
    return strspn(string, LETTERS DIGITS "_");
}
