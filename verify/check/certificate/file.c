/* Reads the container of a certificate, and tells its version. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "src/base/error.h"
#include "verify/check/certificate/certificate.h"
#include "verify/check/certificate/format.h"

enum { MAX_MEGABYTES = 512 };

static json_t *load(const char *path, drlqr_error *error) {
    struct stat status;
    json_error_t cause;
    json_t *root = NULL;
    if (stat(path, &status) != 0)
        error_set(error, path, 0, "%s", strerror(errno));
    else if (!S_ISREG(status.st_mode) || status.st_size > (off_t)MAX_MEGABYTES << 20)
        error_set(error, path, 0, "a certificate is a regular file of at most %d MB",
                  MAX_MEGABYTES);
    else if (!(root = json_load_file(path, JSON_REJECT_DUPLICATES, &cause)))
        error_set(error, path, cause.line > 0 ? cause.line : 0,
                  "this is not a whole certificate: %s", cause.text);
    return root;
}

static bool check_version(const json_t *root, const char *path, drlqr_error *error) {
    const char *format = json_string_value(json_object_get(root, "format"));
    const json_int_t version = json_integer_value(json_object_get(root, "version"));
    if (!format || strcmp(format, CERTIFICATE_FORMAT) != 0 || version < 1)
        return fail_at(error, path, 0, "this is not a certificate; 'certify --out' writes one");
    if (version > CERTIFICATE_VERSION)
        return fail_at(error, path, 0,
                       "this certificate has version %" JSON_INTEGER_FORMAT
                       ", and this program reads up to version %d; use a later release",
                       version, CERTIFICATE_VERSION);
    return true;
}

json_t *certificate_load(const char *path, drlqr_error *error) {
    json_t *root = load(path, error);
    if (root && check_version(root, path, error))
        return root;
    json_decref(root);
    return NULL;
}

int certificate_version(const json_t *document) {
    return (int)json_integer_value(json_object_get(document, "version"));
}
