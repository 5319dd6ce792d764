#include "cli/play_status.h"

#include "base/clock.h"
#include "base/text.h"
#include "cli/console.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* When the program is continued after a stop, its threads look stuck for an instant. */
enum { STUCK_UPDATES = 10 };

static const double LOG_INTERVAL_S = 3600;
static const double AUDIBLE_LIMITING_DB = 0.5;
static const double LIMITING_EPISODE_S = 10; /* of rest, before the limiter counts as acting anew */

void play_status_begin(PlayStatus *status, const char *device, const CardInfo *card) {
    const EngineInfo *info = engine_info(status->engine);
    char spare[32] = "", resampled[48] = "";
    if (card->channel_count > info->channel_count)
        snprintf(spare, sizeof spare, " of %zu", card->channel_count);
    if (card->rate_hz != info->rate_hz)
        snprintf(resampled, sizeof resampled, " (from %d)", info->rate_hz);
    console_say("%s: %zu%s channels, %d Hz%s, %s, period %zu, %.1f ms queued", device,
                info->channel_count, spare, card->rate_hz, resampled, card->format,
                card->period_frames, 1000.0 * (double)card->fill_frames / card->rate_hz);
    status->logged_s = clock_now_s();
}

static void PRINTF_LIKE(2, 3) add(PlayStatus *status, const char *format, ...) {
    const size_t used = strlen(status->line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(status->line + used, sizeof status->line - used, format, arguments);
    va_end(arguments);
}

/* The title comes last, where a narrow terminal cuts the line. */
static void compose_line(PlayStatus *status, const EngineState *state, const PlayerStatus *player) {
    const Health *health = &player->health;
    const size_t track_count = engine_info(status->engine)->track_count;
    char duration[32];
    status->line[0] = '\0';
    if (!player->responsive)
        add(status, "STUCK  ");
    else if (health->card == CARD_LOST)
        add(status, "NO CARD  ");
    if (state->paused)
        add(status, "paused  ");
    if (state->panic)
        add(status, "muted  ");
    add(status, "%s", text_duration(duration, sizeof duration, state->time_s));
    if (state->duration_s >= 0)
        add(status, "/%s", text_duration(duration, sizeof duration, state->duration_s));
    if (state->master_gain_db != 0)
        add(status, "  gain %+.0f dB", state->master_gain_db);
    if (state->knob >= 0)
        add(status, "  knob %.2f", state->knob);
    if (state->plain_stereo)
        add(status, "  plain stereo");
    add(status, "  load %.0f%%  underruns %" PRIu64 "  limiting %.1f dB", 100 * health->load,
        health->underruns, state->limiting_db);
    if (track_count > 1)
        add(status, "  %zu/%zu", state->track + 1, track_count);
    add(status, "  %s", state->title);
}

static void log_track(PlayStatus *status, const EngineState *state) {
    if (!state->title[0] || (status->track_named && state->track == status->track))
        return;
    status->track_named = true;
    status->track = state->track;
    console_say("track %zu of %zu: %s", state->track + 1, engine_info(status->engine)->track_count,
                state->title);
}

static void log_limiting(PlayStatus *status, const EngineState *state, double now_s) {
    if (state->limiting_db < AUDIBLE_LIMITING_DB)
        return;
    const bool anew =
        status->limitings.count == 0 || now_s - status->limited_s > LIMITING_EPISODE_S;
    status->limited_s = now_s;
    if (anew && throttle_admit(&status->limitings, now_s))
        console_warn("the limiter is taking off %.1f dB; lower --gain to spare it",
                     state->limiting_db);
}

void play_status_update(PlayStatus *status, const PlayerStatus *player) {
    const double now_s = clock_now_s();
    EngineState state;
    engine_state(status->engine, &state);
    compose_line(status, &state, player);
    log_track(status, &state);
    status->stuck_updates = player->responsive ? 0 : status->stuck_updates + 1;
    if (status->stuck_updates == STUCK_UPDATES)
        console_warn("the device's driver has not answered for several seconds");
    if (console_is_interactive()) {
        if (tcgetpgrp(STDERR_FILENO) == getpgrp()) /* in the background, the line is the shell's */
            console_status("%s", status->line);
        return;
    }
    log_limiting(status, &state, now_s);
    if (now_s - status->logged_s >= LOG_INTERVAL_S) {
        status->logged_s = now_s;
        console_say("%s", status->line);
    }
}
