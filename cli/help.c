#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "drlqr/run.h"

enum { HELP_COLUMN = 24 };

static void print_options(const char *command) {
    const drlqr_option_info *option;
    for (int i = 0; (option = drlqr_option_at(command, i)); i++) {
        if (option == drlqr_option_at(NULL, 0))
            puts("\nCommon options:");
        else if (i == 0)
            puts("\nOptions:");
        const int used = printf("  --%s %s", option->name, option->value ? option->value : "");
        printf("%*s  %s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 0, "", option->help);
    }
}

void print_command_help(const char *name) {
    const drlqr_command_info *chosen = drlqr_command_at(0);
    for (int i = 1; strcmp(chosen->name, name) != 0; i++)
        chosen = drlqr_command_at(i);
    printf("Usage: drlqr-verify %s%s%s", name, *chosen->operands ? " " : "", chosen->operands);
    const drlqr_option_info *option;
    for (int i = 0; (option = drlqr_option_at(name, i)); i++)
        if (option->required)
            printf(" --%s %s", option->name, option->value);
    printf(" [OPTIONS]\n\n%s\n", chosen->summary);
    print_options(name);
}

void print_program_help(void) {
    printf("Usage: drlqr-verify COMMAND [OPTIONS]\n\n"
           "Verified bounds and hyperparameters for policy gradient on domain-randomized LQR.\n\n"
           "Commands:\n");
    const drlqr_command_info *command;
    for (int i = 0; (command = drlqr_command_at(i)); i++)
        printf("  %-11s%s\n", command->name, command->summary);
    print_options(NULL);
    printf("\nStart with 'drlqr-verify init plant', then 'drlqr-verify audit plant.yaml'.\n"
           "'drlqr-verify COMMAND --help' lists a command's own options.\n");
}
