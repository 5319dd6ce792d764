#include "base/reporter.h"

#include <stdarg.h>
#include <stdio.h>

void report_notice(const Reporter *reporter, const char *format, ...) {
    if (!reporter || !reporter->notice)
        return;
    char message[1200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    reporter->notice(reporter->context, message);
}

bool report_progress(const Reporter *reporter, const char *stage, double share, Error *error) {
    if (reporter && reporter->progress && !reporter->progress(reporter->context, stage, share))
        return FAIL(error, "interrupted");
    return true;
}
