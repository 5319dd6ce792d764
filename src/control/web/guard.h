/* Decides which requests to serve, from their Host, Origin and token. */
#ifndef WFSMIX_CONTROL_WEB_GUARD_H
#define WFSMIX_CONTROL_WEB_GUARD_H

#include "control/endpoint.h"

enum { MIN_TOKEN_BYTES = 16, MAX_TOKEN_BYTES = 64 };

typedef struct Guard {
    bool loopback;
    char named_host[HOST_BYTES], machine_name[HOST_BYTES];
    char token[MAX_TOKEN_BYTES + 1]; /* empty if none is needed */
} Guard;

/* Without a fixed token, an endpoint off loopback gets a random one. */
bool guard_init(Guard *guard, const Endpoint *endpoint, const char *fixed_token, Error *error);

/* A foreign site can point a name of its own at this machine (DNS rebinding), so only addresses
 * and the machine's own names pass. Any port does, for the sake of tunnels. Takes NULL. */
bool guard_allows_host(const Guard *guard, const char *host);

/* Browsers say which site a request comes from; other clients do not, and `origin` is NULL. */
bool guard_allows_origin(const char *host, const char *origin);

/* The token is in the query, as token=, or in an Authorization header. Either may be NULL. */
bool guard_allows_token(const Guard *guard, const char *query, const char *authorization);

#endif
