#include "control/web/sockets.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/sockios.h>
#include <linux/tcp.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* The kernel hands out the lowest free number, and a player holds a few hundred files at most. */
enum { DESCRIPTORS_SEARCHED = 4096 };

static bool belongs_to(int descriptor, const Endpoint *server) {
    struct sockaddr_in local = {0};
    socklen_t length = sizeof local;
    if (getsockname(descriptor, (struct sockaddr *)&local, &length) != 0 ||
        local.sin_family != AF_INET || ntohs(local.sin_port) != server->port ||
        (server->address.s_addr != htonl(INADDR_ANY) &&
         server->address.s_addr != local.sin_addr.s_addr))
        return false;
    int type = 0;
    length = sizeof type;
    return getsockopt(descriptor, SOL_SOCKET, SO_TYPE, &type, &length) == 0 && type == SOCK_STREAM;
}

/* The copy is checked again, since another thread may close the number and reuse it meanwhile. */
static int copy_if_served(int descriptor, const Endpoint *server) {
    if (!belongs_to(descriptor, server))
        return -1;
    const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    if (copy < 0 || belongs_to(copy, server))
        return copy;
    close(copy);
    return -1;
}

int sockets_borrow(const Endpoint *server, const char *peer_address, int peer_port) {
    struct in_addr wanted;
    if (inet_pton(AF_INET, peer_address, &wanted) != 1)
        return -1;
    for (int descriptor = 0; descriptor < DESCRIPTORS_SEARCHED; descriptor++) {
        const int copy = copy_if_served(descriptor, server);
        if (copy < 0)
            continue;
        struct sockaddr_in peer = {0};
        socklen_t length = sizeof peer;
        if (getpeername(copy, (struct sockaddr *)&peer, &length) == 0 &&
            peer.sin_addr.s_addr == wanted.s_addr && ntohs(peer.sin_port) == peer_port)
            return copy;
        close(copy);
    }
    return -1;
}

void sockets_shut_down(const Endpoint *server) {
    for (int descriptor = 0; descriptor < DESCRIPTORS_SEARCHED; descriptor++) {
        const int copy = copy_if_served(descriptor, server);
        if (copy >= 0) {
            shutdown(copy, SHUT_RDWR);
            close(copy);
        }
    }
}

bool socket_traffic(int socket, Traffic *traffic) {
    struct tcp_info info = {0};
    socklen_t length = sizeof info;
    int unsent = 0;
    if (getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &length) != 0 ||
        ioctl(socket, SIOCOUTQ, &unsent) != 0)
        return false;
    *traffic = (Traffic){info.tcpi_bytes_received, (uint64_t)unsent};
    return true;
}
