#include "src/read/readings.h"

#include "src/base/memory.h"

static const struct {
    const char *as_written, *otherwise; /* to follow "with" */
    const char *no, *yes;               /* the keys that settle it */
} wordings[TABLE_QUESTIONS] = {
    [TABLE_HEADER] = {"its first row as data", "that row as a header that numbers the columns",
                      "header: false", "header: true"},
    [TABLE_INDEX] = {"its first column as data", "that column as an index that numbers the rows",
                     "index: false", "index: true"},
    [TABLE_DECIMAL_COMMA] = {"commas between its columns", "decimal commas, as one column",
                             "decimal: point", "decimal: comma"},
};

static void warn_of_both(reader *in, const char *name, const char *file, table_question question,
                         const int shapes[2][2]) {
    add_warning(in,
                "%s is ambiguous. It was read from %s with %s, as %d by %d. It could also be read "
                "with %s, as %d by %d. To settle it, write {file: %s, %s} for the first reading, "
                "or {file: %s, %s} for the second.",
                name, file, wordings[question].as_written, shapes[0][0], shapes[0][1],
                wordings[question].otherwise, shapes[1][0], shapes[1][1], file,
                wordings[question].no, file, wordings[question].yes);
}

/* After only a faint sign, the file may as well be the wrong one. */
static void report_settled(reader *in, const char *name, const file_doubts *doubts,
                           table_question question) {
    static const char *const dropped[] = {
        [TABLE_HEADER] = "its first row as a header that numbers the columns",
        [TABLE_INDEX] = "its first column as an index that numbers the rows",
        [TABLE_DECIMAL_COMMA] = "decimal commas"};
    (doubts->table.signs[question] == SIGN_CLEAR ? add_note : add_warning)(
        in,
        "%s was read from %s with %s, since its shape would not fit with %s. To confirm this, "
        "write {file: %s, %s}.",
        name, doubts->file, dropped[question], wordings[question].as_written, doubts->file,
        wordings[question].yes);
}

/* `other` starts empty. Failure is no error. */
static bool read_otherwise(written_matrix *other, const written_matrix *matrix, reader *in,
                           table_question question) {
    if (!matrix->doubts.table.signs[question])
        return false;
    drlqr_error *const error = in->error;
    in->error = NULL;
    in->assumed = (reading){true, question};
    const bool read = read_matrix(other, in, matrix->source, matrix->name, USES_CONSTANTS);
    in->assumed = (reading){0};
    in->error = error;
    return read;
}

static void exchange(written_matrix *left, written_matrix *right) {
    const written_matrix kept = *left;
    *left = *right;
    *right = kept;
}

bool settle_by_shape(written_matrix *matrix, reader *in, int rows, int columns) {
    written_matrix others[TABLE_QUESTIONS] = {{0}};
    table_question fitting = 0;
    int count = 0;
    for (table_question question = 0; question < TABLE_QUESTIONS; question++) {
        const written_matrix *other = &others[question];
        if (read_otherwise(&others[question], matrix, in, question) &&
            (rows == ANY_SQUARE ? other->rows == other->columns
                                : matrix_fits(other, rows, columns))) {
            fitting = question;
            count++;
        }
    }
    if (count == 1) {
        report_settled(in, matrix->name, &matrix->doubts, fitting);
        exchange(matrix, &others[fitting]);
    }
    for (int i = 0; i < TABLE_QUESTIONS; i++)
        free(others[i].entries);
    return count == 1;
}

void warn_of_doubts(written_matrix *matrix, reader *in) {
    for (table_question question = 0; question < TABLE_QUESTIONS; question++) {
        written_matrix other = {0};
        if (read_otherwise(&other, matrix, in, question)) {
            if (other.upright)
                matrix_transpose(&other);
            warn_of_both(
                in, matrix->name, matrix->doubts.file, question,
                (const int[2][2]){{matrix->rows, matrix->columns}, {other.rows, other.columns}});
        }
        free(other.entries);
    }
    matrix->doubts.table = (table_doubts){0};
}

bool take_first_b(written_matrix *b, reader *in) {
    in->first_b = b->doubts;
    written_matrix other = {0};
    const bool read = !in->of_first_b.changed ||
                      read_otherwise(&other, b, in, in->of_first_b.question) ||
                      refuse(in, b->source, "the file of B changed while it was read");
    if (read && in->of_first_b.changed)
        exchange(b, &other);
    b->doubts.table = (table_doubts){.advice = b->doubts.table.advice};
    free(other.entries);
    return read;
}

typedef struct {
    reader in;
    drlqr_error error;
    drlqr_instance *instance; /* NULL if it failed, or was not tried */
} pass;

/* passes[AS_WRITTEN] follows those of the questions. */
enum { AS_WRITTEN = TABLE_QUESTIONS, PASSES };

static int keep_as_written(pass *passes) {
    pass *kept = &passes[AS_WRITTEN];
    for (table_question question = 0; question < TABLE_QUESTIONS; question++) {
        const drlqr_instance *other = passes[question].instance;
        if (other)
            warn_of_both(&kept->in, "B", kept->in.first_b.file, question,
                         (const int[2][2]){{kept->instance->nx, kept->instance->nu},
                                           {other->nx, other->nu}});
    }
    return AS_WRITTEN;
}

/* When every pass fails, the one that fitted the most shapes knows best why. */
static int choose_pass(pass *passes) {
    pass *written = &passes[AS_WRITTEN];
    if (written->instance)
        return keep_as_written(passes);
    int chosen = AS_WRITTEN;
    for (int i = 0; i < TABLE_QUESTIONS; i++) {
        if (passes[i].instance && passes[chosen].instance) {
            error_set(&written->error, NULL, 0, "%s; say how to read %s, with '%s' or with '%s'",
                      written->error.message, written->in.first_b.file, wordings[chosen].yes,
                      wordings[i].yes);
            return AS_WRITTEN;
        }
        if (passes[i].instance || passes[i].in.shapes_fitted > passes[chosen].in.shapes_fitted)
            chosen = i;
    }
    if (passes[chosen].instance)
        report_settled(&passes[chosen].in, "B", &written->in.first_b, (table_question)chosen);
    return chosen;
}

drlqr_instance *read_every_way(const reader *fresh, instance_reader *read_once, const char *bytes,
                               size_t length) {
    pass *passes = allocate(PASSES, sizeof *passes);
    for (int i = AS_WRITTEN; i >= 0; i--) {
        if (i != AS_WRITTEN && !passes[AS_WRITTEN].in.first_b.table.signs[i])
            continue;
        passes[i].in = *fresh;
        passes[i].in.error = &passes[i].error;
        passes[i].in.of_first_b = (reading){i != AS_WRITTEN, (table_question)i};
        passes[i].instance = read_once(&passes[i].in, bytes, length);
    }
    const int chosen = choose_pass(passes);
    drlqr_instance *instance = passes[chosen].instance;
    if (!instance && fresh->error)
        *fresh->error = passes[chosen].error;
    for (int i = 0; i < PASSES; i++)
        if (i != chosen)
            drlqr_instance_free(passes[i].instance);
    free(passes);
    return instance;
}
