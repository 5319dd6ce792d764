/* A scene as plain data: mono objects with positions and gains, and a stereo ambience. */
#ifndef WFSMIX_SCENE_SCENE_H
#define WFSMIX_SCENE_SCENE_H

#include "base/bounds.h"
#include "scene/path.h"

#define DEFAULT_WIDTH_DEG 30.0
#define DEFAULT_DISTANCE_M 6.0
#define DEFAULT_SPREAD_DEG 20.0
#define MIN_WIDTH_DEG 1.0
#define MAX_WIDTH_DEG 89.0
#define MIN_REFERENCE_DISTANCE_M 0.5
#define MIN_GAIN_DB (-120.0)
#define MAX_GAIN_DB 40.0

typedef struct SceneObject {
    char name[NAME_BYTES];
    char *file;        /* owned; usable from the working folder; NULL while it is being analysed */
    int channel;       /* which of the file's channels, from 1; 0: a mono file, or a stereo pair */
    Point position;    /* with a path: where it starts, or for analysed music where it mostly is */
    Path path;         /* owned; empty for an object at rest */
    double spread_deg; /* a stereo file becomes two objects this far apart */
    double gain_db;
    bool mute;
    bool plane;   /* a plane wave from the position's direction, at the reference level */
    bool doppler; /* delayed by its travel time */
} SceneObject;

typedef struct Scene {
    SceneObject objects[MAX_OBJECTS];
    size_t object_count;
    char *ambience_file; /* owned; or NULL */
    double ambience_gain_db;
    /* The reference: where hard-panned sounds stand, and the distance at which 0 dB is 0 dB. */
    double width_deg, distance_m;
    Path listener; /* owned; empty unless the listener walks */
} Scene;

/* An empty scene with the default reference. */
void scene_init(Scene *scene);

/* Frees what the scene owns and leaves it empty. */
void scene_clear(Scene *scene);

/* A new object named "object N", ahead at the reference distance; NULL past MAX_OBJECTS. */
SceneObject *scene_add_object(Scene *scene);

Point scene_object_position(const SceneObject *object, double time_s);

#endif
