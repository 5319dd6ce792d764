/* What a wfs_context holds. */
#ifndef WFSMIX_API_CONTEXT_H
#define WFSMIX_API_CONTEXT_H

#include "base/pool.h"
#include "base/reporter.h"
#include "engine/settings.h"
#include "wfsmix/wfsmix.h"

struct wfs_context {
    Settings settings;
    Pool strings; /* of the settings, also earlier ones that a stream may still use */
    Error error;
    Reporter reporter; /* calls the two below */
    wfs_notice_callback on_notice;
    wfs_progress_callback on_progress;
    void *notice_user, *progress_user;
};

/* The status of a call that has put any error in the context. */
wfs_status context_status(const wfs_context *context, bool done);

bool context_check_inputs(wfs_context *context, const char *const *inputs, size_t input_count);

#endif
