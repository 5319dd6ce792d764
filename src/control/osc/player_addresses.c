#include "control/osc/player_addresses.h"

#include "base/numbers.h"
#include "control/parameters.h"

#include <stdio.h>

static void answer(OscExchange *exchange, const Parameter *parameter) {
    const double value = command_reading(exchange_state(exchange), parameter->command, 0);
    char address[OSC_PART_BYTES];
    snprintf(address, sizeof address, "/wfsmix/%s", parameter->name);
    OscArguments arguments = {.number_count = 1, .numbers = {value}};
    if (parameter->kind == VALUE_TRANSITION)
        arguments = (OscArguments){.text = transition_names[(size_t)value]};
    exchange_answer(exchange, address, &arguments, parameter->kind != VALUE_NUMBER);
}

/* A button sends 1 when pressed and 0 when released. A query of all must not press any. */
static bool trigger(OscExchange *exchange, const Parameter *parameter, const OscMessage *message) {
    const OscArguments *arguments = &message->arguments;
    if (osc_part_is_pattern(message, 0) || osc_part_is_pattern(message, 1) || arguments->text ||
        arguments->number_count > 1)
        return false;
    if (arguments->number_count == 0 || arguments->numbers[0] != 0)
        exchange_command(exchange, parameter_command(parameter, 0, 1));
    return true;
}

static bool set(OscExchange *exchange, const Parameter *parameter, const OscArguments *arguments) {
    double value = clamp(arguments->numbers[0], parameter->low, parameter->high);
    const bool fits = parameter->kind == VALUE_TRANSITION && arguments->text
                          ? transition_from_name(arguments->text, &value)
                          : arguments->number_count == 1;
    if (parameter->kind == VALUE_SWITCH)
        value = round(value);
    if (fits)
        exchange_command(exchange, parameter_command(parameter, 0, value));
    return fits;
}

static bool handle(OscExchange *exchange, const Parameter *parameter, const OscMessage *message) {
    if (parameter->kind == VALUE_TRIGGER)
        return trigger(exchange, parameter, message);
    if (!osc_is_query(message))
        return set(exchange, parameter, &message->arguments);
    answer(exchange, parameter);
    return true;
}

bool player_addresses_handle(OscExchange *exchange, const OscMessage *message) {
    if (message->part_count != 2 || !osc_part_matches(message, 0, "wfsmix"))
        return false;
    bool taken = false;
    for (const Parameter *parameter = player_parameters; parameter->name; parameter++)
        if (parameter->published && osc_part_matches(message, 1, parameter->name))
            taken |= handle(exchange, parameter, message);
    return taken;
}
