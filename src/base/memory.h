/* Allocation that never returns NULL. Release with free(). */
#ifndef DRLQR_BASE_MEMORY_H
#define DRLQR_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* `count` zeroed items. */
void *allocate(ptrdiff_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *block, ptrdiff_t count, size_t size) __attribute__((returns_nonnull));

char *string_copy(const char *string) __attribute__((returns_nonnull));

double *doubles_new(ptrdiff_t count) __attribute__((returns_nonnull));
double *doubles_clone(const double *source, ptrdiff_t count) __attribute__((returns_nonnull));
void doubles_copy(double *target, const double *source, ptrdiff_t count);
void doubles_zero(double *target, ptrdiff_t count);

#endif
