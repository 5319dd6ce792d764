#include "io/catalogue/record.h"

#include "base/bounds.h"
#include "base/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum FieldType { FIELD_TEXT, FIELD_FINGERPRINT, FIELD_COUNT, FIELD_NUMBER } FieldType;

typedef struct Field {
    const char *key;
    FieldType type;
    size_t offset;
} Field;

#define FIELD(name, type)                                                                          \
    { #name, type, offsetof(TrackRecord, name) }

/* The members' names are the stored keys. */
static const Field FIELDS[] = {
    FIELD(input, FIELD_TEXT),
    FIELD(output, FIELD_TEXT),
    FIELD(source, FIELD_TEXT),
    FIELD(settings, FIELD_TEXT),
    FIELD(failure, FIELD_TEXT),
    FIELD(warnings, FIELD_TEXT),
    FIELD(title, FIELD_TEXT),
    FIELD(artist, FIELD_TEXT),
    FIELD(album, FIELD_TEXT),
    FIELD(status_fingerprint, FIELD_FINGERPRINT),
    FIELD(content_fingerprint, FIELD_FINGERPRINT),
    FIELD(output_bytes, FIELD_COUNT),
    FIELD(rate_hz, FIELD_COUNT),
    FIELD(channel_count, FIELD_COUNT),
    FIELD(frame_count, FIELD_COUNT),
    FIELD(album_track_count, FIELD_COUNT),
    FIELD(gain_db, FIELD_NUMBER),
    FIELD(loudness_lufs, FIELD_NUMBER),
    FIELD(peak_db, FIELD_NUMBER),
    FIELD(limiting_db, FIELD_NUMBER),
    FIELD(limited_s, FIELD_NUMBER),
    FIELD(ambience_share, FIELD_NUMBER),
};

void record_init(TrackRecord *record) {
    *record = (TrackRecord){.loudness_lufs = NAN, .peak_db = NAN};
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++)
        if (FIELDS[i].type == FIELD_TEXT)
            *(const char **)((char *)record + FIELDS[i].offset) = "";
}

/* JSON holds only UTF-8, and file names need not be: other bytes, and '%', become %XX. */
static json_t *escaped_text(const char *text) {
    char *escaped = malloc(3 * strlen(text) + 1), *end = escaped;
    if (!escaped)
        return NULL;
    while (*text) {
        const size_t bytes = *text == '%' ? 0 : text_character_bytes(text);
        end =
            bytes ? mempcpy(end, text, bytes) : end + sprintf(end, "%%%02X", (unsigned char)*text);
        text += bytes ? bytes : 1;
    }
    json_t *value = json_stringn(escaped, (size_t)(end - escaped));
    free(escaped);
    return value;
}

static const char *unescaped_text(const char *escaped, Pool *pool) {
    char *text = pool_copy_text(pool, escaped), *end = text;
    if (!text)
        return "";
    for (; *escaped; escaped++) {
        if (*escaped == '%' && isxdigit((unsigned char)escaped[1]) &&
            isxdigit((unsigned char)escaped[2])) {
            *end++ = (char)strtol((char[]){escaped[1], escaped[2], '\0'}, NULL, 16);
            escaped += 2;
        } else {
            *end++ = *escaped;
        }
    }
    *end = '\0';
    return text;
}

static json_t *field_value(const Field *field, const TrackRecord *record) {
    const void *member = (const char *)record + field->offset;
    switch (field->type) {
    case FIELD_TEXT:
        return escaped_text(*(const char *const *)member);
    case FIELD_FINGERPRINT:
        return json_sprintf("%016" PRIx64, *(const uint64_t *)member);
    case FIELD_COUNT:
        return json_integer(*(const int64_t *)member);
    case FIELD_NUMBER:
        return isfinite(*(const double *)member) ? json_real(*(const double *)member) : json_null();
    }
    return NULL;
}

char *record_format(const TrackRecord *record) {
    json_t *root = json_pack("{si}", "version", RECORD_VERSION), *objects = json_array();
    int failed = 0;
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++)
        failed |= json_object_set_new(root, FIELDS[i].key, field_value(&FIELDS[i], record));
    for (size_t i = 0; i < record->object_count; i++)
        failed |= json_array_append_new(objects, json_pack("{sf sf}", "azimuth_deg",
                                                           record->objects[i].azimuth_deg, "share",
                                                           record->objects[i].share));
    failed |= json_object_set_new(root, "objects", objects);
    char *text = failed ? NULL : json_dumps(root, JSON_INDENT(1) | JSON_REAL_PRECISION(10));
    json_decref(root);
    return text;
}

static bool read_field(const Field *field, const json_t *value, TrackRecord *record, Pool *pool) {
    void *member = (char *)record + field->offset;
    const char *text = json_string_value(value);
    switch (field->type) {
    case FIELD_TEXT:
        *(const char **)member = text ? unescaped_text(text, pool) : "";
        return text != NULL;
    case FIELD_FINGERPRINT:
        *(uint64_t *)member = text ? strtoull(text, NULL, 16) : 0;
        return text != NULL;
    case FIELD_COUNT:
        *(int64_t *)member = json_integer_value(value);
        return json_is_integer(value) && json_integer_value(value) >= 0;
    case FIELD_NUMBER:
        *(double *)member = json_is_number(value) ? json_number_value(value) : NAN;
        return json_is_number(value) || json_is_null(value);
    }
    return false;
}

static bool read_objects(json_t *list, TrackRecord *record, Pool *pool) {
    const size_t count = json_array_size(list);
    RecordObject *objects = count <= MAX_OBJECTS ? POOL_TAKE(pool, RecordObject, count + 1) : NULL;
    for (size_t i = 0; objects && i < count; i++)
        if (json_unpack(json_array_get(list, i), "{sF sF}", "azimuth_deg", &objects[i].azimuth_deg,
                        "share", &objects[i].share) != 0)
            return false;
    record->objects = objects;
    record->object_count = objects ? count : 0;
    return objects != NULL;
}

/* Keys may be added without a new version: those that are absent keep their defaults, and those
 * that are unknown are passed over. */
static bool read_fields(json_t *root, TrackRecord *record, Pool *pool) {
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++) {
        const json_t *value = json_object_get(root, FIELDS[i].key);
        if (value && !read_field(&FIELDS[i], value, record, pool))
            return false;
    }
    return record->output[0] && read_objects(json_object_get(root, "objects"), record, pool);
}

RecordStatus record_parse(const char *text, size_t bytes, TrackRecord *record, Pool *pool) {
    record_init(record);
    json_t *root = json_loadb(text, bytes, 0, NULL);
    const json_int_t version = json_integer_value(json_object_get(root, "version"));
    const RecordStatus status = version > RECORD_VERSION                         ? RECORD_TOO_NEW
                                : version > 0 && read_fields(root, record, pool) ? RECORD_READ
                                                                                 : RECORD_DAMAGED;
    json_decref(root);
    return status;
}
