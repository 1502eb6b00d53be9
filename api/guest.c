#include "api/guest.h"

#include <omp.h>
#include <pthread.h>

#include "src/base/blas_threads.h"
#include "src/base/boundary.h"
#include "src/base/cluster.h"
#include "src/base/error.h"
#include "src/base/workers.h"

enum { STACK_BYTES = 16 << 20 };

typedef struct {
    const command *chosen;
    const invocation *call;
    drlqr_settings settings; /* the host's, with the number of threads settled */
    drlqr_error *error;
    drlqr_result *result;
} visit;

/* GCC's OpenMP gives each thread its own workers. A fork copies the thread and not them, so it
 * would wait for them for ever. A new thread has no such past. */
static _Thread_local bool lost_its_workers;

static void note_fork(void) {
    lost_its_workers = true;
}

/* On loading, since the workers may date from the host's own use of OpenMP. */
__attribute__((constructor)) static void watch_for_forks(void) {
    pthread_atfork(NULL, NULL, note_fork);
}

/* The callback gets the program's locale, and whatever it changes is put back. */
static void relay_progress(void *context, const char *stage, double fraction) {
    WITHIN_BOUNDARY;
    const drlqr_settings *host = context;
    uselocale(LC_GLOBAL_LOCALE);
    host->progress(host->progress_context, stage, fraction);
}

static void *pay_visit(void *context) {
    WITHIN_BOUNDARY;
    visit *self = context;
    drlqr_settings settings = self->settings;
    settings.threads = workers_usable(settings.threads);
    settings.progress = settings.progress ? relay_progress : NULL;
    settings.progress_context = &self->settings;
    invocation call = *self->call;
    call.settings = &settings;

    const int held = blas_threads_hold();
    const bool was_alone = cluster_set_alone(!self->chosen->collective);
    self->result = self->chosen->run(&call, self->error);
    cluster_set_alone(was_alone);
    blas_threads_release(held);
    return NULL;
}

static void visit_on_new_thread(visit *self) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_t thread;
    if (pthread_create(&thread, &attributes, pay_visit, self) == 0)
        pthread_join(thread, NULL);
    else
        error_set(self->error, NULL, 0, "cannot start a thread");
    pthread_attr_destroy(&attributes);
}

drlqr_result *guest_run(const command *chosen, const invocation *call, drlqr_error *error) {
    visit self = {.chosen = chosen, .call = call, .settings = *call->settings, .error = error};
    if (self.settings.threads <= 0)
        self.settings.threads = omp_get_max_threads();
    /* MPI may be called only from the thread that started it. */
    if (lost_its_workers && cluster_size() == 1)
        visit_on_new_thread(&self);
    else
        pay_visit(&self);
    return self.result;
}
