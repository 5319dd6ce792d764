#include "io/settings_file.h"

#include "io/shipped.h"
#include "io/text/document.h"
#include "io/text/named_file.h"
#include "io/text/number_text.h"

#include <float.h>
#include <stdio.h>

enum { MAX_LIST_NUMBERS = 16 };

typedef char Spelling[MAX_LIST_NUMBERS * sizeof(NumberText)];

/* A number, or a list of them. */
static bool spell_numbers(Node node, Spelling spelling, Error *error) {
    const bool list = node_type(node) == KEY_LIST;
    const size_t count = list ? node_count(node) : 1;
    if (count > MAX_LIST_NUMBERS)
        return FAIL_NODE(error, node, "'%s' has more than the limit of %d numbers", node_name(node),
                         MAX_LIST_NUMBERS);
    for (size_t i = 0, used = 0; i < count; i++) {
        double value = 0;
        if (!node_read_value(list ? node_at(node, i) : node,
                             key_number(node_name(node), &value, -FLT_MAX, FLT_MAX), error))
            return false;
        used += (size_t)snprintf(spelling + used, sizeof(Spelling) - used, "%s%s", i ? "," : "",
                                 number_format(value).text);
    }
    return true;
}

static bool spell(Node node, Spelling spelling, const char **value, Error *error) {
    bool flag = false;
    switch (node_type(node)) {
    case KEY_GROUP:
        return FAIL_NODE(error, node, "'%s' is a group, but a setting has a single value",
                         node_name(node));
    case KEY_TEXT:
        return node_read_value(node, key_text(node_name(node), value), error);
    case KEY_FLAG:
        if (!node_read_value(node, key_flag(node_name(node), &flag), error))
            return false;
        *value = flag ? "true" : "false";
        return true;
    default:
        *value = spelling;
        return spell_numbers(node, spelling, error);
    }
}

static bool hand_over(Node root, SettingHandler handler, void *context, Error *error) {
    for (size_t i = 0; i < node_count(root); i++) {
        const Node node = node_at(root, i);
        Spelling spelling = "";
        const char *value = "";
        if (node_type(node) == KEY_LIST && node_count(node) &&
            node_type(node_at(node, 0)) == KEY_GROUP)
            return FAIL_NODE(error, node, "'%s' is no setting; is this a scene or an array?",
                             node_name(node));
        if (!spell(node, spelling, &value, error))
            return false;
        if (!handler(context, node_name(node), value, error))
            return FAIL_NODE(error, node, "%s", error->message);
    }
    return true;
}

bool settings_file_read(const char *name, SettingHandler handler, void *context, char **folder,
                        Error *error) {
    char path[PATH_MAX];
    *folder = NULL;
    if (!shipped_find(SHIPPED_SETTINGS, name, path, error))
        return false;
    Document *document = document_open(path, SMALL_DOCUMENT_BYTES, error);
    if (!document)
        return false;
    *folder = named_file_base(path);
    const bool read =
        *folder ? hand_over(document_root(document), handler, context, error) : FAIL_MEMORY(error);
    document_close(document);
    return read;
}
