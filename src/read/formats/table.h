/* Tables of numbers: CSV, and columns split by semicolons, tabs or spaces. */
#ifndef DRLQR_READ_FORMATS_TABLE_H
#define DRLQR_READ_FORMATS_TABLE_H

#include "src/read/formats/document.h"
#include "src/read/formats/remarks.h"

/* What a table may leave open. Unless it is told otherwise, the reader takes each answer for no. */
typedef enum {
    TABLE_HEADER,        /* does the first row only number the columns? */
    TABLE_INDEX,         /* does the first column only number the rows? */
    TABLE_DECIMAL_COMMA, /* do commas mark decimals? */
    TABLE_QUESTIONS
} table_question;

typedef enum { ANSWER_OPEN, ANSWER_NO, ANSWER_YES } table_answer;

typedef struct {
    table_answer answers[TABLE_QUESTIONS];
} table_layout;

/* How much speaks for yes. A faint sign, such as one leading 0, is also common in plain data. */
typedef enum { SIGN_NONE, SIGN_FAINT, SIGN_CLEAR } table_sign;

typedef struct {
    table_sign signs[TABLE_QUESTIONS]; /* for the open questions */
    const char *advice;                /* what may explain a wrong shape, or NULL */
} table_doubts;

typedef struct {
    document *owner;
    const char *path;
    table_layout layout;
    remarks *skipped;
    drlqr_error *error;
} table_request;

/* A list of equally long rows of decimals, or NULL. `source` is from spelling_plain, has no
 * comments, and starts on `line`. Rows of words above the numbers are judged and skipped, as are
 * the labels of rows. */
item *table_parse(table_doubts *doubts, const table_request *request, const char *source, int line);

/* Whether a digit comes first, after any blanks, signs and marks. */
bool starts_numeric(const char *cell);

#endif
