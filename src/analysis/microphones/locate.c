#include "analysis/microphones/locate.h"

#include "analysis/microphones/alignment.h"
#include "analysis/microphones/grid.h"
#include "base/numbers.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Nearer than this, seen from above, two sources are one. */
#define MIN_SEPARATION_M 0.4
/* Each cube of places that refines a candidate is so much smaller than the last, down to this. */
#define SHRINKAGE 0.6
#define FINEST_STEP_M 0.004
/* A vote is evidence only by what it has above so many times the vote for any other candidate. */
#define RIVAL_FACTOR 3.0F
/* Echoes leave false candidates with some evidence, the more the fewer the microphones and the
 * sources. A source has this many times that of the candidate SPARE_CANDIDATES ranks below it; but
 * the bar stays between these two over the number of microphones, and is at least this share of the
 * strongest over the number of sources. */
#define OVER_FALSE_EVIDENCE 5.0
#define LOWEST_BAR 0.02
#define HIGHEST_BAR 0.06
#define SHARE_OF_STRONGEST 0.04

enum { SPARE_CANDIDATES = 4, MAX_CANDIDATES = MAX_FOUND_SOURCES + SPARE_CANDIDATES };
enum { CUBE_SIDE = 4 };
_Static_assert((CUBE_SIDE * CUBE_SIDE * CUBE_SIDE) == POLL_PLACES, "a cube of places is one poll");

typedef struct Candidate {
    Place place;
    float *votes; /* per voter */
    double evidence;
} Candidate;

typedef struct Search {
    Voters voters;
    Grid grid;
    Candidate candidates[MAX_CANDIDATES];
    size_t count;
    double strongest; /* the evidence of the first candidate, before it had rivals */
    float *explained; /* per voter: the best vote for any of the other candidates */
    float *claims;    /* per voter: how much of its vote one candidate alone has */
    float *poll;
} Search;

static void explain_without(Search *search, size_t left_out) {
    memset(search->explained, 0, search->voters.count * sizeof(float));
    for (size_t other = 0; other < search->count; other++)
        for (size_t i = 0; other != left_out && i < search->voters.count; i++)
            search->explained[i] = fmaxf(search->explained[i], search->candidates[other].votes[i]);
}

static bool is_free(const Search *search, size_t index, Place place) {
    for (size_t other = 0; other < search->count; other++)
        if (other != index && point_distance(place_point(search->candidates[other].place),
                                             place_point(place)) < MIN_SEPARATION_M)
            return false;
    return grid_allows(&search->grid, place);
}

/* Moves a candidate to the place, in a cube around it, that adds most to what is explained. The
 * first corner is replaced by the centre, so that it can stay. */
static void climb(Search *search, size_t index, Place step) {
    Candidate *candidate = &search->candidates[index];
    const Region *region = &search->grid.region;
    const Place centre = candidate->place;
    Place places[POLL_PLACES] = {centre};
    for (size_t i = 1; i < POLL_PLACES; i++) {
        const size_t x = i % CUBE_SIDE, y = i / CUBE_SIDE % CUBE_SIDE;
        const size_t z = i / CUBE_SIDE / CUBE_SIDE;
        const double middle = (CUBE_SIDE - 1) / 2.0;
        places[i] =
            (Place){clamp(centre.x + ((double)x - middle) * step.x, region->low.x, region->high.x),
                    clamp(centre.y + ((double)y - middle) * step.y, region->low.y, region->high.y),
                    clamp(centre.z + ((double)z - middle) * step.z, region->low.z, region->high.z)};
    }
    poll_places(&search->voters, places, COHERENT_HZ, search->poll);
    float scores[POLL_PLACES] = {0};
    for (size_t i = 0; i < search->voters.count; i++) {
        const float *votes = search->poll + i * POLL_PLACES;
        const float weight = search->voters.voters[i].weight, known = search->explained[i];
        for (size_t place = 0; place < POLL_PLACES; place++)
            scores[place] += votes[place] > known ? weight * (votes[place] - known) : 0;
    }
    size_t best = 0;
    for (size_t place = 1; place < POLL_PLACES; place++)
        if (scores[place] > scores[best] && is_free(search, index, places[place]))
            best = place;
    candidate->place = places[best];
    for (size_t i = 0; i < search->voters.count; i++)
        candidate->votes[i] = search->poll[i * POLL_PLACES + best];
}

static void refine(Search *search, size_t index) {
    explain_without(search, index);
    Place step = search->grid.step;
    while (step.x > FINEST_STEP_M) {
        step = (Place){SHRINKAGE * step.x, SHRINKAGE * step.y, SHRINKAGE * step.z};
        climb(search, index, step);
    }
}

/* Adds the point that explains most of what is left; false if there is no room for one. */
static bool add_candidate(Search *search) {
    Grid *grid = &search->grid;
    size_t best = grid->point_count;
    for (size_t point = 0; point < grid->point_count; point++)
        if ((best == grid->point_count || grid->scores[point] > grid->scores[best]) &&
            is_free(search, search->count, grid_place(grid, point)))
            best = point;
    if (best == grid->point_count)
        return false;
    search->candidates[search->count].place = grid_place(grid, best);
    refine(search, search->count++);
    explain_without(search, MAX_CANDIDATES);
    grid_score(grid, search->explained);
    return true;
}

static int by_falling_evidence(const void *a, const void *b) {
    const double first = ((const Candidate *)a)->evidence,
                 second = ((const Candidate *)b)->evidence;
    return (first < second) - (first > second);
}

static void claim_voters(Search *search, size_t index) {
    explain_without(search, index);
    for (size_t i = 0; i < search->voters.count; i++)
        search->claims[i] = fmaxf(0, search->candidates[index].votes[i] -
                                         fmaxf(RIVAL_FACTOR * search->explained[i],
                                               search->voters.voters[i].telling_vote));
}

static double claimed_share(const Search *search) {
    double own = 0, all = DBL_MIN;
    for (size_t i = 0; i < search->voters.count; i++) {
        own += search->voters.voters[i].weight * search->claims[i];
        all += search->voters.voters[i].weight;
    }
    return own / all;
}

/* A candidate's evidence is what it alone explains well. Sorts them by it. */
static void weigh_candidates(Search *search) {
    for (size_t index = 0; index < search->count; index++) {
        claim_voters(search, index);
        search->candidates[index].evidence = claimed_share(search);
    }
    qsort(search->candidates, search->count, sizeof(Candidate), by_falling_evidence);
}

/* Those that were dropped still lie behind the others, with the evidence that they had then. */
static bool weakest_is_credible(const Search *search) {
    const Candidate *weakest = &search->candidates[search->count - 1];
    const double microphones = (double)search->voters.antenna->count;
    const double bar = clamp(OVER_FALSE_EVIDENCE * weakest[SPARE_CANDIDATES].evidence,
                             LOWEST_BAR / microphones, HIGHEST_BAR / microphones);
    const double share = SHARE_OF_STRONGEST / (double)search->count;
    return weakest->evidence >= fmax(bar, share * search->strongest);
}

/* One at a time, since a false candidate takes evidence from the true one beside it. */
static void drop_candidates(Search *search, size_t wanted_count) {
    const size_t most = min_size(MAX_FOUND_SOURCES, search->voters.antenna->count);
    for (; search->count > 0; search->count--) {
        weigh_candidates(search);
        if (wanted_count ? search->count <= wanted_count
                         : search->count <= most && weakest_is_credible(search))
            break;
    }
}

static int from_left_to_right(const void *a, const void *b) {
    const Place first = ((const FoundSource *)a)->place, second = ((const FoundSource *)b)->place;
    return first.x != second.x ? (first.x > second.x) - (first.x < second.x)
                               : (first.y > second.y) - (first.y < second.y);
}

static bool list_sources(Search *search, Findings *findings, Error *error) {
    for (size_t index = 0; index < search->count; index++) {
        const Candidate *candidate = &search->candidates[index];
        FoundSource *source = &findings->sources[index];
        source->place = candidate->place;
        source->evidence = candidate->evidence;
        antenna_arrival(search->voters.antenna, source->place, &source->arrival);
        claim_voters(search, index);
        if (!alignment_correct(&source->arrival, &search->voters, search->claims, error))
            return false;
    }
    findings->count = search->count;
    qsort(findings->sources, findings->count, sizeof(FoundSource), from_left_to_right);
    return true;
}

static bool search_grid(Search *search, Pool *pool, size_t wanted_count, Findings *findings,
                        Error *error) {
    const size_t voter_count = search->voters.count;
    search->explained = POOL_TAKE(pool, float, voter_count);
    search->claims = POOL_TAKE(pool, float, voter_count);
    search->poll = POOL_TAKE(pool, float, (voter_count * POLL_PLACES));
    for (size_t i = 0; i < MAX_CANDIDATES; i++)
        search->candidates[i].votes = POOL_TAKE(pool, float, voter_count);
    if (pool->failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < voter_count; i++)
        search->explained[i] = search->voters.voters[i].telling_vote;
    grid_score(&search->grid, search->explained);
    if (!grid_map(&search->grid, &findings->map, error))
        return false;
    if (add_candidate(search)) {
        weigh_candidates(search);
        search->strongest = search->candidates[0].evidence;
    }
    while (search->count < MAX_CANDIDATES && add_candidate(search))
        continue;
    drop_candidates(search, wanted_count);
    for (size_t i = 0; i < search->count; i++)
        refine(search, i);
    return list_sources(search, findings, error);
}

bool locate_sources(const Excerpts *excerpts, const MicrophoneLayout *layout, size_t wanted_count,
                    const Crew *crew, Findings *findings, Error *error) {
    Pool pool = {0};
    Search search = {0};
    const Crew collecting = crew_part(crew, 0, 0.6), polling = crew_part(crew, 0.6, 1);
    const bool done = voters_collect(&search.voters, &pool, excerpts, &collecting, error) &&
                      grid_create(&search.grid, &pool, &search.voters, layout, &polling, error) &&
                      search_grid(&search, &pool, wanted_count, findings, error);
    pool_release(&pool);
    return done;
}

void findings_clear(Findings *findings) {
    free(findings->map.values);
    *findings = (Findings){0};
}
