/* A track as a stream of scene blocks, whatever it is made from. Not for the audio thread. */
#ifndef WFSMIX_ENGINE_SOURCE_H
#define WFSMIX_ENGINE_SOURCE_H

#include "engine/settings.h"
#include "io/audio_reader.h"
#include "scene/scene.h"

#define SEQUEL_S 0.05

typedef struct SourceBlock {
    size_t frames; /* below BLOCK_FRAMES only at the end; the rest of the block is zero */
    /* One per object, NULL while that is absent; or the ideal feed of each of Array.speakers. */
    const float *signals[MAX_SPEAKERS];
    const float *ambience[2];     /* NULL without any */
    Point positions[MAX_OBJECTS]; /* at the block's last frame */
} SourceBlock;

/* The first member of each kind of source. The fields are constant after opening. */
typedef struct Source Source;
struct Source {
    /* An up-mix lists every slot of its separator here, although some may never be present. */
    Scene scene;
    bool upmixed;
    bool has_ambience;
    size_t feed_count; /* speakers with a feed; then the scene has no objects */
    int rate_hz;
    int64_t frame_count;    /* of the whole track as far as is known, or UNKNOWN_LENGTH */
    size_t borrowed_frames; /* of the request's sequel, which it gives after its own */
    Tags tags;

    /* Fills in the next block, whose samples stay valid until the next call. */
    bool (*read)(Source *source, SourceBlock *block, Error *error);
    void (*close)(Source *source);
};

typedef struct SourceRequest {
    const Settings *settings; /* outlives the source, like the reporter */
    const Reporter *reporter;
    int rate_hz; /* 0: the input's own */
    double start_s;
    /* The input that follows without a gap, or NULL. Two analyses differ, so each of their objects
     * would click at a plain join. If both are stereo, the source goes on for SEQUEL_S into the
     * sequel, and the two can be crossed over the same music. */
    const char *sequel;
} SourceRequest;

/* An audio file, "-", a scene file or folder, or with `microphone_file` a recording. */
Source *source_open(const char *input, const SourceRequest *request, Error *error);

/* Whether source_open() takes the input for a stored scene. */
bool source_is_scene(const char *input, const Settings *settings);

/* The kinds that source_open() chooses from. */
Source *source_open_feeds(const char *path, const SourceRequest *request, Error *error);
Source *source_open_audio(const char *path, const SourceRequest *request, Error *error);
Source *source_open_scene(const char *path, const SourceRequest *request, Error *error);
Source *source_open_recording(const char *path, const SourceRequest *request, Error *error);

/* Up-mixes any stereo stream at the request's rate, such as a capture device. */
Source *source_open_stream(StereoInput input, const SourceRequest *request, Error *error);

/* For sources: a block of every channel of a file, with zeros after its end. */
bool source_read_block(AudioReader *reader, float *const *channels, size_t *frames, Error *error);

#endif
