/* The addresses of ADM-OSC 1.0. Its azimuth and yaw are positive to the left, its positions are
 * normalised and its gain is linear. */
#ifndef WFSMIX_CONTROL_OSC_ADM_H
#define WFSMIX_CONTROL_OSC_ADM_H

#include "control/osc/exchange.h"

typedef enum AdmQuantity {
    ADM_AZIM,
    ADM_ELEV,
    ADM_DIST,
    ADM_X,
    ADM_Y,
    ADM_Z,
    ADM_WIDTH,
    ADM_GAIN,
    ADM_DREF,
    ADM_DMAX,
    ADM_MUTE,
    ADM_YAW,
    ADM_PITCH,
    ADM_ROLL,
    ADM_QUANTITY_COUNT,
} AdmQuantity;

/* An object or the listener. Sound is rendered from points in a plane, so heights, tilts and
 * extents are only kept here, to answer queries. */
typedef struct AdmBody {
    double values[ADM_QUANTITY_COUNT];
    bool placed; /* a sender has given it a position, which a new dmax rescales */
} AdmBody;

typedef struct Adm {
    AdmBody objects[MAX_OBJECTS];
    AdmBody listener;
} Adm;

void adm_init(Adm *adm, double distance_m);

/* False if no address of ADM-OSC takes such a message. */
bool adm_handle(Adm *adm, OscExchange *exchange, const OscMessage *message);

#endif
