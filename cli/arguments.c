#include "cli/arguments.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CODE = 256 };

static struct option *getopt_table(const char *command) {
    size_t count = 0;
    while (drlqr_option_at(command, (int)count))
        count++;
    struct option *table = calloc(count + 1, sizeof *table);
    if (!table)
        abort();
    for (int i = 0; i < (int)count; i++) {
        const drlqr_option_info *known = drlqr_option_at(command, i);
        const int takes = known->kind == DRLQR_FLAG ? no_argument : required_argument;
        table[i] = (struct option){known->name, takes, NULL, FIRST_CODE + i};
    }
    return table;
}

/* Has the library word the refusal, since it can suggest what was meant. */
static drlqr_status refuse(drlqr_options *options, const char *command, char *typed,
                           drlqr_error *error) {
    if (optopt > 0 && optopt < FIRST_CODE) {
        snprintf(error->message, sizeof error->message, "%s has no option -%c", command, optopt);
        return DRLQR_UNKNOWN_OPTION;
    }
    char *value = strchr(typed, '=');
    if (value)
        *value++ = '\0';
    const char *name =
        optopt ? drlqr_option_at(command, optopt - FIRST_CODE)->name : typed + strspn(typed, "-");
    if (drlqr_options_set(options, name, value, error) == DRLQR_OK)
        snprintf(error->message, sizeof error->message, "%s has no option %s", command, typed);
    return DRLQR_BAD_USAGE;
}

drlqr_status arguments_parse(drlqr_options *options, display_options *display, int count,
                             char **words, drlqr_error *error) {
    struct option *table = getopt_table(words[0]);
    drlqr_status status = DRLQR_OK;
    opterr = 0;
    while (status == DRLQR_OK && !display->help) {
        const int code = getopt_long(count, words, ":", table, NULL);
        if (code == -1)
            break;
        if (code < FIRST_CODE) {
            status = refuse(options, words[0], words[optind - 1], error);
            break;
        }
        const drlqr_option_info *known = drlqr_option_at(words[0], code - FIRST_CODE);
        display->json |= strcmp(known->name, "json") == 0;
        display->quiet |= strcmp(known->name, "quiet") == 0;
        display->help |= strcmp(known->name, "help") == 0;
        status = drlqr_options_set(options, known->name, known->kind == DRLQR_FLAG ? NULL : optarg,
                                   error);
    }
    free(table);
    for (int i = optind; i < count && status == DRLQR_OK && !display->help; i++)
        status = drlqr_options_add_operand(options, words[i], error);
    return status;
}
