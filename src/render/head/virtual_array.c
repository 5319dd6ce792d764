#include "render/head/virtual_array.h"

#include "dsp/gliding_delay.h"
#include "dsp/kernels/block.h"
#include "render/array_renderer.h"
#include "render/head/head.h"

#include <string.h>

/* A speaker gives its own signal at the first distance, and is no point source within the second.
 */
static const double UNIT_GAIN_M = 2, NEAREST_M = 0.25;

/* From a speaker to the middle of the head. */
typedef struct Way {
    double delay_frames;
    float gain;
    Bearing bearing;
} Way;

typedef struct VirtualArray {
    Renderer renderer;
    Pool pool;
    Array array; /* on channels 1, 2 and so on, without trims */
    double frames_per_m;
    const BlockKernels *blocks;
    Renderer *driver;
    Head *head;
    float **feeds;
    GlidingDelay lines[MAX_SPEAKERS];
    Pose listener;
    Way ways[MAX_SPEAKERS];
} VirtualArray;

static double speaker_gain(double distance_m) {
    return UNIT_GAIN_M / fmax(distance_m, NEAREST_M);
}

double virtual_array_level(const Array *array, Point seat) {
    double power = 0;
    for (size_t i = 0; i < array->speaker_count; i++)
        power += pow(speaker_gain(point_distance(array->speakers[i].position, seat)), 2);
    return sqrt(power);
}

static double nearest_speaker_m(const Array *array, Point seat) {
    double nearest_m = INFINITY;
    for (size_t i = 0; i < array->speaker_count; i++)
        nearest_m = fmin(nearest_m, point_distance(array->speakers[i].position, seat));
    return nearest_m;
}

static Way find_way(const VirtualArray *self, size_t speaker, double nearest_m) {
    const Point position = self->array.speakers[speaker].position;
    const double distance_m = point_distance(position, self->listener.position);
    return (Way){GLIDING_DELAY_LEAST_FRAMES + (distance_m - nearest_m) * self->frames_per_m,
                 (float)speaker_gain(distance_m), bearing_of(position, self->listener)};
}

static void process(Renderer *renderer, const RenderInput *input, float *const *ears) {
    VirtualArray *self = (VirtualArray *)renderer;
    self->driver->process(self->driver, input, self->feeds);
    const bool moved = !pose_equal(input->listener, self->listener);
    self->listener = input->listener;
    const double nearest_m = moved ? nearest_speaker_m(&self->array, self->listener.position) : 0;
    for (size_t i = 0; i < self->array.speaker_count; i++) {
        const Way from = self->ways[i], to = moved ? find_way(self, i, nearest_m) : from;
        float *feed = self->feeds[i];
        gliding_delay_process(&self->lines[i], feed, feed, from.delay_frames, to.delay_frames);
        self->blocks->scale(feed, feed, from.gain, to.gain);
        head_add(self->head, i, feed, to.bearing);
        self->ways[i] = to;
    }
    for (Ear ear = EAR_LEFT; ear < EAR_COUNT; ear++)
        memset(ears[ear], 0, BLOCK_FRAMES * sizeof *ears[ear]);
    head_mix_into(self->head, ears);
}

static Point reach(const Renderer *renderer, Point position, bool plane) {
    const Renderer *driver = ((const VirtualArray *)renderer)->driver;
    return driver->reach ? driver->reach(driver, position, plane) : position;
}

static void destroy(Renderer *renderer) {
    VirtualArray *self = (VirtualArray *)renderer;
    if (self->driver)
        self->driver->destroy(self->driver);
    head_destroy(self->head);
    pool_release(&self->pool);
}

static void make_ideal(Array *array) {
    for (size_t i = 0; i < array->speaker_count; i++) {
        Speaker *speaker = &array->speakers[i];
        speaker->channel = (int)i + 1;
        speaker->gain_db = speaker->delay_ms = 0;
        speaker->invert = false;
    }
}

/* No seat is further from one speaker than from another by more than this. */
static double diameter_m(const Array *array) {
    double widest_m = 0;
    for (size_t i = 0; i < array->speaker_count; i++)
        for (size_t j = 0; j < i; j++)
            widest_m = fmax(
                widest_m, point_distance(array->speakers[i].position, array->speakers[j].position));
    return widest_m;
}

static bool take_parts(VirtualArray *self, const RendererSettings *settings, const HrtfTable *table,
                       Error *error) {
    const size_t count = self->array.speaker_count;
    const double longest_frames =
        GLIDING_DELAY_LEAST_FRAMES + diameter_m(&self->array) * self->frames_per_m;
    const double nearest_m = nearest_speaker_m(&self->array, self->listener.position);
    for (size_t i = 0; i < count; i++) {
        gliding_delay_init(&self->lines[i], &self->pool, longest_frames);
        self->ways[i] = find_way(self, i, nearest_m);
    }
    self->feeds = pool_take_rows(&self->pool, count, BLOCK_FRAMES);
    if (self->pool.failed)
        return FAIL_MEMORY(error);
    self->driver = array_renderer_create(settings, &self->array, error);
    self->head = self->driver ? head_create(table, count, error) : NULL;
    if (!self->head)
        return false;
    self->renderer.latency_frames = self->driver->latency_frames + GLIDING_DELAY_LEAST_FRAMES +
                                    hrtf_table_latency_frames(table);
    self->renderer.tail_frames = self->driver->tail_frames + (size_t)longest_frames +
                                 GLIDING_DELAY_TAPS + hrtf_table_blocks(table) * BLOCK_FRAMES;
    return true;
}

Renderer *virtual_array_create(const RendererSettings *settings, const Array *array,
                               const HrtfTable *table, Error *error) {
    VirtualArray *self = POOL_NEW_OWNER(VirtualArray, error);
    if (!self)
        return NULL;
    self->renderer = (Renderer){
        .channel_count = EAR_COUNT, .process = process, .reach = reach, .destroy = destroy};
    self->array = *array;
    make_ideal(&self->array);
    self->frames_per_m = settings->rate_hz / array->sound_speed_m_s;
    self->blocks = block_kernels(isa_best());
    self->listener = settings->listener;
    if (take_parts(self, settings, table, error))
        return &self->renderer;
    destroy(&self->renderer);
    return NULL;
}
