#include "io/shipped.h"

#include "base/text.h"
#include "io/file_path.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const FOLDERS[] = {[SHIPPED_ARRAYS] = "arrays", [SHIPPED_SETTINGS] = "configs"};
static const char ENDING[] = ".cfg";

/* The program or shared library that this code is part of. */
static bool find_own_file(char path[PATH_MAX]) {
    Dl_info info;
    struct link_map *module = NULL;
    const bool library =
        dladdr1(FOLDERS, &info, (void **)&module, RTLD_DL_LINKMAP) && module && module->l_name[0];
    return realpath(library ? module->l_name : "/proc/self/exe", path) != NULL;
}

static bool try_prefix(const char *prefix, ShippedKind kind, char folder[PATH_MAX]) {
    return snprintf(folder, PATH_MAX, "%s/share/wfsmix/%s", prefix, FOLDERS[kind]) < PATH_MAX &&
           file_path_is_folder(folder);
}

/* No prefix is compiled in, so an installed tree can be moved: share/ lies beside the program in
 * the build folder, one step up from bin/ and lib/, and two from lib/ARCHITECTURE/. */
static bool find_folder(ShippedKind kind, char folder[PATH_MAX]) {
    enum { MAX_STEPS_UP = 2 };
    char prefix[PATH_MAX];
    if (!find_own_file(prefix))
        prefix[0] = '\0';
    char *slash;
    for (int step = 0; step <= MAX_STEPS_UP && (slash = strrchr(prefix, '/')); step++) {
        *slash = '\0';
        if (try_prefix(prefix, kind, folder))
            return true;
    }
    return try_prefix("/usr/local", kind, folder) || try_prefix("/usr", kind, folder);
}

static int is_shipped_file(const struct dirent *entry) {
    return entry->d_name[0] != '.' && text_ends_with(entry->d_name, ENDING);
}

bool shipped_list(ShippedKind kind, PathList *names, Error *error) {
    char folder[PATH_MAX];
    struct dirent **entries = NULL;
    const int count =
        find_folder(kind, folder) ? scandir(folder, &entries, is_shipped_file, versionsort) : 0;
    bool listed = true;
    for (int i = 0; i < count; i++) {
        entries[i]->d_name[strlen(entries[i]->d_name) - strlen(ENDING)] = '\0';
        listed = listed && path_list_append(names, entries[i]->d_name, error);
        free(entries[i]);
    }
    free(entries);
    return listed;
}

static bool refuse(ShippedKind kind, const char *name, Error *error) {
    PathList names = {0};
    char known[sizeof error->message / 2] = "";
    shipped_list(kind, &names, error);
    for (size_t i = 0; i < names.count; i++)
        snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", i ? ", " : "",
                 names.paths[i]);
    path_list_clear(&names);
    const char *what = kind == SHIPPED_ARRAYS ? "arrays" : "settings";
    if (!known[0])
        return FAIL(error, "%s: no such file, and the shipped %s are not installed", name, what);
    return FAIL(error, "%s: no such file; the shipped %s are %s", name, what, known);
}

bool shipped_find(ShippedKind kind, const char *name, char path[PATH_MAX], Error *error) {
    if (snprintf(path, PATH_MAX, "%s", name) >= PATH_MAX)
        return FAIL(error, "%.60s...: %s", name, strerror(ENAMETOOLONG));
    if (strchr(name, '/') || (access(name, F_OK) == 0 && !file_path_is_folder(name)))
        return true;
    char folder[PATH_MAX];
    const char *ending = text_ends_with(name, ENDING) ? "" : ENDING;
    if (find_folder(kind, folder) &&
        snprintf(path, PATH_MAX, "%s/%s%s", folder, name, ending) < PATH_MAX &&
        access(path, F_OK) == 0)
        return true;
    return file_path_is_folder(name) ? FAIL(error, "%s: is a folder; name a file", name)
                                     : refuse(kind, name, error);
}
