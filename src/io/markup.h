/* Users' text within HTML and XML. */
#ifndef WFSMIX_IO_MARKUP_H
#define WFSMIX_IO_MARKUP_H

#include <stdio.h>

/* Writes any bytes as one line of text that is safe in an element and in a quoted attribute. */
void markup_put_text(FILE *out, const char *text);

#endif
