#include "control/osc/exchange.h"

#include "base/clock.h"

#include <string.h>

/* Enough for a query of every field of every object, and too little to flood a forged sender. */
enum { ANSWERS_PER_SECOND = 2500, ANSWER_BYTES = 512 };
#define COUNT_LIFETIME_S 0.1

void exchange_init(OscExchange *exchange, Engine *engine, int socket) {
    *exchange = (OscExchange){
        .engine = engine,
        .socket = socket,
        .answers = {.per_second = ANSWERS_PER_SECOND, .burst = ANSWERS_PER_SECOND},
        .state_time_s = -INFINITY,
    };
}

void exchange_begin(OscExchange *exchange, struct sockaddr_in asker) {
    exchange->asker = asker;
    exchange->state_current = false;
}

void exchange_finish(OscExchange *exchange) {
    change_send(&exchange->pending, exchange->engine);
    exchange->pending.count = 0;
}

void exchange_command(OscExchange *exchange, Command command) {
    if (exchange->pending.count == MAX_CHANGE_COMMANDS)
        exchange_finish(exchange);
    exchange->pending.commands[exchange->pending.count++] = command;
    exchange->state_current = false;
}

static void read_state(OscExchange *exchange) {
    engine_state(exchange->engine, &exchange->state);
    exchange->state_time_s = clock_now_s();
}

const EngineState *exchange_state(OscExchange *exchange) {
    if (!exchange->state_current) {
        exchange_finish(exchange);
        read_state(exchange);
        exchange->state_current = true;
    }
    return &exchange->state;
}

size_t exchange_object_count(OscExchange *exchange) {
    if (clock_now_s() - exchange->state_time_s > COUNT_LIFETIME_S)
        read_state(exchange);
    return exchange->state.object_count;
}

/* Renaming waits for the engine, and some senders repeat the name with every position. */
void exchange_rename(OscExchange *exchange, size_t object, const char *name) {
    if (object >= exchange_object_count(exchange) ||
        strcmp(exchange->state.objects[object].name, name) == 0)
        return;
    engine_rename(exchange->engine, object, name);
    exchange->state_current = false;
    exchange->state_time_s = -INFINITY;
}

void exchange_answer(OscExchange *exchange, const char *address, const OscArguments *arguments,
                     bool integers) {
    if (!allowance_spend(&exchange->answers, 1, clock_now_s()))
        return;
    char packet[ANSWER_BYTES];
    const size_t bytes = osc_pack(packet, sizeof packet, address, arguments, integers);
    if (bytes > 0)
        sendto(exchange->socket, packet, bytes, MSG_DONTWAIT,
               (const struct sockaddr *)&exchange->asker, sizeof exchange->asker);
}
