/* Cards of every kind, through alsa-lib. */
#include "io/card/card.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "io/card/card_list.h"
#include "support/card.h"
#include "support/testing.h"

#include <stdio.h>

static CardRequest playback(const char *device, size_t channel_count) {
    return (CardRequest){.device = device,
                         .channel_count = channel_count,
                         .rate_hz = TEST_RATE,
                         .period_frames = 256,
                         .period_count = 3};
}

static Card *opened(CardRequest request) {
    Error error;
    Card *card = card_open(&request, &error);
    assert_ok(card, error);
    return card;
}

static CardInfo granted(CardRequest request) {
    Card *card = opened(request);
    const CardInfo info = *card_info(card);
    card_close(card);
    return info;
}

static const char *refusal(CardRequest request) {
    Error *error = TEST_TAKE(Error, 1);
    assert_null(card_open(&request, error));
    return error->message;
}

static void await_ready(Card *card) {
    for (CardLevel level = {0}; !level.ready;)
        assert_int_equal(card_wait(card, 1, &level), FAULT_NONE);
}

/* Plays or captures all of a sound, and closes the card. */
static void run(CardRequest request, Sound sound) {
    Card *card = opened(request);
    const size_t period = card_info(card)->period_frames;
    for (size_t done = 0; done < sound.frames; done += period) {
        const Sound part = sound_slice(sound, done, min_size(period, sound.frames - done));
        await_ready(card);
        assert_int_equal(request.direction == CARD_CAPTURE
                             ? card_read(card, part.channels, part.frames)
                             : card_write(card, (const float *const *)part.channels, part.frames),
                         FAULT_NONE);
    }
    card_close(card);
}

static Sound noises(size_t channel_count) {
    Sound sound = sound_silence(channel_count, 2000, TEST_RATE);
    for (size_t channel = 0; channel < channel_count; channel++)
        sound.channels[channel] = sound_noise(0.1, 0.2, channel + 1).channels[0];
    return sound;
}

static void assert_same(const float *got, const float *wanted, size_t frames, double tolerance) {
    for (size_t frame = 0; frame < frames; frame++)
        assert_near(got[frame], wanted ? wanted[frame] : 0, tolerance);
}

static const char *const ACCESSES[] = {"RW_INTERLEAVED", "RW_NONINTERLEAVED", "MMAP_INTERLEAVED",
                                       "MMAP_NONINTERLEAVED"};
static const struct {
    const char *name;
    double tolerance; /* a step of the format, or one and a half with dither */
} FORMATS[] = {{"FLOAT", 0},
               {"S32_LE", 0x1p-24},
               {"S24_LE", 0x1p-23},
               {"S24_3LE", 0x1p-23},
               {"S16_LE", 1.5 * 0x1p-15}};

static const char *define_kind(const char *prefix, size_t format, size_t access) {
    char *name = TEST_TAKE(char, 64), keys[128];
    snprintf(name, 64, "%s%zu_%zu", prefix, format, access);
    snprintf(keys, sizeof keys, "channels 5 clock none format %s access %s", FORMATS[format].name,
             ACCESSES[access]);
    return card_define(name, keys);
}

TEST(every_format_and_layout_plays_the_samples_and_keeps_spare_channels_silent) {
    const Sound sound = noises(3);
    for (size_t format = 0; format < COUNT_OF(FORMATS); format++) {
        for (size_t access = 0; access < COUNT_OF(ACCESSES); access++) {
            const char *name = define_kind("out", format, access);
            run(playback(name, 3), sound);
            const Sound tape = card_tape(name, 5, TEST_RATE);
            assert_int_equal(tape.frames, sound.frames);
            for (size_t channel = 0; channel < 5; channel++)
                assert_same(tape.channels[channel], channel < 3 ? sound.channels[channel] : NULL,
                            tape.frames, channel < 3 ? FORMATS[format].tolerance : 0);
        }
    }
}

TEST(every_format_and_layout_captures_the_chosen_channels) {
    const Sound room = noises(5);
    for (size_t format = 0; format < COUNT_OF(FORMATS); format++) {
        for (size_t access = 0; access < COUNT_OF(ACCESSES); access++) {
            CardRequest request = playback(define_kind("in", format, access), 2);
            request.direction = CARD_CAPTURE;
            request.first_channel = 2;
            card_load_tape(request.device, room);
            const Sound heard = sound_silence(2, 1024, TEST_RATE);
            run(request, heard);
            for (size_t channel = 0; channel < 2; channel++)
                assert_same(heard.channels[channel], room.channels[2 + channel], heard.frames,
                            FORMATS[format].tolerance);
        }
    }
}

TEST(dither_carries_a_tone_below_the_last_bit_even_behind_plug) {
    card_define("short", "channels 1 format S16_LE clock none access MMAP_INTERLEAVED");
    card_configure("pcm.plugged_short { type plug slave.pcm short }");
    const double amplitude = 0.3 * 0x1p-15; /* rounding alone would give silence */
    run(playback("plugged_short", 1), sound_tone(1000, 1, amplitude));
    const Sound tape = card_tape("short", 1, TEST_RATE);
    const double _Complex phasor = signal_phasor(tape.channels[0], tape.frames, 1000.0 / TEST_RATE);
    assert_near(hypot(__real__ phasor, __imag__ phasor) / amplitude, 1, 0.1);
}

TEST(what_is_not_finite_becomes_zero_and_what_is_too_large_full_scale) {
    float given[] = {NAN, INFINITY, -INFINITY, 3, -1e30F, 0.5F};
    const float wanted[] = {0, 0, 0, 1, -1, 0.5F};
    for (size_t format = 0; format < COUNT_OF(FORMATS); format++) {
        const char *name = define_kind("wild", format, format % 2);
        CardRequest request = playback(name, 1);
        request.period_frames = 16;
        Sound sound = sound_silence(1, 64, TEST_RATE);
        memcpy(sound.channels[0], given, sizeof given);
        run(request, sound);
        assert_same(card_tape(name, 5, TEST_RATE).channels[0], wanted, COUNT_OF(wanted),
                    FORMATS[format].tolerance);
    }
}

TEST(too_few_channels_are_refused_with_both_numbers_also_behind_plug) {
    card_define("narrow", "channels 32");
    card_configure("pcm.plugged_narrow { type plug slave.pcm narrow }");
    assert_contains(refusal(playback("narrow", 34)), "has 32 channels, and 34 are needed");
    assert_contains(refusal(playback("plugged_narrow", 34)), "has 32 channels, and 34 are needed");
}

TEST(plug_may_convert_to_a_format_that_is_otherwise_refused) {
    card_define("unsigned", "channels 2 format U16_LE access MMAP_INTERLEAVED");
    card_configure("pcm.plugged_unsigned { type plug slave.pcm unsigned }");
    assert_contains(refusal(playback("unsigned", 2)), "plughw");
    assert_int_equal(granted(playback("plugged_unsigned", 2)).channel_count, 2);
}

TEST(a_missing_device_is_named) {
    assert_string_equal(refusal(playback("nowhere", 2)), "nowhere: no such sound device");
}

TEST(a_card_runs_with_the_fewest_channels_and_the_nearest_rate_that_do) {
    CardRequest request = playback(
        card_define("flexible", "min_channels 2 channels 64 min_rate 44100 rate 96000"), 34);
    assert_int_equal(granted(request).channel_count, 34);
    const int wanted_and_granted[][2] = {{48000, 48000}, {8000, 44100}, {192000, 96000}};
    for (size_t i = 0; i < COUNT_OF(wanted_and_granted); i++) {
        request.rate_hz = wanted_and_granted[i][0];
        assert_int_equal(granted(request).rate_hz, wanted_and_granted[i][1]);
        assert_int_equal(card_nearest_rate(&request), wanted_and_granted[i][1]);
    }
}

TEST(the_wanted_amount_is_queued_whatever_period_and_buffer_the_card_grants) {
    const struct {
        const char *name, *keys;
        size_t period, fill;
    } cards[] = {
        {"madi", "channels 64 access RW_NONINTERLEAVED format S32_LE periods 2", 256, 512},
        {"raydat", "channels 36 format S32_LE buffer 16384", 256, 768},
        {"ravenna", "channels 34 format S24_3LE period 48", 48, 768},
        {"coarse", "period 4096", 4096, 3 * 4096},
    };
    for (size_t i = 0; i < COUNT_OF(cards); i++) {
        Card *card = opened(playback(card_define(cards[i].name, cards[i].keys), 34));
        const CardInfo *info = card_info(card);
        assert_int_equal(info->period_frames, cards[i].period);
        assert_int_equal(info->fill_frames, cards[i].fill);
        const Sound period = sound_silence(34, info->period_frames, TEST_RATE);
        CardLevel level = {0};
        size_t written = 0;
        for (; !level.running; written += period.frames) {
            assert_int_equal(card_write(card, (const float *const *)period.channels, period.frames),
                             FAULT_NONE);
            assert_int_equal(card_wait(card, 0, &level), FAULT_NONE);
        }
        assert_int_equal(written, cards[i].fill);
        card_close(card);
    }
}

TEST(a_period_that_adapts_lasts_as_long_at_high_rates) {
    CardRequest request = playback(card_define("quick", "min_rate 8000 rate 192000"), 34);
    request.period_adapts = true;
    const size_t rates_and_periods[][2] = {{8000, 256}, {48000, 256}, {88200, 512}, {192000, 1024}};
    for (size_t i = 0; i < COUNT_OF(rates_and_periods); i++) {
        request.rate_hz = (int)rates_and_periods[i][0];
        assert_int_equal(granted(request).period_frames, rates_and_periods[i][1]);
    }
}

TEST(a_sound_server_is_recognised_behind_plug_and_gets_a_long_period) {
    card_define("server", "channels 2 title \"ALSA <-> PulseAudio PCM I/O Plugin\"");
    card_configure("pcm.desktop { type plug slave.pcm server }");
    CardRequest request = playback("desktop", 2);
    assert_true(granted(request).sound_server);
    assert_int_equal(granted(request).period_frames, 256);
    request.period_adapts = true;
    assert_int_equal(granted(request).period_frames, 1024);
}

TEST(a_device_that_always_claims_to_be_ready_causes_no_busy_loop) {
    const Sound sound = sound_silence(1, 40 * 256, TEST_RATE);
    run(playback(card_define("eager", "channels 1 eager 1"), 1), sound);
    const CardEvent *polls;
    assert_int_equal(card_events("eager", "polls", &polls), 1);
    assert_at_most(polls->number, 4 * 40);
}

TEST(the_list_has_the_devices_that_work_with_their_channels_and_rates) {
    card_define("listed", "min_channels 2 channels 36 rate 96000 min_rate 44100 "
                          "hint.description \"A listed card\"");
    card_configure("pcm.dead { type plug slave.pcm nowhere hint.description \"Gone\" }");
    CardList list = {0};
    Error error;
    assert_ok(card_list_read(&list, &error), error);
    size_t found = 0;
    for (const CardEntry *entry = list.entries; entry < list.entries + list.count; entry++) {
        assert_string_not_equal(entry->device, "dead");
        if (strcmp(entry->device, "listed") != 0)
            continue;
        found++;
        assert_string_equal(entry->description, "A listed card");
        assert_int_equal(entry->abilities[CARD_PLAYBACK].max_channels, 36);
        assert_int_equal(entry->abilities[CARD_CAPTURE].min_rate_hz, 44100);
    }
    assert_int_equal(found, 1);
    card_list_clear(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_and_layout_plays_the_samples_and_keeps_spare_channels_silent),
        cmocka_unit_test(every_format_and_layout_captures_the_chosen_channels),
        cmocka_unit_test(dither_carries_a_tone_below_the_last_bit_even_behind_plug),
        cmocka_unit_test(what_is_not_finite_becomes_zero_and_what_is_too_large_full_scale),
        cmocka_unit_test(too_few_channels_are_refused_with_both_numbers_also_behind_plug),
        cmocka_unit_test(plug_may_convert_to_a_format_that_is_otherwise_refused),
        cmocka_unit_test(a_missing_device_is_named),
        cmocka_unit_test(a_card_runs_with_the_fewest_channels_and_the_nearest_rate_that_do),
        cmocka_unit_test(the_wanted_amount_is_queued_whatever_period_and_buffer_the_card_grants),
        cmocka_unit_test(a_period_that_adapts_lasts_as_long_at_high_rates),
        cmocka_unit_test(a_sound_server_is_recognised_behind_plug_and_gets_a_long_period),
        cmocka_unit_test(a_device_that_always_claims_to_be_ready_causes_no_busy_loop),
        cmocka_unit_test(the_list_has_the_devices_that_work_with_their_channels_and_rates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
