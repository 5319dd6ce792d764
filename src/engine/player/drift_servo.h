/* Holds the delay between two clocks steady, by choosing how fast a resampler reads. */
#ifndef WFSMIX_ENGINE_PLAYER_DRIFT_SERVO_H
#define WFSMIX_ENGINE_PLAYER_DRIFT_SERVO_H

/* The furthest from 1 that it sets the speed: 5000 ppm, or 9 cents. */
#define MAX_DRIFT 0.005

/* Starts as {0}. */
typedef struct DriftServo {
    double age_s;
    double rough_excess_s, excess_s; /* smoothed once and twice */
    double drift;                    /* how much faster the input's clock runs, as a share */
} DriftServo;

/* Takes how far the delay is above its target, `step_s` after the last call. Returns the input
 * frames to read per output frame, relative to the nominal rates. */
double drift_servo_step(DriftServo *servo, double excess_s, double step_s);

/* For when the delay has been put right by other means. What it knows of the drift stays. */
void drift_servo_rezero(DriftServo *servo);

#endif
