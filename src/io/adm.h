/* Describes a scene in the Audio Definition Model (ITU-R BS.2076-2), for a BW64 file. */
#ifndef WFSMIX_IO_ADM_H
#define WFSMIX_IO_ADM_H

#include "io/audio_writer.h"
#include "scene/scene.h"

typedef struct AdmProgramme {
    const char *name;
    const Scene *scene;     /* object N is the file's channel N; the ambience is not looked at */
    const SceneObject *bed; /* objects for the channels after those */
    size_t bed_count;
    double unit_m; /* the distance that ADM calls 1 */
    double gain;   /* on top of each object's own */
    double duration_s;
    int rate_hz;
    SampleFormat format;
} AdmProgramme;

/* Clear the chunks whatever the result. */
bool adm_compose(const AdmProgramme *programme, AdmChunks *chunks, Error *error);
void adm_chunks_clear(AdmChunks *chunks);

#endif
