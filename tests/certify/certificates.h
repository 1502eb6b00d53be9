/* What the tests of certificates share. */
#ifndef DRLQR_TESTS_CERTIFY_CERTIFICATES_H
#define DRLQR_TESTS_CERTIFY_CERTIFICATES_H

#include "tests/support/support.h"

/* Certificates of each version, which later releases must accept as they are. */
#define VERSION_1 SOURCE_DIR "/tests/certify/version-1/"
#define VERSION_2 SOURCE_DIR "/tests/certify/version-2/"

/* Runs drlqr-verify, or drlqr-check, and fails unless it has this status and prints these words. */
void expect_program(int status, const char *words, const char *arguments);
void expect_checker(int status, const char *words, const char *arguments);

/* Writes altered.json, in which the value at a dotted path is replaced by JSON text, or with NULL
 * is removed. */
void alter_certificate(const char *source, const char *path, const char *replacement);

#endif
