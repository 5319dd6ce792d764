/* Finds the audio files of a catalogue, in folders and lists. */
#ifndef WFSMIX_IO_CATALOGUE_LISTING_H
#define WFSMIX_IO_CATALOGUE_LISTING_H

#include "base/pool.h"
#include "base/reporter.h"

typedef struct ListedFile {
    const char *path;   /* usable from the working folder */
    const char *source; /* absolute */
    const char *name;   /* the part of `source` below the folder that all inputs have in common */
} ListedFile;

/* Starts as {0}. */
typedef struct Listing {
    ListedFile *files; /* each once, folder by folder, in an order that no locale changes */
    size_t count, capacity;
    size_t passed_over_count; /* files that are not audio */
    size_t unreadable_count;  /* folders; each had a notice */
    char *root;
    Pool pool;
} Listing;

/* An input is a folder, an audio file, a list (.m3u, .m3u8, .txt) or "-" for a list on standard
 * input. Within folders, hidden names, `output_folder` and other batches' outputs are left out.
 * Files that should be audio are listed even if they are broken or missing. */
bool listing_read(Listing *listing, const char *const *inputs, size_t input_count,
                  const char *output_folder, const Reporter *reporter, Error *error);
void listing_clear(Listing *listing);

/* Bytes at the start of a name that tell its album: the folder, or its parent for "Disc 2". */
size_t listing_album_bytes(const char *name);

#endif
