/* The thread that takes OSC from a UDP port. */
#ifndef WFSMIX_CONTROL_OSC_LISTENER_H
#define WFSMIX_CONTROL_OSC_LISTENER_H

#include "control/control.h"

typedef struct OscListener OscListener;

OscListener *osc_listener_start(Engine *engine, const ControlSettings *settings,
                                const Reporter *reporter, Error *error);
void osc_listener_stop(OscListener *listener);

int osc_listener_port(const OscListener *listener);

#endif
