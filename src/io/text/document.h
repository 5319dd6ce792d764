/* A libconfig file of ours: decoded, tidied, checked for its version, and read by tables of keys.
 * Every message names the file and the line.
 *
 *     Node list = {0}, entry;
 *     const Key top[] = {key_required(key_list("things", &list)), {0}};
 *     if (!node_read(document_root(document), top, error)) ...
 *     for (size_t i = 0; i < node_count(list); i++) {
 *         const Key keys[] = {key_required(key_integer("channel", &channel, 1, MAX_CHANNELS)),
 *                             key_number("x", &x, -100, 100), {0}};
 *         if (!node_read(node_at(list, i), keys, error)) ...
 *         if (taken[channel])
 *             return FAIL_NODE(error, node_at(list, i), "channel %d is used twice", channel);
 *     }
 */
#ifndef WFSMIX_IO_TEXT_DOCUMENT_H
#define WFSMIX_IO_TEXT_DOCUMENT_H

#include "io/text/text_file.h"

/* The newest version of the formats that this release reads, and the one that it writes. A file
 * that states none is of version 1. */
enum { DOCUMENT_VERSION = 1 };

/* The size limit of the formats that hold no paths of keyframes. */
#define SMALL_DOCUMENT_BYTES MEBIBYTE

typedef struct Document Document;

/* A value in a document, valid until that is closed. {0} is an absent one, which reads as an empty
 * group or list. */
typedef struct Node {
    const Document *document;
    const struct config_setting_t *setting;
} Node;

Document *document_open(const char *path, size_t max_bytes, Error *error);

/* From text that is already decoded; `name` is for messages. */
Document *document_parse(const char *name, const char *text, Error *error);
void document_close(Document *document);

/* The group of top-level keys, without `version`. */
Node document_root(const Document *document);

typedef enum KeyType { KEY_NUMBER, KEY_INTEGER, KEY_FLAG, KEY_TEXT, KEY_GROUP, KEY_LIST } KeyType;

/* A key that a group may hold, and where its value goes. A table of them ends with {0}. */
typedef struct Key {
    const char *name;
    void *target;
    double low, high;
    KeyType type;
    bool required;
} Key;

static inline Key key_number(const char *name, double *target, double low, double high) {
    return (Key){name, target, low, high, KEY_NUMBER, false};
}

static inline Key key_integer(const char *name, int *target, int low, int high) {
    return (Key){name, target, low, high, KEY_INTEGER, false};
}

static inline Key key_flag(const char *name, bool *target) {
    return (Key){.name = name, .type = KEY_FLAG, .target = target};
}

/* The text belongs to the document. */
static inline Key key_text(const char *name, const char **target) {
    return (Key){.name = name, .type = KEY_TEXT, .target = target};
}

static inline Key key_group(const char *name, Node *target) {
    return (Key){.name = name, .type = KEY_GROUP, .target = target};
}

static inline Key key_list(const char *name, Node *target) {
    return (Key){.name = name, .type = KEY_LIST, .target = target};
}

static inline Key key_required(Key key) {
    key.required = true;
    return key;
}

/* Reads a group into the table's targets; those of absent keys stay as they are. Refuses an unknown
 * key, naming the nearest known one, a missing key, a wrong type and a number out of range. */
bool node_read(Node group, const Key *keys, Error *error);

/* Reads one value, such as an entry of a list, by the same rules. */
bool node_read_value(Node node, Key key, Error *error);

/* KEY_NUMBER for every number. */
KeyType node_type(Node node);

/* The entries of a list, or the members of a group, in the file's order. */
size_t node_count(Node node);
Node node_at(Node node, size_t index);

/* Absent if the group has no such key. */
Node node_member(Node group, const char *name);

/* The key, in lower case and with '_' for '-'; for an entry of a list, the list's. */
const char *node_name(Node node);
unsigned node_line(Node node);

/* Sets "FILE:LINE: cause"; for the root, "FILE: cause". The node must not be absent. */
void error_set_node(Error *error, Node node, const char *format, ...) PRINTF_LIKE(3, 4);
#define FAIL_NODE(...) (error_set_node(__VA_ARGS__), false)

#endif
