#include "control/endpoint.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_PORT = 65535, PORT_DIGITS = 5 };
static const char LOOPBACK_HOST[] = "127.0.0.1";

bool endpoint_parse(Endpoint *endpoint, const char *text, Error *error) {
    *endpoint = (Endpoint){0};
    const char *colon = strrchr(text, ':');
    if (colon != strchr(text, ':'))
        return FAIL_USAGE(error, "expected PORT or HOST:PORT, with a name or an IPv4 address");
    const char *port = colon ? colon + 1 : text;
    const size_t digits = strspn(port, "0123456789");
    if (digits == 0 || digits > PORT_DIGITS || port[digits] || strtol(port, NULL, 10) > MAX_PORT)
        return FAIL_USAGE(error, "expected PORT or HOST:PORT, with a port up to %d", MAX_PORT);
    if (colon == text)
        return FAIL_USAGE(error, "the host is missing; name 0.0.0.0 for every network");
    if (colon && colon - text >= HOST_BYTES)
        return FAIL_USAGE(error, "the host's name is too long");
    endpoint->port = (int)strtol(port, NULL, 10);
    if (colon)
        memcpy(endpoint->host, text, (size_t)(colon - text));
    else
        memcpy(endpoint->host, LOOPBACK_HOST, sizeof LOOPBACK_HOST);
    return true;
}

static bool look_up(Endpoint *endpoint, Error *error) {
    const struct addrinfo wanted = {.ai_family = AF_INET};
    struct addrinfo *found;
    const int status = getaddrinfo(endpoint->host, NULL, &wanted, &found);
    if (status != 0)
        return FAIL(error, "cannot find the host (%s); name one of this machine's addresses",
                    gai_strerror(status));
    endpoint->address = ((const struct sockaddr_in *)found->ai_addr)->sin_addr;
    freeaddrinfo(found);
    return true;
}

static void explain_bind_failure(int cause, Error *error) {
    if (cause == EADDRINUSE)
        error_set(error, "the port is in use; stop the program that has it, or choose another");
    else if (cause == EADDRNOTAVAIL)
        error_set(error, "that is not an address of this machine; name one that is, or 0.0.0.0");
    else if (cause == EACCES)
        error_set(error, "no permission to use that port; choose one from 1024 up");
    else
        error_set(error, "cannot listen: %s", strerror(cause));
}

int endpoint_open(Endpoint *endpoint, const char *text, int type, Error *error) {
    if (!endpoint_parse(endpoint, text, error) || !look_up(endpoint, error))
        return -1;
    struct sockaddr_in local = {.sin_family = AF_INET,
                                .sin_addr = endpoint->address,
                                .sin_port = htons((uint16_t)endpoint->port)};
    socklen_t length = sizeof local;
    /* For TCP this permits a quick restart; for UDP it would let two players share a port. */
    const int reuse = type == SOCK_STREAM;
    const int descriptor = socket(AF_INET, type | SOCK_CLOEXEC, 0);
    if (descriptor < 0 ||
        setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse) != 0 ||
        bind(descriptor, (struct sockaddr *)&local, length) != 0 ||
        getsockname(descriptor, (struct sockaddr *)&local, &length) != 0) {
        explain_bind_failure(errno, error);
        if (descriptor >= 0)
            close(descriptor);
        return -1;
    }
    endpoint->port = ntohs(local.sin_port);
    return descriptor;
}

bool address_is_loopback(struct in_addr address) {
    return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

void endpoint_public_host(const Endpoint *endpoint, char host[HOST_BYTES]) {
    const bool everywhere = endpoint->address.s_addr == htonl(INADDR_ANY);
    snprintf(host, HOST_BYTES, "%s", everywhere ? LOOPBACK_HOST : endpoint->host);
    struct ifaddrs *interfaces;
    if (!everywhere || getifaddrs(&interfaces) != 0)
        return;
    for (const struct ifaddrs *each = interfaces; each; each = each->ifa_next) {
        if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET &&
            (each->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING) {
            const struct sockaddr_in *found = (const struct sockaddr_in *)each->ifa_addr;
            inet_ntop(AF_INET, &found->sin_addr, host, HOST_BYTES);
            break;
        }
    }
    freeifaddrs(interfaces);
}
