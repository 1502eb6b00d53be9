/* The table of commands, and the options that they share. */
#include <string.h>

#include "api/command.h"
#include "src/base/memory.h"

extern const command command_audit, command_certify, command_claims, command_design;
extern const command command_init, command_prescribe, command_recheck, command_reproduce;
extern const command command_show, command_sweep, command_tables, command_train;

/* In the order of the help. */
static const command *const commands[] = {
    &command_audit,     //
    &command_certify,   //
    &command_claims,    //
    &command_design,    //
    &command_init,      //
    &command_prescribe, //
    &command_recheck,   //
    &command_reproduce, //
    &command_show,      //
    &command_sweep,     //
    &command_tables,    //
    &command_train,     //
};

enum { MAX_THREADS = 1024 };

static const drlqr_option_info instance_options[] = {
    {"width", "S", "scale the uncertainty about its centre by S (default 1)", .kind = DRLQR_TEXT},
    {0},
};

static const drlqr_option_info common_options[] = {
    {"json", NULL, "print JSON instead of the report", .scope = DRLQR_DISPLAY},
    {"seed", "N", "seed of all random draws (default 0)", .kind = DRLQR_COUNT,
     .scope = DRLQR_COMMON, .most = UINT64_MAX},
    {"threads", "N", "threads to use (default: all cores)", .kind = DRLQR_COUNT,
     .scope = DRLQR_COMMON, .least = 1, .most = MAX_THREADS},
    {"time-limit", "SECONDS", "stop then, and report what is known", .kind = DRLQR_POSITIVE,
     .scope = DRLQR_COMMON},
    {"set", "NAME=VALUE", "override a constant of the instance; may be repeated",
     .kind = DRLQR_TEXT, .scope = DRLQR_COMMON},
    {"quiet", NULL, "no progress on standard error", .scope = DRLQR_DISPLAY},
    {"help", NULL, "print this help", .scope = DRLQR_DISPLAY},
    {0},
};

const command *command_named(const char *name) {
    for (int i = 0; name && i < COUNT_OF(commands); i++)
        if (strcmp(commands[i]->info.name, name) == 0)
            return commands[i];
    return NULL;
}

const drlqr_command_info *drlqr_command_at(int index) {
    return index >= 0 && index < COUNT_OF(commands) ? &commands[index]->info : NULL;
}

const drlqr_option_info *drlqr_option_at(const char *command_name, int index) {
    const command *chosen = command_named(command_name);
    if (command_name && !chosen)
        return NULL;
    const bool reads = chosen && (chosen->info.takes == DRLQR_ONE_INSTANCE ||
                                  chosen->info.takes == DRLQR_INSTANCES);
    const drlqr_option_info *const tables[] = {chosen ? chosen->options : NULL,
                                               reads ? instance_options : NULL, common_options};
    for (int i = 0; i < COUNT_OF(tables); i++)
        for (const drlqr_option_info *option = tables[i]; option && option->name; option++)
            if (index-- == 0)
                return option;
    return NULL;
}
