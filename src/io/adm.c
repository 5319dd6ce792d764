#include "io/adm.h"

#include "base/numbers.h"
#include "io/markup.h"
#include "io/text/number_text.h"
#include "scene/laws.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define OBJECTS_TYPE "typeLabel=\"0003\" typeDefinition=\"Objects\""
#define PCM_FORMAT "formatLabel=\"0001\" formatDefinition=\"PCM\""

/* A renderer cross-fades its speakers' gains from block to block, and does not move the object. So
 * a path is cut wherever it has turned, or changed its distance, by this much. */
#define BLOCK_TURN_DEG 2.0
#define BLOCK_APPROACH 0.03

enum {
    TICKS_PER_S = 100000, /* times have five decimals */
    STEP_TICKS = 1000,    /* how often a path is looked at */
    FIRST_ID = 0x1001,    /* lower ones are the common definitions' (BS.2094) */
    MAX_XML_MIB = 256,
};

typedef struct Composer {
    FILE *out;
    const AdmProgramme *programme;
    size_t channel_count;
    int64_t end_ticks;
    /* the channel in hand */
    const SceneObject *object;
    unsigned id, block_count;
} Composer;

static const SceneObject *object_of(const AdmProgramme *programme, size_t channel) {
    const Scene *scene = programme->scene;
    return channel < scene->object_count ? &scene->objects[channel]
                                         : &programme->bed[channel - scene->object_count];
}

static NumberText rounded(double value) {
    return number_format(round(value * 1e6) / 1e6 + 0.0); /* never "-0" */
}

static void put_time(FILE *out, const char *attribute, int64_t ticks) {
    const int64_t seconds = ticks / TICKS_PER_S;
    fprintf(out, " %s=\"%02" PRId64 ":%02d:%02d.%05d\"", attribute, seconds / 3600,
            (int)(seconds / 60 % 60), (int)(seconds % 60), (int)(ticks % TICKS_PER_S));
}

/* Up to, but not with, the '>' of <audioKIND audioKINDID=".." audioKINDName="..">. */
static void open_element(FILE *out, const char *kind, const char *id_prefix, unsigned id,
                         const char *id_suffix, const char *name) {
    fprintf(out, "<audio%s audio%sID=\"%s%04X%s\" audio%sName=\"", kind, kind, id_prefix, id,
            id_suffix, kind);
    markup_put_text(out, name);
    fputc('"', out);
}

static void put_reference(FILE *out, const char *kind, const char *id_prefix, unsigned id,
                          const char *id_suffix) {
    fprintf(out, " <audio%sIDRef>%s%04X%s</audio%sIDRef>\n", kind, id_prefix, id, id_suffix, kind);
}

static Point position_at(const Composer *composer, int64_t ticks) {
    return scene_object_position(composer->object, (double)ticks / TICKS_PER_S);
}

/* A block states where the object is at its end. ADM's azimuth is positive to the left, and its
 * distance changes no level, so the gain has to. */
static void put_block(Composer *composer, int64_t start_ticks, int64_t end_ticks) {
    const AdmProgramme *programme = composer->programme;
    const SceneObject *object = composer->object;
    const Point position = position_at(composer, end_ticks);
    const double distance_m = point_length(position);
    const double gain =
        (object->mute ? 0 : programme->gain * gain_from_db(object->gain_db)) *
        (object->plane ? 1 : distance_gain(distance_m, programme->scene->distance_m));
    fprintf(composer->out, " <audioBlockFormat audioBlockFormatID=\"AB_0003%04X_%08X\"",
            composer->id, ++composer->block_count);
    put_time(composer->out, "rtime", start_ticks);
    put_time(composer->out, "duration", end_ticks - start_ticks);
    fprintf(composer->out,
            "><position coordinate=\"azimuth\">%s</position>"
            "<position coordinate=\"elevation\">0</position>"
            "<position coordinate=\"distance\">%s</position>"
            "<gain>%s</gain></audioBlockFormat>\n",
            rounded(-point_azimuth(position)).text, rounded(distance_m / programme->unit_m).text,
            rounded(gain).text);
}

static bool has_moved(Point from, Point to) {
    enum { NEAR_M = 1 }; /* within this, distances are compared by their difference */
    return fabs(wrap_degrees(point_azimuth(to) - point_azimuth(from))) >= BLOCK_TURN_DEG ||
           fabs(point_length(to) - point_length(from)) >=
               BLOCK_APPROACH * fmax(point_length(from), NEAR_M);
}

static int64_t ticks_within(double time_s, int64_t end_ticks) {
    return llround(clamp(time_s * TICKS_PER_S, 0, (double)end_ticks));
}

static bool is_too_large(const Composer *composer) {
    return ftell(composer->out) > (long)MAX_XML_MIB << 20;
}

static void put_blocks(Composer *composer) {
    const Path *path = &composer->object->path;
    int64_t start = 0;
    /* The first block has nothing to move from, so it is kept short. */
    if (path->count > 1 && composer->end_ticks > 1)
        put_block(composer, 0, start = 1);
    for (size_t key = 0; path->count > 1 && key < path->count && !is_too_large(composer); key++) {
        const int64_t key_ticks = ticks_within(path->keyframes[key].time_s, composer->end_ticks);
        Point from = position_at(composer, start);
        for (int64_t ticks = start + STEP_TICKS; ticks < key_ticks; ticks += STEP_TICKS) {
            const Point to = position_at(composer, ticks);
            if (has_moved(from, to)) {
                put_block(composer, start, ticks);
                start = ticks;
                from = to;
            }
        }
        if (key_ticks > start) {
            put_block(composer, start, key_ticks);
            start = key_ticks;
        }
    }
    if (start < composer->end_ticks)
        put_block(composer, start, composer->end_ticks);
}

/* Each kind of element, for one channel. */

static void put_object(Composer *composer) {
    FILE *out = composer->out;
    open_element(out, "Object", "AO_", composer->id, "", composer->object->name);
    put_time(out, "start", 0);
    put_time(out, "duration", composer->end_ticks);
    fputs(">\n", out);
    put_reference(out, "PackFormat", "AP_0003", composer->id, "");
    fprintf(out, " <audioTrackUIDRef>ATU_%08X</audioTrackUIDRef>\n</audioObject>\n",
            composer->id - FIRST_ID + 1);
}

static void put_pack(Composer *composer) {
    FILE *out = composer->out;
    open_element(out, "PackFormat", "AP_0003", composer->id, "", composer->object->name);
    fputs(" " OBJECTS_TYPE ">\n", out);
    put_reference(out, "ChannelFormat", "AC_0003", composer->id, "");
    fprintf(out, " <absoluteDistance>%s</absoluteDistance>\n</audioPackFormat>\n",
            rounded(composer->programme->unit_m).text);
}

static void put_channel(Composer *composer) {
    open_element(composer->out, "ChannelFormat", "AC_0003", composer->id, "",
                 composer->object->name);
    fputs(" " OBJECTS_TYPE ">\n", composer->out);
    composer->block_count = 0;
    put_blocks(composer);
    fputs("</audioChannelFormat>\n", composer->out);
}

static void put_stream(Composer *composer) {
    FILE *out = composer->out;
    open_element(out, "StreamFormat", "AS_0003", composer->id, "", composer->object->name);
    fputs(" " PCM_FORMAT ">\n", out);
    put_reference(out, "ChannelFormat", "AC_0003", composer->id, "");
    put_reference(out, "TrackFormat", "AT_0003", composer->id, "_01");
    fputs("</audioStreamFormat>\n", out);
}

static void put_track(Composer *composer) {
    FILE *out = composer->out;
    open_element(out, "TrackFormat", "AT_0003", composer->id, "_01", composer->object->name);
    fputs(" " PCM_FORMAT ">\n", out);
    put_reference(out, "StreamFormat", "AS_0003", composer->id, "");
    fputs("</audioTrackFormat>\n", out);
}

static void put_track_uid(Composer *composer) {
    FILE *out = composer->out;
    fprintf(out, "<audioTrackUID UID=\"ATU_%08X\" sampleRate=\"%d\" bitDepth=\"%zu\">\n",
            composer->id - FIRST_ID + 1, composer->programme->rate_hz,
            8 * sample_format_bytes(composer->programme->format));
    put_reference(out, "TrackFormat", "AT_0003", composer->id, "_01");
    put_reference(out, "PackFormat", "AP_0003", composer->id, "");
    fputs("</audioTrackUID>\n", out);
}

static void put_programme(const Composer *composer) {
    FILE *out = composer->out;
    open_element(out, "Programme", "APR_", FIRST_ID, "", composer->programme->name);
    put_time(out, "start", 0);
    put_time(out, "end", composer->end_ticks);
    fputs(">\n", out);
    put_reference(out, "Content", "ACO_", FIRST_ID, "");
    fputs("</audioProgramme>\n", out);
    open_element(out, "Content", "ACO_", FIRST_ID, "", composer->programme->name);
    fputs(">\n", out);
    for (unsigned channel = 0; channel < composer->channel_count; channel++)
        put_reference(out, "Object", "AO_", FIRST_ID + channel, "");
    fputs("</audioContent>\n", out);
}

static void put_axml(Composer *composer) {
    static void (*const KINDS[])(Composer *) = {put_object, put_pack,  put_channel,
                                                put_stream, put_track, put_track_uid};
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<ebuCoreMain xmlns=\"urn:ebu:metadata-schema:ebuCore_2017\" xml:lang=\"en\">\n"
          "<coreMetadata><format><audioFormatExtended version=\"ITU-R_BS.2076-2\">\n",
          composer->out);
    put_programme(composer);
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        for (unsigned channel = 0; channel < composer->channel_count; channel++) {
            composer->object = object_of(composer->programme, channel);
            composer->id = FIRST_ID + channel;
            KINDS[kind](composer);
        }
    }
    fputs("</audioFormatExtended></format></coreMetadata>\n</ebuCoreMain>\n", composer->out);
}

/* ITU-R BS.2088: the counts of tracks and of entries, then 40 bytes for each. */
static void put_chna(Composer *composer) {
    const unsigned count = (unsigned)composer->channel_count;
    fprintf(composer->out, "%c%c%c%c", count & 0xff, count >> 8, count & 0xff, count >> 8);
    for (unsigned track = 1, id = FIRST_ID; track <= count; track++, id++)
        fprintf(composer->out, "%c%cATU_%08XAT_0003%04X_01AP_0003%04X%c", track & 0xff, track >> 8,
                track, id, id, 0);
}

static bool compose(Composer *composer, void (*put)(Composer *), char **bytes, size_t *count,
                    Error *error) {
    composer->out = open_memstream(bytes, count);
    if (!composer->out)
        return FAIL_MEMORY(error);
    put(composer);
    const bool too_large = is_too_large(composer), failed = ferror(composer->out);
    if (fclose(composer->out) != 0 || failed)
        return FAIL_MEMORY(error);
    return !too_large ||
           FAIL(error, "the paths need more than the limit of %d MiB of metadata", MAX_XML_MIB);
}

bool adm_compose(const AdmProgramme *programme, AdmChunks *chunks, Error *error) {
    Composer composer = {.programme = programme,
                         .channel_count = programme->scene->object_count + programme->bed_count,
                         .end_ticks = llround(programme->duration_s * TICKS_PER_S)};
    *chunks = (AdmChunks){0};
    return compose(&composer, put_chna, &chunks->chna, &chunks->chna_bytes, error) &&
           compose(&composer, put_axml, &chunks->axml, &chunks->axml_bytes, error);
}

void adm_chunks_clear(AdmChunks *chunks) {
    free(chunks->chna);
    free(chunks->axml);
    *chunks = (AdmChunks){0};
}
