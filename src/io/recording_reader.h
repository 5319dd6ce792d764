/* Reads a multitrack recording: one file, or a folder with a file per track. */
#ifndef WFSMIX_IO_RECORDING_READER_H
#define WFSMIX_IO_RECORDING_READER_H

#include "io/audio_reader.h"

typedef struct RecordingReader RecordingReader;

/* Like AudioReader. A folder's channels are those of its audio files, in natural order: "Tr2" comes
 * before "tr10". Hidden files and subfolders are passed over. The files must share a sample rate;
 * one that ends early is continued with silence, and with a notice. */
RecordingReader *recording_reader_open(const char *path, const AudioRequest *request,
                                       const Reporter *reporter, Error *error);
void recording_reader_close(RecordingReader *reader);

const AudioInfo *recording_reader_info(const RecordingReader *reader);

/* Unlike AudioReader, it fills what it could not read with silence. */
bool recording_reader_read(RecordingReader *reader, float *const *channels, size_t frames,
                           size_t *frames_read, Error *error);

#endif
