#include "io/text/number_text.h"

#include "base/bounds.h"

#include <float.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* A program that uses the library may have chosen a locale with a decimal comma. */
static locale_t enter_c_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t before) {
    const locale_t entered = uselocale(before);
    if (entered != before)
        freelocale(entered);
}

NumberText number_format(double value) {
    NumberText number;
    const locale_t before = enter_c_locale();
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value == 0 ? 0 : value);
        if (digits == DBL_DECIMAL_DIG || strtod(number.text, NULL) == value)
            break;
    }
    leave_c_locale(before);
    return number;
}

size_t number_sign_bytes(const char *text) {
    static const char *const dashes[] = {"\u2212", "\u2010", "\u2011",
                                         "\u2012", "\u2013", "\u2014"};
    if ((unsigned char)*text < 0x80)
        return *text == '-' || *text == '+';
    for (size_t i = 0; i < COUNT_OF(dashes); i++)
        if (strncmp(text, dashes[i], 3) == 0)
            return 3;
    return 0;
}

size_t number_digits_bytes(const char *text) {
    size_t digits = strspn(text, DIGITS), length = digits;
    if (text[length] == '.') {
        digits += strspn(text + length + 1, DIGITS);
        length = digits + 1;
    }
    if (!digits)
        return 0;
    if (text[length] != 'e' && text[length] != 'E')
        return length;
    const size_t exponent = length + 1 + (text[length + 1] == '-' || text[length + 1] == '+');
    digits = strspn(text + exponent, DIGITS);
    return digits ? exponent + digits : length;
}

bool number_parse(const char *text, double *value) {
    const size_t sign = number_sign_bytes(text), length = number_digits_bytes(text + sign);
    if (!length || text[sign + length])
        return false;
    const locale_t before = enter_c_locale();
    const double size = strtod(text + sign, NULL);
    leave_c_locale(before);
    *value = sign && *text != '+' ? -size : size;
    return true;
}
