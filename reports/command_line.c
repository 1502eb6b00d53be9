#include "reports/command_line.h"

#include <float.h>
#include <string.h>

#include "reports/terminal.h"
#include "src/base/memory.h"

void command_line_word(text *out, const char *word) {
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_./=:+-";
    if (*word && word[strspn(word, plain)] == '\0') {
        text_printf(out, " %s", word);
        return;
    }
    text_puts(out, " '");
    for (const char *c = word; *c; c++)
        text_append(out, *c == '\'' ? "'\\''" : c, *c == '\'' ? 4 : 1);
    text_puts(out, "'");
}

void command_line_on_file(text *out, const char *command, const char *path) {
    /* A name that starts with a dash would pass for an option. */
    char *operand = string_printf("%s%s", path[0] == '-' ? "./" : "", path);
    text_printf(out, "drlqr-verify %s", command);
    command_line_word(out, operand);
    free(operand);
}

void command_line_start(text *out, const char *command, const drlqr_instance *instance) {
    command_line_on_file(out, command, instance->path);
    for (int i = 0; i < instance->override_count; i++) {
        text_puts(out, " --set");
        command_line_word(out, instance->overrides[i]);
    }
    if (instance->width) {
        text_puts(out, " --width");
        command_line_word(out, instance->width);
    }
}

void command_line_train(text *out, const prescription *chosen, const drlqr_instance *instance) {
    command_line_start(out, "train", instance);
    /* A K0 that the program found is spelt out, since the guarantee is about that very gain. */
    if (instance->gain_origin != GAIN_GIVEN) {
        double *gain = doubles_new(instance_gain_size(instance));
        instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
        text matrix = {0};
        terminal_matrix(&matrix, gain, instance->nu, instance->nx, DBL_DECIMAL_DIG);
        text_puts(out, " --gain");
        command_line_word(out, matrix.data);
        text_clear(&matrix);
        free(gain);
    }
    text_printf(out, " --method sgd --eta %s --steps %s --batch %s", chosen->eta.digits,
                chosen->steps.digits, chosen->batch.digits);
}
