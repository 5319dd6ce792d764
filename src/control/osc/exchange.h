/* What the handlers of OSC addresses work with: commands out, state in, and answers back. */
#ifndef WFSMIX_CONTROL_OSC_EXCHANGE_H
#define WFSMIX_CONTROL_OSC_EXCHANGE_H

#include "control/allowance.h"
#include "control/change.h"
#include "control/osc/packet.h"
#include "engine/engine.h"

#include <netinet/in.h>

/* For one thread. */
typedef struct OscExchange {
    Engine *engine;
    int socket;
    struct sockaddr_in asker; /* where answers go */
    Allowance answers;
    Change pending; /* a packet's commands, which take effect together */
    EngineState state;
    double state_time_s;
    bool state_current; /* read since the packet's last command */
} OscExchange;

void exchange_init(OscExchange *exchange, Engine *engine, int socket);

/* Around the messages of each packet. */
void exchange_begin(OscExchange *exchange, struct sockaddr_in asker);
void exchange_finish(OscExchange *exchange);

void exchange_command(OscExchange *exchange, Command command);
void exchange_rename(OscExchange *exchange, size_t object, const char *name);

/* With all commands so far in effect, which may take a period. */
const EngineState *exchange_state(OscExchange *exchange);

/* At most a moment old, so that a stream of wildcards does not wait for the engine. */
size_t exchange_object_count(OscExchange *exchange);

void exchange_answer(OscExchange *exchange, const char *address, const OscArguments *arguments,
                     bool integers);

#endif
