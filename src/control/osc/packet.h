/* OSC packets to and from plain messages. liblo reads and writes each message and matches patterns.
 * Its server is not used, because it cannot be bound to one address, so bundles are opened here. */
#ifndef WFSMIX_CONTROL_OSC_PACKET_H
#define WFSMIX_CONTROL_OSC_PACKET_H

#include <stdbool.h>
#include <stddef.h>

enum {
    OSC_MAX_NUMBERS = 3, /* as in /adm/obj/1/xyz */
    OSC_MAX_PARTS = 4,
    OSC_PART_BYTES = 128, /* room for a list of some thirty objects in braces */
};

/* Up to three finite numbers, of any numerical or boolean type, or one text, or nothing. */
typedef struct OscArguments {
    size_t number_count;
    double numbers[OSC_MAX_NUMBERS];
    const char *text; /* or NULL */
} OscArguments;

typedef struct OscMessage {
    const char *address;
    /* The address between its slashes. There are no parts if it is past the limits above, or if the
     * arguments are of no form that OscArguments can hold: nothing matches such a message. */
    char parts[OSC_MAX_PARTS][OSC_PART_BYTES];
    size_t part_count;
    OscArguments arguments;
} OscMessage;

typedef void OscHandler(void *context, const OscMessage *message);

/* Hands over each message in order, whatever a bundle's time tag says. A packet with a damaged
 * part gives false, and none of its messages. */
bool osc_unpack(void *packet, size_t bytes, OscHandler *handler, void *context);

/* Numbers become floats, or 32-bit integers. Returns the length, or 0 if it does not fit. */
size_t osc_pack(void *packet, size_t capacity, const char *address, const OscArguments *arguments,
                bool integers);

static inline bool osc_is_query(const OscMessage *message) {
    return message->arguments.number_count == 0 && !message->arguments.text;
}

bool osc_part_is_pattern(const OscMessage *message, size_t part);

/* A part without wildcards matches in any case: drafts of ADM-OSC wrote dMax for dmax. */
bool osc_part_matches(const OscMessage *message, size_t part, const char *word);

#endif
