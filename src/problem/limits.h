/* What an instance may not exceed. docs/reference/instances.md lists these and expr.h's. */
#ifndef DRLQR_PROBLEM_LIMITS_H
#define DRLQR_PROBLEM_LIMITS_H

enum {
    INSTANCE_FORMAT = 1,
    LIMIT_FILE_MIB = 128,
    LIMIT_INFLATED_MIB = 1024, /* of a compressed .mat file */
    LIMIT_VARIABLES = 100000,  /* in one file, with the fields of its structs */
    LIMIT_DIMENSION = 128,     /* states, and inputs */
    LIMIT_PARAMETERS = 10000,
    LIMIT_NAMES = 20000, /* parameters, constants, definitions, states and inputs */
    LIMIT_SYSTEMS = 1000000,
    LIMIT_ENTRIES = 5000000,   /* of a YAML document with its aliases expanded, an array or a set */
    LIMIT_NESTING = 32,        /* of YAML, of structs and of brackets around matrices */
    LIMIT_OPERATIONS = 500000, /* in all expressions and their derivatives */
    LIMIT_MATRIX_WORK = 20000000, /* operations on entries, in all arithmetic on matrices */
};

#endif
