/* Options, each declared once: parsing, help, settings files, the manual page and completion all
 * follow from tables of these. */
#ifndef WFSMIX_ENGINE_OPTIONS_H
#define WFSMIX_ENGINE_OPTIONS_H

#include "base/pool.h"
#include "engine/settings.h"

/* With the type of the field that each is stored in. */
typedef enum OptionType {
    OPTION_FLAG,         /* bool */
    OPTION_INTEGER,      /* int */
    OPTION_NUMBER,       /* double */
    OPTION_CHOICE,       /* an enum: the index of the word in `argument` */
    OPTION_TEXT,         /* const char * */
    OPTION_PATH,         /* const char *; in a settings file, relative to that file */
    OPTION_SHIPPED_PATH, /* the same, but a bare name stands for a shipped file */
    OPTION_POSE,         /* Pose, from X,Y[,YAW] */
} OptionType;

/* A table of options ends with one that has no name. */
typedef struct Option {
    const char *name; /* without dashes; a settings file may write '_' for '-' */
    char letter;      /* the short form, or 0 */
    OptionType type;
    size_t offset;        /* of its field, in the struct that the table describes */
    const char *argument; /* as help shows it: "FILE", or the choices as "a|b|c" */
    const char *initial;  /* the default, as a user would type it; NULL leaves the field unset */
    double low, high;     /* the range of a number */
    const char *help;
} Option;

/* The fields of Settings, in groups that a verb takes whole. */
typedef enum OptionGroup {
    GROUP_ANALYSIS,
    GROUP_ARRAY,
    GROUP_RENDERING,
    GROUP_KNOB,
    GROUP_PLAYLIST,
    GROUP_FILE,
    GROUP_THREADS,
    GROUP_COUNT,
} OptionGroup;

const Option *options_of_group(OptionGroup group);
const char *options_group_title(OptionGroup group);

/* NULL if the table has no such name. */
const Option *option_find(const Option *table, const char *name);

/* Gives every field of a table its default; an unset number is NaN. */
void options_init(const Option *table, void *values);

/* Parses a value into its field; strings are copied into the pool. A relative path is taken from
 * `folder` if that is not NULL. */
bool option_set(const Option *option, void *values, const char *text, const char *folder,
                Pool *strings, Error *error);

/* The field's value as option_set() would take it; empty if it is not set. */
void option_format(const Option *option, const void *values, char *text, size_t text_bytes);

#endif
