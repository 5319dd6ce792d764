/* Previews a song on headphones from half a metre off centre, then lists where its objects stand.
 *
 *     cc example.c $(pkg-config --cflags --libs wfsmix) -o example
 *     ./example song.flac ears.wav
 */
#include <stdio.h>
#include <wfsmix/wfsmix.h>

static void print_notice(void *user, const char *message) {
    (void)user;
    fprintf(stderr, "warning: %s\n", message);
}

static int list_objects(wfs_context *context, const char *input) {
    wfs_stream *stream = wfs_stream_open(context, &input, 1);
    double x, y;
    if (!stream)
        return 0;
    for (size_t i = 0; wfs_stream_get_position(stream, i, &x, &y) == WFS_OK; i++)
        printf("object %zu starts at %.2f, %.2f\n", i + 1, x, y);
    wfs_stream_close(stream);
    return 1;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: %s INPUT OUTPUT\n", argv[0]);
        return 2;
    }
    const char *input = argv[1];
    wfs_context *context = wfs_create();
    wfs_on_notice(context, print_notice, NULL);
    const int done = wfs_set(context, "to", "binaural") == WFS_OK &&
                     wfs_set(context, "listener", "0.5,0") == WFS_OK &&
                     wfs_render(context, &input, 1, argv[2]) == WFS_OK &&
                     list_objects(context, input);
    if (!done)
        fprintf(stderr, "error: %s\n", wfs_error(context));
    wfs_destroy(context);
    return done ? 0 : 1;
}
