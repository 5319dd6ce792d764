#include "io/audio/byte_view.h"

#include "base/numbers.h"

#include <string.h>

static sf_count_t view_length(void *context) {
    return ((const ByteView *)context)->length;
}

static sf_count_t view_tell(void *context) {
    return ((const ByteView *)context)->position;
}

static sf_count_t view_seek(sf_count_t offset, int whence, void *context) {
    ByteView *view = context;
    const int64_t origin = whence == SEEK_CUR   ? view->position
                           : whence == SEEK_END ? view->length
                                                : 0;
    if (offset < -origin || offset > ENDLESS_BYTES / 2 - origin)
        return -1;
    return view->position = origin + offset;
}

static sf_count_t view_read(void *bytes, sf_count_t count, void *context) {
    ByteView *view = context;
    const int64_t left = (view->readable ? view->readable : view->length) - view->position;
    if (left <= 0 || count <= 0)
        return 0;
    const size_t got = byte_input_read(view->input, view->offset + view->position, bytes,
                                       min_size((size_t)count, (size_t)left));
    if (view->as_rf64 && view->position == 0)
        memcpy(bytes, "RF64", min_size(got, 4));
    view->position += (int64_t)got;
    return (sf_count_t)got;
}

SNDFILE *byte_view_open(ByteView *view, SF_INFO *info) {
    SF_VIRTUAL_IO functions = {view_length, view_seek, view_read, NULL, view_tell};
    view->position = 0;
    return sf_open_virtual(&functions, SFM_READ, info, view);
}
