#include "engine/player/outlet.h"

static void release_buffers(Outlet *outlet) {
    reel_destroy(outlet->reel);
    outlet->reel = NULL;
    pool_release(&outlet->pool);
}

static bool make_buffers(Outlet *outlet, Error *error) {
    const CardInfo *info = &outlet->info;
    const size_t channel_count = outlet->request.channel_count;
    release_buffers(outlet);
    outlet->period = pool_take_rows(&outlet->pool, channel_count, info->period_frames);
    fader_init(&outlet->fader, &outlet->pool, channel_count, info->period_frames, info->rate_hz);
    if (outlet->pool.failed)
        return FAIL_MEMORY(error);
    const ReelSettings settings = {.channel_count = channel_count,
                                   .feed_rate_hz = outlet->request.rate_hz,
                                   .card_rate_hz = info->rate_hz,
                                   .period_frames = info->period_frames,
                                   .history_frames = info->fill_frames};
    outlet->reel = reel_create(&settings, error);
    return outlet->reel != NULL;
}

bool outlet_open(Outlet *outlet, Error *error) {
    outlet->card = card_open(&outlet->request, error);
    if (!outlet->card)
        return false;
    const CardInfo before = outlet->info;
    outlet->info = *card_info(outlet->card);
    const bool as_before = outlet->reel && outlet->info.rate_hz == before.rate_hz &&
                           outlet->info.period_frames == before.period_frames &&
                           outlet->info.fill_frames == before.fill_frames;
    if (as_before || make_buffers(outlet, error))
        return true;
    outlet_close_card(outlet);
    return false;
}

void outlet_close_card(Outlet *outlet) {
    card_close(outlet->card);
    outlet->card = NULL;
}

void outlet_release(Outlet *outlet) {
    outlet_close_card(outlet);
    release_buffers(outlet);
}
