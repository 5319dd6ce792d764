#include "engine/player/capture.h"

#include "base/clock.h"
#include "base/numbers.h"
#include "base/wake.h"
#include "engine/player/drift_servo.h"
#include "engine/player/fader.h"
#include "engine/player/realtime.h"
#include "engine/player/recovery.h"
#include "io/resampler.h"

#include <stdlib.h>
#include <string.h>

enum { STEREO = 2, BRIDGE_FRAMES = 1024 };

/* The longest that it waits for the card before it looks whether it was interrupted. */
static const double TURN_S = 0.05;

struct Capture {
    CardRequest request;
    int priority;
    Recovery recovery;
    Card *card;
    bool started;
    double worked_s;

    /* Cut to the card's rate and period. */
    Pool pool;
    soxr_t resampler;
    float **period, **resampled;
    size_t resampled_capacity;

    Pool fader_pool;
    Fader fader;
    size_t first_unread, unread_frames; /* in `resampled` */
    uint64_t made_frames;

    Wake wake;
    atomic_bool interrupted;
    _Atomic double speed, origin_s, period_s;
};

static void close_card(void *owner) {
    Capture *capture = owner;
    card_close(capture->card);
    soxr_delete(capture->resampler);
    pool_release(&capture->pool);
    capture->card = NULL;
    capture->resampler = NULL;
}

static double nominal_ratio(const Capture *capture) {
    return (double)card_info(capture->card)->rate_hz / capture->request.rate_hz;
}

static bool make_buffers(Capture *capture, Error *error) {
    const CardInfo *info = card_info(capture->card);
    capture->resampler =
        resampler_create(info->rate_hz * (1 + 2 * MAX_DRIFT), capture->request.rate_hz, STEREO,
                         RESAMPLER_PLANAR | RESAMPLER_VARIABLE, error);
    if (!capture->resampler)
        return false;
    capture->resampled_capacity =
        BRIDGE_FRAMES + (size_t)(2 * (double)info->period_frames / nominal_ratio(capture));
    capture->period = pool_take_rows(&capture->pool, STEREO, info->period_frames);
    capture->resampled = pool_take_rows(&capture->pool, STEREO, capture->resampled_capacity);
    capture->period_s = (double)info->period_frames / info->rate_hz;
    return !capture->pool.failed || FAIL_MEMORY(error);
}

static bool open_card(void *owner, Error *error) {
    Capture *capture = owner;
    capture->card = card_open(&capture->request, error);
    if (capture->card && make_buffers(capture, error))
        return true;
    close_card(capture);
    return false;
}

static bool restart_card(void *owner) {
    const Capture *capture = owner;
    return card_restart(capture->card);
}

/* False if it was interrupted. */
static bool pause_for(void *owner, double duration_s) {
    Capture *capture = owner;
    const double until_s = clock_now_s() + duration_s;
    while (!capture->interrupted && clock_now_s() < until_s)
        wake_wait(&capture->wake, fmax(until_s - clock_now_s(), 0));
    return !capture->interrupted;
}

static const RecoverySteps STEPS = {pause_for, restart_card, close_card, open_card};

Capture *capture_open(const CardRequest *request, int priority, const Reporter *reporter,
                      Error *error) {
    Capture *capture = calloc(1, sizeof *capture);
    if (!capture) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    capture->request = *request;
    capture->priority = priority;
    capture->recovery = (Recovery){
        .steps = &STEPS, .owner = capture, .request = &capture->request, .reporter = reporter};
    capture->speed = 1;
    capture->origin_s = NAN;
    wake_init(&capture->wake);
    fader_init(&capture->fader, &capture->fader_pool, STEREO, BRIDGE_FRAMES, request->rate_hz);
    if (capture->fader_pool.failed ? FAIL_MEMORY(error) : open_card(capture, error))
        return capture;
    capture_close(capture);
    return NULL;
}

void capture_close(Capture *capture) {
    if (!capture)
        return;
    close_card(capture);
    pool_release(&capture->fader_pool);
    wake_destroy(&capture->wake);
    free(capture);
}

/* Ends with a card that runs, or interrupted. */
static void recover(Capture *capture, CardFault fault) {
    if (!recovery_run(&capture->recovery, fault, capture->worked_s))
        return;
    capture->worked_s = 0;
    /* The analysis still holds the sound from before the fault, which must not end in a step. */
    fader_fill_gap(&capture->fader, capture->resampled, BRIDGE_FRAMES);
    capture->unread_frames = BRIDGE_FRAMES;
    capture->made_frames += BRIDGE_FRAMES;
}

static size_t resample_period(Capture *capture, size_t frames) {
    size_t made = 0;
    soxr_set_io_ratio(capture->resampler, nominal_ratio(capture) * capture->speed, 0);
    soxr_process(capture->resampler, capture->period, frames, NULL, capture->resampled,
                 capture->resampled_capacity, &made);
    for (size_t done = 0; done < made; done += BRIDGE_FRAMES) {
        float *const part[STEREO] = {capture->resampled[0] + done, capture->resampled[1] + done};
        fader_apply(&capture->fader, part, min_size(made - done, BRIDGE_FRAMES));
    }
    return made;
}

static CardFault take_period(Capture *capture) {
    const CardInfo *info = card_info(capture->card);
    CardLevel level = {0};
    CardFault fault = card_wait(capture->card, TURN_S, &level);
    const double measured_s = clock_now_s();
    if (fault != FAULT_NONE || !level.ready)
        return fault;
    fault = card_read(capture->card, capture->period, info->period_frames);
    if (fault != FAULT_NONE)
        return fault;
    /* A mono input is centred at unit norm, like a mono file. */
    if (info->channel_count < capture->request.first_channel + STEREO)
        for (size_t frame = 0; frame < info->period_frames; frame++)
            capture->period[1][frame] = capture->period[0][frame] *= (float)M_SQRT1_2;
    capture->unread_frames = resample_period(capture, info->period_frames);
    capture->made_frames += capture->unread_frames;
    capture->worked_s += capture->period_s;
    const double waited_s = (double)(level.queued_frames - info->period_frames) / info->rate_hz;
    capture->origin_s =
        measured_s - waited_s - (double)capture->made_frames / capture->request.rate_hz;
    return FAULT_NONE;
}

/* The card has been running since it was opened, and nobody has read it. */
static CardFault start(Capture *capture) {
    capture->started = true;
    if (capture->priority > 0)
        realtime_raise(pthread_self(), capture->priority);
    return card_restart(capture->card) ? FAULT_NONE : FAULT_IO;
}

size_t capture_read(void *context, float *left, float *right, size_t frames) {
    Capture *capture = context;
    size_t done = 0;
    while (done < frames && !capture->interrupted) {
        if (capture->unread_frames == 0) {
            capture->first_unread = 0;
            const CardFault fault = capture->started ? take_period(capture) : start(capture);
            if (fault != FAULT_NONE)
                recover(capture, fault);
            continue;
        }
        const size_t count = min_size(frames - done, capture->unread_frames);
        memcpy(left + done, capture->resampled[0] + capture->first_unread, count * sizeof *left);
        memcpy(right + done, capture->resampled[1] + capture->first_unread, count * sizeof *right);
        capture->first_unread += count;
        capture->unread_frames -= count;
        done += count;
    }
    return done;
}

void capture_interrupt(Capture *capture) {
    capture->interrupted = true;
    wake_signal(&capture->wake);
}

void capture_set_speed(Capture *capture, double speed) {
    capture->speed = speed;
}

double capture_origin_s(const Capture *capture) {
    return capture->origin_s;
}

double capture_period_s(const Capture *capture) {
    return capture->period_s;
}
