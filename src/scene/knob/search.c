/* With unit vectors, the diagonality rises as the sum of their inner products falls. So the best
 * stop to add is the one with the least overlap: its inner product with the sum of the others. */
#include "scene/knob/search.h"

#include "base/numbers.h"
#include "base/random.h"

#include <string.h>

enum {
    MOST_SEATS = MAX_OBJECTS + KNOB_GRID_POINTS,
    MOST_ENUMERATED_OBJECTS = 3,
    /* With more objects, descents from random seatings: so many over the count squared. */
    DESCENT_BUDGET = 3000,
    PAIR_ROUNDS = 3,
    EXCHANGE_ROUNDS = 2,
    RANDOM_DRAWS = 200,
    SEED = 2017,
};

/* Between any two stops, per object on average. The nearest object all but makes up a vector, so
 * the measure alone would pick stops that differ by one step of a distant object. */
static const double LEAST_TRAVEL_M = 1.25;

typedef struct Search {
    const ArrangementSpace *space;
    size_t seat_count;
    int sides[MOST_SEATS]; /* 0 left, 1 in the middle, 2 right */
    bool needs_both_sides;
    Random random;
    const Seating *others; /* which the next stop must differ from */
    size_t other_count;
    double overlaps[MAX_OBJECTS][MOST_SEATS]; /* with them, per object and seat */
} Search;

/* A seating with its sums kept up to date. */
typedef struct Trial {
    Seating seating;
    bool taken[MOST_SEATS];
    int on_side[3];
    double overlap, power;
} Trial;

static void search_init(Search *search, const ArrangementSpace *space) {
    const size_t count = space->point_count;
    bool has_side[3] = {false};
    search->space = space;
    search->seat_count = (space->object_count + count - 1) / count * count;
    search->random = (Random){SEED};
    for (size_t seat = 0; seat < search->seat_count; seat++) {
        const double x = space->points[seat % count].x;
        search->sides[seat] = (x >= 0) + (x > 0);
        has_side[search->sides[seat]] = true;
    }
    search->needs_both_sides = space->object_count > 1 && has_side[0] && has_side[2];
}

static double product(const ArrangementSpace *space, size_t object, size_t seat, size_t other) {
    const size_t count = space->point_count;
    return space->products[object][seat % count * count + other % count];
}

static double inner_product(const ArrangementSpace *space, const Seating *a, const Seating *b) {
    double sum = 0;
    for (size_t object = 0; object < space->object_count; object++)
        sum += product(space, object, a->seats[object], b->seats[object]);
    return sum;
}

static double inverse_norm(const ArrangementSpace *space, const Seating *seating) {
    const double power = inner_product(space, seating, seating);
    return power > 0 ? 1 / sqrt(power) : 0;
}

/* `sign` is 1 to seat an object, and -1 to take it off that seat. */
static void place(const Search *search, Trial *trial, size_t object, size_t seat, int sign) {
    trial->seating.seats[object] = (unsigned short)seat;
    trial->taken[seat] = sign > 0;
    trial->on_side[search->sides[seat]] += sign;
    trial->overlap += sign * search->overlaps[object][seat];
    trial->power += sign * product(search->space, object, seat, seat);
}

double search_distance_m(const ArrangementSpace *space, const Seating *a, const Seating *b) {
    double sum = 0;
    for (size_t object = 0; object < space->object_count; object++)
        sum += point_distance(seating_point(space, a, object), seating_point(space, b, object));
    return sum;
}

static bool is_new(const Search *search, const Seating *seating) {
    const double least_m = LEAST_TRAVEL_M * (double)search->space->object_count;
    for (size_t i = 0; i < search->other_count; i++)
        if (search_distance_m(search->space, seating, &search->others[i]) < least_m)
            return false;
    return true;
}

static bool is_balanced(const Search *search, const Trial *trial) {
    return !search->needs_both_sides || (trial->on_side[0] > 0 && trial->on_side[2] > 0);
}

/* Moves an object that is off its seat through all free ones. Keeps in `best` any seating with a
 * cost below `*least`. */
static bool try_seats(const Search *search, Trial *trial, size_t object, Seating *best,
                      double *least) {
    const double overlap = trial->overlap, power = trial->power;
    bool improved = false;
    for (size_t seat = 0; seat < search->seat_count; seat++) {
        if (trial->taken[seat])
            continue;
        place(search, trial, object, seat, 1);
        const double cost = trial->power > 0 ? trial->overlap / sqrt(trial->power) : 0;
        /* The margin keeps rounding from sending a descent round in circles. */
        if (cost < *least * (1 - 1e-9) && is_balanced(search, trial) &&
            is_new(search, &trial->seating)) {
            *least = cost;
            *best = trial->seating;
            improved = true;
        }
        place(search, trial, object, seat, -1);
        trial->overlap = overlap;
        trial->power = power;
    }
    return improved;
}

static void enumerate(const Search *search, const Trial *partial, size_t object, Seating *best,
                      double *least) {
    Trial trial = *partial;
    if (object + 1 == search->space->object_count) {
        try_seats(search, &trial, object, best, least);
        return;
    }
    for (size_t seat = 0; seat < search->seat_count; seat++) {
        if (partial->taken[seat])
            continue;
        trial = *partial;
        place(search, &trial, object, seat, 1);
        enumerate(search, &trial, object + 1, best, least);
    }
}

static Trial random_trial(Search *search) {
    for (;;) {
        Trial trial = {0};
        for (size_t object = 0; object < search->space->object_count;) {
            const size_t seat = random_below(&search->random, search->seat_count);
            if (!trial.taken[seat])
                place(search, &trial, object++, seat, 1);
        }
        if (is_balanced(search, &trial))
            return trial;
    }
}

/* Moves one object at a time to its best seat, until none can do better. */
static double descend(Search *search, Seating *found) {
    Trial trial = random_trial(search);
    double least = INFINITY;
    *found = trial.seating;
    for (bool improved = true; improved;) {
        improved = false;
        for (size_t object = 0; object < search->space->object_count; object++) {
            place(search, &trial, object, found->seats[object], -1);
            improved |= try_seats(search, &trial, object, found, &least);
            place(search, &trial, object, found->seats[object], 1);
        }
    }
    return least;
}

/* Replaces the last of the stops by the best that goes with the others, if that is better. */
static void choose_last(Search *search, Seating *stops, size_t count) {
    const ArrangementSpace *space = search->space;
    search->others = stops;
    search->other_count = count - 1;
    memset(search->overlaps, 0, sizeof search->overlaps);
    for (const Seating *other = stops; other < stops + count - 1; other++) {
        const double scale = inverse_norm(space, other);
        for (size_t object = 0; object < space->object_count; object++)
            for (size_t seat = 0; seat < search->seat_count; seat++)
                search->overlaps[object][seat] +=
                    scale * product(space, object, seat, other->seats[object]);
    }
    Seating *best = &stops[count - 1];
    double least = is_new(search, best) ? 0 : INFINITY;
    for (const Seating *other = stops; other < best; other++)
        least += inner_product(space, best, other) * inverse_norm(space, best) *
                 inverse_norm(space, other);
    if (space->object_count <= MOST_ENUMERATED_OBJECTS) {
        enumerate(search, &(Trial){0}, 0, best, &least);
        return;
    }
    for (size_t i = 0; i < max_size(1, DESCENT_BUDGET / space->object_count / space->object_count);
         i++) {
        Seating found;
        const double cost = descend(search, &found);
        if (cost < least) {
            least = cost;
            *best = found;
        }
    }
}

/* Chooses each stop afresh, in turn, given all the others. */
static void exchange_stops(Search *search, Seating *stops, size_t count, size_t rounds) {
    for (size_t turn = 0; turn < rounds * count; turn++) {
        const Seating first = stops[0];
        memmove(stops, stops + 1, (count - 1) * sizeof *stops);
        stops[count - 1] = first;
        choose_last(search, stops, count);
    }
}

void search_stops(const ArrangementSpace *space, Seating *stops, size_t stop_count) {
    Search search = {0};
    search_init(&search, space);
    for (size_t count = 1; count <= stop_count; count++) {
        stops[count - 1] = random_trial(&search).seating;
        if (count == 2)
            exchange_stops(&search, stops, count, PAIR_ROUNDS);
        else if (count > 2)
            choose_last(&search, stops, count);
    }
    exchange_stops(&search, stops, stop_count, EXCHANGE_ROUNDS);
}

static double seatings(size_t seat_count, size_t object_count) {
    double count = 1;
    for (size_t i = 0; i < object_count; i++)
        count *= i < seat_count ? (double)(seat_count - i) : 0;
    return count;
}

double search_candidate_count(const ArrangementSpace *space) {
    Search search = {0};
    search_init(&search, space);
    size_t on_side[3] = {0};
    for (size_t seat = 0; seat < search.seat_count; seat++)
        on_side[search.sides[seat]]++;
    const size_t objects = space->object_count;
    const double one_sided = seatings(on_side[0] + on_side[1], objects) +
                             seatings(on_side[1] + on_side[2], objects) -
                             seatings(on_side[1], objects);
    return seatings(search.seat_count, objects) - (search.needs_both_sides ? one_sided : 0);
}

double search_diagonality(const ArrangementSpace *space, const Seating *stops, size_t stop_count) {
    double scales[MAX_KNOB_STOPS], sum = 0;
    for (size_t a = 0; a < stop_count; a++) {
        scales[a] = inverse_norm(space, &stops[a]);
        for (size_t b = 0; b < a; b++)
            sum += 2 * scales[a] * scales[b] * inner_product(space, &stops[a], &stops[b]);
    }
    return (double)stop_count / ((double)stop_count + sum);
}

double search_random_diagonality(const ArrangementSpace *space, size_t stop_count) {
    Search search = {0};
    search_init(&search, space);
    double sum = 0;
    for (int draw = 0; draw < RANDOM_DRAWS; draw++) {
        Seating stops[MAX_KNOB_STOPS];
        for (size_t i = 0; i < stop_count; i++)
            stops[i] = random_trial(&search).seating;
        sum += search_diagonality(space, stops, stop_count);
    }
    return sum / RANDOM_DRAWS;
}
