/* wfsmix identify: noise from each speaker in turn, to check the cabling. */
#include "cli/card_options.h"
#include "cli/console.h"
#include "cli/verbs.h"
#include "engine/player/solos.h"
#include "io/array_file.h"

#include <stdio.h>

static const double TURN_S = 0.02; /* how late a speaker's line may come */

typedef struct IdentifyOptions {
    CardOptions card;
    double dwell_s, level_db;
    bool repeat;
} IdentifyOptions;

#define FIELD(name) offsetof(IdentifyOptions, name)

static const Option identify_options[] = {
    {"dwell", 0, OPTION_NUMBER, FIELD(dwell_s), "S", "1", 0.05, 60, "seconds for each speaker"},
    TEST_LEVEL_OPTION(FIELD(level_db)),
    {"repeat", 0, OPTION_FLAG, FIELD(repeat), NULL, NULL, 0, 0, "go round until interrupted"},
    {0},
};

static void show_speaker(const Speaker *speaker) {
    printf("channel %3d   x %6.3f m   y %6.3f m   azimuth %4.0f deg%s\n", speaker->channel,
           speaker->position.x, speaker->position.y, round(point_azimuth(speaker->position)) + 0.0,
           speaker->subwoofer ? "   subwoofer" : "");
    fflush(stdout);
}

/* Shows each speaker as the card reaches it. */
static void follow(Player *player, const Solos *solos, const Array *array) {
    size_t shown = 0;
    for (bool finished = false; !finished && !console_interrupted();) {
        finished = player_wait(player, TURN_S);
        const double heard_frames = player_status(player).heard_s * SOLOS_RATE_HZ;
        for (; solos->repeats || shown < solos->count; shown++) {
            const Solo *solo = &solos->solos[shown % solos->count];
            const size_t start = shown / solos->count * solos->total_frames + solo->start_frame;
            if ((double)start > heard_frames || console_interrupted())
                break;
            show_speaker(&array->speakers[solo->speaker]);
        }
    }
}

static bool play(const Invocation *invocation, Solos *solos, const Array *array, Error *error) {
    const IdentifyOptions *options = invocation->own;
    const PlayerSettings settings = card_options_settings(&options->card, false);
    const Feed feed = solos_feed(solos);
    solos->repeats = options->repeat;
    Player *player = start_test_signal(&settings, &feed, invocation->reporter, error);
    if (!player)
        return false;
    for (size_t i = 0; i < array->speaker_count; i++)
        if (array->speakers[i].mute)
            console_say("channel %d is muted in the array, and stays silent",
                        array->speakers[i].channel);
    follow(player, solos, array);
    stop_player_or_exit(player, settings.device);
    return true;
}

static bool run(const Invocation *invocation, Error *error) {
    const IdentifyOptions *options = invocation->own;
    Array array;
    if (!array_file_read(invocation->settings.array_file, &array, error))
        return false;
    Solos solos;
    const bool played =
        solos_init_noise(&solos, &array, options->dwell_s, options->level_db, error) &&
        play(invocation, &solos, &array, error);
    solos_clear(&solos);
    return played;
}

const Verb verb_identify = {
    .name = "identify",
    .summary = "play each speaker in turn, and show its number and position",
    .usage = "[-D DEVICE]",
    .description = "Plays a burst of pink noise on one channel after another, without trims, and\n"
                   "prints where that speaker should stand. Walk along and compare.\n",
    .examples = "# the built-in array, a second each\n"
                "wfsmix identify -D hw:1\n"
                "# your own, slowly and quietly, until Ctrl-C\n"
                "wfsmix identify -D hw:1 --array hall.cfg --dwell 3 --level -40 --repeat\n",
    .groups = GROUP_BIT(GROUP_ARRAY),
    .own = {{identify_options, 0, "The signal"}, {card_options, FIELD(card), "The card"}},
    .own_bytes = sizeof(IdentifyOptions),
    .run = run,
};
