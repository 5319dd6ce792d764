/* The web server: civetweb, with every request passing the guard before anything else sees it. */
#ifndef WFSMIX_CONTROL_WEB_SERVER_H
#define WFSMIX_CONTROL_WEB_SERVER_H

#include "control/control.h"

typedef struct WebServer WebServer;

WebServer *web_server_start(Engine *engine, const ControlSettings *settings, Error *error);
void web_server_stop(WebServer *server);

/* With the token, if one is needed. */
const char *web_server_address(const WebServer *server);
int web_server_port(const WebServer *server);

#endif
