/* wfsmix calibrate: trims for an array, measured with one microphone. */
#include "cli/card_options.h"
#include "cli/console.h"
#include "cli/verbs.h"
#include "engine/player/measure.h"
#include "io/array_file.h"
#include "io/file_path.h"

#include <stdio.h>

/* Amplifiers and converters of one array differ by less; 1 ms is also 34 cm of path. */
static const double PLAUSIBLE_SPREAD_MS = 1;
static const double PLAUSIBLE_BOOST_DB = 6;

typedef struct CalibrateOptions {
    CardOptions card;
    const char *sweeps_file, *recording_file;
    int input_channel;
    double level_db;
} CalibrateOptions;

#define FIELD(name) offsetof(CalibrateOptions, name)

static const Option calibrate_options[] = {
    {"write-sweeps", 0, OPTION_PATH, FIELD(sweeps_file), "FILE", NULL, 0, 0,
     "only write the sweeps, for another machine to play"},
    {"recording", 0, OPTION_PATH, FIELD(recording_file), "FILE", NULL, 0, 0,
     "what the microphone heard of those sweeps"},
    {"input-channel", 0, OPTION_INTEGER, FIELD(input_channel), "N", "1", 1, MAX_CHANNELS,
     "the microphone's channel, on the capture device or in the recording"},
    TEST_LEVEL_OPTION(FIELD(level_db)),
    {0},
};

static bool check_request(const Invocation *invocation, Error *error) {
    const CalibrateOptions *options = invocation->own;
    if (invocation->input_count > 0 && !capture_device_of(invocation->inputs[0]))
        return FAIL_USAGE(error,
                          "%s: name a capture device as alsa:DEVICE, and a file with "
                          "--recording",
                          invocation->inputs[0]);
    if (invocation->input_count + !!options->sweeps_file + !!options->recording_file != 1)
        return FAIL_USAGE(error,
                          "give one of alsa:DEVICE, --write-sweeps FILE and --recording FILE");
    if (options->sweeps_file && invocation->output)
        return FAIL_USAGE(error, "--write-sweeps measures nothing yet; leave out -o");
    if (options->sweeps_file && invocation->json)
        return FAIL_USAGE(error, "--write-sweeps measures nothing yet; leave out --json");
    if (options->sweeps_file)
        return true;
    if (!invocation->output)
        return FAIL_USAGE(error, "-o is missing: name the array file that gets the trims");
    if (options->recording_file && file_path_same(options->recording_file, invocation->output))
        return FAIL_USAGE(error, "%s: the output would replace the recording", invocation->output);
    return true;
}

static bool write_sweeps(const Invocation *invocation, const Array *array, Error *error) {
    const CalibrateOptions *options = invocation->own;
    Solos sweeps;
    const bool written =
        solos_init_sweeps(&sweeps, array, options->level_db, error) &&
        measure_write_sweeps(&sweeps, options->sweeps_file, invocation->reporter, error);
    if (written)
        console_say("%s: %zu channels, %.0f s; play it unchanged, record it at the reference seat, "
                    "and give that to --recording",
                    options->sweeps_file, sweeps.channel_count,
                    (double)sweeps.total_frames / SOLOS_RATE_HZ);
    solos_clear(&sweeps);
    return written;
}

static bool play_and_record(const Invocation *invocation, const Array *array, Take *take,
                            Error *error) {
    const CalibrateOptions *options = invocation->own;
    const PlayerSettings settings = card_options_settings(&options->card, false);
    Solos sweeps;
    Card *microphone = NULL;
    Player *player = NULL;
    if (solos_init_sweeps(&sweeps, array, options->level_db, error))
        microphone = measure_open_microphone(capture_device_of(invocation->inputs[0]),
                                             (size_t)options->input_channel - 1, error);
    if (microphone) {
        const Feed feed = solos_feed(&sweeps);
        player = start_test_signal(&settings, &feed, invocation->reporter, error);
    }
    const bool recorded =
        player && measure_record(microphone, player, (double)sweeps.total_frames / SOLOS_RATE_HZ,
                                 invocation->reporter, take, error);
    stop_player_or_exit(player, settings.device);
    card_close(microphone);
    solos_clear(&sweeps);
    return recorded;
}

static void warn_of_faults(const Calibration *calibration) {
    for (size_t i = 0; i < calibration->array.speaker_count; i++) {
        const Speaker *speaker = &calibration->array.speakers[i];
        if (calibration->findings[i] == FINDING_DEAD)
            console_warn("channel %d is dead, and now muted; once it is repaired, unmute it and "
                         "measure again",
                         speaker->channel);
        else if (calibration->findings[i] == FINDING_TRIMMED &&
                 speaker->gain_db > PLAUSIBLE_BOOST_DB)
            console_warn("channel %d is %.0f dB too quiet; its trim costs every speaker as much "
                         "headroom, so check its amplifier",
                         speaker->channel, speaker->gain_db);
    }
    if (calibration->delay_spread_ms > PLAUSIBLE_SPREAD_MS)
        console_warn("the delays differ by %.1f ms; check that the microphone was at the reference "
                     "seat, and that speakers and channels are where the array file has them",
                     calibration->delay_spread_ms);
}

static const char *const FINDING_NAMES[] = {[FINDING_MUTED] = "muted",
                                            [FINDING_TRIMMED] = "trimmed",
                                            [FINDING_DEAD] = "dead",
                                            [FINDING_SOUNDS] = "subwoofer"};

static json_t *calibration_json(const Calibration *calibration) {
    json_t *speakers = json_array();
    for (size_t i = 0; i < calibration->array.speaker_count; i++) {
        const Speaker *speaker = &calibration->array.speakers[i];
        json_array_append_new(speakers,
                              json_pack("{s:i, s:s, s:f, s:f, s:b}", "channel", speaker->channel,
                                        "finding", FINDING_NAMES[calibration->findings[i]],
                                        "gain_db", speaker->gain_db, "delay_ms", speaker->delay_ms,
                                        "invert", speaker->invert));
    }
    return json_pack("{s:o, s:f, s:f}", "speakers", speakers, "signal_to_noise_db",
                     calibration->signal_to_noise_db, "clock_error_ppm",
                     calibration->clock_error_ppm);
}

static void show_trims(const Calibration *calibration, const char *output) {
    console_say("channel   gain dB   delay ms");
    for (size_t i = 0; i < calibration->array.speaker_count; i++) {
        const Speaker *speaker = &calibration->array.speakers[i];
        if (calibration->findings[i] == FINDING_TRIMMED)
            console_say("%7d   %+7.2f   %+8.3f%s", speaker->channel, speaker->gain_db,
                        speaker->delay_ms, speaker->invert ? "   wires swapped" : "");
        else
            console_say("%7d   %s", speaker->channel,
                        calibration->findings[i] == FINDING_SOUNDS
                            ? "a subwoofer: it sounds, and keeps its trims"
                            : FINDING_NAMES[calibration->findings[i]]);
    }
    console_say("%s: written; the speakers were %.0f dB above the noise, the clocks %.0f ppm apart",
                output, calibration->signal_to_noise_db, fabs(calibration->clock_error_ppm));
}

/* People edit the file, and lines and circles give positions such as 1.3175000000000001. */
static void round_to_micrometres(Array *array) {
    for (size_t i = 0; i < array->speaker_count; i++) {
        Point *position = &array->speakers[i].position;
        *position = (Point){round(1e6 * position->x) / 1e6, round(1e6 * position->y) / 1e6};
    }
}

static bool write_trims(const Invocation *invocation, const Array *array, const Take *take,
                        Error *error) {
    const CalibrateOptions *options = invocation->own;
    const MonoRecording recording = {take->samples, take->frames, take->rate_hz};
    Calibration calibration;
    if (!calibration_measure(array, &recording, &calibration, error)) {
        error_prefix(error, "%s",
                     options->recording_file ? options->recording_file : invocation->inputs[0]);
        return false;
    }
    round_to_micrometres(&calibration.array);
    if (!array_file_write(invocation->output, &calibration.array, error))
        return false;
    if (!invocation->json)
        show_trims(&calibration, invocation->output);
    warn_of_faults(&calibration);
    return !invocation->json || console_print_json(calibration_json(&calibration), error);
}

static bool run(const Invocation *invocation, Error *error) {
    const CalibrateOptions *options = invocation->own;
    Array array;
    if (!check_request(invocation, error) ||
        !array_file_read(invocation->settings.array_file, &array, error))
        return false;
    if (options->sweeps_file)
        return write_sweeps(invocation, &array, error);
    Take take = {0};
    const bool taken = options->recording_file ? measure_read(options->recording_file,
                                                              (size_t)options->input_channel - 1,
                                                              invocation->reporter, &take, error)
                                               : play_and_record(invocation, &array, &take, error);
    const bool written = taken && write_trims(invocation, &array, &take, error);
    take_clear(&take);
    return written;
}

const Verb verb_calibrate = {
    .name = "calibrate",
    .summary = "measure the speakers' gain, delay and polarity with one microphone",
    .usage = "[alsa:DEVICE] [-D DEVICE] -o FILE",
    .description =
        "Plays a sweep from each speaker, listens with a microphone at the reference\n"
        "seat, and writes the array again with the trims that make its speakers alike.\n"
        "Dead speakers are reported and muted. If another machine plays and records, do\n"
        "it in two steps, with the same --array; the latency need not be known.\n",
    .examples = "# in one step, with the microphone on the second card\n"
                "wfsmix calibrate alsa:hw:2 -D hw:1 --array hall.cfg -o trimmed.cfg\n"
                "# in two steps: write the sweeps\n"
                "wfsmix calibrate --array hall.cfg --write-sweeps sweeps.wav\n"
                "# and read the recording of them\n"
                "wfsmix calibrate --array hall.cfg --recording heard.wav -o trimmed.cfg\n",
    .max_inputs = 1,
    .output = OUTPUT_OPTIONAL,
    .json = true,
    .groups = GROUP_BIT(GROUP_ARRAY),
    .own = {{calibrate_options, 0, "The measurement"}, {card_options, FIELD(card), "The card"}},
    .own_bytes = sizeof(CalibrateOptions),
    .run = run,
};
