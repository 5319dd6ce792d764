#include "control/osc/packet.h"

#include <arpa/inet.h>
#include <lo/lo.h>
#include <math.h>
#include <string.h>

enum {
    BUNDLE_HEADER_BYTES = 16, /* the tag and a time */
    MAX_BUNDLE_DEPTH = 8,
    MAX_BRANCHES = 3, /* stars and braces in a part: matching takes exponential time in these */
};
static const char BUNDLE_TAG[] = "#bundle";
static const char WILDCARDS[] = "*?[{";

static bool split_address(OscMessage *message) {
    const char *rest = message->address;
    while (*rest == '/' && message->part_count < OSC_MAX_PARTS) {
        const size_t length = strcspn(++rest, "/");
        size_t branches = 0;
        for (size_t i = 0; i < length; i++)
            branches += rest[i] == '*' || rest[i] == '{';
        if (length >= OSC_PART_BYTES || branches > MAX_BRANCHES)
            return false;
        memcpy(message->parts[message->part_count++], rest, length);
        rest += length;
    }
    return *rest == '\0';
}

static bool read_arguments(lo_message source, OscArguments *arguments) {
    const char *types = lo_message_get_types(source);
    const size_t count = strlen(types);
    if (count > OSC_MAX_NUMBERS)
        return false;
    lo_arg **values = lo_message_get_argv(source);
    if (count == 1 && lo_is_string_type((lo_type)types[0])) {
        arguments->text = (const char *)values[0];
        return true;
    }
    for (size_t i = 0; i < count; i++) {
        const lo_type type = (lo_type)types[i];
        const double number = lo_is_numerical_type(type) ? (double)lo_hires_val(type, values[i])
                              : type == LO_TRUE          ? 1
                              : type == LO_FALSE         ? 0
                                                         : NAN;
        if (!isfinite(number))
            return false;
        arguments->numbers[arguments->number_count++] = number;
    }
    return true;
}

static bool unpack_message(char *data, size_t bytes, OscHandler *handler, void *context) {
    lo_message source = lo_message_deserialise(data, bytes, NULL);
    if (!source)
        return false;
    if (handler) {
        OscMessage message = {.address = data};
        if (!split_address(&message) || !read_arguments(source, &message.arguments))
            message.part_count = 0;
        handler(context, &message);
    }
    lo_message_free(source);
    return true;
}

/* Without a handler it only checks. */
static bool unpack(char *data, size_t bytes, int depth, OscHandler *handler, void *context) {
    if (bytes == 0 || bytes % 4 != 0)
        return false;
    if (data[0] == '/')
        return unpack_message(data, bytes, handler, context);
    if (bytes < BUNDLE_HEADER_BYTES || memcmp(data, BUNDLE_TAG, sizeof BUNDLE_TAG) != 0 ||
        depth == MAX_BUNDLE_DEPTH)
        return false;
    for (size_t at = BUNDLE_HEADER_BYTES; at < bytes;) {
        uint32_t length;
        memcpy(&length, data + at, sizeof length);
        length = ntohl(length);
        at += sizeof length;
        if (length > bytes - at || !unpack(data + at, length, depth + 1, handler, context))
            return false;
        at += length;
    }
    return true;
}

bool osc_unpack(void *packet, size_t bytes, OscHandler *handler, void *context) {
    return unpack(packet, bytes, 0, NULL, NULL) && unpack(packet, bytes, 0, handler, context);
}

size_t osc_pack(void *packet, size_t capacity, const char *address, const OscArguments *arguments,
                bool integers) {
    lo_message message = lo_message_new();
    if (!message)
        return 0;
    int status = arguments->text ? lo_message_add_string(message, arguments->text) : 0;
    for (size_t i = 0; i < arguments->number_count; i++)
        status |= integers ? lo_message_add_int32(message, (int32_t)arguments->numbers[i])
                           : lo_message_add_float(message, (float)arguments->numbers[i]);
    size_t bytes = 0;
    if (status == 0 && lo_message_length(message, address) <= capacity)
        lo_message_serialise(message, address, packet, &bytes);
    lo_message_free(message);
    return bytes;
}

bool osc_part_is_pattern(const OscMessage *message, size_t part) {
    return strpbrk(message->parts[part], WILDCARDS);
}

bool osc_part_matches(const OscMessage *message, size_t part, const char *word) {
    if (part >= message->part_count)
        return false;
    return osc_part_is_pattern(message, part) ? lo_pattern_match(word, message->parts[part])
                                              : strcasecmp(word, message->parts[part]) == 0;
}
