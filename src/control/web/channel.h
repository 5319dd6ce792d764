/* The page's private WebSocket: frames of state go to every client, and changes come back. */
#ifndef WFSMIX_CONTROL_WEB_CHANNEL_H
#define WFSMIX_CONTROL_WEB_CHANNEL_H

#include "control/desk.h"
#include "control/endpoint.h"

#include <civetweb.h>

#define CHANNEL_PATH "/private/channel"
enum { MAX_CHANNEL_CLIENTS = 16 };

typedef struct Channel Channel;

/* The desk and the endpoint outlive it. */
Channel *channel_create(Desk *desk, const Endpoint *endpoint, Error *error);
void channel_attach(Channel *channel, struct mg_context *server);

/* After the server has stopped. */
void channel_destroy(Channel *channel);

#endif
