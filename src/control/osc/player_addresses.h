/* The addresses under /wfsmix/: one for each published parameter of the player. */
#ifndef WFSMIX_CONTROL_OSC_PLAYER_ADDRESSES_H
#define WFSMIX_CONTROL_OSC_PLAYER_ADDRESSES_H

#include "control/osc/exchange.h"

/* False if none of them takes such a message. */
bool player_addresses_handle(OscExchange *exchange, const OscMessage *message);

#endif
