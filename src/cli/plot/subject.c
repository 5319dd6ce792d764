#include "cli/plot/subject.h"

#include "io/array_file.h"
#include "io/file_path.h"
#include "scene/scene.h"

#include <stdio.h>
#include <stdlib.h>

/* The response does not depend on the rate, up to a third of it. */
enum { MODEL_RATE_HZ = 96000 };

/* Off the axis, where an array has something to show. */
#define DEFAULT_AZIMUTH_DEG 15.0
#define FAR_AWAY_M 1e6

static Voice requested_voice(const PlotRequest *request) {
    const PlotOptions *options = request->options;
    const double distance_m =
        isnan(request->settings->distance_m) ? DEFAULT_DISTANCE_M : request->settings->distance_m;
    const double azimuth_deg =
        isnan(options->azimuth_deg) ? DEFAULT_AZIMUTH_DEG : options->azimuth_deg;
    return (Voice){.position = isnan(options->at.position.x)
                                   ? point_from_polar(azimuth_deg, distance_m)
                                   : options->at.position,
                   .plane = options->plane,
                   .reference_distance_m = distance_m};
}

static void write_caption(Subject *subject, const char *array_file) {
    char name[NAME_BYTES], distance[32] = "";
    file_path_title(name, sizeof name, array_file ? array_file : "linear34");
    const Drive *drive = &subject->drive;
    const double azimuth_deg = round(10 * point_azimuth(drive->position)) / 10;
    if (!drive->plane)
        snprintf(distance, sizeof distance, ", %.3g m", point_length(drive->position));
    snprintf(subject->caption, sizeof subject->caption, "%s %s%g" DEGREE "%s, on %s",
             drive->plane ? "A plane wave from" : "An object at", azimuth_deg < 0 ? MINUS : "",
             fabs(azimuth_deg), distance, name);
}

static bool prepare(Subject *subject, const PlotRequest *request, Error *error) {
    if (!array_file_read(request->settings->array_file, &subject->array, error))
        return false;
    array_traits(&subject->array, &subject->traits);
    if (!subject->traits.sector_count)
        return FAIL(error, "%s: every speaker is muted, so there is no field to draw",
                    request->settings->array_file);
    subject->driver =
        driver_create(&(RendererSettings){.rate_hz = MODEL_RATE_HZ}, &subject->array, error);
    if (!subject->driver)
        return false;
    const Voice voice = requested_voice(request);
    Drive *drive = &subject->drive;
    drive_place(subject->driver, &voice, drive);
    drive_equalise(subject->driver, drive);
    drive->level = 1;
    if (!point_equal(drive->position, voice.position))
        report_notice(request->reporter,
                      "the object is out of the array's reach; it is drawn where it would be "
                      "rendered, at %.1f degrees and %.2f m",
                      point_azimuth(drive->position), point_length(drive->position));
    write_caption(subject, request->settings->array_file);
    return true;
}

Figure *subject_draw(SubjectPicture *draw, const PlotRequest *request, Error *error) {
    Subject *subject = calloc(1, sizeof *subject);
    if (!subject) {
        error_set(error, "out of memory");
        return NULL;
    }
    Figure *figure = prepare(subject, request, error) ? draw(request, subject, error) : NULL;
    driver_destroy(subject->driver);
    free(subject);
    return figure;
}

bool array_hides(const Array *array, Point at) {
    const Speaker *nearest = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < array->speaker_count; i++) {
        const Point offset = point_subtract(at, array->speakers[i].position);
        if (!array->speakers[i].subwoofer && point_dot(offset, offset) < least) {
            least = point_dot(offset, offset);
            nearest = &array->speakers[i];
        }
    }
    return nearest && point_dot(point_subtract(at, nearest->position),
                                point_from_polar(nearest->facing_deg, 1)) < 0;
}

void subject_mark(const Subject *subject, const Axes *axes) {
    const Drive *drive = &subject->drive;
    plan_speakers(axes, &subject->array);
    plan_audience(axes, &subject->array);
    plan_marker(axes,
                drive->plane ? point_from_polar(point_azimuth(drive->position), FAR_AWAY_M)
                             : drive->position,
                COLOUR_INK, drive->plane ? "plane wave" : "object");
}
