#include "control/web/guard.h"

#include <arpa/inet.h>
#include <civetweb.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

/* 32 characters that are hard to mistake for one another, since a token may have to be typed. */
static const char TOKEN_ALPHABET[] = "abcdefghijkmnpqrstuvwxyz23456789";
static const char URL_SAFE[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";

/* 80 bits. */
static bool draw_token(char *token, Error *error) {
    unsigned char bytes[MIN_TOKEN_BYTES];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        return FAIL(error, "cannot draw a token: %s; set one with --http-token", strerror(errno));
    for (size_t i = 0; i < sizeof bytes; i++)
        token[i] = TOKEN_ALPHABET[bytes[i] % strlen(TOKEN_ALPHABET)];
    return true;
}

bool guard_init(Guard *guard, const Endpoint *endpoint, const char *fixed_token, Error *error) {
    *guard = (Guard){.loopback = address_is_loopback(endpoint->address)};
    memcpy(guard->named_host, endpoint->host, HOST_BYTES);
    gethostname(guard->machine_name, HOST_BYTES - 1);
    if (!fixed_token)
        return guard->loopback || draw_token(guard->token, error);
    const size_t length = strspn(fixed_token, URL_SAFE);
    if (fixed_token[length] || length < MIN_TOKEN_BYTES || length > MAX_TOKEN_BYTES)
        return FAIL_USAGE(error, "--http-token takes %d to %d letters, digits, '-' or '_'",
                          MIN_TOKEN_BYTES, MAX_TOKEN_BYTES);
    memcpy(guard->token, fixed_token, length);
    return true;
}

/* What follows a prefix, in any case; NULL if the text does not start with it. */
static const char *after(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static bool is_machine(const Guard *guard, const char *name) {
    const char *domain = after(name, guard->machine_name);
    return domain && (!*domain || strcasecmp(domain, ".local") == 0);
}

bool guard_allows_host(const Guard *guard, const char *host) {
    if (!host)
        return false;
    const char *tunnelled = after(host, "[::1]");
    const char *port = tunnelled ? tunnelled : host + strcspn(host, ":");
    if (port == host || port - host >= HOST_BYTES ||
        (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")])))
        return false;
    char name[HOST_BYTES] = "";
    memcpy(name, host, (size_t)(port - host));
    struct in_addr address;
    if (inet_pton(AF_INET, name, &address) == 1)
        return !guard->loopback || address_is_loopback(address);
    return tunnelled || strcasecmp(name, "localhost") == 0 ||
           strcasecmp(name, guard->named_host) == 0 ||
           (!guard->loopback && is_machine(guard, name));
}

bool guard_allows_origin(const char *host, const char *origin) {
    if (!origin)
        return true;
    const char *site = after(origin, "http://");
    return site && strcasecmp(site, host) == 0;
}

/* Takes the same time wherever the first difference is. */
static bool is_token(const Guard *guard, const char *offered) {
    const size_t length = strlen(guard->token);
    if (!offered || strlen(offered) != length)
        return false;
    volatile int difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= guard->token[i] ^ offered[i];
    return difference == 0;
}

bool guard_allows_token(const Guard *guard, const char *query, const char *authorization) {
    if (!guard->token[0] || (authorization && is_token(guard, after(authorization, "Bearer "))))
        return true;
    char offered[MAX_TOKEN_BYTES + 2];
    return query && mg_get_var(query, strlen(query), "token", offered, sizeof offered) > 0 &&
           is_token(guard, offered);
}
