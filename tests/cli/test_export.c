/* wfsmix export, as MediaInfo, expat and libsndfile read it. */
#include "base/numbers.h"
#include "support/audio_files.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <expat.h>
#include <stdio.h>

typedef struct Block {
    int channel;
    double start_s, duration_s, azimuth_deg, distance, gain;
} Block;

typedef struct Blocks {
    Block at[1000];
    size_t count;
    int channel;
    double *field; /* that the element in hand fills in */
} Blocks;

static double seconds_in(const char *time) {
    return 3600 * strtod(time, NULL) + 60 * strtod(time + 3, NULL) + strtod(time + 6, NULL);
}

static void on_element(void *context, const char *name, const char **attributes) {
    Blocks *blocks = context;
    blocks->channel += strcmp(name, "audioChannelFormat") == 0;
    blocks->field = NULL;
    if (strcmp(name, "audioBlockFormat") == 0 && blocks->count < 1000)
        blocks->at[blocks->count++] = (Block){
            blocks->channel, seconds_in(attributes[3]), seconds_in(attributes[5]), NAN, NAN, NAN};
    else if (strcmp(name, "gain") == 0)
        blocks->field = &blocks->at[blocks->count - 1].gain;
    else if (strcmp(name, "position") == 0 && strcmp(attributes[1], "azimuth") == 0)
        blocks->field = &blocks->at[blocks->count - 1].azimuth_deg;
    else if (strcmp(name, "position") == 0 && strcmp(attributes[1], "distance") == 0)
        blocks->field = &blocks->at[blocks->count - 1].distance;
}

static void on_text(void *context, const char *text, int bytes) {
    Blocks *blocks = context;
    if (blocks->field && bytes > 0)
        *blocks->field = strtod(text, NULL);
    blocks->field = NULL;
}

static const Blocks *blocks_of(const char *name) {
    size_t bytes;
    const char *contents = scratch_read(name, &bytes), *chunk = memmem(contents, bytes, "axml", 4);
    if (!chunk)
        fail_now("%s has no axml chunk", name);
    int32_t xml_bytes;
    memcpy(&xml_bytes, chunk + 4, 4);
    Blocks *blocks = TEST_TAKE(Blocks, 1);
    XML_Parser parser = XML_ParserCreate(NULL);
    XML_SetUserData(parser, blocks);
    XML_SetStartElementHandler(parser, on_element);
    XML_SetCharacterDataHandler(parser, on_text);
    assert_int_equal(XML_Parse(parser, chunk + 8, xml_bytes, 1), XML_STATUS_OK);
    XML_ParserFree(parser);
    return blocks;
}

static Sound export_scene(void) {
    const Sound sound = sound_chord(5, 2 * 8000 + 1, 8000);
    sound_write(scratch_path("objects.wav"), (Sound){sound.channels, 3, sound.frames, 8000});
    sound_write(scratch_path("air.wav"), (Sound){sound.channels + 3, 2, sound.frames, 8000});
    scratch_write(
        "scene.cfg",
        "objects = ({ name = \"<Väx & \\\"co\\\">\"; file = \"objects.wav\"; channel = 1;"
        "             azimuth = 20; distance = 12; gain_db = -6; },"
        "  { name = \"bee\"; file = \"objects.wav\"; channel = 2;"
        "    path = ({ t = 0.5; x = -6; y = 4; }, { t = 1.5; x = 6; y = 4; }); },"
        "  { name = \"off\"; file = \"objects.wav\"; channel = 3; azimuth = 0; mute = true; });"
        "ambience = { file = \"air.wav\"; gain_db = -20; };");
    RUN_OK("wfsmix", "export", "scene.cfg", "-o", "adm.wav");
    return sound;
}

TEST(mediainfo_finds_an_object_for_each_channel) {
    const Sound sound = export_scene();
    assert_at_most(sound_residual_db(sound_read(scratch_path("adm.wav")), sound), -120);
    const char *said = RUN_OK("mediainfo", "--Output=JSON", "adm.wav").out;
    const char *const facts[] = {"\"Metadata_Format\": \"ADM, Version 2\"",
                                 "\"NumberOfObjects\": \"5\"",
                                 "\"NumberOfTrackUIDs\": \"5\"",
                                 "\"LinkedTo_Object_Pos\": \"0 + 1 + 2 + 3 + 4\"",
                                 "\"Title\": \"<Väx & \\\"co\\\">\"",
                                 "\"Title\": \"ambience R\"",
                                 "\"Pos\": \"4\",\n\"LinkedTo_TrackUID_Pos\": \"4\"",
                                 "\"End\": \"00:00:02.0001"};
    for (size_t i = 0; i < sizeof facts / sizeof *facts; i++)
        assert_contains(said, facts[i]);
    assert_null(strstr(said, "Errors"));
}

TEST(positions_and_gains_are_converted_and_a_path_is_followed_closely) {
    export_scene();
    const Blocks *blocks = blocks_of("adm.wav");
    const Block *first = blocks->at, *last = blocks->at + blocks->count - 1;
    assert_near(first->azimuth_deg, -20, 1e-5); /* ADM counts to the left */
    assert_near(first->distance, 1, 1e-5);
    assert_near(first->gain, gain_from_db(-6) / 2, 1e-5);
    assert_true(last[-2].gain == 0 && last[-1].azimuth_deg == 30 && last->azimuth_deg == -30);
    assert_near(last->gain, 0.1, 1e-6);
    double end_s = 0;
    for (const Block *block = first + 1; block->channel == 2; block++) {
        assert_near(block->start_s, end_s, 1e-9);
        end_s += block->duration_s;
        const double x = 12 * clamp(end_s - 1, -0.5, 0.5);
        assert_near(block->azimuth_deg, -atan2(x, 4) * 180 / M_PI, 1e-4);
        assert_near(block->gain, 6 / hypot(x, 4), 1e-5);
        if (block[-1].channel == 2)
            assert_near(block->azimuth_deg, block[-1].azimuth_deg, 4);
    }
    assert_near(end_s, 2 + 1.0 / 8000, 1e-5);
}

TEST(loud_music_does_not_clip_and_its_objects_add_up_to_it) {
    const Sound mix = sound_silence(2, TEST_RATE, TEST_RATE);
    sound_add_panned(mix, sound_tone(440, 1, 1.3), 0, 0);
    sound_write(scratch_path("mix.wav"), mix);
    assert_contains(RUN_OK("wfsmix", "export", "mix.wav", "--objects", "1", "-o", "song.wav").err,
                    "dB lower");
    const Sound stems = sound_read(scratch_path("song.wav")),
                sum = sound_silence(2, mix.frames, TEST_RATE);
    const Blocks *blocks = blocks_of("song.wav");
    assert_int_equal(stems.channel_count, 3);
    assert_near(blocks->at[0].azimuth_deg, 0, 0.01);
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < mix.frames; i++)
            sum.channels[side][i] = blocks->at[0].gain * (M_SQRT1_2 * stems.channels[0][i] +
                                                          stems.channels[1 + side][i]);
    assert_at_most(sound_residual_db(sum, mix), -60);
    assert_null(strstr(RUN_OK("ls", "-A").out, ".wfsmix"));
}

TEST(an_export_spares_its_inputs_and_leaves_nothing_after_a_failure) {
    export_scene();
    assert_int_not_equal(RUN("wfsmix", "export", "scene.cfg", "-o", "air.wav").status, 0);
    assert_int_equal(sound_read(scratch_path("air.wav")).channel_count, 2);
    assert_contains(RUN("wfsmix", "export", "scene.cfg", "-o", "a.flac").err,
                    "ADM metadata needs a .wav");
    assert_contains(RUN("wfsmix", "export", "gone.flac", "-o", "a.wav").err,
                    "gone.flac: cannot open");
    assert_null(strstr(RUN_OK("ls", "-A").out, ".wfsmix"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mediainfo_finds_an_object_for_each_channel),
        cmocka_unit_test(positions_and_gains_are_converted_and_a_path_is_followed_closely),
        cmocka_unit_test(loud_music_does_not_clip_and_its_objects_add_up_to_it),
        cmocka_unit_test(an_export_spares_its_inputs_and_leaves_nothing_after_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
