#include "src/base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/error.h"
#include "src/base/memory.h"

enum { NAME_ATTEMPTS = 100 };

/* Unlike mkstemp, this honours the umask. */
static int create_temporary(output_file *file) {
    int descriptor = -1;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        free(file->temporary);
        file->temporary = string_printf("%s.%ld-%d.part", file->path, (long)getpid(), attempt);
        descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            break;
    }
    return descriptor;
}

static void release(output_file *file) {
    free(file->path);
    free(file->temporary);
    *file = (output_file){0};
}

bool output_open(output_file *file, const char *path, drlqr_error *error) {
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    const bool in_place = exists && !S_ISREG(status.st_mode);
    /* Replace what a symbolic link points to, not the link. */
    char *resolved = exists && !in_place ? realpath(path, NULL) : NULL;
    *file = (output_file){.path = resolved ? resolved : string_copy(path)};

    const int descriptor = in_place ? open(path, O_WRONLY | O_CLOEXEC) : create_temporary(file);
    if (descriptor < 0) {
        fail_at(error, path, 0, "cannot write: %s", strerror(errno));
        release(file);
        return false;
    }
    if (exists && !in_place)
        fchmod(descriptor, status.st_mode & 0777);
    file->stream = fdopen(descriptor, "w");
    if (!file->stream)
        abort();
    return true;
}

bool output_commit(output_file *file, drlqr_error *error) {
    bool written = fflush(file->stream) == 0 && !ferror(file->stream) &&
                   (!file->temporary || fsync(fileno(file->stream)) == 0);
    int cause = errno;
    const bool closed = fclose(file->stream) == 0;
    if (written && (!closed || (file->temporary && rename(file->temporary, file->path) != 0))) {
        written = false;
        cause = errno;
    }
    if (!written) {
        fail_at(error, file->path, 0, "cannot write: %s", strerror(cause));
        if (file->temporary)
            unlink(file->temporary);
    }
    release(file);
    return written;
}

void output_discard(output_file *file) {
    fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    release(file);
}

bool output_write(const char *path, const text *content, drlqr_error *error) {
    output_file file;
    if (!output_open(&file, path, error))
        return false;
    fwrite(text_string(content), 1, content->length, file.stream);
    return output_commit(&file, error);
}

bool output_write_in(const char *directory, const char *name, const text *content,
                     drlqr_error *error) {
    char *path = string_printf("%s/%s", directory, name);
    const bool written = output_write(path, content, error);
    free(path);
    return written;
}

bool output_directory(const char *path, drlqr_error *error) {
    char *prefix = string_copy(path);
    for (char *slash = strchr(prefix, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(prefix, 0777); /* a parent that cannot be made fails the last step */
        *slash = '/';
    }
    free(prefix);
    if (mkdir(path, 0777) != 0 && errno != EEXIST)
        return fail_at(error, path, 0, "cannot make the directory: %s", strerror(errno));
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return fail_at(error, path, 0, "exists and is not a directory");
    return true;
}
