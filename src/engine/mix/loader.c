#include "engine/mix/loader.h"

#include "base/text.h"
#include "engine/loudness.h"
#include "engine/playlist.h"
#include "io/file_path.h"
#include "io/text/named_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool loader_neighbour(const Loader *loader, size_t index, int direction, size_t *neighbour) {
    const size_t count = loader->paths->count;
    *neighbour = (direction > 0 ? index + 1 : index + count - 1) % count;
    return loader->setup->loop || (direction > 0 ? index + 1 < count : index > 0);
}

static bool can_reopen(const Loader *loader, size_t index) {
    return !loader->setup->live && playlist_can_reopen(loader->paths->paths[index]);
}

static const char *sequel_of(const Loader *loader, size_t index) {
    size_t next;
    if (!loader_neighbour(loader, index, 1, &next) || !can_reopen(loader, next))
        return NULL;
    const char *path = loader->paths->paths[next];
    return source_is_scene(path, loader->setup->settings) ? NULL : path;
}

Source *loader_open_source(Loader *loader, size_t index, double start_s, bool gapless,
                           Error *error) {
    const EngineSetup *setup = loader->setup;
    const int rate_hz = setup->live ? setup->live->rate_hz : loader->rig->rendering.rate_hz;
    const SourceRequest request = {setup->settings, setup->reporter, rate_hz, start_s,
                                   gapless ? sequel_of(loader, index) : NULL};
    return setup->live ? source_open_stream(setup->live->stream, &request, error)
                       : source_open(loader->paths->paths[index], &request, error);
}

static bool point_in_reach(const void *rig, Point point) {
    return rig_reaches(rig, point, false);
}

static Fit find_fit(const Rig *rig, const Source *source) {
    return rig->settings->fit ? scene_find_fit(&source->scene, source->upmixed, point_in_reach, rig)
                              : FIT_NONE;
}

static bool object_in_reach(const Rig *rig, const SceneObject *object, const Fit *fit) {
    for (size_t i = 0; i < max_size(1, object->path.count); i++) {
        const Point point =
            object->path.count ? object->path.keyframes[i].position : object->position;
        if (!rig_reaches(rig, object->plane ? point : fit_point(fit, point), object->plane))
            return false;
    }
    return true;
}

/* Once in a run. The knob keeps to the reach by itself. */
static void tell_of_reach(Loader *loader, const Source *source, const char *path, const Fit *fit) {
    const Rig *rig = loader->rig;
    const Scene *scene = &source->scene;
    if (loader->told_of_reach || !isnan(rig->settings->knob) || !isnan(rig->settings->knob_sweep_s))
        return;
    for (int side = -1; source->upmixed && side <= 1 && !loader->told_of_reach; side += 2) {
        const Point edge = point_from_polar(side * scene->width_deg, scene->distance_m);
        loader->told_of_reach = !rig_reaches(rig, fit_point(fit, edge), false);
        if (loader->told_of_reach)
            report_notice(loader->setup->reporter,
                          "%s: a width of %g degrees at %g m is out of the array's reach, so the "
                          "outer objects play from the nearest place in reach; try --fit, or "
                          "another --width or --distance",
                          path, scene->width_deg, scene->distance_m);
    }
    const SceneObject *first = NULL;
    size_t count = 0;
    for (size_t i = scene->object_count; !source->upmixed && i-- > 0;) {
        if (!object_in_reach(rig, &scene->objects[i], fit)) {
            first = &scene->objects[i];
            count++;
        }
    }
    if (!first)
        return;
    char others[64] = "is";
    if (count > 1)
        snprintf(others, sizeof others, "and %zu more are", count - 1);
    report_notice(loader->setup->reporter,
                  "%s: '%s' %s out of the array's reach, and played from the nearest place in "
                  "reach%s",
                  path, first->name, others,
                  rig->settings->fit ? "" : "; --fit moves the whole scene into reach");
    loader->told_of_reach = true;
}

/* A loop or a seek asks for the same track again. */
static bool measure_loudness(Loader *loader, size_t index, Error *error) {
    const EngineSetup *setup = loader->setup;
    if (isnan(setup->settings->loudness_lufs) ||
        (loader->knows_loudness && loader->loudness_index == index))
        return true;
    loader->loudness_index = index;
    loader->knows_loudness = loudness_gain(loader->paths->paths[index], setup->settings,
                                           setup->reporter, &loader->loudness_db, error);
    return loader->knows_loudness;
}

static void write_title(const Loader *loader, Track *track) {
    const Tags *tags = &deck_source(track->deck)->tags;
    const char *path = loader->paths->paths[track->index], *artist = tags->text[TAG_ARTIST];
    char title[sizeof *tags];
    snprintf(title, sizeof title, "%s%s%s", artist, *artist ? " - " : "", tags->text[TAG_TITLE]);
    if (*tags->text[TAG_TITLE] || loader->setup->live)
        text_copy_printable(track->title, sizeof track->title, loader->setup->live ? path : title);
    else
        playlist_track_name(track->title, sizeof track->title, path);
}

static void write_file_name(char shown[SHOWN_FILE_BYTES], const char *folder, const char *file) {
    char *relative = folder && file ? named_file_relative(folder, file) : NULL;
    text_copy_printable(shown, SHOWN_FILE_BYTES, relative ? relative : "");
    free(relative);
}

static void write_file_names(Track *track, const char *path) {
    const Scene *scene = &deck_source(track->deck)->scene;
    char *folder = file_path_is_folder(path) ? strdup(path) : named_file_base(path);
    for (size_t i = 0; i < scene->object_count; i++)
        write_file_name(track->files[i], folder, scene->objects[i].file);
    write_file_name(track->ambience_file, folder, scene->ambience_file);
    free(folder);
}

Track *loader_make_track(Loader *loader, Source *source, size_t index, double start_s,
                         Error *error) {
    const EngineSetup *setup = loader->setup;
    const char *path = loader->paths->paths[index];
    if (!measure_loudness(loader, index, error)) {
        source->close(source);
        return NULL;
    }
    const Fit fit = find_fit(loader->rig, source);
    tell_of_reach(loader, source, path, &fit);
    const DeckSetup deck_setup = {.lookahead_s = loader->lookahead_s,
                                  .start_frame = llround(start_s * source->rate_hz),
                                  .threaded = loader->threaded,
                                  .live = setup->live,
                                  .forgiving = setup->playing,
                                  .name = path,
                                  .reporter = setup->reporter,
                                  .news = loader->news,
                                  .summary = loader->has_loaded ? NULL : setup->first_track};
    Deck *deck = deck_create(source, &deck_setup, error);
    Track *track = deck ? track_create(deck, loader->rig, fit, error) : NULL;
    if (!track)
        return NULL;
    loader->has_loaded = true;
    track->index = index;
    track->start_s = start_s;
    /* A recording would have to be learnt again. */
    track->seekable = can_reopen(loader, index) && !setup->settings->microphone_file;
    track->gain = gain_from_db(loader->loudness_db);
    write_title(loader, track);
    write_file_names(track, path);
    return track;
}

bool loader_plan_knob(const Loader *loader, Track *track, Error *error) {
    if (atomic_load(&track->placement.knob))
        return true;
    const char *path = track->seekable ? loader->paths->paths[track->index] : NULL;
    Knob *knob =
        knob_plan(deck_source(track->deck), path, loader->rig, loader->setup->reporter, error);
    atomic_store(&track->placement.knob, knob);
    atomic_store(&track->knob_tried, true);
    return knob;
}

bool loader_skip(const Loader *loader, size_t *index, int direction, size_t *tries, Error *error) {
    if (!loader->setup->playing || loader->paths->count == 1)
        return false;
    report_notice(loader->setup->reporter, "%s; skipping it", error->message);
    error_set(error, "no track of the playlist can be played");
    return ++*tries < loader->paths->count && loader_neighbour(loader, *index, direction, index);
}
