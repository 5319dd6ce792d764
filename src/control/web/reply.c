#include "control/web/reply.h"

#include "base/text.h"
#include "control/web/views.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MESSAGE_BYTES = 1024, HEADER_BYTES = 64 };
static const char JSON_TYPE[] = "application/json";

/* The page may load and call only this server, run no inline script, and stand in no frame. */
static const char COMMON_HEADERS[] =
    "Cache-Control: no-store\r\n"
    "Connection: close\r\n"
    "Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "Referrer-Policy: same-origin\r\n"
    "X-Content-Type-Options: nosniff\r\n";

static int reply(struct mg_connection *connection, HttpStatus status, const char *header,
                 const char *media_type, const void *body, size_t bytes) {
    const struct mg_request_info *request = mg_get_request_info(connection);
    mg_disable_connection_keep_alive(connection);
    mg_printf(connection, "HTTP/1.1 %d %s\r\n%s%sContent-Type: %s\r\nContent-Length: %zu\r\n\r\n",
              status, mg_get_response_code_text(connection, (int)status), COMMON_HEADERS, header,
              media_type, bytes);
    if (strcmp(request->request_method, "HEAD") != 0)
        mg_write(connection, body, bytes);
    return (int)status;
}

static int reply_view(struct mg_connection *connection, HttpStatus status, const char *header,
                      json_t *view) {
    static const char no_memory[] = "{\"error\":\"out of memory\"}";
    char *text = view_text(view);
    const char *body = text ? text : no_memory;
    const int sent =
        reply(connection, text ? status : HTTP_UNAVAILABLE, header, JSON_TYPE, body, strlen(body));
    free(text);
    return sent;
}

int reply_bytes(struct mg_connection *connection, const char *media_type, const void *body,
                size_t bytes) {
    return reply(connection, HTTP_OK, "", media_type, body, bytes);
}

int reply_json(struct mg_connection *connection, json_t *view) {
    return reply_view(connection, HTTP_OK, "", view);
}

int reply_refusal(struct mg_connection *connection, HttpStatus status, const char *format, ...) {
    char message[MESSAGE_BYTES], printable[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    text_copy_printable(printable, sizeof printable, message);
    const char *header = status == HTTP_UNAUTHORIZED        ? "WWW-Authenticate: Bearer\r\n"
                         : status == HTTP_TOO_MANY_REQUESTS ? "Retry-After: 1\r\n"
                                                            : "";
    return reply_view(connection, status, header, json_pack("{ss}", "error", printable));
}

int reply_wrong_method(struct mg_connection *connection, const char *allowed) {
    char header[HEADER_BYTES];
    snprintf(header, sizeof header, "Allow: %s\r\n", allowed);
    return reply_view(connection, HTTP_METHOD_NOT_ALLOWED, header,
                      json_pack("{ss+}", "error", "this address takes ", allowed));
}
