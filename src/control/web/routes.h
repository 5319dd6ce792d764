/* What the web server answers, once the guard has let a request in. */
#ifndef WFSMIX_CONTROL_WEB_ROUTES_H
#define WFSMIX_CONTROL_WEB_ROUTES_H

#include "control/desk.h"

#include <civetweb.h>

/* The page's scripts and styles, which are the same for everyone and hold nothing of a user's. */
bool routes_is_asset(const char *path);

/* How many ordinary requests one for this path counts as. */
int routes_weight(const char *path);

/* The request's body has been read. Returns the status. */
int routes_serve(Desk *desk, struct mg_connection *connection, const char *body, size_t body_bytes);

#endif
