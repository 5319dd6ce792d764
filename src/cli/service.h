/* Tells systemd how the program is doing. It does nothing when started in any other way. */
#ifndef WFSMIX_CLI_SERVICE_H
#define WFSMIX_CLI_SERVICE_H

#include <stdbool.h>

typedef struct Service {
    int (*notify)(int unset_environment, const char *state); /* sd_notify(), or NULL */
    double interval_s, due_s;
} Service;

/* Says that start-up is over. */
void service_ready(Service *service);

/* Call it often. Shows `status` in systemctl, and feeds the watchdog as long as `alive` holds. */
void service_update(Service *service, bool alive, const char *status);

void service_stopping(const Service *service);

#endif
