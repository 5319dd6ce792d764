/* Usage: microphone_accuracy [MONO-FILE...]
 * How well sources are counted, located and separated in simulated rooms. The sources are drawn
 * from the files, or else synthesised. SCENES in the environment is the number per row. */
#include "analysis/microphones/lapack.h"
#include "analysis/microphones/unmixer.h"
#include "base/bounds.h"
#include "base/numbers.h"
#include "base/random.h"
#include "io/audio_reader.h"
#include "io/microphone_file.h"
#include "support/recorded_room.h"
#include "support/testing.h"

#include <omp.h>
#include <stdio.h>

enum { RATE_HZ = 16000, DURATION_S = 10, FRAMES = RATE_HZ * DURATION_S };
enum { MOST_SOURCES = 8, MOST_SCENES = 50 };

typedef struct Case {
    const char *name;
    size_t bar_count, per_bar; /* 0: the shipped layout */
    size_t source_count;
    double reverberation_s;
    double misplacement_m; /* the deviation of each group from the layout, along each axis */
    bool unheard;          /* the filters are scored on other parts, played from the same places */
} Case;

static const Case cases[] = {
    {"mics48", 0, 0, 6, 0.2, 0, false},           {"mics48", 0, 0, 6, 0.4, 0, false},
    {"mics48", 0, 0, 6, 0.8, 0, false},           {"mics48", 0, 0, 2, 0.4, 0, false},
    {"mics48", 0, 0, 8, 0.2, 0, false},           {"mics48, 2 cm off", 0, 0, 6, 0.2, 0.02, false},
    {"mics48, new parts", 0, 0, 6, 0.2, 0, true}, {"8 bars of 8", 8, 8, 6, 0.2, 0, false},
    {"4 bars of 4", 4, 4, 4, 0.2, 0, false},      {"4 pairs", 4, 2, 3, 0.2, 0, false},
    {"8 singles", 8, 1, 3, 0.2, 0, false},
};

typedef struct Trial {
    char **files;
    size_t file_count;
    Sound images[MOST_SOURCES], mixture; /* what the microphones hear of each source, and of all */
    Place places[MOST_SOURCES];
    Antenna antenna;
} Trial;

/* Of all sources in a row's scenes. */
typedef struct Scores {
    double errors_m[MOST_SCENES * MOST_SOURCES], ratios_db[MOST_SCENES * MOST_SOURCES];
    size_t count, right_counts;
} Scores;

static Sound read_source(const char *path) {
    Error error;
    AudioReader *reader = audio_reader_open(path, &(AudioRequest){RATE_HZ, false, 0}, NULL, &error);
    assert_ok(reader, error);
    Sound sound = sound_silence(audio_reader_info(reader)->channel_count, FRAMES, RATE_HZ);
    size_t got = 0;
    assert_ok(audio_reader_read(reader, sound.channels, FRAMES, &got, &error), error);
    audio_reader_close(reader);
    sound.channel_count = 1;
    const float gain = (float)(0.05 / sqrt(sound_power(sound)));
    for (size_t n = 0; n < FRAMES; n++)
        sound.channels[0][n] *= gain;
    return sound;
}

/* No file is drawn twice for one scene. */
static Sound draw_source(Trial *trial, size_t index, Random *random) {
    if (trial->file_count < MOST_SOURCES)
        return room_player(DURATION_S, RATE_HZ, random_bits(random));
    char **drawn = &trial->files[index + random_below(random, trial->file_count - index)];
    char *path = *drawn;
    *drawn = trial->files[index];
    trial->files[index] = path;
    return read_source(path);
}

static MicrophoneLayout misplace(MicrophoneLayout layout, double deviation_m, uint64_t seed) {
    for (size_t m = 0; m < layout.count; m++) {
        Random random = {seed * MAX_MICROPHONES + (uint64_t)layout.microphones[m].group};
        Place *place = &layout.microphones[m].place;
        place->x += deviation_m * random_normal(&random);
        place->y += deviation_m * random_normal(&random);
        place->z = fabs(place->z + deviation_m * random_normal(&random));
    }
    return layout;
}

static void record_scene(Trial *trial, const Case *item, const MicrophoneLayout *layout,
                         uint64_t seed, uint64_t take) {
    const MicrophoneLayout actual = misplace(*layout, item->misplacement_m, seed);
    Random random = {seed + take * MOST_SCENES};
    trial->mixture.channel_count = layout->count;
    room_scatter(trial->places, item->source_count, seed);
    for (size_t m = 0; m < layout->count; m++)
        memset(trial->mixture.channels[m], 0, FRAMES * sizeof(float));
    for (size_t i = 0; i < item->source_count; i++) {
        for (size_t m = 0; m < layout->count; m++)
            memset(trial->images[i].channels[m], 0, FRAMES * sizeof(float));
        room_record(trial->images[i], &actual, draw_source(trial, i, &random), trial->places[i],
                    item->reverberation_s);
        for (size_t m = 0; m < layout->count; m++)
            for (size_t n = 0; n < FRAMES; n++)
                trial->mixture.channels[m][n] += trial->images[i].channels[m][n];
    }
    room_add_noise(trial->mixture, 40, seed);
}

/* The energy that each filter passes of one source alone. */
static void measure_passed(const Trial *trial, const Filters *filters, Sound image,
                           double *energies) {
    Error error;
    Unmixer *unmixer = unmixer_create(filters, 1, &error);
    assert_ok(unmixer, error);
    const size_t hop = unmixer_hop_frames(unmixer);
    for (size_t first = 0; first + hop <= FRAMES; first += hop) {
        const float *microphones[MAX_MICROPHONES];
        for (size_t m = 0; m < trial->antenna.count; m++)
            microphones[m] = image.channels[trial->antenna.channels[m]] + first;
        const float *const *separated = unmixer_process(unmixer, microphones);
        for (size_t i = 0; i < filters->source_count; i++)
            energies[i] += signal_power(separated[i], hop);
    }
    unmixer_destroy(unmixer);
}

/* Each true source is scored by the nearest one found, even if that is another's. */
static void score_scene(const Trial *trial, size_t source_count, const Findings *findings,
                        const Filters *filters, Scores *scores) {
    double passed[MOST_SOURCES][MAX_FOUND_SOURCES] = {0};
    for (size_t i = 0; findings->count > 0 && i < source_count; i++)
        measure_passed(trial, filters, trial->images[i], passed[i]);
    for (size_t i = 0; i < source_count; i++) {
        size_t nearest = 0;
        double error_m = INFINITY, others = 0;
        for (size_t found = 0; found < findings->count; found++) {
            const double apart_m = point_distance(place_point(trial->places[i]),
                                                  place_point(findings->sources[found].place));
            nearest = apart_m < error_m ? found : nearest;
            error_m = fmin(error_m, apart_m);
        }
        for (size_t other = 0; other < source_count; other++)
            others += other == i ? 0 : passed[other][nearest];
        scores->errors_m[scores->count] = error_m;
        scores->ratios_db[scores->count++] = 10 * log10(passed[i][nearest] / others);
    }
    scores->right_counts += findings->count == source_count;
}

static void analyse_scene(Trial *trial, const Case *item, const MicrophoneLayout *layout,
                          uint64_t seed, Scores *scores) {
    record_scene(trial, item, layout, seed, 0);
    Excerpts excerpts = {.antenna = &trial->antenna, .frames = FRAMES, .rate_hz = RATE_HZ};
    antenna_init(&trial->antenna, layout);
    for (size_t m = 0; m < layout->count; m++) {
        excerpts.signals[m] = trial->mixture.channels[trial->antenna.channels[m]];
        excerpts.trims[m] = 1;
    }
    const Crew crew = crew_make(omp_get_max_threads(), NULL, "");
    Findings findings = {0};
    Filters filters = {0};
    Error error;
    assert_ok(locate_sources(&excerpts, layout, 0, &crew, &findings, &error), error);
    if (findings.count > 0)
        assert_ok(filters_learn(&filters, &excerpts, 1, &findings, &crew, &error), error);
    if (item->unheard)
        record_scene(trial, item, layout, seed, 1);
    score_scene(trial, item->source_count, &findings, &filters, scores);
    filters_clear(&filters);
    findings_clear(&findings);
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void run_case(Trial *trial, const Case *item, size_t scene_count) {
    MicrophoneLayout layout = room_ring(item->bar_count, item->per_bar);
    Error error;
    if (item->bar_count == 0)
        assert_ok(microphone_file_read("arrays/mics48.cfg", &layout, &error), error);
    Scores scores = {0};
    for (size_t seed = 1; seed <= scene_count; seed++)
        analyse_scene(trial, item, &layout, seed, &scores);
    qsort(scores.errors_m, scores.count, sizeof(double), by_value);
    qsort(scores.ratios_db, scores.count, sizeof(double), by_value);
    printf("%-18s %7zu %7.1f s %6zu of %-2zu %8.1f %6.1f %8.1f %6.1f\n", item->name,
           item->source_count, item->reverberation_s, scores.right_counts, scene_count,
           100 * scores.errors_m[scores.count / 2], 100 * scores.errors_m[scores.count - 1],
           scores.ratios_db[scores.count / 2], scores.ratios_db[0]);
    fflush(stdout);
}

int main(int count, char **arguments) {
    Trial trial = {.files = arguments + 1, .file_count = (size_t)count - 1};
    if (count > 1 && trial.file_count < MOST_SOURCES)
        fail_now("give at least %d files, or none", MOST_SOURCES);
    const char *scenes = getenv("SCENES");
    const size_t scene_count = scenes ? (size_t)clamp(strtod(scenes, NULL), 1, MOST_SCENES) : 4;
    trial.mixture = sound_silence(MAX_MICROPHONES, FRAMES, RATE_HZ);
    for (size_t i = 0; i < MOST_SOURCES; i++)
        trial.images[i] = sound_silence(MAX_MICROPHONES, FRAMES, RATE_HZ);
    Error error;
    assert_ok(lapack_acquire(&error), error);
    printf("%-18s %7s %9s %12s %15s %15s\n", "", "", "", "", "error, cm", "SIR, dB");
    printf("%-18s %7s %9s %12s %8s %6s %8s %6s\n", "layout", "sources", "reverb", "count right",
           "median", "worst", "median", "worst");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        run_case(&trial, &cases[i], scene_count);
    lapack_release();
    return 0;
}
