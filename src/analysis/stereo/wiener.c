/* The method srv-wiener as a pipeline: votes, layouts, and the stages of the filter. */
#include "analysis/stereo/frame_sizes.h"
#include "analysis/stereo/method.h"
#include "analysis/stereo/planner.h"
#include "analysis/stereo/stage.h"
#include "base/denormals.h"
#include "base/numbers.h"

/* Each stage takes its variances from the objects of the one before, seen at another resolution.
 * The long frames tell notes apart, and the short ones at the end keep attacks sharp. */
static const size_t STAGE_FRAMES[] = {2048, 8192, 1024};

enum {
    MAX_STAGES = COUNT_OF(STAGE_FRAMES),
    GUIDE_STEP = 4, /* at 48 kHz: guides end at 6 kHz, above which long frames gain little */
    MAX_FOUND_OBJECTS = 8,
    SHARED_ROUND_FRAMES = 4 * CHUNK_FRAMES, /* some milliseconds of work between two barriers */
    LIVE_CHUNK_FRAMES = 4096,
};

#define LIVE_HOP_S 0.009 /* at most, if a block is no longer; the look-ahead is two hops */
#define LONGEST_LIVE_HOP_S 0.0125

typedef struct Wiener {
    Method method;
    Pool pool;
    int thread_count;
    size_t round_frames; /* what one call reads */
    Voter *voter;
    Planner *planner;
    size_t stage_count;
    Stage *stages[MAX_STAGES];
    Tape guides[MAX_STAGES - 1];
} Wiener;

static void destroy(Method *method) {
    Wiener *wiener = (Wiener *)method;
    for (size_t i = 0; i < wiener->stage_count; i++)
        stage_destroy(wiener->stages[i]);
    planner_destroy(wiener->planner);
    voter_destroy(wiener->voter);
    pool_release(&wiener->pool);
}

/* The voter and each stage work on what the earlier rounds left them, so they can run side by
 * side. Each sees its frames in order, and that is why threads change no sample. */
static void advance_shared(Wiener *wiener) {
    const size_t stage_count = wiener->stage_count;
    int64_t reaches[MAX_STAGES] = {0};
    for (size_t i = 0; i < stage_count; i++)
        reaches[i] = stage_reach(wiener->stages[i]);
#pragma omp parallel for schedule(dynamic) num_threads(wiener->thread_count)
    for (size_t task = 0; task <= stage_count; task++) {
        const FloatMode mode = denormals_flush();
        const size_t stage = stage_count - 1 - task; /* the longest task first */
        if (task < stage_count)
            stage_run(wiener->stages[stage], reaches[stage]);
        else
            voter_run(wiener->voter, &wiener->method.feed);
        denormals_restore(mode);
    }
    planner_run(wiener->planner, wiener->voter, &wiener->method.timeline);
}

static void advance(Method *method) {
    Wiener *wiener = (Wiener *)method;
    feed_fill(&method->feed, method->feed.mix.end + (int64_t)wiener->round_frames);
    if (wiener->thread_count > 1) {
        advance_shared(wiener);
        return;
    }
    voter_run(wiener->voter, &method->feed);
    planner_run(wiener->planner, wiener->voter, &method->timeline);
    for (size_t i = 0; i < wiener->stage_count; i++)
        stage_run(wiener->stages[i], stage_reach(wiener->stages[i]));
}

/* Whole blocks, or half of one at the lowest rates. */
static size_t live_hop(int rate_hz) {
    if (BLOCK_FRAMES > LONGEST_LIVE_HOP_S * rate_hz)
        return BLOCK_FRAMES / 2;
    return max_size((size_t)(LIVE_HOP_S * rate_hz) / BLOCK_FRAMES, 1) * BLOCK_FRAMES;
}

static size_t stage_frames(const SeparatorSettings *settings, size_t stage) {
    return settings->live ? 2 * live_hop(settings->rate_hz)
                          : frames_at_rate(STAGE_FRAMES[stage], settings->rate_hz);
}

static size_t guide_step(int rate_hz) {
    return max_size(frames_at_rate(GUIDE_STEP, rate_hz), 1);
}

static bool create_stages(Wiener *wiener, const SeparatorSettings *settings, Error *error) {
    const int rate_hz = settings->rate_hz;
    const size_t step = guide_step(rate_hz);
    const size_t count = settings->live ? 1 : MAX_STAGES;
    for (size_t i = 0; i < count; i++) {
        const bool last = i + 1 == count;
        const StageSettings stage = {
            .rate_hz = rate_hz,
            .size = stage_frames(settings, i),
            .causal = settings->live,
            .mix = &wiener->method.feed.mix,
            .timeline = &wiener->method.timeline,
            .guide = i > 0 ? &wiener->guides[i - 1] : NULL,
            .objects = last ? &wiener->method.objects : &wiener->guides[i],
            .guide_step = step,
            .object_step = last ? 1 : step,
        };
        wiener->stages[i] = stage_create(&stage, error);
        if (!wiener->stages[i])
            return false;
    }
    return true;
}

/* A stage is at most a round and two frames behind the one before, and no frame is longer than a
 * chunk. The voter is another round and a chunk ahead, and the planner its horizon. */
static void take_tapes(Wiener *wiener, const PlannerSettings *plan, StereoInput input) {
    Method *method = &wiener->method;
    Pool *pool = &wiener->pool;
    const size_t chunk = plan->chunk_frames;
    const size_t round = (wiener->round_frames + chunk - 1) / chunk * chunk;
    const size_t step = guide_step(plan->rate_hz);
    const size_t lag = (wiener->stage_count + 1) * round + 6 * chunk;
    method->feed = feed_make(pool, input, planner_horizon_chunks(plan) * chunk + lag, chunk);
    method->timeline = timeline_make(pool, lag / chunk, chunk);
    method->objects = tape_make(pool, plan->slot_count, round + chunk, 0);
    for (size_t i = 0; i + 1 < wiener->stage_count; i++)
        wiener->guides[i] =
            tape_make(pool, plan->slot_count, (2 * round + 3 * chunk) / step, chunk / step);
}

static bool prepare(Wiener *wiener, const SeparatorSettings *settings, StereoInput input,
                    Error *error) {
    const bool live = settings->live;
    const PlannerSettings plan = {
        .rate_hz = settings->rate_hz,
        .chunk_frames = frames_at_rate(live ? LIVE_CHUNK_FRAMES : CHUNK_FRAMES, settings->rate_hz),
        .slot_count = settings->object_count ? settings->object_count : MAX_FOUND_OBJECTS,
        .fill_slots = settings->object_count > 0,
        .live = live,
    };
    wiener->stage_count = live ? 1 : MAX_STAGES;
    wiener->thread_count = live ? 1 : (int)min_size((size_t)settings->thread_count, MAX_STAGES + 1);
    const size_t round_chunks =
        wiener->thread_count > 1 ? SHARED_ROUND_FRAMES / plan.chunk_frames : 1;
    wiener->round_frames = live ? BLOCK_FRAMES : round_chunks * plan.chunk_frames;
    take_tapes(wiener, &plan, input);
    if (wiener->pool.failed)
        return FAIL_MEMORY(error);
    if (live)
        wiener->method.feed.piece_frames = BLOCK_FRAMES;
    wiener->voter = voter_create(plan.rate_hz, plan.chunk_frames,
                                 planner_memory_chunks(&plan) + round_chunks, error);
    wiener->planner = wiener->voter ? planner_create(&plan, error) : NULL;
    return wiener->planner && create_stages(wiener, settings, error);
}

Method *wiener_create(const SeparatorSettings *settings, StereoInput input, Error *error) {
    Wiener *wiener = POOL_NEW_OWNER(Wiener, error);
    if (!wiener)
        return NULL;
    wiener->method.advance = advance;
    wiener->method.destroy = destroy;
    if (prepare(wiener, settings, input, error))
        return &wiener->method;
    destroy(&wiener->method);
    return NULL;
}
