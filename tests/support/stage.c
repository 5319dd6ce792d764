#include "support/stage.h"

#include "base/numbers.h"
#include "support/testing.h"

Array *stage_empty(void) {
    Array *array = TEST_TAKE(Array, 1);
    array_init(array);
    return array;
}

Array *stage_reference(void) {
    Array *array = stage_empty();
    array_init_reference(array);
    return array;
}

Speaker *stage_add_speaker(Array *array, Point position, double facing_deg) {
    const int channel = (int)array_channel_count(array) + 1;
    Speaker *speaker = &array->speakers[array->speaker_count++];
    *speaker = (Speaker){.channel = channel, .position = position, .facing_deg = facing_deg};
    return speaker;
}

void stage_add_line(Array *array, int count, double spacing_m, Point centre, double facing_deg) {
    for (int i = 0; i < count; i++) {
        const Point offset = point_from_polar(facing_deg - 90, (i - (count - 1) / 2.0) * spacing_m);
        stage_add_speaker(array, point_add(centre, offset), facing_deg);
    }
}

Array *stage_ring(int count, double radius_m) {
    Array *array = stage_empty();
    for (int i = 0; i < count; i++) {
        const double azimuth_deg = 360.0 * i / count;
        stage_add_speaker(array, point_from_polar(azimuth_deg, radius_m), azimuth_deg + 180);
    }
    return array;
}

Voice stage_voice(Point position, bool plane) {
    return (Voice){.position = position,
                   .plane = plane,
                   .gain = 1,
                   .reference_width_deg = 30,
                   .reference_distance_m = 6};
}

Stage stage_open(const Array *array, int rate_hz, bool low_latency) {
    Error error;
    Stage stage = {.array = array, .field = malloc(sizeof(Field)), .rate_hz = rate_hz};
    assert_non_null(stage.field);
    stage.driver = driver_create(
        &(RendererSettings){.rate_hz = rate_hz, .low_latency = low_latency}, array, &error);
    assert_ok(stage.driver, error);
    return stage;
}

void stage_close(Stage *stage) {
    driver_destroy(stage->driver);
    free(stage->field);
}

void stage_place(Stage *stage, Point position, bool plane) {
    const Voice voice = stage_voice(position, plane);
    drive_place(stage->driver, &voice, &stage->drive);
    drive_equalise(stage->driver, &stage->drive);
}

const Field *stage_band(Stage *stage, double low_hz, double high_hz) {
    field_init(stage->field, stage->array, low_hz, high_hz, FIELD_MOST_FREQUENCIES);
    field_drive(stage->field, stage->driver, &stage->drive);
    return stage->field;
}

Misses stage_misses(Stage *stage, double low_hz, double high_hz) {
    const Field *field = stage_band(stage, low_hz, high_hz);
    Misses misses = {0, 0};
    for (int row = -1; row <= 1; row++)
        for (int column = -1; column <= 1; column++) {
            const Point seat = {column * stage->array->audience_width_m / 2,
                                row * stage->array->audience_depth_m / 2};
            const double miss_deg = fabs(
                field_direction_error_deg(field, seat, stage->drive.position, stage->drive.plane));
            misses.mean_deg += miss_deg / 9;
            misses.worst_deg = fmax(misses.worst_deg, miss_deg);
        }
    return misses;
}

Timbre stage_timbre(Stage *stage, double low_hz, double high_hz) {
    const int thirds = (int)lround(3 * log2(high_hz / low_hz)) + 1;
    double lowest_db = INFINITY, highest_db = -INFINITY, mean_db = 0;
    for (int third = 0; third < thirds; third++) {
        const double centre_hz = low_hz * exp2(third / 3.0);
        field_init_third(stage->field, stage->array, centre_hz, centre_hz < 1000 ? 3 : 12);
        field_drive(stage->field, stage->driver, &stage->drive);
        const double level_db = db_from_power(field_audience_power(stage->field));
        lowest_db = fmin(lowest_db, level_db);
        highest_db = fmax(highest_db, level_db);
        mean_db += level_db / thirds;
    }
    return (Timbre){mean_db - db_from_gain(stage->drive.level), (highest_db - lowest_db) / 2};
}

Sound stage_play(Renderer *renderer, Sound mono, Voice voice, Direction direct, void *context) {
    const size_t blocks = (mono.frames + BLOCK_FRAMES - 1) / BLOCK_FRAMES;
    Sound out = sound_silence(renderer->channel_count, blocks * BLOCK_FRAMES, mono.rate_hz);
    float *samples = TEST_TAKE(float, out.frames);
    memcpy(samples, mono.channels[0], mono.frames * sizeof *samples);
    RenderInput input = {.voices = &voice, .voice_count = 1};
    for (size_t frame = 0; frame < out.frames; frame += BLOCK_FRAMES) {
        float *channels[MAX_CHANNELS];
        for (size_t channel = 0; channel < out.channel_count; channel++)
            channels[channel] = out.channels[channel] + frame;
        voice.samples = samples + frame;
        voice.fresh = frame == 0;
        if (direct)
            direct(context, (double)(frame + BLOCK_FRAMES - 1) / mono.rate_hz, &voice, &input);
        renderer->process(renderer, &input, channels);
    }
    out.frames = mono.frames;
    return out;
}

Sound stage_render(const Array *array, Sound mono, Voice voice, Direction direct, void *context) {
    Error error;
    Renderer *renderer = array_renderer_create(
        &(RendererSettings){.rate_hz = mono.rate_hz, .voice_capacity = 1}, array, &error);
    assert_ok(renderer, error);
    const Sound out = stage_play(renderer, mono, voice, direct, context);
    renderer->destroy(renderer);
    return out;
}

void stage_walk(void *context, double end_s, Voice *voice, RenderInput *input) {
    (void)input;
    const Walk *walk = context;
    voice->position = point_lerp(walk->from, walk->to, end_s / walk->duration_s);
}
