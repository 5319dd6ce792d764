/* Usage: separation_accuracy [SONG-FOLDER...]
 * How well the methods count, locate and separate instruments, and what they cost. Each folder
 * holds one song's stems, an audio file each; with none, the songs are synthesised. DRAWS in the
 * environment is the number of mixes per song and row. */
#include "base/numbers.h"
#include "base/random.h"
#include "io/audio_reader.h"
#include "support/band.h"
#include "support/separation.h"
#include "support/testing.h"

#include <glob.h>
#include <stdio.h>
#include <time.h>

enum { DURATION_S = 10, FRAMES = DURATION_S * TEST_RATE, MOST_SONGS = 32, MOST_STEMS = 16 };
enum { MOST_DRAWS = 16, SYNTHESISED_SONGS = 4 };

typedef struct Row {
    const char *name;
    size_t count;
    bool reverberant, told, live;
} Row;

static const Row ROWS[] = {
    {"2 dry", 2, false, false, false},
    {"3 dry", 3, false, false, false},
    {"4 dry", 4, false, false, false},
    {"3 reverberant", 3, true, false, false},
    {"3 reverberant, count given", 3, true, true, false},
    {"3 dry, live, count given", 3, false, true, true},
};

typedef struct Score {
    size_t mixes, counted, miss_count;
    double paper_db, ours_db;
    double misses_deg[MOST_SONGS * MOST_DRAWS * MOST_STEMS];
} Score;

static bool read_stem(float *samples, const char *path) {
    static float right[FRAMES];
    Error error;
    size_t frames = 0;
    AudioReader *reader =
        audio_reader_open(path, &(AudioRequest){TEST_RATE, true, 0}, NULL, &error);
    const bool read =
        reader && audio_reader_read(reader, (float *[]){samples, right}, FRAMES, &frames, &error);
    if (!read)
        (void)fprintf(stderr, "%s\n", error.message);
    if (reader)
        audio_reader_close(reader);
    return read && signal_power(samples, FRAMES) > 0;
}

/* The first ten seconds of each file's first channel; silent stems are left out. */
static Sound read_song(const char *folder) {
    char pattern[4096];
    glob_t files = {0};
    (void)snprintf(pattern, sizeof pattern, "%s/*", folder);
    (void)glob(pattern, 0, NULL, &files);
    Sound song = sound_silence(min_size(files.gl_pathc, MOST_STEMS), FRAMES, TEST_RATE);
    size_t count = 0;
    for (size_t i = 0; i < song.channel_count; i++)
        count += read_stem(song.channels[count], files.gl_pathv[i]);
    globfree(&files);
    song.channel_count = count;
    stems_level(song);
    return song;
}

static Sound draw_stems(Sound song, size_t count, Random *random) {
    for (size_t i = 0; i < count; i++) {
        const size_t other = i + random_below(random, song.channel_count - i);
        float *stem = song.channels[other];
        song.channels[other] = song.channels[i];
        song.channels[i] = stem;
    }
    song.channel_count = count;
    return song;
}

static void score_mix(Score *score, const Row *row, Sound stems, Random *random) {
    const double span_deg = 9 + 3.0 * row->count;
    double azimuths_deg[MOST_STEMS] = {0};
    for (size_t i = 0; i < row->count; i++)
        azimuths_deg[i] =
            lerp(-span_deg, span_deg, i / (row->count - 1.0)) + random_between(random, -3, 3);
    const Sound mix = stems_mix(stems, azimuths_deg);
    if (row->reverberant)
        mix_add_reverberation(mix, stems, random_bits(random));
    const Separation paper =
        separate(mix, (SeparatorSettings){.method = METHOD_SRV, .object_count = row->count});
    const Separation ours = separate(
        mix, (SeparatorSettings){.object_count = row->told ? row->count : 0, .live = row->live});
    const size_t start = row->live ? 3 * TEST_RATE : 0, frames = FRAMES - start;
    const Sound wanted = sound_slice(stems, start, frames);
    score->paper_db += sdr_db(sound_slice(paper.objects, start, frames), wanted);
    score->ours_db += sdr_db(sound_slice(ours.objects, start, frames), wanted);
    score->mixes++;
    score->counted += ours.objects.channel_count == row->count;
    for (size_t i = 0; i < row->count; i++)
        score->misses_deg[score->miss_count++] =
            separation_miss_deg(&ours, azimuths_deg[i], DURATION_S / 2.0);
}

static int compare_doubles(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static void print_row(const Row *row, const Sound *songs, size_t song_count, size_t draws) {
    Score *score = TEST_TAKE(Score, 1);
    Random random = {row->count};
    for (size_t i = 0; i < song_count * draws; i++)
        if (songs[i / draws].channel_count >= row->count)
            score_mix(score, row, draw_stems(songs[i / draws], row->count, &random), &random);
    if (score->mixes == 0)
        return;
    qsort(score->misses_deg, score->miss_count, sizeof(double), compare_doubles);
    printf("%-28s %7.1f %10.1f %7zu/%-3zu %9.2f %6.2f\n", row->name, score->paper_db / score->mixes,
           score->ours_db / score->mixes, score->counted, score->mixes,
           score->misses_deg[score->miss_count / 2], score->misses_deg[score->miss_count * 9 / 10]);
    (void)fflush(stdout);
}

/* The least of three runs. */
static double cpu_s_per_minute(Sound mix, SeparatorSettings settings) {
    settings.rate_hz = mix.rate_hz;
    settings.thread_count = 1;
    double least_s = INFINITY;
    for (int run = 0; run < 3; run++) {
        SoundReader reader = {.sound = mix};
        Error error;
        const clock_t began = clock();
        Separator *separator = separator_create(&settings, sound_input(&reader), &error);
        assert_ok(separator, error);
        while (separator_next(separator)->frames > 0) {
        }
        separator_destroy(separator);
        least_s = fmin(least_s, (double)(clock() - began) / CLOCKS_PER_SEC);
    }
    return least_s * 60 * mix.rate_hz / mix.frames;
}

static void print_costs(void) {
    const Sound mix = stems_mix(band_stems(BAND_SIZE, 60, 44100, 1), (double[]){0, 14, 25, -12});
    printf("CPU s per minute at 44.1 kHz %7s %10s %11s\n", "srv", "srv-wiener", "live");
    for (size_t count = 4; count <= 8; count += 4)
        printf(
            "%zu objects %26.3f %10.3f %11.3f\n", count,
            cpu_s_per_minute(mix, (SeparatorSettings){.method = METHOD_SRV, .object_count = count}),
            cpu_s_per_minute(mix, (SeparatorSettings){.object_count = count}),
            cpu_s_per_minute(mix, (SeparatorSettings){.live = true, .object_count = count}));
}

int main(int argc, char **argv) {
    const char *wanted_draws = getenv("DRAWS");
    const size_t draws =
        (size_t)clamp(wanted_draws ? strtod(wanted_draws, NULL) : 1, 0, MOST_DRAWS);
    const size_t song_count = argc > 1 ? min_size(argc - 1, MOST_SONGS) : SYNTHESISED_SONGS;
    Sound songs[MOST_SONGS];
    for (size_t i = 0; i < song_count; i++)
        songs[i] =
            argc > 1 ? read_song(argv[i + 1]) : band_stems(BAND_SIZE, DURATION_S, TEST_RATE, i);
    printf("%-28s %18s %11s %16s\n", "", "SDR, dB", "count", "error, degrees");
    printf("%-28s %7s %10s %11s %9s %6s\n", "sources", "srv", "srv-wiener", "right", "median",
           "90 %");
    for (size_t i = 0; i < COUNT_OF(ROWS); i++)
        print_row(&ROWS[i], songs, song_count, draws);
    print_costs();
    return 0;
}
