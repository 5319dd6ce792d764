/* Arrays to test with, the array renderer run on them, and measurements of the field they make. */
#ifndef WFSMIX_TESTS_SUPPORT_STAGE_H
#define WFSMIX_TESTS_SUPPORT_STAGE_H

#include "render/array_renderer.h"
#include "render/field_model.h"
#include "support/sound.h"

/* Memory comes from test_take(). */
Array *stage_empty(void);
Array *stage_reference(void);
Array *stage_ring(int count, double radius_m);

/* Both take the next free channels. A line is centred on `centre`. */
Speaker *stage_add_speaker(Array *array, Point position, double facing_deg);
void stage_add_line(Array *array, int count, double spacing_m, Point centre, double facing_deg);

/* At 0 dB, in a scene with the default reference, and without samples. */
Voice stage_voice(Point position, bool plane);

/* One source at rest in the field model. */
typedef struct Stage {
    const Array *array;
    Driver *driver;
    Drive drive;
    Field *field;
    int rate_hz;
} Stage;

Stage stage_open(const Array *array, int rate_hz, bool low_latency);
void stage_close(Stage *stage);
void stage_place(Stage *stage, Point position, bool plane);

/* Valid until the next call. */
const Field *stage_band(Stage *stage, double low_hz, double high_hz);

typedef struct Misses {
    double mean_deg, worst_deg;
} Misses;

/* At the audience's corners, the middles of its edges, and its centre. */
Misses stage_misses(Stage *stage, double low_hz, double high_hz);

typedef struct Timbre {
    double level_db;  /* the mean, less the distance law */
    double ripple_db; /* half the span */
} Timbre;

/* Over the thirds of an octave from one centre to another, each averaged in power over the seats.
 */
Timbre stage_timbre(Stage *stage, double low_hz, double high_hz);

/* Called before each block, to change its input. `end_s` is the time of the block's last frame. */
typedef void (*Direction)(void *context, double end_s, Voice *voice, RenderInput *input);

/* Plays a mono sound as one voice; the result has the sound's length, and keeps the latency.
 * `direct` may be NULL. */
Sound stage_play(Renderer *renderer, Sound mono, Voice voice, Direction direct, void *context);

/* The same on a new array renderer. */
Sound stage_render(const Array *array, Sound mono, Voice voice, Direction direct, void *context);

/* A Direction that moves the voice at a steady pace; its context is a Walk. */
typedef struct Walk {
    Point from, to;
    double duration_s;
} Walk;
void stage_walk(void *context, double end_s, Voice *voice, RenderInput *input);

#endif
