#include "engine/tally.h"

#include "base/numbers.h"

#include <string.h>

/* One for each degree in front. */
enum { DIRECTIONS = 181 };

typedef struct Direction {
    double energy, weighted_deg;
} Direction;

typedef struct ObjectTally {
    double energy;
    bool present;
    Direction *directions; /* in an up-mix */
    Point position;        /* the latest, and its azimuth */
    double azimuth_deg;
} ObjectTally;

struct Tally {
    const Source *source;
    double ambience_energy;
    ObjectTally objects[MAX_OBJECTS];
};

Tally *tally_create(Pool *pool, const Source *source) {
    Tally *tally = POOL_TAKE(pool, Tally, 1);
    if (!tally)
        return NULL;
    tally->source = source;
    for (size_t i = 0; source->upmixed && i < source->scene.object_count; i++)
        tally->objects[i].directions = POOL_TAKE(pool, Direction, DIRECTIONS);
    return tally;
}

static double block_energy(const float *samples) {
    enum { LANES = 16 };
    float sums[LANES] = {0};
    for (size_t i = 0; i < BLOCK_FRAMES; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += samples[i + lane] * samples[i + lane];
    float sum = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

void tally_add(Tally *tally, const SourceBlock *block) {
    for (size_t i = 0; i < tally->source->scene.object_count; i++) {
        ObjectTally *object = &tally->objects[i];
        if (!block->signals[i])
            continue;
        const double energy = block_energy(block->signals[i]);
        object->energy += energy;
        object->present = true;
        if (!object->directions)
            continue;
        if (!point_equal(object->position, block->positions[i])) {
            object->position = block->positions[i];
            object->azimuth_deg = point_azimuth(object->position);
        }
        const double index = clamp(round(object->azimuth_deg) + 90, 0, DIRECTIONS - 1);
        Direction *direction = &object->directions[(size_t)index];
        direction->energy += energy;
        direction->weighted_deg += energy * object->azimuth_deg;
    }
    for (size_t side = 0; side < 2 && block->ambience[side]; side++)
        tally->ambience_energy += block_energy(block->ambience[side]);
}

/* The mean within the two neighbouring degrees that have the most energy. */
static Point main_position(const ObjectTally *object, double distance_m) {
    Direction best = {0};
    for (const Direction *at = object->directions; at < object->directions + DIRECTIONS - 1; at++)
        if (at[0].energy + at[1].energy > best.energy)
            best =
                (Direction){at[0].energy + at[1].energy, at[0].weighted_deg + at[1].weighted_deg};
    return best.energy > 0
               ? point_from_polar(tidy_degrees(best.weighted_deg / best.energy), distance_m)
               : object->position;
}

void tally_summarise(const Tally *tally, TrackSummary *summary, size_t slots[MAX_OBJECTS]) {
    const Source *source = tally->source;
    size_t order[MAX_OBJECTS], count = 0;
    Point positions[MAX_OBJECTS];
    double total = tally->ambience_energy;
    for (size_t slot = 0; slot < source->scene.object_count; slot++) {
        const ObjectTally *object = &tally->objects[slot];
        if (source->upmixed && !object->present)
            continue;
        total += object->energy;
        positions[slot] = source->upmixed ? main_position(object, source->scene.distance_m)
                                          : source->scene.objects[slot].position;
        size_t place = count++;
        for (; source->upmixed && place && positions[order[place - 1]].x > positions[slot].x;
             place--)
            order[place] = order[place - 1];
        order[place] = slot;
    }
    const double scale = total > 0 ? 1 / total : 0;
    summary->object_count = count;
    summary->ambience_share = tally->ambience_energy * scale;
    summary->tags = source->tags;
    for (size_t i = 0; i < count; i++) {
        ObjectSummary *object = &summary->objects[i];
        memcpy(object->name, source->scene.objects[source->upmixed ? i : order[i]].name,
               NAME_BYTES);
        object->position = positions[order[i]];
        object->share = tally->objects[order[i]].energy * scale;
    }
    if (slots)
        memcpy(slots, order, count * sizeof *order);
}
