/* The delay integrates the difference in speed, so proportional and integral feedback make a loop
 * of second order. It is critically damped: a drift d moves the delay by at most d / (e * omega).
 */
#include "engine/player/drift_servo.h"

#include "base/numbers.h"

/* The loop starts wide, to find the drift before the delay moves by a millisecond, and narrows, so
 * that jitter in the measurement does not bend the pitch. In radians per second. */
static const double FIRST_OMEGA = 0.5, LAST_OMEGA = 0.1, NARROWING_S = 30;

/* The smoothing is so much faster than the loop that it hardly changes the damping. */
static const double SMOOTHING_RATIO = 16;

double drift_servo_step(DriftServo *servo, double excess_s, double step_s) {
    servo->age_s += step_s;
    const double omega = lerp(FIRST_OMEGA, LAST_OMEGA, smoothstep(servo->age_s / NARROWING_S));
    const double share = fmin(SMOOTHING_RATIO * omega * step_s, 1);
    servo->rough_excess_s = lerp(servo->rough_excess_s, excess_s, share);
    servo->excess_s = lerp(servo->excess_s, servo->rough_excess_s, share);
    servo->drift =
        clamp(servo->drift + omega * omega * servo->excess_s * step_s, -MAX_DRIFT, MAX_DRIFT);
    return 1 + clamp(servo->drift + 2 * omega * servo->excess_s, -MAX_DRIFT, MAX_DRIFT);
}

void drift_servo_rezero(DriftServo *servo) {
    servo->rough_excess_s = servo->excess_s = 0;
}
