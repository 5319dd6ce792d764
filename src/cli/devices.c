/* wfsmix devices: the sound cards, and which of them fit the array. */
#include "base/numbers.h"
#include "cli/console.h"
#include "cli/verbs.h"
#include "io/array_file.h"
#include "io/card/card_list.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { CELL_BYTES = 48 };

/* A sound server accepts any number of channels, whatever its own device has. */
static bool fits(const CardEntry *entry, size_t channel_count) {
    const CardAbilities *playback = &entry->abilities[CARD_PLAYBACK];
    return playback->max_channels >= channel_count &&
           (!playback->sound_server || channel_count <= 2);
}

static json_t *abilities_json(const CardAbilities *abilities) {
    if (!abilities->present)
        return json_null();
    if (abilities->problem[0])
        return json_pack("{s:o}", "problem", console_json_text(abilities->problem));
    return json_pack("{s:i, s:i, s:i, s:i}", "min_channels", (int)abilities->min_channels,
                     "max_channels", (int)abilities->max_channels, "min_rate_hz",
                     abilities->min_rate_hz, "max_rate_hz", abilities->max_rate_hz);
}

static json_t *list_json(const CardList *list, size_t channel_count) {
    json_t *devices = json_array();
    for (const CardEntry *entry = list->entries; entry < list->entries + list->count; entry++)
        json_array_append_new(
            devices, json_pack("{s:s, s:s, s:b, s:o, s:o}", "name", entry->device, "description",
                               entry->description, "fits", fits(entry, channel_count), "playback",
                               abilities_json(&entry->abilities[CARD_PLAYBACK]), "capture",
                               abilities_json(&entry->abilities[CARD_CAPTURE])));
    return json_pack("{s:i, s:o}", "array_channels", (int)channel_count, "devices", devices);
}

static const char *range_text(char cell[CELL_BYTES], const CardAbilities *abilities, double low,
                              double high) {
    if (!abilities->present || abilities->problem[0])
        return abilities->present ? "?" : "-";
    snprintf(cell, CELL_BYTES, low == high ? "%g" : "%g-%g", low, high);
    return cell;
}

static const char *channels_text(char cell[CELL_BYTES], const CardAbilities *abilities) {
    return range_text(cell, abilities, (double)abilities->min_channels,
                      (double)abilities->max_channels);
}

static const char *verdict(const CardEntry *entry, size_t channel_count) {
    const CardAbilities *playback = &entry->abilities[CARD_PLAYBACK];
    if (fits(entry, channel_count))
        return "the array";
    if (playback->max_channels >= 2)
        return "headphones";
    return entry->abilities[CARD_CAPTURE].max_channels > 0 ? "input" : "-";
}

static void print_entry(const CardEntry *entry, int name_columns, size_t channel_count) {
    const CardAbilities *playback = &entry->abilities[CARD_PLAYBACK];
    const CardAbilities *capture = &entry->abilities[CARD_CAPTURE];
    const CardAbilities *chief = playback->present || !capture->present ? playback : capture;
    char outputs[CELL_BYTES], inputs[CELL_BYTES], rates[CELL_BYTES];
    printf("%-*s  %-7s  %-7s  %-10s  %-10s  %s", name_columns, entry->device,
           channels_text(outputs, playback), channels_text(inputs, capture),
           range_text(rates, chief, chief->min_rate_hz / 1000.0, chief->max_rate_hz / 1000.0),
           verdict(entry, channel_count), entry->description);
    if (chief->problem[0])
        printf("%s(%s)", entry->description[0] ? " " : "", chief->problem);
    putchar('\n');
}

static void print_list(const CardList *list, size_t channel_count) {
    size_t columns = strlen("device"), fitting = 0;
    for (size_t i = 0; i < list->count; i++) {
        columns = max_size(columns, strlen(list->entries[i].device));
        fitting += fits(&list->entries[i], channel_count);
    }
    if (list->count == 0) {
        puts("There is no sound device. wfsmix render writes files without one.");
        return;
    }
    printf("%-*s  outputs  inputs   kHz         fits\n", (int)columns, "device");
    for (size_t i = 0; i < list->count; i++)
        print_entry(&list->entries[i], (int)columns, channel_count);
    printf("\nThe array needs %zu channels%s.\n", channel_count,
           fitting ? "" : ", which none of these has; --to binaural previews it on headphones");
}

static bool run(const Invocation *invocation, Error *error) {
    Array array;
    CardList list = {0};
    bool done = array_file_read(invocation->settings.array_file, &array, error);
    for (size_t i = 0; done && i < invocation->input_count; i++)
        done = card_list_add(&list, invocation->inputs[i], error);
    if (done && invocation->input_count == 0)
        done = card_list_read(&list, error);
    if (done && invocation->json)
        done = console_print_json(list_json(&list, array_channel_count(&array)), error);
    else if (done)
        print_list(&list, array_channel_count(&array));
    card_list_clear(&list);
    return done;
}

const Verb verb_devices = {
    .name = "devices",
    .summary = "list the sound cards, and which of them fit the array",
    .usage = "[DEVICE...]",
    .description =
        "Lists every card and every working device of ALSA's configuration, or only those\n"
        "that are named, with their channels and rates. The names are what -D and\n"
        "alsa:DEVICE take. A device that is in use cannot be asked.\n",
    .examples = "# all of them\n"
                "wfsmix devices\n"
                "# whether one card can drive your array\n"
                "wfsmix devices hw:1 --array hall.cfg\n",
    .max_inputs = SIZE_MAX,
    .json = true,
    .groups = GROUP_BIT(GROUP_ARRAY),
    .run = run,
};
