#include "analysis/stereo/planner.h"

#include "analysis/stereo/drift.h"
#include "analysis/stereo/seating.h"

#include <math.h>
#include <stdlib.h>

/* A layout rests on the votes from PAST_S before it to AHEAD_S after it, within its section. */
#define PAST_S 12.0
#define AHEAD_S 8.5
/* What lies ahead is held as samples, which at the highest rates would take too much memory. */
#define MOST_AHEAD_FRAMES 850000.0
#define REVIEW_S 1.0
/* A change is judged on COMPARED_S either side, and must stay the greatest for SETTLE_S. */
#define COMPARED_S 6.0
#define SETTLE_S 1.5
#define SHORTEST_SECTION_S 4.0
/* Live, votes fade. A given count needs a short memory, or the last song would keep its slots. */
#define FINDING_MEMORY_S 5.0
#define FILLING_MEMORY_S 2.0
#define DRIFT_MEMORY_S 0.25
/* A few seconds of votes have more chance peaks, and the first moments more still. */
#define LIVE_CAUTION 1.7
#define WARY_S 1.0

enum {
    LIVE_LEAD_CHUNKS = 2, /* a glide needs the next chunk's layout before this one is voted on */
    DOUBTFUL_CHUNKS = 2,  /* so near to a change, votes may be the other section's */
    MAX_CHANGES = 4,      /* more than fit into AHEAD_S */
};

struct Planner {
    PlannerSettings settings;
    int64_t past, ahead, review, compared, settle, shortest, wary; /* in chunks */
    Seating seating;
    int64_t heard; /* reviews that had any votes */
    int64_t seen;  /* chunks of votes */

    int64_t section_start;
    int64_t changes[MAX_CHANGES]; /* the first chunks of coming sections */
    size_t change_count;
    int64_t candidate; /* for the next change */
    double candidate_score;

    Poll lasting; /* live */
    PanHistogram recent;
    float lasting_keep, recent_keep;
};

static int64_t chunks_in(const PlannerSettings *settings, double duration_s) {
    return lround(duration_s * settings->rate_hz / (double)settings->chunk_frames);
}

static int64_t ahead_chunks(const PlannerSettings *settings) {
    return chunks_in(settings, fmin(AHEAD_S, MOST_AHEAD_FRAMES / settings->rate_hz));
}

static float keep_for(const PlannerSettings *settings, double memory_s) {
    return (float)exp(-(double)settings->chunk_frames / settings->rate_hz / memory_s);
}

size_t planner_horizon_chunks(const PlannerSettings *settings) {
    if (settings->live)
        return 0;
    return (size_t)(ahead_chunks(settings) + chunks_in(settings, SETTLE_S) +
                    chunks_in(settings, COMPARED_S));
}

size_t planner_memory_chunks(const PlannerSettings *settings) {
    const size_t past = settings->live ? 0 : (size_t)chunks_in(settings, PAST_S);
    return past + planner_horizon_chunks(settings) + 1;
}

static Directions choose(const Planner *planner, const Poll *poll, const Directions *held) {
    const PlannerSettings *settings = &planner->settings;
    DirectionRules rules = {settings->slot_count, settings->fill_slots, 1};
    if (settings->live && !settings->fill_slots)
        rules.caution = LIVE_CAUTION * (1 + (double)planner->wary / (double)(planner->heard + 1));
    return directions_choose(poll, held, rules);
}

static int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static int64_t earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

/* Silence changes nothing. Before any sound, and live in its first moments, the layout is only a
 * placeholder. */
static void review_layout(Planner *planner, Poll poll) {
    const bool sounds = poll_normalize(&poll);
    if (!sounds && planner->heard > 0)
        return;
    const Directions held =
        planner->seating.provisional ? (Directions){0} : seating_directions(&planner->seating);
    const Directions directions = choose(planner, &poll, &held);
    seating_assign(&planner->seating, &directions, NULL);
    planner->heard += sounds;
    planner->seating.provisional = planner->heard <= planner->wary;
}

static void begin_section(Planner *planner, const Voter *voter, Poll poll, Span before,
                          Span after) {
    if (!poll_normalize(&poll))
        return;
    const Directions directions = choose(planner, &poll, &(Directions){0});
    Timbres timbres;
    for (size_t slot = 0; slot < planner->settings.slot_count; slot++)
        timbres.of_slots[slot] =
            timbre_measure(voter, before, planner->seating.layout.azimuths_deg[slot]);
    for (size_t i = 0; i < directions.count; i++)
        timbres.of_directions[i] = timbre_measure(voter, after, directions.azimuths_deg[i]);
    seating_assign(&planner->seating, &directions, &timbres);
}

/* Scores the latest chunk that has COMPARED_S of votes after it. */
static void look_for_change(Planner *planner, const Voter *voter) {
    const int64_t chunk = planner->seen - planner->compared;
    const size_t count = planner->change_count;
    const int64_t start = count > 0 ? planner->changes[count - 1] : planner->section_start;
    const double score =
        section_change(voter, (Span){later(start, chunk - planner->compared), chunk},
                       (Span){later(chunk, 0), planner->seen}, planner->shortest);
    if (score > planner->candidate_score) {
        planner->candidate = chunk;
        planner->candidate_score = score;
    } else if (planner->candidate_score > 0 && chunk >= planner->candidate + planner->settle) {
        planner->changes[planner->change_count++] = planner->candidate;
        planner->candidate_score = 0;
    }
}

static Poll sum_votes(const Voter *voter, Span span) {
    Poll sum = {0};
    for (int64_t chunk = span.first; chunk < span.end; chunk++)
        poll_add(&sum, 1, &voter_chunk(voter, chunk)->poll);
    return sum;
}

/* The votes that a chunk's layout rests on. */
static Span span_for(const Planner *planner, int64_t chunk) {
    const int64_t start = planner->section_start;
    const int64_t end = planner->change_count > 0 ? planner->changes[0] : INT64_MAX;
    return (Span){later(start > 0 ? start + DOUBTFUL_CHUNKS : 0, chunk - planner->past),
                  earlier(end, chunk + planner->ahead) - DOUBTFUL_CHUNKS};
}

/* Towards the end of the music a span only loses votes, and what is left shows chance directions.
 */
static bool gains_votes(const Planner *planner, const Voter *voter, Span span) {
    Poll latest = sum_votes(voter, (Span){later(span.first, span.end - planner->review), span.end});
    return planner->heard == 0 || poll_normalize(&latest);
}

static void plan_chunk(Planner *planner, const Voter *voter, int64_t chunk) {
    const Span before = span_for(planner, chunk);
    const bool changes = planner->change_count > 0 && planner->changes[0] == chunk;
    if (changes) {
        planner->section_start = chunk;
        planner->change_count--;
        for (size_t i = 0; i < planner->change_count; i++)
            planner->changes[i] = planner->changes[i + 1];
    }
    const Span span = span_for(planner, chunk);
    if (changes)
        begin_section(planner, voter, sum_votes(voter, span), before, span);
    else if ((chunk - planner->section_start) % planner->review == 0 &&
             gains_votes(planner, voter, span))
        review_layout(planner, sum_votes(voter, span));
}

static void run_ahead(Planner *planner, const Voter *voter, Timeline *timeline) {
    const int64_t horizon = planner->ahead + planner->settle + planner->compared;
    while (planner->seen < voter_chunk_count(voter)) {
        planner->seen++;
        look_for_change(planner, voter);
        if (planner->seen >= horizon) {
            plan_chunk(planner, voter, timeline->chunk_count);
            timeline_append(timeline, &planner->seating.layout);
        }
    }
}

static void run_live(Planner *planner, const Voter *voter, Timeline *timeline) {
    while (timeline->chunk_count < LIVE_LEAD_CHUNKS)
        timeline_append(timeline, &planner->seating.layout);
    for (; planner->seen < voter_chunk_count(voter); planner->seen++) {
        const Votes *votes = voter_chunk(voter, planner->seen);
        if (!votes->silent) {
            pan_histogram_add(&planner->recent, planner->recent_keep, &votes->poll.sharp);
            drift_follow(&planner->lasting, &planner->recent);
            poll_add(&planner->lasting, planner->lasting_keep, &votes->poll);
            review_layout(planner, planner->lasting);
        }
        timeline_append(timeline, &planner->seating.layout);
    }
}

void planner_run(Planner *planner, const Voter *voter, Timeline *timeline) {
    if (planner->settings.live)
        run_live(planner, voter, timeline);
    else
        run_ahead(planner, voter, timeline);
}

Planner *planner_create(const PlannerSettings *settings, Error *error) {
    Planner *planner = malloc(sizeof *planner);
    if (!planner) {
        error_set(error, "out of memory");
        return NULL;
    }
    *planner = (Planner){
        .settings = *settings,
        .past = chunks_in(settings, PAST_S),
        .ahead = ahead_chunks(settings),
        .review = chunks_in(settings, REVIEW_S),
        .compared = chunks_in(settings, COMPARED_S),
        .settle = chunks_in(settings, SETTLE_S),
        .shortest = chunks_in(settings, SHORTEST_SECTION_S),
        .wary = settings->live ? chunks_in(settings, WARY_S) : 0,
        .seating = {.slot_count = settings->slot_count},
        .lasting_keep =
            keep_for(settings, settings->fill_slots ? FILLING_MEMORY_S : FINDING_MEMORY_S),
        .recent_keep = keep_for(settings, DRIFT_MEMORY_S),
    };
    if (settings->live)
        review_layout(planner, planner->lasting);
    return planner;
}

void planner_destroy(Planner *planner) {
    free(planner);
}
