#include "src/read/formats/table.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/expr.h"
#include "src/expr/spelling.h"
#include "src/problem/limits.h"
#include "src/read/formats/source.h"

#define DIGITS "0123456789"
#define SAY_DECIMAL_COMMA "if commas mark decimals, write {file: FILE, decimal: comma}"

typedef struct {
    const table_request *request;
    table_answer decimal_comma;
    char separator;      /* a space stands for any run of blanks */
    item *rows;          /* each with its line as its string */
    const item *heading; /* the last row above the numbers, or NULL */
    long cells;
    bool points, commas; /* the decimal marks seen */
    bool marks_decimals; /* some mark cannot be one of thousands */
    const item *grouped; /* the first cell whose mark can */
} table;

#define reject(state, line, ...)                                                                   \
    fail_at((state)->request->error, (state)->request->path, line, __VA_ARGS__)

bool starts_numeric(const char *cell) {
    cell += strspn(cell, " \t\"+-.,");
    return *cell >= '0' && *cell <= '9';
}

/* Without the blanks, semicolons and commas that end it. */
static size_t trimmed_length(const char *line, size_t length) {
    while (length > 0 && strchr(" \t\n;,", line[length - 1]))
        length--;
    return length;
}

/* Judged by the last row. Commas beside another separator are decimal commas. */
static char find_separator(const char *source) {
    const char *end = source + trimmed_length(source, strlen(source));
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
    document *owner = state->request->owner;
    const size_t length = strcspn(at, "\n");
    item *row = document_add(owner, ITEM_LIST, line, at, length);
    const char *blanks = state->separator == '\t' ? " " : " \t";
    const char *const last = at + trimmed_length(at, length);
    for (at += strspn(at, blanks); at < last && state->cells++ < LIMIT_ENTRIES;) {
        const char *start = at;
        for (bool quoted = false; at < last; at++) {
            quoted ^= *at == '"';
            if (!quoted && (*at == state->separator || (*at == '\t' && state->separator == ' ')))
                break;
        }
        const char *end = at;
        while (end > start && strchr(" \t", end[-1]))
            end--;
        const bool quoted = end - start >= 2 && *start == '"' && end[-1] == '"';
        item_append(row, document_add(owner, ITEM_SCALAR, line, start + quoted,
                                      (size_t)(end - start - 2 * quoted)));
        at += *at == state->separator;
        at += strspn(at, blanks);
    }
    return row;
}

static bool split_rows(table *state, const char *source, int line) {
    state->rows = document_add(state->request->owner, ITEM_LIST, line, "", 0);
    for (; *source && state->cells <= LIMIT_ENTRIES; source = source_next_line(source), line++) {
        if (trimmed_length(source, strcspn(source, "\n")) > 0)
            item_append(state->rows, split_line(state, source, line));
    }
    return state->cells <= LIMIT_ENTRIES ||
           reject(state, 0, "more entries than the limit of %d", LIMIT_ENTRIES);
}

static bool is_missing_value(const char *cell) {
    cell += strspn(cell, "+-");
    return spelling_same(cell, "nan") || spelling_same(cell, "inf") || spelling_same(cell, "na") ||
           spelling_same(cell, "n/a") || is_spreadsheet_error(cell);
}

static bool is_label(const char *cell) {
    return spelling_name_length(cell) > 0 && !is_missing_value(cell);
}

static const char *cell_at(const item *rows, int row, int column) {
    return rows->children[row]->children[column]->string;
}

static bool spells(const char *cell, int number) {
    char digits[16];
    snprintf(digits, sizeof digits, "%d", number);
    return strcmp(cell, digits) == 0;
}

/* Whether the cells from `first` on are `start`, `start` + 1 and so on. */
static bool numbers_columns(const item *row, int first, int start) {
    for (int i = first; i < row->count; i++)
        if (!spells(row->children[i]->string, start + i - first))
            return false;
    return true;
}

/* The same for the first cells of the rows from `first` on. */
static bool numbers_rows(const item *rows, int first, int start) {
    for (int i = first; i < rows->count; i++)
        if (rows->children[i]->count < 2 || !spells(cell_at(rows, i, 0), start + i - first))
            return false;
    return true;
}

static bool labels_rows(const item *rows, int first) {
    for (int i = first; i < rows->count; i++)
        if (rows->children[i]->count < 2 || !is_label(cell_at(rows, i, 0)))
            return false;
    return true;
}

/* Whether the first column is whole numbers that rise, as the index of a selection is. */
static bool indexes_rows(const item *rows) {
    for (int i = 0; i < rows->count; i++) {
        const char *cell = cell_at(rows, i, 0);
        if (rows->children[i]->count < 2 || !*cell || cell[strspn(cell, DIGITS)] ||
            (i > 0 && strtod(cell, NULL) <= strtod(cell_at(rows, i - 1, 0), NULL)))
            return false;
    }
    return true;
}

/* A row of numbers with one typing error must not pass for words. */
static bool is_words(const table *state, const item *row) {
    if (!row->children[0]->string[0] && numbers_columns(row, 1, 0))
        return row->count > 1;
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

/* Whether the first row can only be pandas' numbers for the columns: the rows below it have an
 * index, above which it has a name or nothing. */
static bool heads_an_index(const table *state) {
    const item *rows = state->rows, *top = rows->children[0];
    if (rows->count < 2)
        return false;
    const int width = rows->children[1]->count;
    if (top->count == width - 1 && state->separator != ',')
        return numbers_columns(top, 0, 0) && (numbers_rows(rows, 1, 0) || labels_rows(rows, 1));
    return top->count == width && is_label(top->children[0]->string) &&
           numbers_columns(top, 1, 0) && numbers_rows(rows, 1, 0);
}

static void skip_rows(table *state, int count) {
    item *rows = state->rows;
    if (count == 0)
        return;
    state->heading = rows->children[count - 1];
    rows->count -= count;
    memmove(rows->children, rows->children + count, (size_t)rows->count * sizeof(item *));
}

static void judge(const table *state, const item *skipped) {
    remarks_judge(state->request->skipped, skipped->string, strlen(skipped->string), skipped->line);
}

static void skip_words(table *state) {
    int count = 0;
    for (; count < state->rows->count && is_words(state, state->rows->children[count]); count++)
        if (!numbers_columns(state->rows->children[count], 1, 0) ||
            state->rows->children[count]->children[0]->string[0])
            judge(state, state->rows->children[count]);
    skip_rows(state, count);
}

static bool has_header(const table *state) {
    return state->heading && state->heading->count == state->rows->children[0]->count;
}

static int count_marks(const char *line, size_t length, char mark) {
    int count = 0;
    for (size_t i = 0; i < length; i++)
        count += line[i] == mark;
    return count;
}

static int count_tabs(const item *row) {
    return count_marks(row->string, strlen(row->string), '\t');
}

static void suspect_heading(const table *state) {
    remarks *skipped = state->request->skipped;
    if (!skipped->suspect_line)
        skipped->suspect_line = state->heading->line;
}

/* Whether the heading names a last column that is there, but empty. */
static bool names_empty_column(const table *state) {
    const char *top = state->rows->children[0]->string;
    const size_t filled = trimmed_length(top, strlen(top));
    const char *mark = strpbrk(top + filled, ",;\t");
    if (!mark || !state->heading)
        return false;
    const char *heading = state->heading->string;
    return count_marks(heading, trimmed_length(heading, strlen(heading)), *mark) >
           count_marks(top, filled, *mark);
}

/* Whether the heading leaves the first column without a name, as pandas and R do for an index. */
static bool has_empty_corner(const table *state) {
    const item *heading = state->heading, *top = state->rows->children[0];
    if (heading && heading->string[0] == '\t' && count_tabs(heading) == count_tabs(top) &&
        top->string[0] != '\t' && indexes_rows(state->rows))
        return true;
    if (!has_header(state) || heading->children[0]->string[0])
        return false;
    if (strpbrk(top->children[0]->string, ".,") && starts_numeric(top->children[0]->string))
        suspect_heading(state);
    return true;
}

/* Drops what stands above the numbers, and returns whether the first column goes too. */
static bool skip_heading(table *state) {
    const table_answer *answers = state->request->layout.answers;
    const item *rows = state->rows, *top = rows->children[0];
    const bool indexed = answers[TABLE_HEADER] != ANSWER_NO && heads_an_index(state);
    const int corner = is_label(top->children[0]->string) || answers[TABLE_INDEX] == ANSWER_YES;
    const bool numbered = numbers_columns(top, corner, 0) || numbers_columns(top, corner, 1);
    if (indexed || (answers[TABLE_HEADER] == ANSWER_YES && rows->count > 1 &&
                    (!state->heading || (numbered && !has_header(state)))))
        skip_rows(state, 1);
    if (names_empty_column(state))
        suspect_heading(state);
    if (answers[TABLE_INDEX] != ANSWER_OPEN)
        return answers[TABLE_INDEX] == ANSWER_YES;
    /* A name counts as a label only when each of several rows has one. */
    return indexed || has_empty_corner(state) ||
           ((rows->count > 1 || state->heading == top) && labels_rows(rows, 0));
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
    const bool semicolons = state->separator == ';' && state->decimal_comma == ANSWER_OPEN;
    const bool unusual = semicolons ? state->points : state->commas;
    if (!unusual || state->marks_decimals || !state->grouped ||
        state->request->layout.answers[TABLE_DECIMAL_COMMA] != ANSWER_OPEN)
        return true;
    const char *mark = state->commas ? "comma" : "point";
    return reject(state, state->grouped->line,
                  "it is ambiguous whether the %s marks decimals or thousands; remove a thousands "
                  "mark, or write {file: FILE, decimal: %s}",
                  mark, mark);
}

static bool check_mark(table *state, const item *cell, int column) {
    state->commas |= strchr(cell->string, ',') != NULL;
    state->points |= strchr(cell->string, '.') != NULL;
    if (!may_group_thousands(cell->string))
        state->marks_decimals |= strpbrk(cell->string, ".,") != NULL;
    else if (!state->grouped)
        state->grouped = cell;
    const bool said_comma = state->decimal_comma == ANSWER_YES;
    if (state->decimal_comma != ANSWER_OPEN && (said_comma ? state->points : state->commas))
        return reject(state, cell->line,
                      "column %d: '%.40s' does not have a decimal %s; remove any thousands marks",
                      column + 1, cell->string, said_comma ? "comma" : "point");
    if (state->commas && state->points)
        return reject(state, cell->line,
                      "column %d: at '%.40s', it is ambiguous whether a comma marks decimals, "
                      "thousands or columns; use decimal points only",
                      column + 1, cell->string);
    if (column > 0 && strchr(", ", state->separator) && spelling_is_padded(cell->string))
        return reject(state, cell->line, "column %d: " PADDED_NUMBER "%s", column + 1, cell->string,
                      state->separator == ',' ? "; or, " SAY_DECIMAL_COMMA : "");
    return true;
}

static bool check_cell(table *state, const item *row, int column) {
    item *cell = row->children[column];
    char *comma = strchr(cell->string, ',');
    if (starts_numeric(cell->string) && !check_mark(state, cell, column))
        return false;
    if (comma && starts_numeric(cell->string) && !strchr(comma + 1, ','))
        *comma = '.';
    fmpq_t value;
    fmpq_init(value);
    drlqr_error cause;
    const bool number = expr_parse_decimal(value, cell->string, &cause);
    fmpq_clear(value);
    const char *line = row->string + strspn(row->string, " \t");
    const int length = number ? 0 : (int)trimmed_length(line, strnlen(line, 120));
    return number || reject(state, cell->line, "column %d: %s, in the line '%.*s'", column + 1,
                            cell->string[0] ? cause.message : "the cell is empty", length, line);
}

/* Whether the same cells are empty, in two lines with equally many tabs. */
static bool same_gaps(const char *left, const char *right) {
    for (;; left++, right++) {
        const size_t left_size = strcspn(left, "\t"), right_size = strcspn(right, "\t");
        if ((strspn(left, " ") == left_size) != (strspn(right, " ") == right_size))
            return false;
        left += left_size;
        right += right_size;
        if (!*left || !*right)
            return true;
    }
}

/* A run of tabs may only align the columns. But if every row has equally many, each ends a cell. */
static bool check_gaps(const table *state) {
    item *const *rows = state->rows->children;
    const int tabs = count_tabs(rows[0]);
    const item *odd = NULL;
    for (int i = 1; i < state->rows->count; i++) {
        if (state->separator != ' ' || tabs < rows[0]->count || count_tabs(rows[i]) != tabs)
            return true;
        if (!odd && !same_gaps(rows[0]->string, rows[i]->string))
            odd = rows[i];
    }
    return !odd || reject(state, odd->line, "a cell between tabs is empty; write 0 if it is zero");
}

static bool check_rows(table *state, int skipped) {
    const item *rows = state->rows;
    for (int i = 0; i < rows->count; i++) {
        item *row = rows->children[i];
        if (skipped && !starts_numeric(row->children[0]->string))
            judge(state, row->children[0]);
        for (int j = skipped; j < row->count; j++) {
            if (!check_cell(state, row, j))
                return false;
            row->children[j - skipped] = row->children[j];
        }
        row->count -= skipped;
        const int width = rows->children[0]->count;
        const bool split = state->separator == ',' && !state->points && row->count + width == 3;
        if (row->count != width)
            return reject(state, row->line, "this row has %d columns, but line %d has %d%s",
                          row->count, rows->children[0]->line, width,
                          split ? "; " SAY_DECIMAL_COMMA : "");
    }
    return rows->children[0]->count > 0 || reject(state, 0, "the file has nothing but an index");
}

static bool all_fractional(const item *rows, int first_row, int first_column) {
    for (int i = first_row; i < rows->count; i++)
        for (int j = first_column; j < rows->children[i]->count; j++)
            if (!strpbrk(cell_at(rows, i, j), ".eE"))
                return false;
    return true;
}

/* As in 0.0, 1.0, 2.0. Two such numbers alone are too common in data to be a sign. */
static bool counts_in_floats(const item *rows, bool across, int count) {
    for (int i = 0; i < count; i++)
        if (strtod(across ? cell_at(rows, 0, i) : cell_at(rows, i, 0), NULL) != i)
            return false;
    return count > 2 && rows->count > 1 && rows->children[0]->count > 1;
}

/* pandas counts from 0, and writes a mark in every float. MATLAB and R count from 1. */
static table_sign sign_of_numbering(const table *state, table_question question) {
    const item *rows = state->rows, *top = rows->children[0];
    const bool header = question == TABLE_HEADER, marks = state->points || state->commas;
    const int count = header ? top->count : rows->count;
    const int start = spells(top->children[0]->string, 1);
    if (header ? rows->count < 2 || !numbers_columns(top, 0, start) : !numbers_rows(rows, 0, start))
        return counts_in_floats(rows, header, count) ? SIGN_FAINT : SIGN_NONE;
    if (count == 1)
        return start == 0 && all_fractional(rows, header, !header) ? SIGN_FAINT : SIGN_NONE;
    if (start == 0)
        return marks ? SIGN_CLEAR : SIGN_FAINT;
    return marks || count > 2 ? SIGN_FAINT : SIGN_NONE;
}

/* Two columns of whole numbers may be one with decimal commas, unless they only select inputs. */
static table_sign sign_of_commas(const table *state) {
    const item *rows = state->rows;
    if (state->separator != ',' || state->points || state->commas || rows->children[0]->count != 2)
        return SIGN_NONE;
    bool selects = true, used[2] = {false, false}, long_tail = false;
    for (int i = 0; i < rows->count; i++) {
        const char *line = rows->children[i]->string, *comma = strchr(line, ',');
        if (!comma || strspn(comma + 1, DIGITS) == 0 || strpbrk(cell_at(rows, i, 0), "eEdD"))
            return SIGN_NONE;
        long_tail |= strspn(comma + 1, DIGITS) > 1;
        for (int j = 0; j < 2; j++) {
            used[j] |= spells(cell_at(rows, i, j), 1);
            selects &= spells(cell_at(rows, i, j), 0) || spells(cell_at(rows, i, j), 1);
        }
    }
    return selects && used[0] && used[1] ? SIGN_NONE : long_tail ? SIGN_CLEAR : SIGN_FAINT;
}

static table_doubts find_doubts(const table *state, bool had_header, bool had_index) {
    const table_answer *answers = state->request->layout.answers;
    const item *rows = state->rows;
    table_doubts doubts = {0};
    if (answers[TABLE_HEADER] == ANSWER_OPEN && !had_header)
        doubts.signs[TABLE_HEADER] = sign_of_numbering(state, TABLE_HEADER);
    if (answers[TABLE_INDEX] == ANSWER_OPEN && !had_index)
        doubts.signs[TABLE_INDEX] = sign_of_numbering(state, TABLE_INDEX);
    if (answers[TABLE_DECIMAL_COMMA] == ANSWER_OPEN && !had_header)
        doubts.signs[TABLE_DECIMAL_COMMA] = sign_of_commas(state);
    doubts.advice =
        !had_header && rows->count > 1 && numbers_columns(rows->children[0], 0, 0)
            ? "if the file's first row numbers the columns, write {file: FILE, header: true}"
        : doubts.signs[TABLE_INDEX]
            ? "if the file's first column numbers the rows, write {file: FILE, index: true}"
        : doubts.signs[TABLE_DECIMAL_COMMA] ? SAY_DECIMAL_COMMA
        : state->heading ? "the text above the file's numbers was skipped as a header"
                         : NULL;
    return doubts;
}

/* As in 0,005 above 0,1: two columns would have a number that starts with a needless 0. */
static bool is_column_of_commas(const item *rows) {
    bool padded = false;
    for (int i = 0; i < rows->count; i++) {
        const item *row = rows->children[i];
        if (row->count != 2 || strpbrk(row->string, ".\"") || strstr(row->string, ", "))
            return false;
        padded |= spelling_is_padded(row->children[1]->string);
    }
    return padded;
}

static char separator_of(const table *state, const char *source) {
    if (strncmp(source, "sep=", 4) == 0 && source[4] && source[4] != '\n')
        return source[4];
    const char separator = find_separator(source);
    const bool marks_decimals = state->decimal_comma == ANSWER_YES && !strstr(source, "\",");
    return (char)(separator == ',' && marks_decimals ? ';' : separator);
}

static bool split_table(table *state, const char *source, int line) {
    state->separator = separator_of(state, source);
    state->heading = NULL;
    state->cells = 0;
    if (!split_rows(state, source, line))
        return false;
    skip_words(state);
    if (state->rows->count == 0)
        return reject(state, 0, "the file has no rows of plain numbers");
    if (state->separator != ',' || state->decimal_comma != ANSWER_OPEN || has_header(state) ||
        !is_column_of_commas(state->rows))
        return true;
    state->decimal_comma = ANSWER_YES;
    return split_table(state, source, line);
}

item *table_parse(table_doubts *doubts, const table_request *request, const char *source,
                  int line) {
    table state = {request, .decimal_comma = request->layout.answers[TABLE_DECIMAL_COMMA]};
    if (!split_table(&state, source, line))
        return NULL;
    const item *top = state.rows->children[0];
    const bool indexed = skip_heading(&state);
    const bool had_header = has_header(&state) || state.heading == top;
    if (!check_gaps(&state) || !check_rows(&state, indexed) || !check_marks(&state))
        return NULL;
    *doubts = find_doubts(&state, had_header, indexed);
    return state.rows;
}
