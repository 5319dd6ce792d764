#include "analysis/stereo/seating.h"

#include <math.h>

#define UNMOVED_DEG 1.0
#define NEAR_DEG 8.0 /* an object that drifts or comes back is looked for this far */
#define ALIKE 0.08   /* a timbre_difference() up to this is one instrument */
#define FULL_WIDTH_DEG (2 * STEREO_WIDTH_DEG)

/* The reasons to give a slot to a direction, best first. */
typedef enum Claim { UNMOVED, MOVED, DRIFTED, RETURNED, UNUSED, LEFT_OVER, TAKEN_OVER } Claim;

/* The claim, plus a fraction that orders equal ones. */
static double seat_cost(const Seating *seating, size_t slot, const Directions *directions,
                        size_t direction, const Timbres *timbres) {
    if (!seating->used[slot])
        return UNUSED + (double)(slot + direction) / (2 * MAX_OBJECTS);
    const bool present = seating->layout.present[slot];
    const double off_deg =
        fabs(seating->layout.azimuths_deg[slot] - directions->azimuths_deg[direction]);
    const double off = off_deg / (FULL_WIDTH_DEG + 1);
    if (present && off_deg < UNMOVED_DEG)
        return UNMOVED + off;
    if (present && timbres) {
        const double unlike =
            timbre_difference(&timbres->of_slots[slot], &timbres->of_directions[direction]);
        if (unlike < ALIKE)
            return MOVED + 0.8 * unlike / ALIKE + 0.2 * off;
    }
    if (off_deg < NEAR_DEG || seating->provisional)
        return (present ? DRIFTED : RETURNED) + off;
    return (present ? TAKEN_OVER : LEFT_OVER) + off;
}

typedef struct Seat {
    size_t slot;
    double cost;
} Seat;

static Seat best_seat(const Seating *seating, const Layout *taken, const Directions *directions,
                      size_t direction, const Timbres *timbres) {
    Seat best = {0, INFINITY};
    for (size_t slot = 0; slot < seating->slot_count; slot++) {
        if (taken->present[slot])
            continue;
        const double cost = seat_cost(seating, slot, directions, direction, timbres);
        if (cost < best.cost)
            best = (Seat){slot, cost};
    }
    return best;
}

/* Seats the direction with the best claim, then the next, and so on. */
void seating_assign(Seating *seating, const Directions *directions, const Timbres *timbres) {
    Layout next = seating->layout;
    for (size_t slot = 0; slot < seating->slot_count; slot++)
        next.present[slot] = false;
    Seat wishes[MAX_OBJECTS];
    for (size_t i = 0; i < directions->count; i++)
        wishes[i] = best_seat(seating, &next, directions, i, timbres);
    for (size_t seated = 0; seated < directions->count; seated++) {
        size_t first = 0;
        for (size_t i = 1; i < directions->count; i++)
            first = wishes[i].cost < wishes[first].cost ? i : first;
        const size_t slot = wishes[first].slot;
        next.present[slot] = true;
        next.azimuths_deg[slot] = directions->azimuths_deg[first];
        wishes[first] = (Seat){MAX_OBJECTS, INFINITY};
        for (size_t i = 0; i < directions->count; i++)
            if (wishes[i].slot == slot)
                wishes[i] = best_seat(seating, &next, directions, i, timbres);
    }
    seating->layout = next;
    for (size_t slot = 0; slot < seating->slot_count; slot++)
        seating->used[slot] |= next.present[slot];
}

Directions seating_directions(const Seating *seating) {
    Directions directions = {0};
    for (size_t slot = 0; slot < seating->slot_count; slot++)
        if (seating->layout.present[slot])
            directions.azimuths_deg[directions.count++] = seating->layout.azimuths_deg[slot];
    return directions;
}
