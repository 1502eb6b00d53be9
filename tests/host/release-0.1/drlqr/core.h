/* What every drlqr function shares: errors, settings, instances and results.
 *
 * A function that can fail returns false or NULL and fills in its drlqr_error. The library does
 * not print or exit, except that, like GMP and FLINT under it, it aborts when memory runs out. */
#ifndef DRLQR_CORE_H
#define DRLQR_CORE_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define DRLQR_API extern "C" __attribute__((visibility("default")))
#else
#define DRLQR_API __attribute__((visibility("default")))
#endif

typedef struct {
    char message[1024]; /* "FILE:LINE: cause" where a line is at fault */
} drlqr_error;

/* `fraction` lies in [0, 1], or is negative when unknown. Calls never overlap. */
typedef void drlqr_progress(void *context, const char *stage, double fraction);

/* All zeros is a valid value, here and in every options struct, and means the defaults. */
typedef struct {
    uint64_t seed;
    int threads;       /* 0: all that OpenMP offers */
    double time_limit; /* seconds; 0: the command's default; INFINITY: none */
    bool colour;       /* ANSI colour in drlqr_result_text */
    drlqr_progress *progress;
    void *progress_context;
    const volatile sig_atomic_t *cancel; /* once nonzero, work ends with what is known */
} drlqr_settings;

DRLQR_API const char *drlqr_version(void);

typedef struct drlqr_instance drlqr_instance;

/* Reads an instance file. Each override is "NAME=VALUE" and replaces one of its constants. */
DRLQR_API drlqr_instance *drlqr_instance_read(const char *path, const char *const *overrides,
                                              size_t override_count, drlqr_error *error);

/* The same for YAML text. `origin` names it in messages and anchors relative file names. */
DRLQR_API drlqr_instance *drlqr_instance_parse(const char *yaml, const char *origin,
                                               drlqr_error *error);

DRLQR_API void drlqr_instance_free(drlqr_instance *instance);

/* The outcome of a command: a JSON document and the same in words. It owns the strings below. */
typedef struct drlqr_result drlqr_result;

DRLQR_API const char *drlqr_result_json(const drlqr_result *result);
DRLQR_API const char *drlqr_result_text(const drlqr_result *result);

/* The string at a dotted path such as "quantities.J0.upper", or NULL when there is none. */
DRLQR_API const char *drlqr_result_string(const drlqr_result *result, const char *path);

/* The number, or boolean as 0 or 1, at a path such as "trials.0.cost", or NaN. */
DRLQR_API double drlqr_result_number(const drlqr_result *result, const char *path);

/* False after an audit with a hypothesis not proved or a violated check, and after a rejected
 * certificate. */
DRLQR_API bool drlqr_result_passed(const drlqr_result *result);

DRLQR_API void drlqr_result_free(drlqr_result *result);

#endif
