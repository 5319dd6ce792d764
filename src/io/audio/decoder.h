/* A file's samples as they are stored, through libsndfile or else ffmpeg. Messages do not name the
 * file. */
#ifndef WFSMIX_IO_AUDIO_DECODER_H
#define WFSMIX_IO_AUDIO_DECODER_H

#include "io/audio/byte_view.h"
#include "io/audio/ffmpeg.h"
#include "io/audio/fold.h"
#include "io/audio/sniff.h"
#include "io/audio_reader.h"

typedef struct Decoder {
    AudioInfo info;
    SpeakerLayout layout;
    int64_t position;
    char damage[256]; /* once the end is reached: what is wrong with the file, if anything */

    /* private */
    ByteInput input;
    AudioKind kind;
    ByteView view;
    SNDFILE *sndfile;
    Ffmpeg ffmpeg;
    int64_t promised_frames; /* an earlier end is damage; 0 if the length is only an estimate */
    bool seekable, cut_off, handed_over, ended;
    bool stumbled; /* libsndfile met an error */
} Decoder;

/* Takes over the descriptor. Close the decoder whatever the result, and do not move it. */
bool decoder_open(Decoder *decoder, int descriptor, Error *error);
void decoder_close(Decoder *decoder);

/* Before the first read: goes to a frame, if the format can do so exactly. See `position`. */
void decoder_try_seek(Decoder *decoder, int64_t frame);

/* Interleaved; no frames at the end. */
bool decoder_read(Decoder *decoder, float *samples, size_t frames, size_t *frames_read,
                  Error *error);

/* Private. Opening fills in all that the header tells, and leaves a pipe kept if it fails. */
bool decoder_open_sndfile(Decoder *decoder, const Sniffed *found);
void decoder_close_sndfile(Decoder *decoder);

#endif
