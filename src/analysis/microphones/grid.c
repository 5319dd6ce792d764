#include "analysis/microphones/grid.h"

#include "base/numbers.h"

#include <float.h>
#include <stdlib.h>

/* Three points to a wavelength at COHERENT_HZ. */
#define FINEST_STEP_M 0.1
/* Microphones mostly stand around the sources and not above them, so heights are less sharp. */
#define LAYER_STEPS 4.0
#define FULL_VOTE 255.0F
/* Under a half, so that the votes of chance for all other places round to nothing. */
#define ROUNDING 0.25F

/* Each takes a byte per voter, some 130 MB in all. */
enum { MAX_POINTS = 48000 };

typedef struct Polling {
    Grid *grid;
    float *votes[MAX_WORKERS];
} Polling;

/* The points of one axis are centred between its ends. */
static size_t divide(double low, double high, double step_m, double *first) {
    const double count = fmax(1, ceil((high - low) / step_m - 1e-6));
    *first = (low + high - (count - 1) * step_m) / 2;
    return (size_t)count;
}

/* A large region gets a coarser grid. */
static void lay_out(Grid *grid) {
    const Place low = grid->region.low, high = grid->region.high;
    double step_m = FINEST_STEP_M;
    do {
        grid->step = (Place){step_m, step_m, LAYER_STEPS * step_m};
        grid->columns = divide(low.x, high.x, grid->step.x, &grid->first.x);
        grid->rows = divide(low.y, high.y, grid->step.y, &grid->first.y);
        grid->layers = divide(low.z, high.z, grid->step.z, &grid->first.z);
        grid->point_count = grid->columns * grid->rows * grid->layers;
        step_m *= 1.1;
    } while (grid->point_count > MAX_POINTS);
}

static size_t poll_count(const Grid *grid) {
    return (grid->point_count + POLL_PLACES - 1) / POLL_PLACES;
}

Place grid_place(const Grid *grid, size_t point) {
    const size_t column = point % grid->columns, row = point / grid->columns % grid->rows;
    const size_t layer = point / (grid->columns * grid->rows);
    return (Place){grid->first.x + (double)column * grid->step.x,
                   grid->first.y + (double)row * grid->step.y,
                   grid->first.z + (double)layer * grid->step.z};
}

static bool within(double value, double low, double high) {
    return value >= low - 1e-9 && value <= high + 1e-9;
}

bool grid_allows(const Grid *grid, Place place) {
    const Place low = grid->region.low, high = grid->region.high;
    if (grid->one_sided && point_dot(point_subtract(place_point(place), grid->on), grid->front) < 0)
        return false;
    return within(place.x, low.x, high.x) && within(place.y, low.y, high.y) &&
           within(place.z, low.z, high.z);
}

/* A line of microphones hears both its sides alike. If the region's middle is clearly on one side,
 * that is the one meant. */
static void choose_side(Grid *grid, const MicrophoneLayout *layout) {
    grid->one_sided = microphones_in_line(layout, &grid->on, &grid->front);
    const Point middle =
        point_lerp(place_point(grid->region.low), place_point(grid->region.high), 0.5);
    if (grid->one_sided &&
        point_dot(point_subtract(middle, grid->on), grid->front) < -FINEST_STEP_M)
        grid->front = point_scale(grid->front, -1);
}

static void poll_points(void *context, size_t poll, size_t worker) {
    const Polling *polling = context;
    const Grid *grid = polling->grid;
    Place places[POLL_PLACES];
    for (size_t i = 0; i < POLL_PLACES; i++)
        places[i] = grid_place(grid, poll * POLL_PLACES + i);
    float *votes = polling->votes[worker];
    poll_places(grid->voters, places, COHERENT_HZ * FINEST_STEP_M / grid->step.x, votes);
    const size_t count = grid->voters->count * POLL_PLACES;
    uint8_t *stored = grid->votes + poll * count;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        stored[i] = (uint8_t)(votes[i] * FULL_VOTE + ROUNDING);
}

bool grid_create(Grid *grid, Pool *pool, const Voters *voters, const MicrophoneLayout *layout,
                 const Crew *crew, Error *error) {
    *grid = (Grid){.voters = voters, .region = layout->search};
    lay_out(grid);
    choose_side(grid, layout);
    const size_t polls = poll_count(grid), votes_per_poll = voters->count * POLL_PLACES;
    grid->votes = POOL_TAKE(pool, uint8_t, (polls * votes_per_poll));
    grid->scores = POOL_TAKE(pool, float, (polls * POLL_PLACES));
    Polling polling = {.grid = grid};
    for (size_t worker = 0; worker < crew->worker_count; worker++)
        polling.votes[worker] = POOL_TAKE(pool, float, votes_per_poll);
    return pool->failed ? FAIL_MEMORY(error) : crew_run(crew, polls, poll_points, &polling, error);
}

void grid_score(Grid *grid, const float *explained) {
    const uint8_t *votes = grid->votes;
    for (size_t poll = 0; poll < poll_count(grid); poll++) {
        float scores[POLL_PLACES] = {0};
        for (size_t i = 0; i < grid->voters->count; i++, votes += POLL_PLACES) {
            const float weight = grid->voters->voters[i].weight / FULL_VOTE;
            const uint8_t known = (uint8_t)(explained[i] * FULL_VOTE + ROUNDING);
#pragma omp simd
            for (size_t place = 0; place < POLL_PLACES; place++)
                scores[place] +=
                    weight *
                    (float)(uint8_t)((votes[place] > known ? votes[place] : known) - known);
        }
        for (size_t place = 0; place < POLL_PLACES; place++)
            grid->scores[poll * POLL_PLACES + place] = scores[place];
    }
}

bool grid_map(const Grid *grid, EvidenceMap *map, Error *error) {
    const size_t spots = grid->columns * grid->rows;
    *map = (EvidenceMap){.values = calloc(spots, sizeof(float)),
                         .columns = grid->columns,
                         .rows = grid->rows,
                         .first = place_point(grid->first),
                         .step_m = grid->step.x};
    if (!map->values)
        return FAIL_MEMORY(error);
    float highest = FLT_MIN;
    for (size_t point = 0; point < grid->point_count; point++)
        highest = fmaxf(highest, grid->scores[point]);
    for (size_t point = 0; point < grid->point_count; point++)
        map->values[point % spots] =
            fmaxf(map->values[point % spots], sqrtf(grid->scores[point] / highest));
    return true;
}
