#include "support/notices.h"

#include "support/testing.h"

#include <pthread.h>
#include <stdio.h>

static void keep(void *context, const char *message) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    Notices *notices = context;
    pthread_mutex_lock(&lock);
    const size_t used = strlen(notices->text);
    snprintf(notices->text + used, sizeof notices->text - used, "%s\n", message);
    notices->count++;
    pthread_mutex_unlock(&lock);
}

Notices *notices_create(void) {
    Notices *notices = TEST_TAKE(Notices, 1);
    notices->reporter = (Reporter){.notice = keep, .context = notices};
    return notices;
}
