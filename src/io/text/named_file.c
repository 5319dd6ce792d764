#include "io/text/named_file.h"

#include "base/text.h"
#include "io/file_path.h"

#include <dirent.h>
#include <iconv.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *named_file_base(const char *path) {
    struct stat status;
    char target[PATH_MAX];
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return strdup(".");
    const bool link = lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    return file_path_folder(link && realpath(path, target) ? target : path);
}

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

/* Respells the last part of a path in place, if its folder holds just one name that differs only in
 * the case of ASCII letters. */
static bool match_case_of_name(char *path) {
    char *folder = file_path_folder(path), *name = path + (file_path_name(path) - path);
    DIR *listing = folder ? opendir(folder) : NULL;
    free(folder);
    if (!listing)
        return false;
    size_t matches = 0;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strcasecmp(entry->d_name, name) == 0 && matches++ == 0)
            memcpy(name, entry->d_name, strlen(name));
    closedir(listing);
    return matches == 1;
}

static bool match_case(char *path) {
    for (char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        const char kept = *end;
        *end = '\0';
        const bool found = exists(path) || match_case_of_name(path);
        *end = kept;
        if (!found)
            return false;
    }
    return true;
}

static char *find_in_any_case(const char *folder, const char *name) {
    char *path = file_path_join(folder, name);
    if (path && (exists(path) || match_case(path)))
        return path;
    free(path);
    return NULL;
}

/* In quotes, the backslash of "stems\toms.wav" has made a tab of the letter after it. */
static void turn_backslashes(char *target, const char *name) {
    static const char controls[] = "\t\n\r\f", letters[] = "tnrf";
    for (; *name; name++) {
        const char *control = strchr(controls, *name);
        *target++ = (char)(control || *name == '\\' ? '/' : *name);
        if (control)
            *target++ = letters[control - controls];
    }
    *target = '\0';
}

static char *find_as_on_windows(const char *folder, const char *name) {
    char turned[2 * PATH_MAX];
    turn_backslashes(turned, name);
    const bool drive = name[0] && turned[1] == ':' && turned[2] == '/';
    if (!drive && name[0] != '\\')
        return find_in_any_case(folder, turned);
    char *path = NULL;
    for (const char *slash = strchr(turned, '/'); slash && !path; slash = strchr(slash + 1, '/'))
        if (slash[1] && slash[1] != '/')
            path = find_in_any_case(folder, slash + 1);
    return path;
}

/* A list of names that are not UTF-8 on the disk either was decoded in vain. */
static char *find_undecoded(const char *folder, const char *name) {
    char bytes[PATH_MAX] = "", *next = (char *)name, *end = bytes;
    size_t left = strlen(name), room = sizeof bytes - 1;
    iconv_t converter = iconv_open("WINDOWS-1252", "UTF-8");
    if ((intptr_t)converter == -1)
        return NULL;
    iconv(converter, &next, &left, &end, &room);
    iconv_close(converter);
    return left == 0 && strcmp(bytes, name) != 0 ? find_in_any_case(folder, bytes) : NULL;
}

char *named_file_find(const char *folder, const char *name) {
    char *path = file_path_join(folder, name);
    if (!path || exists(path) || strlen(name) >= PATH_MAX)
        return path;
    char *meant = find_as_on_windows(folder, name);
    if (!meant)
        meant = find_undecoded(folder, name);
    if (!meant)
        return path;
    free(path);
    return meant;
}

/* Absolute and with a final slash; links are resolved as far as the folder exists. */
static char *resolve_folder(const char *folder) {
    char part[PATH_MAX], resolved[PATH_MAX];
    if (snprintf(part, sizeof part, "%s%s", folder[0] == '/' ? "/" : "./", folder) >= PATH_MAX)
        return NULL;
    const size_t lead = strlen(part) - strlen(folder);
    while (!realpath(part[0] ? part : "/", resolved)) {
        char *slash = strrchr(part, '/');
        if (!slash)
            return NULL;
        *slash = '\0';
    }
    const char *rest = folder + (strlen(part) > lead ? strlen(part) - lead : 0);
    rest += strspn(rest, "/");
    return text_format("%s/%s%s", resolved[1] ? resolved : "", rest,
                       *rest && !text_ends_with(rest, "/") ? "/" : "");
}

static char *relate(const char *from, const char *to, const char *name) {
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '/')
            shared = i + 1;
    if (shared == 1 && from[1])
        return text_format("%s%s", to, name);
    char upwards[3 * PATH_MAX] = "", *end = upwards;
    for (const char *slash = from + shared; (slash = strchr(slash, '/')); slash++)
        if (end + sizeof "../" <= upwards + sizeof upwards)
            end = stpcpy(end, "../");
    return text_format("%s%s%s", upwards, to + shared, name);
}

char *named_file_relative(const char *folder, const char *path) {
    char *holder = file_path_folder(path);
    char *from = resolve_folder(folder), *to = holder ? resolve_folder(holder) : NULL;
    char *name = from && to ? relate(from, to, file_path_name(path)) : NULL;
    free(to);
    free(from);
    free(holder);
    return name;
}
