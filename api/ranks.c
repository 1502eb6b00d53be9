#include "drlqr/ranks.h"

#include "api/command.h"
#include "src/base/cluster.h"

bool drlqr_command_is_collective(const char *command_name) {
    const command *chosen = command_named(command_name);
    return chosen && chosen->collective;
}

void drlqr_ranks_start(void) {
    cluster_start();
}

void drlqr_ranks_stop(void) {
    cluster_stop();
}

int drlqr_rank(void) {
    return cluster_rank();
}
