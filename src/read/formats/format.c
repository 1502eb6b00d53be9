#include "src/read/formats/format.h"

#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/read/formats/source.h"

typedef struct {
    const char *opening; /* how such a file starts, or NULL */
    const char *endings; /* of its name, each followed by a space */
    file_format format;
} sign;

#define SAVE_NPY "save the matrix with numpy.save"
#define SAVE_CSV "save the matrix as CSV"
#define SAVE_MAT "write it with save -v7"

static const sign binary_signs[] = {
    {"\x93NUMPY", "npy ", {"a .npy file", npy_read, .pages_first = true}},
    {"PK\3\4", "npz ", {"a .npz file", npz_read, .has_variables = true, .pages_first = true}},
    {"MATLAB 5.0 MAT", "", {"a .mat file", mat_read, .has_variables = true}},
    {"MATLAB 7.3 MAT", "mat ", {"a .mat file", mat_read, .has_variables = true}},
    {"\x89HDF", "h5 hdf5 jld2 ", {"an HDF5 file", .way_out = "save the matrix as .npy or .mat"}},
    {"Octave-1-", "", {"in Octave's binary format", .way_out = SAVE_MAT}},
    {"\x1F\x8B", "gz ", {"compressed with gzip", .way_out = "expand it with gunzip"}},
    {"\xD0\xCF\x11\xE0", "xls xlsx ods ", {"a workbook, such as Excel's", .way_out = SAVE_CSV}},
    {"\x80\x04\x95", "pkl pickle pt ", {"a Python pickle", .way_out = SAVE_NPY}},
    {"PAR1\x15", "parquet ", {"a Parquet file", .way_out = SAVE_CSV}},
    {"ARROW1", "feather ", {"an Arrow file", .way_out = SAVE_CSV}},
    {"%PDF-", "pdf ", {"a PDF file", .way_out = SAVE_CSV}},
};

static const sign text_signs[] = {
    {"%%MatrixMarket",
     "mtx ",
     {"a Matrix Market file",
      .way_out = "load it with scipy.io.mmread, make it dense and " SAVE_NPY}},
    {"ARMA_", "", {"in Armadillo's format", .way_out = "save it with csv_ascii"}},
    {"{", "json ", {"a JSON file", json_read, .has_variables = true, .pages_first = true}},
    {NULL, "h hpp ", {"a C header", c_header_read, .has_variables = true, .pages_first = true}},
};

static const file_format octave = {"in Octave's text format", octave_read, .has_variables = true};

static bool ends_in(const char *name, const char *endings) {
    const char *dot = strrchr(name, '.');
    for (size_t length; dot && (length = strcspn(endings, " ")) > 0; endings += length + 1)
        if (strncasecmp(dot + 1, endings, length) == 0 && !dot[1 + length])
            return true;
    return false;
}

static const file_format *by_opening(const sign *signs, int count, const char *start) {
    for (int i = 0; i < count; i++)
        if (signs[i].opening && strncmp(start, signs[i].opening, strlen(signs[i].opening)) == 0)
            return &signs[i].format;
    return NULL;
}

static const file_format *by_ending(const sign *signs, int count, const char *name) {
    for (int i = 0; i < count; i++)
        if (ends_in(name, signs[i].endings))
            return &signs[i].format;
    return NULL;
}

static bool is_text(const char *bytes, size_t length) {
    char *decoded = source_decode(bytes, length, NULL, NULL);
    const bool decodes = decoded != NULL;
    free(decoded);
    return decodes && length > 0;
}

/* Octave and MATLAB both write text under the name .mat. */
const file_format *format_of_bytes(const char *bytes, size_t length, const char *path) {
    const file_format *found = by_opening(binary_signs, COUNT_OF(binary_signs), bytes);
    if (found)
        return found;
    found = by_ending(binary_signs, COUNT_OF(binary_signs), path);
    return found && !ends_in(path, "npy npz ") && is_text(bytes, length) ? NULL : found;
}

static bool is_octave(const char *line) {
    for (; strspn(line, "#%\n") > 0; line = source_next_line(line))
        if (*line != '\n' && strncmp(line + 1, " name: ", 7) == 0) {
            const char *second = source_next_line(line);
            return *second == *line && strncmp(second + 1, " type: ", 7) == 0;
        }
    return false;
}

const file_format *format_of_text(const char *decoded, const char *path) {
    if (is_octave(decoded))
        return &octave;
    const file_format *found =
        by_opening(text_signs, COUNT_OF(text_signs), decoded + strspn(decoded, " \t\n"));
    return found ? found : by_ending(text_signs, COUNT_OF(text_signs), path);
}

bool is_file_name(const char *name) {
    return ends_in(name, "csv tsv txt dat ") ||
           by_ending(binary_signs, COUNT_OF(binary_signs), name) ||
           by_ending(text_signs, COUNT_OF(text_signs), name);
}
