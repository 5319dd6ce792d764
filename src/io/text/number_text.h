/* Numbers as text, the same in every locale. */
#ifndef WFSMIX_IO_TEXT_NUMBER_TEXT_H
#define WFSMIX_IO_TEXT_NUMBER_TEXT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct NumberText {
    char text[32];
} NumberText;

/* With as few digits as read back to the same number. */
NumberText number_format(double value);

/* Bytes of the plus or minus sign that `text` starts with, or 0. Typeset dashes are minus signs. */
size_t number_sign_bytes(const char *text);

/* Bytes of the unsigned decimal number that `text` starts with, or 0. */
size_t number_digits_bytes(const char *text);

/* Whether the whole text is a decimal number. One that is too large becomes infinite. */
bool number_parse(const char *text, double *value);

#endif
