/* Audio headers: what is found lies at a sane place, and a pipe is taken for the same format. */
#include "io/audio/sniff.h"

#include "fuzz/fuzz.h"

#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

static Sniffed sniff(int descriptor) {
    ByteInput input;
    byte_input_init(&input, descriptor);
    const Sniffed found = sniff_audio(&input);
    fuzz_require(!input.failure);
    byte_input_close(&input);
    return found;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const Sniffed file = sniff(open(fuzz_file(data, size), O_RDONLY));
    fuzz_require((file.kind == KIND_UNKNOWN) == (file.name == NULL));
    fuzz_require(file.samples.offset >= 0 && file.samples.offset <= (int64_t)size + 8);
    fuzz_require(file.samples.bytes >= OPEN_ENDED && file.id3.bytes >= 0);
    fuzz_require(file.id3.offset >= 0 && file.id3.offset <= (int64_t)size);
    int ends[2];
    if (size > PIPE_BUF || pipe(ends) != 0)
        return 0;
    fuzz_require(write(ends[1], data, size) == (ssize_t)size);
    close(ends[1]);
    const Sniffed piped = sniff(ends[0]);
    fuzz_require(piped.kind == file.kind || piped.kind == KIND_OGG); /* a chain shows at the end */
    fuzz_require(piped.samples.offset == file.samples.offset);
    fuzz_require(piped.speaker_mask == file.speaker_mask);
    return 0;
}
