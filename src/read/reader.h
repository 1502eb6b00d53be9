/* The state of reading one instance, and the steps, which read.c runs in the order below. */
#ifndef DRLQR_READ_READER_H
#define DRLQR_READ_READER_H

#include "src/base/error.h"
#include "src/problem/instance.h"
#include "src/problem/limits.h"
#include "src/read/formats/table.h"

typedef enum {
    KEY_FORMAT,
    KEY_NAME,
    KEY_CONSTANTS,
    KEY_PARAMETERS,
    KEY_STATES,
    KEY_INPUTS,
    KEY_DEFINITIONS,
    KEY_TIME,
    KEY_DT,
    KEY_DISCRETIZATION,
    KEY_A,
    KEY_B,
    KEY_DYNAMICS,
    KEY_EQUILIBRIUM,
    KEY_SYSTEMS,
    KEY_WEIGHTS,
    KEY_UNCERTAINTY,
    KEY_BOX,
    KEY_BALL,
    KEY_Q,
    KEY_R,
    KEY_S,
    KEY_NOISE,
    KEY_GAIN,
    KEY_COUNT,
} top_key;

/* What the file of a matrix left open. */
typedef struct {
    table_doubts table;
    char file[200];
} file_doubts;

/* One way to read a table: with this question answered by yes, or else as it is written. */
typedef struct {
    bool changed;
    table_question question;
} reading;

typedef struct written_matrix written_matrix;

typedef struct {
    drlqr_instance *instance;
    expr_pool *pool;
    const char *path;
    drlqr_error *error;
    bool sealed; /* no other file may be opened */
    const char *const *overrides;
    size_t override_count;

    document document;
    const item *top[KEY_COUNT]; /* NULL where absent */

    /* While reading, the variables are the parameters, then the states, then the inputs. */
    expr_binding *names;
    int name_count;
    written_matrix *matrices; /* the constants and definitions that are not numbers */
    int matrix_count;
    const item *states, *inputs;
    long matrix_work;  /* operations on entries */
    long operations;   /* nodes that expressions have added to the pool */
    long search_work;  /* spent so far on looking for singularities */
    bool search_noted; /* a note says that the work ran out */

    /* See readings.h. */
    reading assumed, of_first_b;
    file_doubts first_b;
    int shapes_fitted;
} reader;

#define refuse(in, at, ...) fail_at((in)->error, (in)->path, (at)->line, __VA_ARGS__)

void add_note(reader *in, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A warning heads every report. One that was given already is left out. */
void add_warning(reader *in, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A word of the format has spellings separated by '|', of which the first is the usual one. Letter
 * case and underscores do not matter. Finds which of `words` the scalar is, or suggests one. */
bool read_word(int *index, reader *in, const item *typed, const char *what,
               const char *const *words, int count);
bool is_word(const char *typed, const char *word);

/* values[i] becomes the value of keys[i], or NULL. Any other key is an error. */
bool read_fields(const item **values, reader *in, const item *mapping, const char *what,
                 const char *const *keys, int count);
bool has_field(const item *mapping, const char *key);

/* A new scalar, on the line of `source`. */
const item *scalar_at(reader *in, const item *source, const char *string, size_t length);

/* `source` as a list; a MATLAB vector or a lone word will do. NULL after an error. */
const item *read_list(reader *in, const item *source, const char *what);

typedef enum { USES_CONSTANTS, USES_PARAMETERS, USES_ANYTHING } dependence;

bool read_expression(expr_id *value, reader *in, const item *source, const char *what,
                     dependence allowed);
bool check_dependence(reader *in, expr_id value, const item *source, const char *what,
                      dependence allowed);
bool read_positive(expr_id *value, reader *in, const item *source, const char *what);

/* Counts the nodes made since the pool had `before`, and fails past the limit. */
bool count_operations(reader *in, const item *source, int before);

/* The sign of a constant, or 0 when it is zero or too close to tell. */
int constant_sign(const reader *in, expr_id value);

/* Fails if a node from `first` on is found to be undefined somewhere in Theta. */
bool check_defined(reader *in, expr_id first);

bool bind_name(reader *in, const item *name, expr_id value);

/* Takes over `fresh.name`. */
bool add_parameter(expr_id *variable, reader *in, const item *source, parameter fresh);

/* The tree of YAML text, which may hold MATLAB's literals. NULL after an error. */
const item *parse_text(reader *in, const char *bytes, size_t length);

/* Frees what the reader holds, apart from the instance. */
void reader_clear(reader *in);

bool read_constants(reader *in);
bool read_parameters(reader *in);
bool read_signals(reader *in);
bool read_definitions(reader *in);
bool read_time(reader *in);
bool read_dynamics(reader *in);
bool read_systems(reader *in);
bool read_weights(reader *in);
bool read_gain(reader *in, const item *source);
bool read_uncertainty(reader *in);
bool check_discretization(reader *in);

/* Both of those checks again, on a finished instance whose Theta has changed. */
bool check_system(reader *in);

#endif
