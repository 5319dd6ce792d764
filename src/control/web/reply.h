/* Answers to HTTP requests. Each function returns the status, as civetweb wants it back. */
#ifndef WFSMIX_CONTROL_WEB_REPLY_H
#define WFSMIX_CONTROL_WEB_REPLY_H

#include "base/error.h"

#include <civetweb.h>
#include <jansson.h>

typedef enum HttpStatus {
    HTTP_OK = 200,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_CONFLICT = 409,
    HTTP_TOO_LARGE = 413,
    HTTP_TOO_MANY_REQUESTS = 429,
    HTTP_UNAVAILABLE = 503,
} HttpStatus;

int reply_bytes(struct mg_connection *connection, const char *media_type, const void *body,
                size_t bytes);

/* Takes the reference; NULL stands for a lack of memory. */
int reply_json(struct mg_connection *connection, json_t *view);

/* As {"error": MESSAGE}. */
int reply_refusal(struct mg_connection *connection, HttpStatus status, const char *format, ...)
    PRINTF_LIKE(3, 4);
int reply_wrong_method(struct mg_connection *connection, const char *allowed);

#endif
