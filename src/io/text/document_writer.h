/* Composes libconfig text. libconfig's own writer keeps ten digits of a number and no comments. */
#ifndef WFSMIX_IO_TEXT_DOCUMENT_WRITER_H
#define WFSMIX_IO_TEXT_DOCUMENT_WRITER_H

#include "base/error.h"

#include <stdio.h>

/* Each writes " key = value;". */
void document_put_number(FILE *stream, const char *key, double value);
void document_put_text(FILE *stream, const char *key, const char *text);

/* These write nothing for a value that is the default. */
void document_put_unless(FILE *stream, const char *key, double value, double usual);
void document_put_flag(FILE *stream, const char *key, bool value);

typedef bool (*DocumentComposer)(FILE *stream, const void *subject, Error *error);

/* A comment line, the version and whatever `compose` writes, as a string to free(); or NULL. */
char *document_compose(const char *comment, DocumentComposer compose, const void *subject,
                       Error *error);

#endif
