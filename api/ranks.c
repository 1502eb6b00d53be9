#include "drlqr/ranks.h"

#include "src/base/cluster.h"

void drlqr_ranks_start(void) {
    cluster_start();
}

void drlqr_ranks_stop(void) {
    cluster_stop();
}

int drlqr_rank(void) {
    return cluster_rank();
}
