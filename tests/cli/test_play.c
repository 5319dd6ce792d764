/* wfsmix play, as users run it. */
#include "base/clock.h"
#include "support/card.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

enum { FADE_IN_FRAMES = 960, PATIENCE_MS = 60000 };

static const char *mix(const char *name, double duration_s) {
    const Sound stereo = sound_silence(2, (size_t)(duration_s * TEST_RATE), TEST_RATE);
    sound_add_panned(stereo, sound_noise(duration_s, 0.05, 1), 0, -20);
    sound_add_panned(stereo, sound_tone(440, duration_s, 0.1), 0, 15);
    scratch_sound(name, stereo);
    return name;
}

static size_t count_of(const char *part, const char *text) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

/* The tape, from where the file's first frame is on it. */
static Sound aligned(Sound tape, Sound file) {
    const size_t channel = file.channel_count / 2;
    const double lag = signal_lag(file.channels[channel], tape.channels[channel], 8192, 2000);
    return sound_slice(tape, (size_t)lround(lag), file.frames);
}

TEST(the_card_gets_the_samples_that_render_writes_on_the_array_and_on_headphones) {
    const char *const targets[][2] = {{"array", "clock none"},
                                      {"binaural", "channels 2 clock none"}};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        const char *target = card_define(targets[i][0], targets[i][1]);
        RUN_OK("wfsmix", "play", mix("mix.wav", 0.5), "--to", target, "-D", target, "--priority",
               "0");
        RUN_OK("wfsmix", "render", "mix.wav", "--to", target, "-o", "file.wav");
        const Sound file = sound_read(scratch_path("file.wav"));
        const Sound tape = aligned(card_tape(target, file.channel_count, TEST_RATE), file);
        for (size_t channel = 0; channel < file.channel_count; channel++)
            assert_memory_equal(tape.channels[channel] + FADE_IN_FRAMES,
                                file.channels[channel] + FADE_IN_FRAMES,
                                (file.frames - FADE_IN_FRAMES) * sizeof(float));
    }
}

TEST(with_no_card_it_shows_a_command_that_works_in_a_shell) {
    const char *name = mix("it's a $song.wav", 0.1);
    card_configure("");
    const Outcome outcome = RUN("wfsmix", "play", name, "--to", "stereo", "--gain", "-3");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "default: no such sound device");
    assert_int_equal(count_of("\n", outcome.err), 1);
    const char *command = strstr(outcome.err, "wfsmix render ");
    assert_contains(command, "--to stereo --gain -3");
    char script[512];
    snprintf(script, sizeof script, "\"$WFSMIX\"%s", command + strlen("wfsmix"));
    RUN_OK("sh", "-c", script);
    assert_true(scratch_exists("it's a $song-stereo.wav"));
}

TEST(wrong_uses_of_a_live_input_are_named) {
    const char *const cases[][3] = {{"alsa:x", "a.wav", "playlist"},
                                    {"alsa:x", "--method=srv", "look ahead"},
                                    {"alsa:x", "--from=array", "is stereo"},
                                    {"alsa:x", "--loudness=-20", "whole track"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Outcome outcome = RUN("wfsmix", "play", cases[i][0], cases[i][1]);
        assert_int_equal(outcome.status, 2);
        assert_contains(outcome.err, cases[i][2]);
    }
    assert_contains(RUN("wfsmix", "play", "alsa:absent").err, "absent: no such sound device");
}

TEST(a_loop_has_no_gap_skips_a_broken_track_and_fades_out_on_either_signal) {
    scratch_sound("tone.wav", sound_tone(500, 0.1, 0.5));
    scratch_write("broken.wav", "RIFF, but no more");
    const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        const char *card = card_define(i ? "terminated" : "interrupted", "channels 2");
        const pid_t player =
            program_start(LIST("wfsmix", "play", "tone.wav", "broken.wav", "--loop", "--to",
                               "stereo", "-D", card, "--periods", "8"));
        card_await(card, 2, TEST_RATE / 2);
        kill(player, signals[i]);
        kill(player, SIGTERM); /* an echo, as from timeout(1) */
        const Outcome outcome = program_finish(player);
        assert_int_equal(outcome.status, 0);
        assert_contains(outcome.err, "broken.wav");
        assert_null(strchr(outcome.err, '\r'));
        const Sound tape = card_tape(card, 2, TEST_RATE);
        assert_at_most(sound_largest_step(tape),
                       1.05 * 0.5 * M_SQRT1_2 * 2 * M_PI * 500 / TEST_RATE);
        assert_true(sound_peak(sound_slice(tape, tape.frames - 8, 8)) < 1e-4);
        if (!strstr(outcome.err, "a gap in the sound")) /* which a loaded machine can cause */
            assert_at_most(sound_spurious_db(sound_slice(tape, 2400, 19200), 500, 50), -100);
    }
}

TEST(without_real_time_rights_it_says_so_once_and_plays) {
    card_define("humble", "channels 2 clock none");
    const char *script =
        "ulimit -r 0; [ $(id -u) != 0 ] || set -- setpriv --bounding-set -sys_nice "
        "--inh-caps -sys_nice \"$@\"; exec \"$@\"";
    const Outcome outcome = RUN_OK("bash", "-c", script, "-", getenv("WFSMIX"), "play",
                                   mix("short.wav", 0.1), "--to", "stereo", "-D", "humble", "-q");
    assert_int_equal(count_of("without real-time priority", outcome.err), 1);
}

/* Reads until `text` has come, and forgets what came before it. */
static void await_text(int descriptor, const char *text) {
    char seen[8192] = "";
    const double deadline_s = clock_now_s() + PATIENCE_MS / 1000.0;
    for (size_t used = 0; !strstr(seen, text);) {
        if (used > sizeof seen / 2) {
            memmove(seen, seen + used - 256, 256);
            used = 256;
        }
        const bool ready = poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, PATIENCE_MS) == 1;
        const ssize_t count = ready ? read(descriptor, seen + used, sizeof seen - 1 - used) : 0;
        if (count <= 0 || clock_now_s() > deadline_s)
            fail_now("\"%s\" never came; the last was \"%s\"", text, seen);
        used += (size_t)count;
        seen[used] = '\0';
    }
}

static pid_t start_on_terminal(const char *const *arguments, int terminal) {
    const char *folder = scratch_path("."), *program = getenv("WFSMIX");
    const pid_t process = fork();
    if (process != 0)
        return process;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setsid();
    const int own_end = open(ptsname(terminal), O_RDWR);
    for (int stream = 0; stream < 3; stream++)
        dup2(own_end, stream);
    setenv("TERM", "xterm", 1);
    if (program && chdir(folder) == 0)
        execv(program, (char *const *)arguments);
    _exit(127);
}

static bool echoes(int terminal) {
    struct termios mode;
    assert_int_equal(tcgetattr(terminal, &mode), 0);
    return mode.c_lflag & ECHO;
}

TEST(on_a_terminal_keys_work_the_status_line_follows_and_the_terminal_is_left_as_it_was) {
    const char *const presses[][2] = {
        {"", "underruns 0  limiting 0.0 dB  1/2  first"},
        {" ", "paused"},
        {"\033[C", "paused  0:05/0:20"},
        {"n", "2/2  second"},
        {"p", "1/2  first"},
        {"\033[B-", "gain -2 dB"},
        {"m", "paused  muted"},
        {"s", "plain stereo"},
        {"]]", "knob 0.02"},
        {"t", "transition: fade"},
        {"\033[1;5Pz?", "reset objects"},
        {"m ", "\r0:0"},
    };
    Sound silence = sound_silence(1, 20 * 8000, 8000);
    scratch_sound("first.wav", silence);
    scratch_sound("second.wav", silence);
    card_define("attended", "channels 2 rate 8000 record 0");
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const pid_t player = start_on_terminal(LIST("wfsmix", "play", "first.wav", "second.wav", "--to",
                                                "stereo", "--stops", "2", "-D", "attended"),
                                           terminal);
    for (size_t i = 0; i < COUNT_OF(presses); i++) {
        assert_int_equal(write(terminal, presses[i][0], strlen(presses[i][0])),
                         strlen(presses[i][0]));
        await_text(terminal, presses[i][1]);
    }
    assert_false(echoes(terminal));
    assert_int_equal(write(terminal, "q", 1), 1);
    int status = -1;
    assert_int_equal(waitpid(player, &status, 0), player);
    assert_int_equal(status, 0);
    assert_true(echoes(terminal));
    close(terminal);
}

static int listen_like_systemd(const char *name) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", scratch_path(name));
    const int listener = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    setenv("NOTIFY_SOCKET", address.sun_path, 1);
    setenv("WATCHDOG_USEC", "1500000", 1);
    return listener;
}

static pid_t start_service(const char *card) {
    char title[64];
    snprintf(title, sizeof title, "%s.wav", card);
    const pid_t player = program_start(
        LIST("wfsmix", "play", mix(title, 0.3), "--loop", "--to", "stereo", "-D", card));
    unsetenv("NOTIFY_SOCKET");
    return player;
}

TEST(the_watchdog_is_fed_also_while_the_card_is_away) {
    const int systemd = listen_like_systemd("notify");
    const pid_t player =
        start_service(card_define("served", "channels 2 faults \"unplug@9000\" refusals 1000"));
    await_text(systemd, "READY=1");
    await_text(systemd, "WATCHDOG=1\nSTATUS=NO CARD");
    kill(player, SIGTERM);
    await_text(systemd, "STOPPING=1");
    close(systemd);
    assert_int_equal(program_finish(player).status, 0);
}

/* It takes seconds to be given up for stuck, which the other tests fill. */
static int hung_listener;
static pid_t hung_player;

static int start_hung_service(void **state) {
    (void)state;
    hung_listener = listen_like_systemd("notify_hung");
    hung_player = start_service(card_define("hung", "channels 2 faults \"hang@9000\""));
    return 0;
}

TEST(a_driver_that_hangs_starves_the_watchdog_and_cannot_keep_the_program_alive) {
    await_text(hung_listener, "WATCHDOG=1");
    char message[1024] = "";
    while (!strstr(message, "STUCK")) {
        memset(message, 0, sizeof message);
        assert_int_equal(poll(&(struct pollfd){hung_listener, POLLIN, 0}, 1, PATIENCE_MS), 1);
        assert_true(recv(hung_listener, message, sizeof message - 1, 0) > 0);
    }
    assert_null(strstr(message, "WATCHDOG"));
    kill(hung_player, SIGTERM);
    close(hung_listener);
    const Outcome outcome = program_finish(hung_player);
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "hung: the device does not answer");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_card_gets_the_samples_that_render_writes_on_the_array_and_on_headphones),
        cmocka_unit_test(with_no_card_it_shows_a_command_that_works_in_a_shell),
        cmocka_unit_test(wrong_uses_of_a_live_input_are_named),
        cmocka_unit_test(a_loop_has_no_gap_skips_a_broken_track_and_fades_out_on_either_signal),
        cmocka_unit_test(without_real_time_rights_it_says_so_once_and_plays),
        cmocka_unit_test(
            on_a_terminal_keys_work_the_status_line_follows_and_the_terminal_is_left_as_it_was),
        cmocka_unit_test(the_watchdog_is_fed_also_while_the_card_is_away),
        cmocka_unit_test(
            a_driver_that_hangs_starves_the_watchdog_and_cannot_keep_the_program_alive),
    };
    return cmocka_run_group_tests(tests, start_hung_service, NULL);
}
