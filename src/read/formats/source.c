#include "src/read/formats/source.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/limits.h"

bool source_read(text *bytes, const char *path, drlqr_error *error) {
    const size_t limit = (size_t)LIMIT_FILE_MIB << 20;
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
    struct stat status;
    const bool large = fstat(fileno(file), &status) == 0 && (size_t)status.st_size > limit;
    char block[1 << 14];
    while (!large && bytes->length <= limit && !feof(file) && !ferror(file))
        text_append(bytes, block, fread(block, 1, sizeof block, file));
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return fail_at(error, path, 0, "cannot read: %s", strerror(cause));
    if (large || bytes->length > limit)
        return fail_at(error, path, 0, "the file is larger than the limit of %d MiB",
                       LIMIT_FILE_MIB);
    return true;
}

/* By the byte-order mark, or else by the zero bytes around an opening ASCII character. */
static const char *wide_encoding(const unsigned char *bytes, size_t length) {
    if (length >= 4 && bytes[0] && !bytes[2] && !bytes[3] && (!bytes[1] || bytes[1] == 0xFE))
        return "UTF-32LE";
    if (length >= 4 && !bytes[0] && !bytes[1] && bytes[3])
        return "UTF-32BE";
    if (length >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (length >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

static bool convert(text *out, const char *encoding, const char *bytes, size_t length) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    text_clear(out);
    char *unread = (char *)bytes;
    bool valid = true;
    while (valid && length > 0) {
        char block[1 << 14], *end = block;
        size_t room = sizeof block;
        valid = iconv(converter, &unread, &length, &end, &room) != (size_t)-1 || errno == E2BIG;
        text_append(out, block, (size_t)(end - block));
    }
    iconv_close(converter);
    return valid;
}

/* Returns the line of the first control character, or 0 when there is none. */
static int tidy_lines(char *string, size_t length) {
    const char *in = string, *end = string + length;
    while (strncmp(in, "\uFEFF", 3) == 0)
        in += 3;
    if (end > in && end[-1] == '\x1A') /* the end-of-file mark of DOS */
        end--;
    for (int line = 1; in < end; in++) {
        if (*in == '\r' && (in[1] == '\n' || (in[1] == '\r' && in[2] == '\n')))
            continue;
        if ((unsigned char)*in < ' ' && *in != '\t' && *in != '\n' && *in != '\r')
            return line;
        const bool no_break_space = strncmp(in, "\u00A0", 2) == 0;
        in += no_break_space;
        *string = (char)(no_break_space ? ' ' : *in == '\r' ? '\n' : *in);
        line += *string++ == '\n';
    }
    *string = '\0';
    return 0;
}

bool source_is_unicode(const char *bytes, size_t length) {
    text decoded = {0};
    const bool unicode = wide_encoding((const unsigned char *)bytes, length) ||
                         convert(&decoded, "UTF-8", bytes, length);
    text_clear(&decoded);
    return unicode;
}

char *source_decode(const char *bytes, size_t length, const char *path, drlqr_error *error) {
    const char *wide = wide_encoding((const unsigned char *)bytes, length);
    text decoded = {0};
    const bool valid = wide ? convert(&decoded, wide, bytes, length)
                            : convert(&decoded, "UTF-8", bytes, length) ||
                                  convert(&decoded, "CP1252", bytes, length);
    const size_t decoded_length = decoded.length;
    char *string = text_take(&decoded);
    const int line = valid ? tidy_lines(string, decoded_length) : 0;
    if (valid && line == 0)
        return string;
    error_set(error, path, line, "%s",
              valid ? "this is not a text file: it has a control character"
                    : "this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
    free(string);
    return NULL;
}

const char *source_next_line(const char *at) {
    at += strcspn(at, "\n");
    return at + (*at != '\0');
}

int source_line_at(const char *source, const char *at) {
    int line = 1;
    for (; source < at; source++)
        line += *source == '\n';
    return line;
}
