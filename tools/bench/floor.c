/* Usage: floor INPUT OUTPUT
 * Reads a stereo file and writes it to 34 float channels: what any renderer to a file must pay. */
#include <sndfile.h>
#include <stdio.h>

enum { CHANNELS = 34, FRAMES = 2048 };

int main(int count, char **arguments) {
    static float stereo[2 * FRAMES], feeds[CHANNELS * FRAMES];
    SF_INFO info = {0};
    SNDFILE *in = count == 3 ? sf_open(arguments[1], SFM_READ, &info) : NULL;
    const int is_stereo = info.channels == 2;
    info.channels = CHANNELS;
    info.format = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
    SNDFILE *out = in && is_stereo ? sf_open(arguments[2], SFM_WRITE, &info) : NULL;
    if (!out) {
        fprintf(stderr, "Usage: floor STEREO_INPUT OUTPUT (%s)\n", sf_strerror(NULL));
        return 1;
    }
    sf_command(out, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    for (sf_count_t frames; (frames = sf_readf_float(in, stereo, FRAMES)) > 0;) {
        for (sf_count_t frame = 0; frame < frames; frame++)
            for (int channel = 0; channel < CHANNELS; channel++)
                feeds[frame * CHANNELS + channel] = stereo[2 * frame + channel % 2];
        if (sf_writef_float(out, feeds, frames) != frames)
            return 1;
    }
    return sf_close(in) | sf_close(out);
}
