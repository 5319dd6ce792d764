/* A capture device as an endless stereo stream, at a speed that another thread may trim. */
#ifndef WFSMIX_ENGINE_PLAYER_CAPTURE_H
#define WFSMIX_ENGINE_PLAYER_CAPTURE_H

#include "base/reporter.h"
#include "io/card/card.h"

typedef struct Capture Capture;

/* It gives the request's two channels at the request's rate, whatever the card's. The thread that
 * reads is raised to `priority`, unless that is 0. */
Capture *capture_open(const CardRequest *request, int priority, const Reporter *reporter,
                      Error *error);
void capture_close(Capture *capture);

/* As StereoInput.read. It waits out any fault of the card, until it is interrupted. */
size_t capture_read(void *context, float *left, float *right, size_t frames);

/* --- Any thread, the audio thread included. */

void capture_interrupt(Capture *capture);

/* Input frames per output frame, relative to the nominal rates; within MAX_DRIFT of 1. */
void capture_set_speed(Capture *capture, double speed);

/* Frame N of the stream could be read, at the earliest, at this time plus N over the rate, going by
 * the latest frames. NaN before the first. */
double capture_origin_s(const Capture *capture);

/* How much later than that a frame may come, since the card gives whole periods. */
double capture_period_s(const Capture *capture);

#endif
