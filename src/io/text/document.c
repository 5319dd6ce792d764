#include "io/text/document.h"

#include "base/text.h"
#include "io/text/number_text.h"
#include "io/text/tidy.h"

#include <libconfig.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct Document {
    config_t config;
    char name[];
};

static bool take_version(Document *document, Error *error) {
    const Node node = node_member(document_root(document), "version");
    int version = 1;
    if (!node.setting)
        return true;
    if (!node_read_value(node, key_integer("version", &version, 1, INT_MAX), error))
        return false;
    if (version > DOCUMENT_VERSION)
        return FAIL_NODE(error, node,
                         "version %d is newer than this release reads (%d); update wfsmix", version,
                         DOCUMENT_VERSION);
    config_setting_remove(config_root_setting(&document->config), "version");
    return true;
}

static bool load(Document *document, const char *text, Error *error) {
    if (!text[strspn(text, " \t\n")])
        return FAIL_AT(error, document->name, 0, "the file is empty");
    char *tidied = tidy_libconfig_text(document->name, text, error);
    if (!tidied)
        return false;
    const locale_t locale = uselocale((locale_t)0); /* libconfig resets the thread's own */
    const bool parsed = config_read_string(&document->config, tidied);
    uselocale(locale);
    free(tidied);
    if (!parsed)
        return FAIL_AT(error, document->name, (unsigned)config_error_line(&document->config), "%s",
                       config_error_text(&document->config));
    return take_version(document, error);
}

Document *document_parse(const char *name, const char *text, Error *error) {
    Document *document = malloc(sizeof *document + strlen(name) + 1);
    if (!document) {
        error_set_at(error, name, 0, "out of memory");
        return NULL;
    }
    memcpy(document->name, name, strlen(name) + 1);
    config_init(&document->config);
    if (load(document, text, error))
        return document;
    document_close(document);
    return NULL;
}

Document *document_open(const char *path, size_t max_bytes, Error *error) {
    char *text = text_file_read(path, max_bytes, error);
    Document *document = text ? document_parse(path, text, error) : NULL;
    free(text);
    return document;
}

void document_close(Document *document) {
    if (document)
        config_destroy(&document->config);
    free(document);
}

Node document_root(const Document *document) {
    return (Node){document, config_root_setting(&document->config)};
}

size_t node_count(Node node) {
    return node.setting ? (size_t)config_setting_length(node.setting) : 0;
}

Node node_at(Node node, size_t index) {
    return (Node){node.document, config_setting_get_elem(node.setting, (unsigned)index)};
}

Node node_member(Node group, const char *name) {
    return (Node){group.document,
                  group.setting ? config_setting_get_member(group.setting, name) : NULL};
}

const char *node_name(Node node) {
    for (const config_setting_t *setting = node.setting; setting;
         setting = config_setting_parent(setting))
        if (config_setting_name(setting))
            return config_setting_name(setting);
    return "";
}

unsigned node_line(Node node) {
    return node.setting ? config_setting_source_line(node.setting) : 0;
}

KeyType node_type(Node node) {
    switch (node.setting ? config_setting_type(node.setting) : CONFIG_TYPE_GROUP) {
    case CONFIG_TYPE_FLOAT:
        return KEY_NUMBER;
    case CONFIG_TYPE_BOOL:
        return KEY_FLAG;
    case CONFIG_TYPE_STRING:
        return KEY_TEXT;
    case CONFIG_TYPE_GROUP:
        return KEY_GROUP;
    default:
        return KEY_LIST;
    }
}

void error_set_node(Error *error, Node node, const char *format, ...) {
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set_at(error, node.document->name, node_line(node), "%s", cause);
}

static bool store_number(Node node, Key key, double value, Error *error) {
    if (!(value >= key.low && value <= key.high))
        return FAIL_NODE(error, node, "'%s' is %s, but must be from %s to %s", key.name,
                         isinf(value) ? "infinite" : number_format(value).text,
                         number_format(key.low).text, number_format(key.high).text);
    if (key.type == KEY_NUMBER)
        *(double *)key.target = value;
    else if (value == floor(value))
        *(int *)key.target = (int)value;
    else
        return FAIL_NODE(error, node, "'%s' is %s, but must be a whole number", key.name,
                         number_format(value).text);
    return true;
}

bool node_read_value(Node node, Key key, Error *error) {
    static const char *const kinds[] = {
        [KEY_NUMBER] = "a number",      [KEY_INTEGER] = "a whole number",
        [KEY_FLAG] = "true or false",   [KEY_TEXT] = "text in quotes",
        [KEY_GROUP] = "a group in { }", [KEY_LIST] = "a list in ( )"};
    const KeyType found = node_type(node), wanted = key.type == KEY_INTEGER ? KEY_NUMBER : key.type;
    const char *text = found == KEY_TEXT ? config_setting_get_string(node.setting) : "";
    double number;
    /* Quotes around a number or a flag leave no doubt. */
    if (wanted == KEY_NUMBER && number_parse(text, &number))
        return store_number(node, key, number, error);
    if (wanted == KEY_FLAG && (!strcasecmp(text, "true") || !strcasecmp(text, "false"))) {
        *(bool *)key.target = !strcasecmp(text, "true");
        return true;
    }
    if (found != wanted)
        return FAIL_NODE(error, node, "'%s' must be %s, not %s", key.name, kinds[key.type],
                         kinds[found]);
    if (found == KEY_NUMBER)
        return store_number(node, key, config_setting_get_float(node.setting), error);
    if (found == KEY_FLAG)
        *(bool *)key.target = config_setting_get_bool(node.setting);
    else if (found == KEY_TEXT)
        *(const char **)key.target = text;
    else
        *(Node *)key.target = node;
    return true;
}

/* A key that lacks only its unit, as "gain" does, is as near as a key can be. */
static size_t key_distance(const char *word, const char *known) {
    const size_t length = strlen(word);
    const bool unitless = strncmp(word, known, length) == 0 && known[length] == '_';
    return unitless ? 0 : text_edit_distance(word, known);
}

static bool refuse_unknown(Node member, const Key *keys, Error *error) {
    enum { NEAR_EDITS = 2 }; /* further off it is no slip of the finger, so list them all */
    const char *word = node_name(member), *nearest = "";
    char known[512] = "";
    for (const Key *key = keys; key->name; key++) {
        if (key == keys || key_distance(word, key->name) < key_distance(word, nearest))
            nearest = key->name;
        snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s",
                 key == keys ? " The keys here are " : ", ", key->name);
    }
    const bool near = key_distance(word, nearest) <= NEAR_EDITS && strlen(word) > NEAR_EDITS;
    return FAIL_NODE(error, member, "unknown key '%.40s'; did you mean '%s'?%s", word, nearest,
                     near ? "" : known);
}

bool node_read(Node group, const Key *keys, Error *error) {
    if (node_type(group) != KEY_GROUP)
        return FAIL_NODE(error, group, "each entry of '%s' must be a group in { }",
                         node_name(group));
    for (size_t i = 0; i < node_count(group); i++) {
        const Node member = node_at(group, i);
        const Key *key = keys;
        while (key->name && strcmp(key->name, node_name(member)) != 0)
            key++;
        if (!(key->name ? node_read_value(member, *key, error)
                        : refuse_unknown(member, keys, error)))
            return false;
    }
    for (const Key *key = keys; key->name && group.setting; key++)
        if (key->required && !node_member(group, key->name).setting)
            return FAIL_NODE(error, group, "'%s' is missing", key->name);
    return true;
}
