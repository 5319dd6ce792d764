/* A rate limit that lets short bursts through (a token bucket). */
#ifndef WFSMIX_CONTROL_ALLOWANCE_H
#define WFSMIX_CONTROL_ALLOWANCE_H

#include <math.h>
#include <stdbool.h>

/* Set the first two fields and leave the rest zero. Not thread-safe. */
typedef struct Allowance {
    double per_second, burst;
    double spent, updated_s;
} Allowance;

/* False, with nothing spent, if the amount is more than is left. */
static inline bool allowance_spend(Allowance *allowance, double amount, double now_s) {
    const double earned = (now_s - allowance->updated_s) * allowance->per_second;
    allowance->spent = fmax(allowance->spent - earned, 0);
    allowance->updated_s = now_s;
    if (allowance->spent + amount > allowance->burst)
        return false;
    allowance->spent += amount;
    return true;
}

#endif
