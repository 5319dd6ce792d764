/* An audio file, read to its end so that its length and levels are true whatever its header says.
 */
#include "cli/inspect/inspectors.h"

#include "base/numbers.h"
#include "base/text.h"
#include "cli/console.h"
#include "io/audio_reader.h"

enum { READ_FRAMES = 4096 };

static const char *const TAG_NAMES[TAG_COUNT] = {
    [TAG_TITLE] = "title",     [TAG_ARTIST] = "artist",      [TAG_ALBUM] = "album",
    [TAG_DATE] = "date",       [TAG_TRACK_NUMBER] = "track", [TAG_GENRE] = "genre",
    [TAG_COMMENT] = "comment", [TAG_COPYRIGHT] = "copyright"};

typedef struct Facts {
    const AudioInfo *info;
    size_t frame_count;
    double peak, energy; /* over all channels */
    double products[3];  /* of a stereo file: the sums of L L, R R and L R */
} Facts;

static void measure_block(Facts *facts, float *const *channels, size_t frames) {
    float peak = 0;
    double energy = 0;
    for (size_t channel = 0; channel < facts->info->channel_count; channel++) {
        const float *samples = channels[channel];
#pragma omp simd reduction(max : peak) reduction(+ : energy)
        for (size_t n = 0; n < frames; n++) {
            peak = fabsf(samples[n]) > peak ? fabsf(samples[n]) : peak;
            energy += (double)samples[n] * samples[n];
        }
    }
    for (size_t n = 0; n < frames && facts->info->channel_count == 2; n++) {
        const double left = channels[0][n], right = channels[1][n];
        facts->products[0] += left * left;
        facts->products[1] += right * right;
        facts->products[2] += left * right;
    }
    facts->peak = fmax(facts->peak, peak);
    facts->energy += energy;
    facts->frame_count += frames;
}

static bool measure(AudioReader *reader, const Reporter *reporter, Facts *facts, Error *error) {
    Pool pool = {0};
    float **channels = pool_take_rows(&pool, facts->info->channel_count, READ_FRAMES);
    const double claimed = (double)facts->info->frame_count;
    bool read = !pool.failed || FAIL_MEMORY(error);
    for (size_t frames = READ_FRAMES; read && frames == READ_FRAMES;) {
        const double share = claimed > 0 ? (double)facts->frame_count / claimed : -1;
        read = report_progress(reporter, "reading", fmin(share, 1), error) &&
               audio_reader_read(reader, channels, READ_FRAMES, &frames, error);
        if (read)
            measure_block(facts, channels, frames);
    }
    pool_release(&pool);
    return read;
}

static double duration_s(const Facts *facts) {
    return (double)facts->frame_count / facts->info->rate_hz;
}

/* These three are NaN where the file is silent, or not stereo. */
static double peak_db(const Facts *facts) {
    return facts->peak > 0 ? db_from_gain(facts->peak) : NAN;
}

static double rms_db(const Facts *facts) {
    const double sample_count = (double)(facts->frame_count * facts->info->channel_count);
    return facts->peak > 0 ? db_from_power(facts->energy / sample_count) : NAN;
}

static double correlation(const Facts *facts) {
    const double scale = sqrt(facts->products[0] * facts->products[1]);
    return scale > 0 ? facts->products[2] / scale : NAN;
}

static json_t *audio_json(const Facts *facts) {
    json_t *tags = json_object();
    for (TagKind tag = 0; tag < TAG_COUNT; tag++)
        if (facts->info->tags.text[tag][0])
            json_object_set_new(tags, TAG_NAMES[tag],
                                console_json_text(facts->info->tags.text[tag]));
    return json_pack("{s:s, s:i, s:I, s:I, s:f, s:o, s:o, s:o, s:o}", "kind", "audio", "rate_hz",
                     facts->info->rate_hz, "channels", (json_int_t)facts->info->channel_count,
                     "frames", (json_int_t)facts->frame_count, "duration_s", duration_s(facts),
                     "peak_db", json_number_or_null(peak_db(facts)), "rms_db",
                     json_number_or_null(rms_db(facts)), "correlation",
                     json_number_or_null(correlation(facts)), "tags", tags);
}

static void print_audio(const char *path, const Facts *facts) {
    const AudioInfo *info = facts->info;
    char duration[32];
    printf("%s: audio, %zu channel%s at %d Hz\n", printable(path).text, info->channel_count,
           plural(info->channel_count), info->rate_hz);
    printf("  length       %s (%zu frames)\n",
           text_duration(duration, sizeof duration, duration_s(facts)), facts->frame_count);
    if (facts->peak > 0)
        printf("  level        peak %.1f dBFS, RMS %.1f dBFS\n", peak_db(facts), rms_db(facts));
    else
        puts("  level        silent");
    if (!isnan(correlation(facts)))
        printf("  correlation  %+.2f between left and right\n", correlation(facts));
    for (TagKind tag = 0; tag < TAG_COUNT; tag++)
        if (info->tags.text[tag][0])
            printf("  %-12s %s\n", TAG_NAMES[tag], printable(info->tags.text[tag]).text);
}

bool inspect_audio(const Invocation *invocation, const char *path, Error *error) {
    AudioReader *reader = audio_reader_open(path, &(AudioRequest){0}, invocation->reporter, error);
    if (!reader)
        return false;
    Facts facts = {.info = audio_reader_info(reader)};
    bool described = measure(reader, invocation->reporter, &facts, error);
    console_clear_status();
    if (described && invocation->json)
        described = console_print_json(audio_json(&facts), error);
    else if (described)
        print_audio(path, &facts);
    audio_reader_close(reader);
    return described;
}
