#include "control/web/routes.h"

#include "base/numbers.h"
#include "control/web/page_files.h"
#include "control/web/patch.h"
#include "control/web/reply.h"
#include "control/web/views.h"

#include <stdlib.h>
#include <string.h>

#define ASSET_PREFIX "/private/page/"
enum { REACH_CELLS = 192, REACH_STEPS_PER_CELL = 64, REACH_WEIGHT = 20 };
#define MIN_MAP_M 0.01
#define MAX_MAP_M 1e4

/* On the heap, since the server's threads have small stacks. */
typedef struct Request {
    Desk *desk;
    struct mg_connection *connection;
    const char *rest; /* of the path, after the route's prefix */
    const char *body;
    size_t body_bytes;
    EngineState state;
    Change change;
    unsigned char reach[REACH_CELLS][REACH_CELLS];
} Request;

static int serve_file(Request *request, const char *name) {
    for (const PageFile *file = page_files; file->name; file++)
        if (strcmp(name, file->name) == 0)
            return reply_bytes(request->connection, file->media_type, file->contents, file->bytes);
    return reply_refusal(request->connection, HTTP_NOT_FOUND, "the page has no such file");
}

static int serve_page(Request *request) {
    return serve_file(request, "index.html");
}

static int serve_asset(Request *request) {
    return serve_file(request, request->rest);
}

static int serve_state(Request *request) {
    Engine *engine = desk_engine(request->desk);
    engine_state(engine, &request->state);
    return reply_json(request->connection, view_state(engine, &request->state));
}

static int patch_object(Request *request) {
    struct mg_connection *connection = request->connection;
    Engine *engine = desk_engine(request->desk);
    engine_state(engine, &request->state);
    const bool numeric = !request->rest[strspn(request->rest, "0123456789")];
    const size_t number = numeric ? strtoul(request->rest, NULL, 10) : 0;
    if (number < 1 || number > request->state.object_count)
        return reply_refusal(connection, HTTP_NOT_FOUND,
                             "no such object; this track has %zu, counted from 1",
                             request->state.object_count);
    Error error;
    if (!patch_read_object(request->body, request->body_bytes, number - 1, &request->change,
                           &error))
        return reply_refusal(connection, HTTP_BAD_REQUEST, "%s", error.message);
    if (!desk_apply(request->desk, (Gesture){desk_new_client(request->desk), 0}, &request->change))
        return reply_refusal(connection, HTTP_UNAVAILABLE, "too many changes at once; try again");
    engine_state(engine, &request->state);
    if (number > request->state.object_count)
        return reply_refusal(connection, HTTP_CONFLICT, "the track has changed meanwhile");
    return reply_json(connection, view_object(&request->state, number - 1));
}

static int serve_room(Request *request) {
    return reply_json(request->connection, view_room(desk_engine(request->desk)));
}

/* False unless the query gives it, within the range. */
static bool read_number(const Request *request, const char *name, double low, double high,
                        double *value) {
    const char *query = mg_get_request_info(request->connection)->query_string;
    char text[32], *end = text;
    if (query && mg_get_var(query, strlen(query), name, text, sizeof text) > 0)
        *value = strtod(text, &end);
    return end != text && !*end && *value >= low && *value <= high;
}

static int serve_tracks(Request *request) {
    const Engine *engine = desk_engine(request->desk);
    double number;
    if (!read_number(request, "around", 1, (double)engine_info(engine)->track_count, &number))
        return reply_refusal(request->connection, HTTP_BAD_REQUEST, "expected a track's number");
    return reply_json(request->connection, view_tracks(engine, (size_t)number - 1));
}

/* A square around x, y as rows of bytes from the front left: how far each cell is out of reach. */
static int serve_reach(Request *request) {
    Point centre;
    double size_m;
    if (!read_number(request, "x", -MAX_MAP_M, MAX_MAP_M, &centre.x) ||
        !read_number(request, "y", -MAX_MAP_M, MAX_MAP_M, &centre.y) ||
        !read_number(request, "size", MIN_MAP_M, MAX_MAP_M, &size_m))
        return reply_refusal(request->connection, HTTP_BAD_REQUEST, "expected x, y and size");
    const double cell_m = size_m / REACH_CELLS, middle = (REACH_CELLS - 1) / 2.0;
    for (int row = 0; row < REACH_CELLS; row++) {
        for (int column = 0; column < REACH_CELLS; column++) {
            const Point point =
                point_add(centre, point_scale((Point){column - middle, middle - row}, cell_m));
            const double miss_m =
                point_distance(point, engine_reach(desk_engine(request->desk), point));
            request->reach[row][column] =
                (unsigned char)fmin(miss_m / cell_m * REACH_STEPS_PER_CELL, UINT8_MAX);
        }
    }
    return reply_bytes(request->connection, "application/octet-stream", request->reach,
                       sizeof request->reach);
}

static int save_scene(Request *request) {
    Error error;
    if (!desk_save(request->desk, &error))
        return reply_refusal(request->connection, HTTP_CONFLICT, "%s", error.message);
    return reply_json(request->connection, json_object());
}

typedef struct Route {
    const char *method, *path;
    bool prefix;
    int (*serve)(Request *request);
} Route;

/* Only the first three are published. What is under /private/ changes with the page. */
static const Route ROUTES[] = {
    {"GET", "/", false, serve_page},
    {"GET", "/api/state", false, serve_state},
    {"PATCH", "/api/objects/", true, patch_object},
    {"GET", ASSET_PREFIX, true, serve_asset},
    {"GET", "/private/room", false, serve_room},
    {"GET", "/private/tracks", false, serve_tracks},
    {"GET", "/private/reach", false, serve_reach},
    {"POST", "/private/save", false, save_scene},
};

static const Route *find_route(const char *path) {
    for (const Route *route = ROUTES; route < ROUTES + COUNT_OF(ROUTES); route++)
        if (strncmp(path, route->path, strlen(route->path) + !route->prefix) == 0)
            return route;
    return NULL;
}

bool routes_is_asset(const char *path) {
    const Route *route = find_route(path);
    return route && route->serve == serve_asset;
}

int routes_weight(const char *path) {
    const Route *route = find_route(path);
    return route && route->serve == serve_reach ? REACH_WEIGHT : 1;
}

int routes_serve(Desk *desk, struct mg_connection *connection, const char *body,
                 size_t body_bytes) {
    const struct mg_request_info *info = mg_get_request_info(connection);
    const Route *route = find_route(info->local_uri);
    if (!route)
        return reply_refusal(connection, HTTP_NOT_FOUND,
                             "no such address; there are /, /api/state and /api/objects/N");
    const char *method = strcmp(info->request_method, "HEAD") == 0 ? "GET" : info->request_method;
    if (strcmp(method, route->method) != 0)
        return reply_wrong_method(connection, route->method);
    Request *request = malloc(sizeof *request);
    if (!request)
        return reply_json(connection, NULL);
    request->desk = desk;
    request->connection = connection;
    request->body = body;
    request->body_bytes = body_bytes;
    request->rest = info->local_uri + strlen(route->path);
    const int status = route->serve(request);
    free(request);
    return status;
}
