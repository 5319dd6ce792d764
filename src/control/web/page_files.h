/* The files of control/page/, which tools/embed-page builds into the program. */
#ifndef WFSMIX_CONTROL_WEB_PAGE_FILES_H
#define WFSMIX_CONTROL_WEB_PAGE_FILES_H

#include <stddef.h>

typedef struct PageFile {
    const char *name; /* relative to the folder */
    const char *media_type;
    const unsigned char *contents;
    size_t bytes;
} PageFile;

/* Ends with one that has no name. */
extern const PageFile page_files[];

#endif
