#include "reports/audit/table.h"

#include <ctype.h>
#include <string.h>

#include "reports/latex.h"
#include "src/base/memory.h"

enum { GUTTER = 2, LONGEST_NAME = 60 };

void table_add(table *rows, tone shade, const char *format, ...) {
    text words = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    rows->cells = reallocate(rows->cells, rows->count + 1, sizeof *rows->cells);
    rows->cells[rows->count++] = (table_cell){text_take(&words), shade, false, rows->group_pending};
    rows->group_pending = false;
}

void table_put(table *rows, const char *words) {
    table_add(rows, TONE_PLAIN, "%s", words);
}

void table_put_name(table *rows, const char *name) {
    table_put(rows, name);
    rows->cells[rows->count - 1].is_name = true;
}

void table_take(table *rows, text *words) {
    table_put(rows, text_string(words));
    text_clear(words);
}

void table_open_group(table *rows) {
    rows->group_pending = true;
}

void table_clear(table *rows) {
    for (int i = 0; i < rows->count; i++)
        free(rows->cells[i].words);
    free(rows->cells);
    *rows = (table){0};
}

static int column_width(const table *source, int column) {
    size_t widest = 0;
    for (int i = column; i < source->count; i += source->columns)
        widest = FLINT_MAX(widest, strlen(source->cells[i].words));
    return (int)widest + GUTTER;
}

/* Ends a line that already reaches `indent`, going on below if the words do not fit. */
static void append_wrapped(terminal *out, tone shade, int indent, const char *words) {
    terminal lines = {.colour = out->colour};
    terminal_paragraph(&lines, shade, indent, "%s", words);
    if (lines.text.length > 0)
        text_puts(&out->text, lines.text.data + indent);
    else
        terminal_newline(out);
    text_clear(&lines.text);
}

void table_append_terminal(terminal *out, const table *source) {
    int indent = 0;
    for (int i = 0; i < source->count; i++) {
        const int column = i % source->columns;
        const tone shade = i < source->columns ? TONE_HEADING : source->cells[i].shade;
        if (column == source->columns - 1) {
            append_wrapped(out, shade, indent, source->cells[i].words);
            indent = 0;
        } else {
            const int width = column_width(source, column);
            terminal_cell(out, shade, width, "%s", source->cells[i].words);
            indent += width;
        }
    }
}

static void append_cell(text *out, const table_cell *cell, int columns) {
    if (cell->is_name) {
        text_printf(out, "\\parbox[b]{%scm}{\\raggedleft\\hspace{0pt}",
                    columns > 5 ? "2.4" : "3.2");
        latex_append_clipped(out, cell->words, LONGEST_NAME);
        text_puts(out, "\\strut}");
    } else if (strcmp(cell->words, "-") == 0) {
        text_puts(out, "--");
    } else {
        text_puts(out, cell->shade == TONE_BAD ? "\\textbf{" : "");
        latex_append_prose(out, cell->words);
        text_puts(out, cell->shade == TONE_BAD ? "}" : "");
    }
}

void table_append_latex(text *out, const table *source, const char *leading, int leading_count) {
    text_printf(out, "\\begin{tabular}{@{}%s", leading);
    for (int column = leading_count; column < source->columns; column++)
        text_puts(out, "r");
    text_puts(out, "@{}}\n\\toprule\n");
    for (int first = 0; first < source->count; first += source->columns) {
        if (first == source->columns || source->cells[first].opens_group)
            text_puts(out, "\\midrule\n");
        for (int column = 0; column < source->columns; column++) {
            append_cell(out, &source->cells[first + column], source->columns);
            text_puts(out, column + 1 == source->columns ? " \\\\\n" : " & ");
        }
    }
    text_puts(out, "\\bottomrule\n\\end{tabular}%\n");
}

// clang-format off
static const char *const symbols[][2] = {
    {"Theta", "\\Theta"}, {"theta", "\\theta"}, {"Sigma_w", "\\Sigma_w"}, {"K0", "K_0"},
    {"K'", "K'"}, {"K", "K"}, {"N", "N"}, {"M", "M"}, {"[A B]", "[A\\;B]"}, {"J_DR", "J_{DR}"},
    {"J0", "J_0"}, {"J0_max", "J_{\\max}"}, {"J_star", "J_\\star"},
    {"J_lqr_mean", "\\mathbb{E}\\,J_{\\mathrm{LQR}}"}, {"J_lqr_max", "\\sup J_{\\mathrm{LQR}}"},
    {"theta_bar", "\\bar\\theta"}, {"B_bar", "\\bar B"}, {"diam", "\\mathrm{diam}"},
    {"grad_norm", "\\|\\nabla J_{DR}(K_0)\\|_F"}, {"L_K", "L_K"}, {"c_g", "c_g"}, {"r_g", "r_g"},
    {"L_cost", "L_{\\mathrm{cost}}"}, {"L_theta", "L_\\theta"}, {"G_bar", "\\bar G"},
    {"sigma2", "\\sigma^2"}, {"eps_grad", "\\varepsilon_\\nabla"}, {"eta", "\\eta"},
    {"diam_allowed", "d_{\\mathrm{allowed}}"}, {"grad_allowed", "g_{\\mathrm{allowed}}"},
    {"epsilon", "\\varepsilon"}, {"delta", "\\delta"}, {"inf", "\\infty"}, {"<=", "\\leq"},
    {">=", "\\geq"},
};
// clang-format on

static bool in_word(char c) {
    return isalnum((unsigned char)c) || c == '_' || (unsigned char)c >= 0x80;
}

/* The length of the decimal, as decimal.h writes them, that `words` starts with; or 0. */
static size_t decimal_length(const char *words) {
    static const char digits[] = "0123456789";
    const size_t sign = words[0] == '-';
    size_t length = sign + strspn(words + sign, digits);
    if (length == sign)
        return 0;
    if (words[length] == '.' && isdigit((unsigned char)words[length + 1]))
        length += 1 + strspn(words + length + 1, digits);
    if (words[length] == 'e') {
        const size_t mark = length + 1 + (words[length + 1] == '-');
        length = isdigit((unsigned char)words[mark]) ? mark + strspn(words + mark, digits) : length;
    }
    return in_word(words[length]) ? 0 : length;
}

/* Appends the number or symbol that `words` starts with, if any, and returns its length. */
static size_t append_math(text *out, const char *words) {
    for (int i = 0; i < COUNT_OF(symbols); i++) {
        const size_t length = strlen(symbols[i][0]);
        if (strncmp(words, symbols[i][0], length) == 0 && !in_word(words[length])) {
            text_printf(out, "$%s$", symbols[i][1]);
            return length;
        }
    }
    const size_t length = decimal_length(words);
    if (length > 0) {
        char *number = string_printf("%.*s", (int)length, words);
        latex_append_decimal(out, number);
        free(number);
    }
    return length;
}

void latex_append_prose(text *out, const char *words) {
    text plain = {0}, math = {0};
    for (const char *next = words; *next;) {
        const bool starts_word = next == words || strchr(" ([/", next[-1]);
        const size_t length = starts_word ? append_math(&math, next) : 0;
        if (length > 0) {
            latex_append_text(out, text_string(&plain));
            text_puts(out, text_string(&math));
            text_clear(&plain);
            text_clear(&math);
        } else {
            text_append(&plain, next, 1);
        }
        next += FLINT_MAX(length, 1);
    }
    latex_append_text(out, text_string(&plain));
    text_clear(&plain);
}
