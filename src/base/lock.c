#include "src/base/lock.h"

#include <pthread.h>

static pthread_mutex_t locks[LOCK_COUNT];

static void reset_locks(void) {
    for (int i = 0; i < LOCK_COUNT; i++)
        pthread_mutex_init(&locks[i], NULL);
}

static void prepare(void) {
    reset_locks();
    pthread_atfork(NULL, NULL, reset_locks);
}

void lock_take(lock_name which) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare);
    pthread_mutex_lock(&locks[which]);
}

void lock_release(lock_name which) {
    pthread_mutex_unlock(&locks[which]);
}
