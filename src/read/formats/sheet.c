/* What a console printed around the numbers is replaced by spaces, so that lines keep their
 * numbers. The rest is a literal, or a table for each block of columns. */
#include "src/read/formats/sheet.h"

#include <ctype.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/spelling.h"
#include "src/problem/limits.h"

#define DIGITS "0123456789"
#define BLANKS " \t"

typedef struct {
    char *start; /* after its indent */
    char *end;
    int number;
} line;

typedef struct {
    sheet *result;
    const table_request *request;
    char *source;
    bool dotted;        /* Julia's dot for a zero occurs; spelling_plain has made it a star */
    bool has_numbers;   /* some have been passed */
    long rows, columns; /* as the console states them, or 0 */
    item *joined;       /* the blocks so far */
    line block;         /* the line above the open block; its number is 0 before the first */
    long last_column;   /* of the open block */
    int block_count;
} console;

#define reject(state, line, ...)                                                                   \
    fail_at((state)->request->error, (state)->request->path, line, __VA_ARGS__)

static line line_at(char *start, int number) {
    start += strspn(start, BLANKS);
    return (line){start, start + strcspn(start, "\n"), number};
}

static line line_after(line current) {
    return line_at(current.end + (*current.end != '\0'), current.number + 1);
}

static void erase(char *start, const char *end) {
    memset(start, ' ', (size_t)(end - start));
}

static bool is_blank(const char *at) {
    return strchr("\n", at[strspn(at, BLANKS)]) != NULL;
}

static bool accept(char **at, const char *word) {
    const bool present = strncmp(*at, word, strlen(word)) == 0;
    if (present)
        *at += strlen(word) + strspn(*at + strlen(word), BLANKS);
    return present;
}

static bool accept_count(long *count, char **at) {
    if (strspn(*at, DIGITS) == 0)
        return false;
    *count = strtol(*at, at, 10);
    return accept(at, "");
}

static bool contains(line current, const char *word) {
    for (const char *at = current.start; at < current.end; at++)
        if (strncmp(at, word, strlen(word)) == 0)
            return true;
    return false;
}

/* What follows a prompt, or NULL when the line starts with none. */
static char *after_prompt(char *at) {
    long count;
    if (accept(&at, ">>>") || accept(&at, ">>") || accept(&at, "K>>") || accept(&at, "julia>"))
        return at;
    if (accept(&at, "octave:"))
        return accept_count(&count, &at) && accept(&at, ">") ? at : NULL;
    return accept(&at, "In [") && accept_count(&count, &at) && accept(&at, "]:") ? at : NULL;
}

static bool shows_numbers(line current) {
    return starts_numeric(current.start + strspn(current.start, "[ ")) || contains(current, "([");
}

static bool second_matrix(const console *state, line current) {
    return reject(state, current.number, "a second matrix starts here; keep one in each file");
}

/* A command lasts until its brackets close. What it assigns is what the console then shows. */
static line erase_command(console *state, line current, const char *command) {
    if (!memchr(command, '=', (size_t)(current.end - command)))
        remarks_judge(state->request->skipped, command, (size_t)(current.end - command),
                      current.number);
    for (long open = 0;; current = line_after(current), command = current.start) {
        for (; command < current.end; command++)
            open += (*command == '[' || *command == '(') - (*command == ']' || *command == ')');
        erase(current.start, current.end);
        if (open <= 0 || !*current.end)
            return current;
    }
}

static bool erase_prompts(console *state) {
    bool shown = false, closed = false;
    for (line current = line_at(state->source, 1); *current.start; current = line_after(current)) {
        char *rest = after_prompt(current.start), *output = current.start;
        long count;
        if (rest) {
            current = erase_command(state, current, rest);
            state->result->pasted = true;
            closed = shown;
            continue;
        }
        if (accept(&output, "```")) /* a fence of Markdown */
            erase(current.start, output + spelling_name_length(output));
        else if (accept(&output, "Out[") && accept_count(&count, &output) &&
                 accept(&output, "]:")) {
            erase(current.start, output);
            state->result->pasted = true;
        }
        if (closed && !is_blank(current.start))
            return second_matrix(state, current);
        shown |= shows_numbers(current);
    }
    return true;
}

/* Dots that end a line only continue it. */
static bool leaves_entries_out(line current) {
    if (contains(current, "\u2026") || contains(current, "\u22EE") || contains(current, "\u22EF"))
        return true;
    for (const char *at = current.start; at < current.end; at++)
        if (strncmp(at, "...", 3) == 0 && (at == current.start || !is_blank(at + 3)))
            return true;
    return false;
}

/* As in "(2,1)  0.5". */
static bool lists_an_entry(line current) {
    char *at = current.start;
    long index;
    return accept(&at, "(") && accept_count(&index, &at) && accept(&at, ",") &&
           accept_count(&index, &at) && accept(&at, ")") && !is_blank(at);
}

static bool check_whole(const console *state, line current) {
    if ((state->has_numbers || shows_numbers(current)) && leaves_entries_out(current))
        return reject(state, current.number,
                      "the console left entries out here; save the matrix to a file instead");
    if (lists_an_entry(current))
        return reject(
            state, current.number,
            "this lists the entries of a sparse matrix; save it as .mat, or show it full");
    return (!contains(current, "(:,:,") && !contains(current, "[:, :,")) ||
           reject(state, current.number, "this is a page of a stack; save it as .mat or .npy");
}

/* What follows "name =", or NULL. */
static char *after_name(char *at) {
    const char *start = at;
    for (size_t length; (length = spelling_name_length(at)) > 0;)
        at += length + (at[length] == '.');
    at += at > start && *at == '\'';
    return at > start && accept(&at, "") && accept(&at, "=") ? at : NULL;
}

/* "2*3", or "2-element", as the start of a line that states a size. */
static bool accept_size(console *state, char **at) {
    long rows, columns = 1;
    if (!accept_count(&rows, at) ||
        !(accept(at, "-element") || (accept(at, "*") && accept_count(&columns, at))) ||
        !(is_blank(*at) || isalpha((unsigned char)**at)))
        return false;
    state->rows = rows;
    state->columns = columns;
    return true;
}

/* As in "2*2 Matrix{Float64}:" from Julia, or "A = 2*2" from MATLAB's editor. */
static bool take_size(console *state, line current, char *at) {
    const bool typed =
        contains(current, ":") || contains(current, " double") || contains(current, " matrix");
    if (!(typed || at > current.start) || !accept_size(state, &at))
        return false;
    remarks_judge(state->request->skipped, at, (size_t)(current.end - at), current.number);
    return true;
}

/* As in "1.0e+03 *" or "10^3 *". */
static bool take_scale(console *state, line current, char *at) {
    size_t length = decimal_length(at);
    if (length > 0 && at[length] == '^')
        length += 1 + strspn(at + length + 1, "-" DIGITS);
    char *rest = at + length + strspn(at + length, BLANKS);
    if (length == 0 || !accept(&rest, "*") || !is_blank(rest) || state->dotted ||
        state->result->scale || state->block_count > 0)
        return false;
    state->result->scale =
        document_add(state->request->owner, ITEM_SCALAR, current.number, at, length);
    return true;
}

static bool is_last_number(const char *at) {
    at += *at == '-';
    const size_t length = decimal_length(at);
    return length > 0 && !at[length + strspn(at + length, BLANKS "\n;")];
}

/* Erases the line, or the name on it, if a console printed that above a matrix. */
static void erase_caption(console *state, line current) {
    char *value = after_name(current.start), *at = value ? value : current.start, *rest = at;
    const bool whole = (value && is_blank(value)) || take_scale(state, current, at) ||
                       take_size(state, current, at) ||
                       (accept(&rest, "Diagonal Matrix") && is_blank(rest));
    if (!whole && !(value && is_last_number(value)))
        return;
    erase(current.start, whole ? current.end : at);
    state->result->pasted = true;
}

/* "Columns 1 through 4", "Columns 5 and 6:" or "Column 7". */
static bool names_columns(long *first, long *last, char *at) {
    if (!(accept(&at, "Columns ") || accept(&at, "Column ")) || !accept_count(first, &at))
        return false;
    *last = *first;
    if ((accept(&at, "through ") || accept(&at, "and ")) && !accept_count(last, &at))
        return false;
    accept(&at, ":");
    return is_blank(at);
}

static bool join_block(console *state, item *block) {
    item *joined = state->joined;
    const int width = block->children[0]->count + (joined ? joined->children[0]->count : 0);
    if (width != state->last_column || (joined && block->count != joined->count))
        return reject(state, state->block.number, "the numbers below do not fill these columns");
    if ((double)width * block->count > LIMIT_ENTRIES)
        return reject(state, 0, "more entries than the limit of %d", LIMIT_ENTRIES);
    for (int i = 0; joined && i < block->count; i++)
        for (int j = 0; j < block->children[i]->count; j++)
            item_append(joined->children[i], block->children[i]->children[j]);
    state->joined = joined ? joined : block;
    return true;
}

/* Reads the open block, which ends before `end`. */
static bool close_block(console *state, char *end) {
    const char kept = *end;
    *end = '\0';
    item *block =
        table_parse(&(table_doubts){0}, state->request, state->block.end, state->block.number);
    *end = kept;
    return block && join_block(state, block);
}

static void judge_lines_above(const console *state, line first) {
    for (line above = line_at(state->source, 1); above.number < first.number;
         above = line_after(above))
        remarks_judge(state->request->skipped, above.start, (size_t)(above.end - above.start),
                      above.number);
}

static bool open_block(console *state, line current, long first, long last) {
    if (state->block_count == 0)
        judge_lines_above(state, current);
    if (first != state->last_column + 1 || last > LIMIT_ENTRIES)
        return reject(state, current.number, "column %ld should come next", state->last_column + 1);
    if (state->block_count++ > 0 && !close_block(state, current.start))
        return false;
    state->block = current;
    state->last_column = last;
    return true;
}

static void restore_zeros(line current) {
    for (char *at = current.start; at < current.end; at++)
        if (*at == '*' && (at == current.start || at[-1] == ' ') && strchr(" \n", at[1]))
            *at = '0';
}

static bool take_line(console *state, line current) {
    long first, last;
    if (!check_whole(state, current))
        return false;
    /* A lone "Column 1" above a table is its header. */
    if (names_columns(&first, &last, current.start) &&
        (state->block_count > 0 ||
         ((last > first || state->result->pasted) && !state->has_numbers)))
        return open_block(state, current, first, last);
    const char *value = after_name(current.start);
    if (state->has_numbers && value)
        return second_matrix(state, current);
    if (state->dotted && state->rows > 0)
        restore_zeros(current);
    if (!state->has_numbers)
        erase_caption(state, current);
    state->has_numbers |= shows_numbers(current);
    return true;
}

static bool finish_table(console *state) {
    sheet *result = state->result;
    if (state->block_count == 1)
        return reject(state, state->block.number, "the columns after these are missing");
    if (state->block_count > 0 && !close_block(state, strchr(state->block.end, '\0')))
        return false;
    result->pasted |= state->block_count > 0;
    result->rows = state->joined ? state->joined
                                 : table_parse(&result->doubts, state->request, state->source, 1);
    if (!result->rows)
        return false;
    if (result->pasted && !strpbrk(result->rows->children[0]->string, ",;"))
        result->doubts = (table_doubts){0};
    const int rows = result->rows->count, columns = result->rows->children[0]->count;
    return state->rows == 0 || (rows == state->rows && columns == state->columns) ||
           reject(state, 0, "the matrix is said to be %ld by %ld, but %d by %d entries follow",
                  state->rows, state->columns, rows, columns);
}

/* Whether a bracket on the line opens numbers, unlike that of a unit such as [m]. */
static bool opens_literal(line current) {
    const char *bracket = memchr(current.start, '[', (size_t)(current.end - current.start));
    const char *first = bracket ? bracket + strspn(bracket, "[ ") : NULL;
    return first && (is_blank(first) || starts_numeric(first));
}

/* A table ends in a digit, and a literal in a bracket. Its line number is 0 if there is none. */
static line find_literal(const console *state) {
    const char *end = strchr(state->source, '\0');
    while (end > state->source && strchr(BLANKS "\n;'", end[-1]))
        end--;
    if (end > state->source && strchr("])", end[-1]))
        for (line each = line_at(state->source, 1); *each.start; each = line_after(each))
            if (opens_literal(each))
                return each;
    return (line){0};
}

static bool take_literal(console *state, line first) {
    char *value = after_name(first.start), *start = value ? value : first.start;
    judge_lines_above(state, first);
    if (state->has_numbers)
        return second_matrix(state, first);
    state->has_numbers = true;
    for (line each = first; *each.start; each = line_after(each)) {
        if (!check_whole(state, each))
            return false;
        const bool keyword = strncmp(each.start, "dtype", 5) == 0;
        if (each.number > first.number && !keyword && after_name(each.start))
            return second_matrix(state, each);
    }
    sheet *result = state->result;
    result->literal =
        document_add(state->request->owner, ITEM_SCALAR, first.number, start, strlen(start));
    /* NumPy prints bare brackets with no commas, or array(...) with no "np." before it. */
    const bool call = spelling_name_length(start) > 0 && start[spelling_name_length(start)] == '(';
    result->pasted |= !value && (call || (*start == '[' && !strpbrk(start, ",;")));
    return true;
}

static bool take_all(console *state) {
    const line literal = find_literal(state);
    for (line current = line_at(state->source, 1); *current.start; current = line_after(current)) {
        if (current.number == literal.number)
            return take_literal(state, current);
        if (!take_line(state, current))
            return false;
    }
    return finish_table(state);
}

bool sheet_parse(sheet *result, const table_request *request, const char *source) {
    *result = (sheet){0};
    console state = {result, request, spelling_plain(source),
                     .dotted = strstr(source, "\u22C5") != NULL};
    remarks_cut_comments(request->skipped, state.source);
    const bool parsed = erase_prompts(&state) && take_all(&state);
    free(state.source);
    return parsed;
}
