#include "io/markup.h"

#include "base/text.h"

#include <limits.h>
#include <string.h>

void markup_put_text(FILE *out, const char *text) {
    char printable[PATH_MAX];
    text_copy_printable(printable, sizeof printable, text);
    for (const char *next = printable; *next; next++) {
        /* XML forbids U+FFFE and U+FFFF. */
        if (strncmp(next, "\xef\xbf\xbe", 3) == 0 || strncmp(next, "\xef\xbf\xbf", 3) == 0)
            next += 2;
        else if (strchr("<>&\"'", *next))
            fprintf(out, "&#%d;", *next);
        else
            fputc(*next, out);
    }
}
