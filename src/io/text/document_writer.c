#include "io/text/document_writer.h"

#include "base/text.h"
#include "io/text/document.h"
#include "io/text/number_text.h"

#include <stdlib.h>

void document_put_number(FILE *stream, const char *key, double value) {
    fprintf(stream, " %s = %s;", key, number_format(value).text);
}

/* Bytes that are not UTF-8, as a file name may hold, are escaped and so come back as they were. */
void document_put_text(FILE *stream, const char *key, const char *text) {
    fprintf(stream, " %s = \"", key);
    while (*text) {
        const size_t bytes = text_character_bytes(text);
        if (!bytes || (unsigned char)*text < ' ') {
            fprintf(stream, "\\x%02x", (unsigned char)*text++);
            continue;
        }
        if (*text == '"' || *text == '\\')
            fputc('\\', stream);
        fwrite(text, 1, bytes, stream);
        text += bytes;
    }
    fputs("\";", stream);
}

void document_put_unless(FILE *stream, const char *key, double value, double usual) {
    if (value != usual)
        document_put_number(stream, key, value);
}

void document_put_flag(FILE *stream, const char *key, bool value) {
    if (value)
        fprintf(stream, " %s = true;", key);
}

char *document_compose(const char *comment, DocumentComposer compose, const void *subject,
                       Error *error) {
    char *text = NULL;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream) {
        error_set(error, "out of memory");
        return NULL;
    }
    fprintf(stream, "# %s\nversion = %d;\n", comment, DOCUMENT_VERSION);
    const bool composed = compose(stream, subject, error), whole = !ferror(stream);
    if (fclose(stream) == 0 && composed && whole)
        return text;
    if (composed)
        error_set(error, "out of memory");
    free(text);
    return NULL;
}
