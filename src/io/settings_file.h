/* Reads a file of settings: a flat list of keys with single values. */
#ifndef WFSMIX_IO_SETTINGS_FILE_H
#define WFSMIX_IO_SETTINGS_FILE_H

#include "base/error.h"

/* Gets a key, in lower case and with '_' for '-', and its value as a command line would spell it:
 * numbers in decimal, "true" or "false", a list of numbers joined by commas. */
typedef bool (*SettingHandler)(void *context, const char *key, const char *value, Error *error);

/* Checks the version and hands over every other setting; puts file and line before the handler's
 * errors. `name` is a path, or the bare name of shipped settings such as "headphones". `*folder`
 * is set before the first call to the folder that paths in it are relative to; free() it. */
bool settings_file_read(const char *name, SettingHandler handler, void *context, char **folder,
                        Error *error);

#endif
