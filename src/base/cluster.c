#include "src/base/cluster.h"

static _Thread_local bool alone;

bool cluster_set_alone(bool on) {
    const bool was = alone;
    alone = on;
    return was;
}

#ifdef DRLQR_MPI

#include <mpi.h>
#include <stdlib.h>

static bool started_here;

static bool is_running(void) {
    if (alone && !started_here)
        return false;
    int started, finished;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started && !finished;
}

void cluster_start(void) {
    /* Starting MPI takes a noticeable time, which a lone process need not pay. */
    if (!getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMI_SIZE") && !getenv("PMIX_RANK"))
        return;
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    started_here = true;
}

void cluster_stop(void) {
    if (started_here && is_running())
        MPI_Finalize();
}

int cluster_rank(void) {
    int rank = 0;
    if (is_running())
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int cluster_size(void) {
    int size = 1;
    if (is_running())
        MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size;
}

void cluster_merge(void *bytes, size_t size) {
    const size_t most = 1U << 30; /* MPI counts in int */
    for (size_t done = 0; done < size && is_running(); done += most)
        MPI_Allreduce(MPI_IN_PLACE, (char *)bytes + done,
                      (int)(size - done < most ? size - done : most), MPI_BYTE, MPI_BOR,
                      MPI_COMM_WORLD);
}

#else

void cluster_start(void) {
}

void cluster_stop(void) {
}

int cluster_rank(void) {
    return 0;
}

int cluster_size(void) {
    return 1;
}

void cluster_merge(void *bytes, size_t size) {
    (void)bytes;
    (void)size;
}

#endif

bool cluster_any(bool mine) {
    cluster_merge(&mine, sizeof mine);
    return mine;
}
