#include "io/array_file.h"

#include "io/array/formats.h"
#include "io/shipped.h"
#include "io/staged_file.h"
#include "io/text/document.h"
#include "io/text/document_writer.h"
#include "io/text/number_text.h"

#include <stdlib.h>
#include <string.h>

bool array_file_parse(const char *name, const char *text, Array *array, Error *error) {
    ArrayBuilder builder;
    array_builder_start(&builder, name, array);
    const bool xml = text[strspn(text, " \t\n")] == '<';
    return (xml ? array_parse_asd : array_parse_cfg)(&builder, text, error) &&
           array_builder_finish(&builder, error);
}

bool array_file_read(const char *name, Array *array, Error *error) {
    if (!name) {
        array_init_reference(array);
        return true;
    }
    char path[PATH_MAX];
    if (!shipped_find(SHIPPED_ARRAYS, name, path, error))
        return false;
    char *text = text_file_read(path, SMALL_DOCUMENT_BYTES, error);
    const bool read = text && array_file_parse(path, text, array, error);
    free(text);
    return read;
}

static void put_speakers(FILE *stream, const Array *array, bool subwoofers) {
    size_t written = 0;
    for (size_t i = 0; i < array->speaker_count; i++) {
        const Speaker *speaker = &array->speakers[i];
        if (speaker->subwoofer != subwoofers)
            continue;
        fputs(written++ ? ",\n" : subwoofers ? "subwoofers = (\n" : "speakers = (\n", stream);
        fprintf(stream, "  { channel = %d;", speaker->channel);
        if (subwoofers)
            document_put_number(stream, "crossover_hz", array->crossover_hz);
        document_put_number(stream, "x", speaker->position.x);
        document_put_number(stream, "y", speaker->position.y);
        document_put_number(stream, "facing", speaker->facing_deg);
        document_put_unless(stream, "gain_db", speaker->gain_db, 0);
        document_put_unless(stream, "delay_ms", speaker->delay_ms, 0);
        document_put_flag(stream, "invert", speaker->invert);
        document_put_flag(stream, "mute", speaker->mute);
        fputs(" }", stream);
    }
    if (written)
        fputs("\n);\n", stream);
}

static bool compose(FILE *stream, const void *subject, Error *error) {
    (void)error;
    const Array *array = subject;
    put_speakers(stream, array, false);
    put_speakers(stream, array, true);
    fputs("audience = {", stream);
    document_put_number(stream, "width", array->audience_width_m);
    document_put_number(stream, "depth", array->audience_depth_m);
    fprintf(stream, " };\nspeed_of_sound = %s;\n", number_format(array->sound_speed_m_s).text);
    return true;
}

bool array_file_write(const char *path, const Array *array, Error *error) {
    char *text = document_compose("A wfsmix array. Metres, x right and y front; facing in degrees, "
                                  "0 ahead, positive to the right.",
                                  compose, array, error);
    if (!text)
        return false;
    Array check; /* a file that would not open must not replace one that does */
    const bool valid = array_file_parse(path, text, &check, error);
    if (!valid)
        error_prefix(error, "not saved, since it would not read back");
    const bool saved = valid && staged_file_save(path, text, strlen(text), error);
    free(text);
    return saved;
}
