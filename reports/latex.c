#include "reports/latex.h"

#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/problem/instance.h"

enum { NOT_UTF8 = -1 };

typedef struct {
    int code;
    const char *latex;
} spelling;

/* Only the OT1 and math fonts are used: the others are not in every TeX installation. */
// clang-format off
static const spelling spellings[] = {
    {'#', "\\#"}, {'%', "\\%"}, {'&', "\\&"}, {'_', "\\_"}, {'{', "\\{"}, {'}', "\\}"},
    {'$', "\\textup{\\char36}"}, {'"', "\\texttt{\\char34}"}, {'\\', "\\textbackslash{}"},
    {'^', "\\textasciicircum{}"}, {'~', "\\textasciitilde{}"}, {'<', "\\textless{}"},
    {'>', "\\textgreater{}"}, {'|', "\\textbar{}"}, {'[', "{[}"}, {']', "{]}"}, {'*', "{*}"},
    {'`', "{}`{}"}, {0xa0, "~"}, {0xb0, "$^\\circ$"}, {0xb1, "$\\pm$"}, {0xb2, "$^2$"},
    {0xb3, "$^3$"}, {0xb5, "$\\mu$"}, {0xb7, "$\\cdot$"}, {0xc6, "\\AE{}"}, {0xd7, "$\\times$"},
    {0xd8, "\\O{}"}, {0xdf, "\\ss{}"}, {0xe6, "\\ae{}"}, {0xf7, "$\\div$"}, {0xf8, "\\o{}"},
    {0x131, "\\i{}"}, {0x141, "\\L{}"}, {0x142, "\\l{}"}, {0x152, "\\OE{}"}, {0x153, "\\oe{}"},
    {0x1e20, "\\={G}"}, {0x2010, "-{}"}, {0x2013, "--{}"}, {0x2014, "---{}"}, {0x2016, "$\\|$"},
    {0x2018, "{}`{}"}, {0x2019, "'{}"}, {0x201c, "{}``"}, {0x201d, "''{}"}, {0x2026, "\\dots{}"},
    {0x2032, "$'$"}, {0x2080, "$_0$"}, {0x2081, "$_1$"}, {0x2082, "$_2$"}, {0x2192, "$\\to$"},
    {0x2207, "$\\nabla$"}, {0x2208, "$\\in$"}, {0x2212, "$-$"}, {0x221a, "$\\surd$"},
    {0x221e, "$\\infty$"}, {0x2248, "$\\approx$"}, {0x2260, "$\\neq$"}, {0x2264, "$\\leq$"},
    {0x2265, "$\\geq$"}, {0x227b, "$\\succ$"}, {0x2aaf, "$\\preceq$"}, {0x2ab0, "$\\succeq$"},
    {0x1d4ac, "$\\mathcal{Q}$"}, {0x1d4ae, "$\\mathcal{S}$"},
};

/* From U+0391 and U+03B1. */
static const char *const greek[2][25] = {
    {"A", "B", "\\Gamma", "\\Delta", "E", "Z", "H", "\\Theta", "I", "K", "\\Lambda", "M", "N",
     "\\Xi", "O", "\\Pi", "P", "\\Sigma", "\\Sigma", "T", "\\Upsilon", "\\Phi", "X", "\\Psi",
     "\\Omega"},
    {"\\alpha", "\\beta", "\\gamma", "\\delta", "\\varepsilon", "\\zeta", "\\eta", "\\theta",
     "\\iota", "\\kappa", "\\lambda", "\\mu", "\\nu", "\\xi", "o", "\\pi", "\\rho", "\\varsigma",
     "\\sigma", "\\tau", "\\upsilon", "\\varphi", "\\chi", "\\psi", "\\omega"},
};

/* From U+00C0 to U+017F, each letter as an accent command and its base; blank where it is none. */
static const char accented[] =
    "`A'A^A~A\"ArA  cC`E'E^E\"E`I'I^I\"I  ~N`O'O^O~O\"O    `U'U^U\"U'Y    "
    "`a'a^a~a\"ara  cc`e'e^e\"e`i'i^i\"i  ~n`o'o^o~o\"o    `u'u^u\"u'y  \"y"
    "=A=auAua    'C'c^C^c.C.cvCvcvDvd    =E=euEue.E.e    vEve^G^guGug"
    ".G.gcGcg^H^h    ~I~i=I=iuIui    .I      ^J^jcKck  'L'lcLclvLvl  "
    "      'N'ncNcnvNvn      =O=ouOuoHOHo    'R'rcRcrvRvr'S's^S^scScs"
    "vSvscTctvTvt    ~U~u=U=uuUuurUruHUHu    ^W^w^Y^y\"Y'Z'z.Z.zvZvz  ";
// clang-format on
_Static_assert(sizeof accented == 2 * (0x180 - 0xc0) + 1, "two characters for each code");

/* Consumes one character, or one byte that starts none. */
static int next_code(const char **string) {
    static const int least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*string)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return NOT_UTF8;
    const int following = 1 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    int code = bytes[0] & (0x3f >> following);
    for (int i = 1; i <= following; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return NOT_UTF8;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    *string += following;
    return code < least[following] ? NOT_UTF8 : code;
}

static void append_character(text *out, int code) {
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        if (spellings[i].code == code) {
            text_puts(out, spellings[i].latex);
            return;
        }
    }
    const char *letter = code >= 0xc0 && code < 0x180 ? accented + 2 * (code - 0xc0) : " ";
    if (code == NOT_UTF8)
        text_puts(out, "?");
    else if (code < 0x20 || (code >= 0x7f && code < 0xa0))
        text_puts(out, " ");
    else if (code < 0x7f)
        text_printf(out, "%c", code);
    else if (letter[0] != ' ')
        text_printf(out, "\\%c{%s%c}", letter[0], strchr("ij", letter[1]) ? "\\" : "", letter[1]);
    else if ((code >= 0x391 && code <= 0x3a9) || (code >= 0x3b1 && code <= 0x3c9))
        text_printf(out, "$%s$", greek[code >= 0x3b1][(code - 0x391) % 0x20]);
    else
        text_printf(out, "{[}U+%04X{]}", (unsigned)code);
}

void latex_append_clipped(text *out, const char *string, int most) {
    enum { CHARACTERS_PER_LINE = 2000 }; /* TeX reads a line into a buffer of fixed size */
    for (int count = 1; *string && count <= most; count++) {
        const int code = next_code(&string);
        append_character(out, code);
        if ((code == '-' || code == '\'') && *string == code)
            text_puts(out, "{}");
        if (count % CHARACTERS_PER_LINE == 0)
            text_puts(out, "%\n{}");
    }
    if (*string)
        text_puts(out, "\\dots{}");
}

void latex_append_text(text *out, const char *string) {
    latex_append_clipped(out, string, INT_MAX - 1);
}

/* In quarters of the width of a typical small letter. */
static int width_of(int code) {
    const bool small =
        (code >= 'a' && code <= 'z' && code != 'm' && code != 'w') || (code >= '0' && code <= '9');
    if (code < 0x80 && strchr(".,:;()'", code))
        return 3;
    if (code == 'W' || code == 'M')
        return 9;
    return small ? 4 : code < 0x400 ? 7 : 32;
}

void latex_append_breakable(text *out, const char *string, int most) {
    enum { WIDEST_RUN = 42 };
    const char *start = string;
    for (int count = 0, run = 0, last = ' '; *string && count < most; count++) {
        const char *at = string;
        const int code = next_code(&string);
        run = code == ' ' ? 0 : run + width_of(code);
        if (run > WIDEST_RUN) {
            char *part = string_printf("%.*s", (int)(at - start), start);
            latex_append_text(out, part);
            free(part);
            const bool in_word = last >= 'a' && last <= 'z' && code >= 'a' && code <= 'z';
            text_puts(out, in_word ? "\\-" : "\\allowbreak{}");
            start = at;
            run = width_of(code);
        }
        run = code == '-' ? 0 : run;
        last = code;
    }
    char *rest = string_printf("%.*s", (int)(string - start), start);
    latex_append_text(out, rest);
    free(rest);
    text_puts(out, *string ? "\\allowbreak\\dots{}" : "");
}

void latex_append_command(text *out, const char *line) {
    text_puts(out, "{\\ttfamily ");
    while (*line) {
        const int code = next_code(&line);
        if (code > ' ' && code < 0x7f && !isalnum(code))
            text_printf(out, "{\\char%d}%s", code == '\'' ? 13 : code,
                        strchr("/,", code) ? "\\allowbreak{}" : "");
        else
            append_character(out, code);
    }
    text_puts(out, "}");
}

void latex_append_digits(text *out, const char *digits) {
    const int sign = digits[0] == '-';
    const int mantissa = (int)strcspn(digits, "e");
    if (strcmp(digits + sign, "inf") == 0)
        text_puts(out, sign ? "-\\infty" : "\\infty");
    else if (strcmp(digits, "nan") == 0)
        text_puts(out, "\\mbox{--}");
    else if (!digits[mantissa])
        text_puts(out, digits);
    else if (strncmp(digits + sign, "1e", 2) == 0)
        text_printf(out, "%s10^{%lld}", sign ? "-" : "", strtoll(digits + mantissa + 1, NULL, 10));
    else
        text_printf(out, "%.*s{\\times}10^{%lld}", mantissa, digits,
                    strtoll(digits + mantissa + 1, NULL, 10));
}

void latex_append_decimal(text *out, const char *digits) {
    text_puts(out, "$");
    latex_append_digits(out, digits);
    text_puts(out, "$");
}

void latex_begin_document(text *out, int flags) {
    text_printf(out,
                "\\documentclass[10pt%s]{article}\n"
                "\\usepackage[a4paper,margin=15mm,bottom=25mm,columnsep=5mm]{geometry}\n"
                "\\usepackage{amsmath,amssymb,array,booktabs}\n",
                flags & LATEX_TWO_COLUMNS ? ",twocolumn" : "");
    if (flags & LATEX_FIGURES)
        text_puts(out, "\\usepackage{pgfplots}\n"
                       "\\pgfplotsset{compat=1.16}\n");
    text_puts(out, "\\setlength{\\parindent}{0pt}\n"
                   "\\setlength{\\parskip}{0.6em}\n"
                   "\\setlength{\\emergencystretch}{3em}\n"
                   "\\renewcommand{\\labelitemi}{$\\bullet$}\n" /* the usual one is a bitmap */
                   "\\raggedbottom\n"
                   "\\begin{document}\n");
}

void latex_append_citation(text *out) {
    text_puts(out, "A.~Nguyen-Le and N.~Matni, \\emph{On Globally Optimal Stochastic Policy "
                   "Gradient Methods for Domain Randomized LQR Synthesis}, arXiv:2603.14197");
}

void latex_end_document(text *out) {
    text_puts(out, "\\end{document}\n");
}

void latex_append_warnings(text *out, const drlqr_instance *instance) {
    enum { LONGEST_NAME = 60, LONGEST_WARNING = 1500 };
    for (int i = 0; i < instance->warning_count; i++) {
        text_puts(out, "{\\raggedright\\textbf{Warning about ");
        latex_append_breakable(out, instance->name, LONGEST_NAME);
        text_puts(out, ":} ");
        latex_append_breakable(out, instance->warnings[i], LONGEST_WARNING);
        text_puts(out, "\\par}\n\\medskip\n");
    }
}
