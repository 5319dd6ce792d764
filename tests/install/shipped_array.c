/* Usage: shipped_array INPUT OUTPUT
 * Renders for a shipped array, which the library has to find beside itself. */
#include <stdio.h>
#include <wfsmix/wfsmix.h>

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    const char *input = arguments[1];
    wfs_context *context = wfs_create();
    const int done = wfs_set(context, "array", "ring56") == WFS_OK &&
                     wfs_render(context, &input, 1, arguments[2]) == WFS_OK;
    if (!done)
        fprintf(stderr, "%s\n", wfs_error(context));
    wfs_destroy(context);
    return !done;
}
