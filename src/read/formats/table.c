#include "src/read/formats/table.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/expr.h"
#include "src/expr/spelling.h"
#include "src/problem/limits.h"

#define DIGITS "0123456789"

typedef struct {
    document *owner;
    char separator; /* a space stands for any run of blanks */
    bool labelled;  /* each row starts with its name or index */
    const char *path;
    drlqr_error *error;
    long cells;
    bool points, commas; /* the decimal marks seen */
    bool marks_decimals; /* some mark cannot be one of thousands */
    const item *grouped; /* the first cell whose mark can */
} table;

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

static bool starts_numeric(const char *cell) {
    cell += strspn(cell, " \t\"+-.,");
    return *cell >= '0' && *cell <= '9';
}

/* What a spreadsheet writes in place of a value must not pass for a comment or a header. */
static bool is_error_code(const char *cell) {
    static const char *const codes[] = {"#DIV/0", "#N/A",  "#VALUE", "#REF!",
                                        "#NAME?", "#NUM!", "#NULL!"};
    for (int i = 0; i < COUNT_OF(codes); i++)
        if (strncmp(cell, codes[i], strlen(codes[i])) == 0)
            return true;
    return false;
}

/* As in "5 %", where no words follow. */
static bool is_percent_sign(const char *line, size_t at) {
    return line[at] == '%' && at >= 2 && strspn(line + at - 2, DIGITS) == 1 &&
           strchr("\n\t;,\"", line[at + 1]);
}

static bool starts_comment(const char *line, size_t at) {
    return (line[at] == '#' || line[at] == '%') && !is_error_code(line + at) &&
           !is_percent_sign(line, at) && (at == 0 || line[at - 1] == ' ' || line[at - 1] == '\t');
}

/* Cuts comments, and a semicolon or comma that ends a line, in place. */
static void strip_lines(char *source) {
    for (char *line = source; *line; line += next_line(line) - line) {
        size_t length = 0;
        while (line[length] && line[length] != '\n' && !starts_comment(line, length))
            length++;
        while (length > 0 && strchr(" \t;,", line[length - 1]))
            length--;
        memset(line + length, ' ', strcspn(line, "\n") - length);
    }
}

/* Judged by the last row. Commas beside another separator are decimal commas. */
static char find_separator(const char *source) {
    const char *end = source + strlen(source);
    while (end > source && strchr(" \n", end[-1]))
        end--;
    const char *start = end;
    while (start > source && start[-1] != '\n')
        start--;
    start += strspn(start, " \t");
    bool comma = false, tab = false, blank = false, quoted = false;
    for (const char *at = start; at < end; at++) {
        quoted ^= *at == '"';
        if (!quoted && *at == ';')
            return ';';
        comma |= !quoted && *at == ',';
        if (!quoted && at > start && strchr(" \t", *at) && !strchr(", \t", at[-1]) &&
            at[strspn(at, " \t")] != ',' && starts_numeric(start))
            blank = true;
        tab |= *at == '\t' && at[-1] != ',';
    }
    return (char)(comma && !blank ? ',' : tab && !starts_numeric(start) ? '\t' : ' ');
}

static item *split_line(table *state, const char *at, int line) {
    item *row = document_add(state->owner, ITEM_LIST, line, "", 0);
    const char *blanks = state->separator == '\t' ? " " : " \t";
    for (at += strspn(at, blanks); *at && *at != '\n' && state->cells++ < LIMIT_ENTRIES;) {
        const char *start = at;
        for (bool quoted = false; *at && *at != '\n'; at++) {
            quoted ^= *at == '"';
            if (!quoted && (*at == state->separator || (*at == '\t' && state->separator == ' ')))
                break;
        }
        const char *end = at;
        while (end > start && strchr(" \t", end[-1]))
            end--;
        const bool quoted = end - start >= 2 && *start == '"' && end[-1] == '"';
        item_append(row, document_add(state->owner, ITEM_SCALAR, line, start + quoted,
                                      (size_t)(end - start - 2 * quoted)));
        at += *at == state->separator;
        at += strspn(at, blanks);
    }
    return row;
}

static bool is_missing_value(const char *cell) {
    cell += strspn(cell, "+-");
    return spelling_same(cell, "nan") || spelling_same(cell, "inf") || spelling_same(cell, "na") ||
           spelling_same(cell, "n/a") || is_error_code(cell);
}

static bool spells(const item *cell, int number) {
    char digits[16];
    snprintf(digits, sizeof digits, "%d", number);
    return strcmp(cell->string, digits) == 0;
}

/* Whether the cells from `first` on are 0, 1, 2 and so on, as pandas names columns. */
static bool counts_columns(const item *row, int first) {
    for (int i = first; i < row->count; i++)
        if (!spells(row->children[i], i - first))
            return false;
    return true;
}

/* A row of numbers with one typing error must not pass for a header. */
static bool is_header(const table *state, const item *row) {
    if (!row->children[0]->string[0] && counts_columns(row, 1))
        return true;
    int numbers = 0, words = 0;
    for (int i = 0; i < row->count; i++) {
        const char *cell = row->children[i]->string;
        if (starts_numeric(cell) || is_missing_value(cell))
            numbers++;
        else
            words++;
    }
    const bool sentence = state->separator == ' ' && words > 1 && words >= numbers &&
                          !starts_numeric(row->children[0]->string);
    return numbers == 0 || sentence;
}

/* As in 1,200 or 1.200. */
static bool may_group_thousands(const char *cell) {
    cell += strspn(cell, "+-");
    const size_t head = strspn(cell, DIGITS);
    return head >= 1 && head <= 3 && cell[0] != '0' && strspn(cell + head, ".,") == 1 &&
           strspn(cell + head + 1, DIGITS) == 3 && !cell[head + 4];
}

/* The usual mark is a comma beside semicolons, and else a point. The other needs one number in
 * which it can only mark decimals. */
static bool check_marks(const table *state) {
    const bool unusual = state->separator == ';' ? state->points : state->commas;
    if (!unusual || state->marks_decimals || !state->grouped)
        return true;
    return fail_at(state->error, state->path, state->grouped->line,
                   "it is ambiguous whether the %s marks decimals or thousands; remove a "
                   "thousands mark, or add a fourth decimal",
                   state->commas ? "comma" : "point");
}

static bool check_cell(table *state, item *cell, int column) {
    char *comma = strchr(cell->string, ',');
    state->commas |= comma != NULL;
    state->points |= strchr(cell->string, '.') != NULL;
    if (!may_group_thousands(cell->string))
        state->marks_decimals |= strpbrk(cell->string, ".,") != NULL;
    else if (!state->grouped)
        state->grouped = cell;
    if (state->commas && state->points)
        return fail_at(state->error, state->path, cell->line,
                       "column %d: at '%.40s', it is ambiguous whether a comma marks decimals, "
                       "thousands or columns; use decimal points only",
                       column + 1, cell->string);
    if (column > 0 && strchr(", ", state->separator) && spelling_is_padded(cell->string))
        return fail_at(state->error, state->path, cell->line, "column %d: " PADDED_NUMBER,
                       column + 1, cell->string);
    if (comma && !strchr(cell->string, '.') && !strchr(comma + 1, ','))
        *comma = '.';
    fmpq_t value;
    fmpq_init(value);
    drlqr_error cause;
    const bool number = expr_parse_decimal(value, cell->string, &cause);
    fmpq_clear(value);
    return number || fail_at(state->error, state->path, cell->line, "column %d: %s", column + 1,
                             cell->string[0] ? cause.message : "the cell is empty");
}

static bool is_label(const char *cell) {
    return spelling_name_length(cell) > 0 && !is_missing_value(cell);
}

/* Names count as labels only when each of several rows has one. */
static bool has_labels(const item *rows) {
    bool all = rows->count > 1;
    for (int i = 0; all && i < rows->count; i++)
        all = rows->children[i]->count > 1 && is_label(rows->children[i]->children[0]->string);
    return all;
}

static bool check_rows(table *state, item *rows) {
    const int skipped = state->labelled || has_labels(rows);
    for (int i = 0; i < rows->count; i++) {
        item *row = rows->children[i];
        for (int j = skipped; j < row->count; j++) {
            if (!check_cell(state, row->children[j], j))
                return false;
            row->children[j - skipped] = row->children[j];
        }
        row->count -= skipped;
        if (row->count != rows->children[0]->count)
            return fail_at(state->error, state->path, row->line,
                           "this row has %d columns, but line %d has %d", row->count,
                           rows->children[0]->line, rows->children[0]->count);
    }
    if (rows->count == 0)
        return fail_at(state->error, state->path, 0, "the file has no rows of plain numbers");
    return check_marks(state);
}

/* A column too many may be the index of the rows, or the decimals after a comma. */
static const char *doubt_columns(const table *state, const item *rows) {
    const int width = rows->children[0]->count;
    const int first = spells(rows->children[0]->children[0], 1);
    bool indexed = width > 1 && rows->count > 1 && (state->points || state->commas);
    bool split = width == 2 && state->separator == ',' && !state->points && !state->commas;
    bool binary = true; /* 0 and 1 alone are likelier to be whole numbers */
    for (int i = 0; i < rows->count; i++) {
        item *const *cells = rows->children[i]->children;
        indexed = indexed && spells(cells[0], first + i);
        split = split && cells[1]->string[0] != '-';
        binary = binary && split && (spells(cells[1], 0) || spells(cells[1], 1));
    }
    return indexed            ? "its first column may only number the rows"
           : split && !binary ? "its commas may be decimal commas"
                              : NULL;
}

const item *table_parse(table_doubts *doubts, document *owner, const char *source, const char *path,
                        drlqr_error *error) {
    char *plain = spelling_plain(source);
    const bool declared = strncmp(plain, "sep=", 4) == 0 && plain[4] && plain[4] != '\n';
    table state = {
        .owner = owner, .separator = (char)(declared ? plain[4] : 0), .path = path, .error = error};
    strip_lines(plain);
    if (!declared)
        state.separator = find_separator(plain);
    item *rows = document_add(owner, ITEM_LIST, 1, "", 0);
    int line = 1, header_width = 0;
    for (const char *at = plain; *at; at = next_line(at), line++) {
        if (at[strspn(at, " \t")] == '\n')
            continue;
        item *row = split_line(&state, at, line);
        if (row->count > 0 && rows->count == 0 && is_header(&state, row)) {
            header_width = row->count;
            state.labelled = !row->children[0]->string[0]; /* as pandas and R write an index */
        } else if (row->count > 0) {
            item_append(rows, row);
        }
    }
    free(plain);
    state.labelled = state.labelled && rows->count > 0 && rows->children[0]->count == header_width;
    const bool read =
        state.cells <= LIMIT_ENTRIES
            ? check_rows(&state, rows)
            : fail_at(error, path, 0, "more entries than the limit of %d", LIMIT_ENTRIES);
    if (!read)
        return NULL;
    doubts->columns = doubt_columns(&state, rows);
    doubts->rows = header_width > 0 ? "the text above the file's numbers was skipped as a header"
                   : counts_columns(rows->children[0], 0)
                       ? "if the file's first row numbers the columns, remove it"
                       : NULL;
    return rows;
}
