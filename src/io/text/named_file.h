/* File names inside text files. Functions return a string to free(), or NULL. */
#ifndef WFSMIX_IO_TEXT_NAMED_FILE_H
#define WFSMIX_IO_TEXT_NAMED_FILE_H

/* The folder that names in the file at `path` are relative to: that of the file itself if `path` is
 * a link, and the working folder for a pipe. */
char *named_file_base(const char *path);

/* The path of `name` as seen from `folder`. If there is no such file, but there is one that the
 * name would mean on Windows (backslashes, other letter case, a drive that has since been copied
 * to the folder) or in Windows-1252, it is that one's. */
char *named_file_find(const char *folder, const char *name);

/* The name under which `path` is found from `folder`: a relative one, unless the two have only the
 * root in common. The file need not exist yet. */
char *named_file_relative(const char *folder, const char *path);

#endif
