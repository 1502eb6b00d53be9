#include "reports/gain_file.h"

#include <float.h>
#include <string.h>
#include <strings.h>

#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/output.h"

typedef struct {
    const double *entries;
    int rows, columns;
} matrix;

static decimal shortest_decimal(double value) {
    for (int digits = DBL_DIG;; digits++) {
        const decimal written = decimal_of_double(value, digits, ROUND_NEAREST);
        if (digits == DBL_DECIMAL_DIG || strtod(written.digits, NULL) == value)
            return written;
    }
}

static void append_rows(text *out, const matrix *gain, const char *opening, const char *comma,
                        const char *closing, const char *between) {
    for (int i = 0; i < gain->rows; i++) {
        text_printf(out, "%s%s", i > 0 ? between : "", opening);
        for (int j = 0; j < gain->columns; j++)
            text_printf(out, "%s%s", j > 0 ? comma : "",
                        shortest_decimal(gain->entries[i * gain->columns + j]).digits);
        text_puts(out, closing);
    }
}

static void append_csv(text *out, const matrix *gain) {
    append_rows(out, gain, "", ",", "\n", "");
}

static void append_json(text *out, const matrix *gain) {
    text_puts(out, "{\"K\": [\n");
    append_rows(out, gain, "  [", ", ", "]", ",\n");
    text_puts(out, "\n]}\n");
}

static void append_header(text *out, const matrix *gain) {
    text_printf(out,
                "/* A state feedback gain from drlqr-verify, for u = -K x. */\n"
                "#ifndef DRLQR_GAIN_H\n#define DRLQR_GAIN_H\n\n"
                "static const double K[%d][%d] = {\n",
                gain->rows, gain->columns);
    append_rows(out, gain, "    {", ", ", "}", ",\n");
    text_puts(out, "\n};\n\n#endif\n");
}

static void append_little_endian(text *out, uint64_t value, int bytes) {
    for (int i = 0; i < bytes; i++)
        text_append(out, &(char){(char)(value >> 8 * i & 0xff)}, 1);
}

static void append_double(text *out, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    append_little_endian(out, bits, sizeof bits);
}

/* Version 1.0 of NumPy's format. The header is padded so that the data start at byte 128. */
static void append_npy(text *out, const matrix *gain) {
    static const char magic[] = "\x93NUMPY\x01\x00";
    enum { HEADER_BYTES = 118 };
    char *header = string_printf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }",
                                 gain->rows, gain->columns);
    text_append(out, magic, sizeof magic - 1);
    append_little_endian(out, HEADER_BYTES, 2);
    text_printf(out, "%-*s\n", HEADER_BYTES - 1, header);
    for (int k = 0; k < gain->rows * gain->columns; k++)
        append_double(out, gain->entries[k]);
    free(header);
}

static void append_pair(text *out, int first, int second) {
    append_little_endian(out, (uint64_t)first, 4);
    append_little_endian(out, (uint64_t)second, 4);
}

/* A Level 5 MAT-file. matio writes only to a file that it opens itself, and so not atomically. */
static void append_mat(text *out, const matrix *gain) {
    enum { INT8 = 1, INT32 = 5, UINT32 = 6, DOUBLE = 9, MATRIX = 14, DOUBLE_CLASS = 6 };
    enum { TITLE_BYTES = 116, VERSION = 0x0100, BYTES_BEFORE_DATA = 56 };
    const int data_bytes = 8 * gain->rows * gain->columns;
    text_printf(out, "%-*s", TITLE_BYTES, "MATLAB 5.0 MAT-file, written by drlqr-verify");
    append_pair(out, 0, 0);
    append_little_endian(out, VERSION, 2);
    text_puts(out, "IM");
    append_pair(out, MATRIX, BYTES_BEFORE_DATA + data_bytes);
    append_pair(out, UINT32, 8);
    append_pair(out, DOUBLE_CLASS, 0);
    append_pair(out, INT32, 8);
    append_pair(out, gain->rows, gain->columns);
    append_pair(out, INT8, 1);
    append_pair(out, 'K', 0);
    append_pair(out, DOUBLE, data_bytes);
    for (int j = 0; j < gain->columns; j++)
        for (int i = 0; i < gain->rows; i++)
            append_double(out, gain->entries[i * gain->columns + j]);
}

typedef struct {
    const char *ending;
    void (*append)(text *out, const matrix *gain);
} format;

static const format *format_of(const char *path, drlqr_error *error) {
    static const format formats[] = {{".npy", append_npy},
                                     {".mat", append_mat},
                                     {".csv", append_csv},
                                     {".json", append_json},
                                     {".h", append_header}};
    const char *ending = strrchr(path, '.');
    for (int i = 0; ending && i < COUNT_OF(formats); i++)
        if (strcasecmp(ending, formats[i].ending) == 0)
            return &formats[i];
    fail_at(error, path, 0, "the name of a gain's file must end in .npy, .mat, .csv, .json or .h");
    return NULL;
}

bool gain_file_check(const char *path, drlqr_error *error) {
    output_file file;
    if (!format_of(path, error) || !output_open(&file, path, error))
        return false;
    output_discard(&file);
    return true;
}

bool gain_file_write(const char *path, const double *gain, int nu, int nx, drlqr_error *error) {
    const format *chosen = format_of(path, error);
    if (!chosen)
        return false;
    text content = {0};
    chosen->append(&content, &(matrix){gain, nu, nx});
    const bool written = output_write(path, &content, error);
    text_clear(&content);
    return written;
}
