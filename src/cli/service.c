#include "cli/service.h"

#include "base/clock.h"
#include "base/text.h"
#include "cli/console.h"

#include <dlfcn.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static const double STATUS_INTERVAL_S = 2;

/* libsystemd is there wherever systemd is, and loading it late spares other systems the need. */
void service_ready(Service *service) {
    *service = (Service){.interval_s = STATUS_INTERVAL_S};
    if (!getenv("NOTIFY_SOCKET"))
        return;
    void *library = dlopen("libsystemd.so.0", RTLD_NOW);
    int (*watchdog_enabled)(int unset_environment, uint64_t *timeout_us) = NULL;
    if (library) {
        *(void **)&watchdog_enabled = dlsym(library, "sd_watchdog_enabled");
        *(void **)&service->notify = dlsym(library, "sd_notify");
    }
    if (!service->notify || !watchdog_enabled) {
        console_warn("cannot report to systemd: libsystemd.so.0 is missing");
        return;
    }
    uint64_t timeout_us = 0;
    if (watchdog_enabled(0, &timeout_us) > 0)
        service->interval_s = fmin(service->interval_s, 1e-6 * (double)timeout_us / 3);
    service->notify(0, "READY=1");
}

void service_update(Service *service, bool alive, const char *status) {
    const double now_s = clock_now_s();
    if (!service->notify || now_s < service->due_s)
        return;
    service->due_s = now_s + service->interval_s;
    /* A line break in a title would start a message of its own. */
    char line[512], state[sizeof line + 32];
    text_copy_printable(line, sizeof line, status);
    snprintf(state, sizeof state, "%sSTATUS=%s", alive ? "WATCHDOG=1\n" : "", line);
    service->notify(0, state);
}

void service_stopping(const Service *service) {
    if (service->notify)
        service->notify(0, "STOPPING=1");
}
