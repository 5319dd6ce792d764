/* The audio thread never allocates, locks, logs or touches a file.
 *
 * This program stands in for the allocator and the locks, in alsa-lib and libsoxr too, and counts
 * what the audio thread asks of them. A seccomp filter on that thread traps every system call but
 * those for waiting, waking and the time. */
#include "base/clock.h"
#include "base/random.h"
#include "engine/player/live.h"
#include "engine/player/reel.h"
#include "support/card.h"
#include "support/running.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <dlfcn.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

typedef enum Offence { ALLOCATION, LOCK, SYSTEM_CALL, OFFENCE_KINDS } Offence;

static _Thread_local bool watched;
static atomic_int offences[OFFENCE_KINDS], last_system_call;
static atomic_bool unfiltered; /* the kernel, or an emulator, has no seccomp */

static void note(Offence offence) {
    if (watched)
        offences[offence]++;
}

#ifdef __SANITIZE_ADDRESS__
/* The sanitizer owns the allocator, and calls these. */
EXPORTED void __sanitizer_malloc_hook(const volatile void *memory, size_t bytes);
EXPORTED void __sanitizer_free_hook(const volatile void *memory);

void __sanitizer_malloc_hook(const volatile void *memory, size_t bytes) {
    (void)memory, (void)bytes;
    note(ALLOCATION);
}

void __sanitizer_free_hook(const volatile void *memory) {
    (void)memory;
    note(ALLOCATION);
}
#else
void *__libc_malloc(size_t bytes), *__libc_calloc(size_t count, size_t bytes);
void *__libc_realloc(void *memory, size_t bytes), *__libc_memalign(size_t alignment, size_t bytes);
void __libc_free(void *memory);

EXPORTED void *malloc(size_t size) {
    note(ALLOCATION);
    return __libc_malloc(size);
}

EXPORTED void *calloc(size_t nmemb, size_t size) {
    note(ALLOCATION);
    return __libc_calloc(nmemb, size);
}

EXPORTED void *realloc(void *ptr, size_t size) {
    note(ALLOCATION);
    return __libc_realloc(ptr, size);
}

EXPORTED void *memalign(size_t alignment, size_t size);
void *memalign(size_t alignment, size_t size) {
    note(ALLOCATION);
    return __libc_memalign(alignment, size);
}

EXPORTED void *aligned_alloc(size_t alignment, size_t size) {
    return memalign(alignment, size);
}

EXPORTED int posix_memalign(void **memptr, size_t alignment, size_t size) {
    *memptr = memalign(alignment, size);
    return *memptr ? 0 : ENOMEM;
}

EXPORTED void free(void *ptr) {
    if (ptr)
        note(ALLOCATION);
    __libc_free(ptr);
}
#endif

#define WATCH_LOCK(function, Type, parameter)                                                      \
    EXPORTED int function(__typeof__(Type) *(parameter)) {                                         \
        static int (*_Atomic real)(__typeof__(parameter));                                         \
        note(LOCK);                                                                                \
        if (!real)                                                                                 \
            real = (int (*)(__typeof__(parameter)))dlsym(RTLD_NEXT, #function);                    \
        return real(parameter);                                                                    \
    }

WATCH_LOCK(pthread_mutex_lock, pthread_mutex_t, mutex)
WATCH_LOCK(pthread_mutex_trylock, pthread_mutex_t, mutex)
WATCH_LOCK(pthread_rwlock_rdlock, pthread_rwlock_t, rwlock)
WATCH_LOCK(pthread_rwlock_wrlock, pthread_rwlock_t, rwlock)
WATCH_LOCK(pthread_spin_lock, pthread_spinlock_t, lock)

static void on_trapped_call(int number, siginfo_t *call, void *context) {
    (void)number, (void)context;
    last_system_call = call->si_syscall;
    note(SYSTEM_CALL);
}

static bool filter_system_calls(void) {
    static const unsigned allowed[] = {
        /* Waiting, waking and the time. */
        SYS_ppoll, SYS_clock_nanosleep, SYS_futex, SYS_clock_gettime,
        /* The simulated card's timer. A file would have to be opened first. */
        SYS_read,
        /* The allocator, which is watched by itself. */
        SYS_mmap, SYS_munmap, SYS_mprotect, SYS_madvise, SYS_brk,
        /* The end of a signal handler, and of the thread. */
        SYS_rt_sigreturn, SYS_rt_sigprocmask, SYS_sigaltstack, SYS_exit};
    struct sock_filter rules[COUNT_OF(allowed) + 3] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr))};
    size_t count = 1;
    for (size_t i = 0; i < COUNT_OF(allowed); i++)
        rules[count++] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, allowed[i],
                                                      COUNT_OF(allowed) - i, 0);
    rules[count++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP);
    rules[count++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
    const struct sock_fprog program = {(unsigned short)count, rules};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

/* A feed around another, which begins the watch from inside the audio thread. */
typedef struct Watch {
    Feed feed;
    void (*misdeed)(void); /* or NULL */
    atomic_size_t blocks;
} Watch;

static pthread_key_t watch_key;

static void end_watch(void *unused) {
    (void)unused;
    watched = false;
}

static EngineStatus process(void *context, const Cue *cue, EngineBlock *block) {
    Watch *watch = context;
    if (!watched) {
        pthread_setspecific(watch_key, watch);
        unfiltered = !filter_system_calls();
        watched = true;
        if (watch->misdeed)
            watch->misdeed();
    }
    const EngineStatus status = watch->feed.process(watch->feed.context, cue, block);
    watch->blocks += status == ENGINE_BLOCK;
    return status;
}

static void idle(void *context) {
    const Watch *watch = context;
    watch->feed.idle(watch->feed.context);
}

static void set_health(void *context, Health health) {
    const Watch *watch = context;
    watch->feed.set_health(watch->feed.context, health);
}

static PlayerSettings card_with(const char *keys) {
    static int count;
    char *name = TEST_TAKE(char, 32), text[256];
    snprintf(name, 32, "card%d", count++);
    snprintf(text, sizeof text, "pcm.%s { type simulated %s }", name, keys);
    card_configure(text);
    return (PlayerSettings){.device = name, .period_frames = 256, .period_count = 3};
}

static void send_any_command(Engine *engine, CommandType type, Random *random) {
    const bool is_switch = type == COMMAND_PAUSE || type == COMMAND_PANIC;
    const Command command = {type,
                             random_below(random, 3),
                             is_switch ? 1 : random_between(random, 0, 1),
                             {random_between(random, -3, 3), random_between(random, 1, 6)}};
    EngineState state;
    engine_send(engine, &command, 1);
    engine_state(engine, &state);
    if (is_switch)
        engine_send(engine, &(Command){.type = type}, 1);
}

/* Plays with every command in turn, each for a few blocks at least, and through the playlist. */
static PlayerStatus play_watched(Engine *engine, Watch *watch, const PlayerSettings *settings) {
    enum { BLOCKS_PER_COMMAND = 12 };
    for (Offence kind = 0; kind < OFFENCE_KINDS; kind++)
        offences[kind] = 0;
    /* Each time, since cmocka takes the signal for itself when a test begins. */
    sigaction(SIGSYS, &(struct sigaction){.sa_sigaction = on_trapped_call, .sa_flags = SA_SIGINFO},
              NULL);
    Feed feed = watch->feed;
    feed.context = watch;
    feed.process = process;
    feed.idle = idle;
    feed.set_health = set_health;
    Error error;
    Player *player = player_start(settings, &feed, NULL, &error);
    assert_ok(player, error);
    Random random = {7};
    const double deadline_s = clock_now_s() + 120;
    for (CommandType type = 0; type <= COMMAND_TRANSITION_TIME; type++) {
        send_any_command(engine, type, &random);
        for (const size_t until = watch->blocks + BLOCKS_PER_COMMAND; watch->blocks < until;) {
            assert_false(player_wait(player, 0.002));
            assert_at_most(clock_now_s(), deadline_s);
        }
    }
    for (EngineState state; engine_info(engine)->track_count > 1;) {
        engine_state(engine, &state);
        if (state.track_serial > engine_info(engine)->track_count)
            break;
        assert_false(player_wait(player, 0.01));
        assert_at_most(clock_now_s(), deadline_s);
    }
    const PlayerStatus status = player_status(player);
    assert_true(player_stop(player));
    return status;
}

static void assert_no_offence(const char *what) {
    if (offences[ALLOCATION] || offences[LOCK] || offences[SYSTEM_CALL])
        fail_now("%s: %d allocations, %d locks, %d system calls (the last was number %d)", what,
                 offences[ALLOCATION], offences[LOCK], offences[SYSTEM_CALL], last_system_call);
}

/* A mix, a scene with every kind of object, a missing file and another rate. */
static const char *const *playlist(void) {
    const Sound mix = sound_silence(2, 9600, TEST_RATE);
    sound_add_panned(mix, sound_noise(0.2, 0.5, 1), 0, -20);
    sound_add_panned(mix, sound_tone(300, 0.2, 0.9), 0, 15);
    Sound slow = sound_tone(500, 0.15, 0.5);
    slow.rate_hz = 44100;
    const char **inputs = TEST_TAKE(const char *, 5);
    inputs[0] = scratch_sound("mix.wav", mix);
    inputs[1] = scratch_scene(
        "scene.cfg", "objects = ({ file = \"slow.wav\"; azimuth = -15; plane = true; },"
                     "  { file = \"slow.wav\"; x = 0.3; y = 1.2; },"
                     "  { file = \"slow.wav\"; doppler = true;"
                     "    path = ({ t = 0; x = -2; y = 5; }, { t = 0.2; x = 2; y = 5; }); });"
                     "ambience = { file = \"mix.wav\"; };");
    inputs[2] = scratch_path("missing.wav");
    inputs[3] = scratch_sound("slow.wav", slow);
    return inputs;
}

static PlayerStatus play_inputs(const char *const *inputs, const char *settings, const char *keys,
                                void (*misdeed)(void)) {
    Run run = run_start(inputs, settings, true);
    Watch watch = {.feed = feed_of_engine(run.engine), .misdeed = misdeed};
    char hurried[256];
    snprintf(hurried, sizeof hurried, "ppm 3000000 %s", keys); /* four times real time */
    const PlayerSettings card = card_with(hurried);
    const PlayerStatus status = play_watched(run.engine, &watch, &card);
    run_stop(&run);
    return status;
}

static void misbehave(void) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    void *volatile memory = malloc(1);
    free(memory);
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    syscall(SYS_write, STDERR_FILENO, "", 0);
}

TEST(the_watch_catches_each_kind_of_offence) {
    play_inputs(LIST(playlist()[3]), "to=stereo stops=2", "channels 2", misbehave);
    assert_int_equal(offences[ALLOCATION], 2);
    assert_int_equal(offences[LOCK], 1);
    if (unfiltered)
        skip();
    assert_int_equal(offences[SYSTEM_CALL], 1);
}

TEST(every_target_is_clean_through_commands_transitions_and_faults) {
    const char *const cases[][2] = {
        {"to=array transition=slide", "channels 64 format S32_LE access MMAP_NONINTERLEAVED"},
        {"to=binaural room=0.3 transition=fade", "channels 2 format S16_LE rate 44100"},
        {"to=binaural-direct head=hrtf-room transition=slide", "channels 2 rate 96000"},
        {"to=binaural-direct head=pan-doppler knob-sweep=1", "channels 2 format S24_3LE"},
        {"to=stereo method=srv gain=20", "channels 2 rate 22050"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char settings[128], keys[192];
        snprintf(settings, sizeof settings, "%s transition-time=0.05 stops=2", cases[i][0]);
        snprintf(keys, sizeof keys, "%s faults \"xrun@2000 unplug@4000 suspend@9000\" refusals 1",
                 cases[i][1]);
        assert_at_least(play_inputs(playlist(), settings, keys, NULL).dropouts, 3);
        assert_no_offence(cases[i][0]);
    }
}

TEST(speaker_feeds_are_clean) {
    const char *feeds = scratch_sound("feeds.wav", sound_silence(34, 4800, TEST_RATE));
    play_inputs(LIST(feeds), "from=array to=binaural", "channels 2", NULL);
    assert_no_offence("speaker feeds");
}

TEST(a_live_input_is_clean) {
    const PlayerSettings card = card_with("faults \"eio@6000\"");
    card_load_tape(card_define("line", "channels 1 rate 44100"), sound_noise(0.2, 0.1, 1));
    const Settings *settings = settings_from("live=true stops=2");
    Error error;
    Live *live = live_open(&(LiveSettings){"line", 0, &card, settings}, NULL, &error);
    assert_ok(live, error);
    const EngineSetup setup = {
        .settings = settings, .live = live_input(live), .playing = true, .controlled = true};
    Engine *engine = engine_create(&setup, &error);
    assert_ok(engine, error);
    Watch watch = {0};
    assert_ok(live_feed(live, engine, &watch.feed, &error), error);
    play_watched(engine, &watch, &card);
    live_interrupt(live);
    engine_destroy(engine);
    live_close(live);
    assert_no_offence("live input");
}

/* libsoxr allocates when a buffer first grows, which could be minutes in. */
TEST(resampling_stays_clean_for_long_at_any_ratio) {
    const int rates_hz[][2] = {{44100, 48000}, {48000, 44100}, {8000, 192000}, {192000, 8000},
                               {96000, 48000}, {39000, 48000}, {44100, 96000}};
    const Sound period = sound_silence(1, 48, TEST_RATE);
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        Error error;
        Reel *reel =
            reel_create(&(ReelSettings){1, rates_hz[i][0], rates_hz[i][1], 48, 144}, &error);
        assert_ok(reel, error);
        offences[ALLOCATION] = offences[SYSTEM_CALL] = offences[LOCK] = 0;
        watched = true;
        while (reel_position(reel) < 10U * rates_hz[i][1]) {
            while (reel_ready(reel) < period.frames)
                reel_append(reel, NULL, BLOCK_FRAMES);
            reel_take(reel, period.channels, period.frames);
        }
        watched = false;
        reel_destroy(reel);
        assert_no_offence("resampling");
    }
}

int main(void) {
    setenv("LIBASOUND_THREAD_SAFE", "0", 1); /* as the program does */
    pthread_key_create(&watch_key, end_watch);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_watch_catches_each_kind_of_offence),
        cmocka_unit_test(every_target_is_clean_through_commands_transitions_and_faults),
        cmocka_unit_test(speaker_feeds_are_clean),
        cmocka_unit_test(a_live_input_is_clean),
        cmocka_unit_test(resampling_stays_clean_for_long_at_any_ratio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
