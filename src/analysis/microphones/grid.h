/* The votes of every voter for every point of a grid over the search region. */
#ifndef WFSMIX_ANALYSIS_MICROPHONES_GRID_H
#define WFSMIX_ANALYSIS_MICROPHONES_GRID_H

#include "analysis/microphones/locate.h"
#include "analysis/microphones/poll.h"

#include <stdint.h>

typedef struct Grid {
    const Voters *voters;
    Region region;
    size_t columns, rows, layers, point_count;
    Place first, step;
    bool one_sided; /* only points on the `front` side of the line through `on` count */
    Point on, front;
    uint8_t *votes; /* [poll][voter][place in the poll], 255 for a full vote */
    float *scores;  /* per point, as grid_score() left them */
} Grid;

/* The grid lives in the pool. */
bool grid_create(Grid *grid, Pool *pool, const Voters *voters, const MicrophoneLayout *layout,
                 const Crew *crew, Error *error);

Place grid_place(const Grid *grid, size_t point);

/* Whether a source may stand there. */
bool grid_allows(const Grid *grid, Place place);

/* Scores each point by the weighted votes that it adds to `explained`, a vote per voter. */
void grid_score(Grid *grid, const float *explained);

/* The scores at the best height of each spot, by their square root so that weak sources show. */
bool grid_map(const Grid *grid, EvidenceMap *map, Error *error);

#endif
