#include <pthread.h>
#include <string.h>

#include "glue.h"

/*
 * An exported Go function runs on its caller's thread, so each caller keeps its
 * own message. It is on the heap, since dlopen has little room for the
 * thread-local data of a library that holds Go.
 */
static pthread_key_t key;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static int ready;

static void create_key(void) { ready = pthread_key_create(&key, free) == 0; }

static char *current(void) {
    pthread_once(&once, create_key);
    return ready ? pthread_getspecific(key) : NULL;
}

void lrm_set_error(const char *message) {
    free(current());
    if (ready) pthread_setspecific(key, strdup(message));
}

const char *lrm_last_error(void) {
    const char *message = current();
    return message ? message : "";
}

void lrm_free(char *json) { free(json); }
