#include "src/read/formats/literal.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/expr/spelling.h"

static bool is_among(char letter, const char *set) {
    return letter && strchr(set, letter);
}

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static bool is_operand(char letter) {
    return letter && !strchr("+-*/^,;[]() \t\n", letter);
}

/* Whether a space between `last` and `next` must separate two entries. */
static bool adjoins(char last, const char *next) {
    return (is_operand(last) || last == ')' || last == ']') &&
           ((is_operand(*next) && !(*next == '.' && is_among(next[1], "*/^"))) || *next == '[');
}

/* Whether it does so in MATLAB alone, as in "a -b" and "a (b)". */
static bool may_adjoin(char last, const char *next) {
    return (is_operand(last) || last == ')') &&
           (*next == '(' || (is_among(*next, "+-") && !is_among(next[1], " \t\n")));
}

/* Where the bracket group ends, or where it proves to be more than a matrix. */
static const char *scan_group(bool *matlab, const char *at) {
    bool spaced = false, numeric = true, signs = false;
    char last = 0;
    for (int depth = 0; *at && !is_among(*at, "{}:\"'&"); at++) {
        if (*at == '%' || *at == '#' || strncmp(at, "...", 3) == 0) {
            *matlab |= *at != '#';
            at += strcspn(at, "\n") - 1;
        } else if (is_among(*at, " \t\n")) {
            spaced = true;
        } else {
            *matlab |= *at == ';' || (spaced && adjoins(last, at));
            signs |= spaced && may_adjoin(last, at);
            numeric &= is_digit(*at) || is_among(*at, "[],.+-") ||
                       (is_among(*at, "eEdD") && (is_digit(last) || last == '.'));
            depth += (*at == '[') - (*at == ']');
            if (depth == 0) {
                *matlab |= (signs && numeric) || is_among(at[1], "';");
                return at + 1 + strspn(at + 1, "';");
            }
            last = *at;
            spaced = false;
        }
    }
    *matlab = false;
    return at;
}

/* Where arithmetic that follows a matrix ends: with its line, or with the YAML around it. */
static const char *skip_arithmetic(const char *at) {
    for (int depth = 0; *at && (depth > 0 || !is_among(*at, "\n#%,]}")); at++)
        depth += is_among(*at, "[(") - is_among(*at, "])");
    return at;
}

static const char *protect_group(text *out, const char *start) {
    bool matlab = false;
    const char *end = scan_group(&matlab, start);
    const char *after = end + strspn(end, " \t");
    if (is_among(end[-1], "]'") && (is_among(*after, "*/^+-.@") || (*after & 0x80))) {
        matlab = true;
        end = skip_arithmetic(end);
    }
    const char next = end[strspn(end, " \t")];
    text group = {0};
    text_append(&group, start, (size_t)(end - start));
    char *plain = spelling_plain(group.data);
    if (end[-1] == ']' && strcmp(plain, group.data) != 0) {
        matlab = false;
        scan_group(&matlab, plain);
    }
    free(plain);
    if (!matlab || (next && !is_among(next, "\n#%,]}"))) {
        text_puts(out, group.data);
    } else {
        text_puts(out, "\"");
        for (const char *at = start; at < end; at++)
            if (*at == '\n' || *at == '"' || *at == '\\')
                text_puts(out, *at == '\n' ? "\\n\\\n " : " ");
            else
                text_append(out, at, 1);
        text_puts(out, "\" ");
        end += next == '%' ? strcspn(end, "\n") : 0;
    }
    text_clear(&group);
    return end;
}

static const char *skip_quoted(const char *at) {
    const char quote = *at++;
    for (; *at && (*at != quote || (quote == '\'' && at[1] == quote)); at++)
        at += at[1] && *at == (quote == '"' ? '\\' : quote);
    return at + (*at != '\0');
}

/* The lines of a block scalar are those indented further than the line of its key. */
static const char *skip_block(const char *at, const char *yaml) {
    const char *line = at;
    while (line > yaml && line[-1] != '\n')
        line--;
    const size_t indent = strspn(line, " -");
    do
        at += 1 + strcspn(at + 1, "\n");
    while (*at && (strspn(at + 1, " ") > indent || at[1 + strspn(at + 1, " ")] == '\n'));
    return at;
}

char *literal_protect(const char *yaml) {
    text out = {0};
    char last = '\n';      /* the last mark that was not a space or a comment */
    bool indenting = true; /* only there does a dash start an item of a list */
    for (const char *at = yaml, *end; *at; at = end) {
        const bool spaced = at == yaml || is_among(at[-1], " \t\n");
        const bool comment = *at == '#' && spaced;
        if (*at == '[' && is_among(last, ":-")) {
            end = protect_group(&out, at);
            last = ',';
            indenting = false;
            continue;
        }
        end = comment                                             ? at + strcspn(at, "\n")
              : is_among(*at, "\"'") && is_among(last, ":-[{,\n") ? skip_quoted(at)
              : is_among(*at, "|>") && last == ':' && spaced      ? skip_block(at, yaml)
                                                                  : at + 1;
        text_append(&out, at, (size_t)(end - at));
        if (!comment && !is_among(*at, " \t\n"))
            last = (char)(*at == '-' && !indenting ? '_' : *at);
        indenting = *at == '\n' || (indenting && is_among(*at, " -"));
    }
    return text_take(&out);
}

typedef struct {
    document *owner;
    int line;
    item *rows, *row;
    text entry;
    char last;                        /* of the entry */
    bool spaced_apart, comma_between; /* how this row's numbers are separated */
    bool mixed;
    bool wraps; /* the end of a line does not end a row */
} splitter;

static void end_entry(splitter *state) {
    if (state->entry.length == 0)
        return;
    if (!state->row) {
        state->row = document_add(state->owner, ITEM_LIST, state->line, "", 0);
        item_append(state->rows, state->row);
    }
    item_append(state->row, document_add(state->owner, ITEM_SCALAR, state->line, state->entry.data,
                                         state->entry.length));
    state->entry.length = 0;
    state->last = 0;
}

static void end_row(splitter *state) {
    end_entry(state);
    state->mixed |= state->spaced_apart && state->comma_between;
    state->spaced_apart = state->comma_between = false;
    state->row = NULL;
}

/* Returns what follows the closing bracket, or NULL when there is none. */
static const char *split(splitter *state, const char *at, const char **problem) {
    int brackets = 0, parentheses = 0;
    for (bool spaced = false, after_comma = true; *at; at++) {
        if (*at == '%' || *at == '#' || strncmp(at, "...", 3) == 0) {
            const bool continued = *at == '.';
            at += strcspn(at, "\n") - 1;
            if (continued && at[1]) {
                at++;
                state->line++;
            }
            spaced = true;
            continue;
        }
        if (*at == '\n' && !state->wraps && brackets == 1 && parentheses == 0 &&
            !is_among(state->last, "+-*/^"))
            end_row(state);
        state->line += *at == '\n';
        if (is_among(*at, " \t\n")) {
            spaced = true;
            continue;
        }
        if (spaced && parentheses == 0 &&
            (adjoins(state->last, at) || may_adjoin(state->last, at))) {
            end_entry(state);
            state->spaced_apart = true;
        }
        brackets += (*at == '[') - (*at == ']');
        parentheses += (*at == '(') - (*at == ')');
        if (brackets > 2 || (brackets == 2 && (*at == ';' || (*at == '[' && state->row))))
            *problem = "blocks cannot be joined; write out each row";
        if (*at == ',' && after_comma)
            *problem = "an entry is missing before a comma";
        after_comma = is_among(*at, ",;[");
        if (is_among(*at, "[];")) {
            end_row(state);
        } else if (*at == ',' && parentheses == 0) {
            state->comma_between |= !spaced && is_digit(state->last) && is_digit(at[1]);
            end_entry(state);
        } else {
            text_append(&state->entry, " ", spaced && state->last);
            text_append(&state->entry, at, 1);
            state->last = *at;
        }
        spaced = false;
        if (brackets == 0)
            return at + 1;
    }
    return NULL;
}

const item *literal_scan(document *owner, const char **at, bool wraps, int line, const char *path,
                         drlqr_error *error) {
    splitter state = {owner, line, document_add(owner, ITEM_LIST, line, "", 0), .wraps = wraps};
    const char *problem = NULL;
    *at = split(&state, *at, &problem);
    if (!*at)
        problem = "the closing ']' is missing";
    else if (state.mixed)
        problem = "a row is split by both spaces and commas, which may be decimal commas; write "
                  "decimals with a point";
    text_clear(&state.entry);
    if (problem) {
        error_set(error, path, line, "in the matrix, %s", problem);
        return NULL;
    }
    return state.rows->count == 1 ? state.rows->children[0] : state.rows;
}

const item *literal_parse(document *owner, const char *source, int line, const char *path,
                          drlqr_error *error) {
    char *plain = spelling_plain(source);
    const char *rest = plain;
    const item *rows = literal_scan(owner, &rest, false, line, path, error);
    if (rows && rest[strspn(rest, "; \t\n")]) {
        error_set(error, path, line, "there is text after the closing ']' of a list or a row");
        rows = NULL;
    }
    free(plain);
    return rows;
}
