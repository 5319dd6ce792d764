/* The public API: contexts and whole jobs. */
#include "api/context.h"

#include "engine/jobs.h"
#include "engine/options.h"

#include <stdlib.h>

const char *wfs_version(void) {
    return WFSMIX_VERSION;
}

static void forward_notice(void *opaque, const char *message) {
    const wfs_context *context = opaque;
    if (context->on_notice)
        context->on_notice(context->notice_user, message);
}

static bool forward_progress(void *opaque, const char *stage, double share) {
    (void)stage;
    const wfs_context *context = opaque;
    return !context->on_progress || context->on_progress(context->progress_user, share) == 0;
}

wfs_context *wfs_create(void) {
    wfs_context *context = calloc(1, sizeof *context);
    if (context) {
        settings_init(&context->settings);
        context->reporter = (Reporter){forward_notice, forward_progress, context};
    }
    return context;
}

void wfs_destroy(wfs_context *context) {
    if (context)
        pool_release(&context->strings);
    free(context);
}

const char *wfs_error(const wfs_context *context) {
    return context ? context->error.message : "there is no context";
}

wfs_status context_status(const wfs_context *context, bool done) {
    return done ? WFS_OK : context->error.usage ? WFS_INVALID : WFS_FAILED;
}

static bool set_option(wfs_context *context, const char *name, const char *value) {
    if (!name || !value)
        return FAIL_USAGE(&context->error, "an option needs a name and a value");
    for (OptionGroup group = 0; group < GROUP_COUNT; group++) {
        const Option *option = option_find(options_of_group(group), name);
        if (option)
            return option_set(option, &context->settings, value, NULL, &context->strings,
                              &context->error);
    }
    return FAIL_USAGE(&context->error, "unknown option '%s'", name);
}

wfs_status wfs_set(wfs_context *context, const char *name, const char *value) {
    return context ? context_status(context, set_option(context, name, value)) : WFS_INVALID;
}

void wfs_on_notice(wfs_context *context, wfs_notice_callback callback, void *user) {
    if (context) {
        context->on_notice = callback;
        context->notice_user = user;
    }
}

void wfs_on_progress(wfs_context *context, wfs_progress_callback callback, void *user) {
    if (context) {
        context->on_progress = callback;
        context->progress_user = user;
    }
}

bool context_check_inputs(wfs_context *context, const char *const *inputs, size_t input_count) {
    bool given = inputs && input_count > 0;
    for (size_t i = 0; given && i < input_count; i++)
        given = inputs[i];
    return given ? settings_check(&context->settings, &context->error)
                 : FAIL_USAGE(&context->error, "an input is missing");
}

static bool check_job(wfs_context *context, const char *const *inputs, size_t input_count,
                      const char *output) {
    return context_check_inputs(context, inputs, input_count) &&
           (output || FAIL_USAGE(&context->error, "the output is missing"));
}

wfs_status wfs_render(wfs_context *context, const char *const *inputs, size_t input_count,
                      const char *output) {
    if (!context || !check_job(context, inputs, input_count, output))
        return WFS_INVALID;
    RenderSummary summary;
    if (!job_render(inputs, input_count, output, &context->settings, &context->reporter, &summary,
                    &context->error))
        return context_status(context, false);
    job_report_limiting(&summary, output, &context->settings, &context->reporter);
    return WFS_OK;
}

wfs_status wfs_analyze(wfs_context *context, const char *input, const char *folder) {
    if (!context || !check_job(context, &input, 1, folder))
        return WFS_INVALID;
    Scene scene;
    TrackSummary summary;
    const bool done = job_analyze(input, folder, &context->settings, &context->reporter, &scene,
                                  &summary, &context->error);
    scene_clear(&scene);
    return context_status(context, done);
}
