/* OSC packets: what is handed over is finite, can be matched, and survives a round trip. */
#include "control/osc/packet.h"

#include "fuzz/fuzz.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>

enum { ROOM_BYTES = 1 << 16 };

static void check_echo(void *context, const OscMessage *echo) {
    const OscMessage *message = context;
    fuzz_require(strcmp(echo->address, message->address) == 0);
    fuzz_require(!message->arguments.text ||
                 strcmp(echo->arguments.text, message->arguments.text) == 0);
}

static void check_message(void *context, const OscMessage *message) {
    (void)context;
    for (size_t part = 0; part < OSC_MAX_PARTS; part++) {
        const bool number = osc_part_matches(message, part, "12");
        const bool word = osc_part_matches(message, part, "transition_time");
        fuzz_require(!number || !word || osc_part_is_pattern(message, part));
    }
    if (message->part_count == 0)
        return;
    for (size_t i = 0; i < message->arguments.number_count; i++)
        fuzz_require(isfinite(message->arguments.numbers[i]));
    char packet[1024];
    const size_t bytes =
        osc_pack(packet, sizeof packet, message->address, &message->arguments, false);
    fuzz_require(bytes == 0 || osc_unpack(packet, bytes, check_echo, (void *)message));
}

/* liblo is not instrumented, so the packet ends at a page that faults if liblo reads on. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static char *room;
    if (!room) {
        room = mmap(NULL, 2 * ROOM_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        fuzz_require(mprotect(room, ROOM_BYTES, PROT_READ | PROT_WRITE) == 0);
    }
    if (size <= ROOM_BYTES)
        osc_unpack(memcpy(room + ROOM_BYTES - size, data, size), size, check_message, NULL);
    return 0;
}
