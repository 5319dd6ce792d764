#include "io/card/card_list.h"

#include "base/bounds.h"
#include "base/text.h"
#include "io/card/negotiate.h"

/* Building blocks that ALSA's stock configuration lists as devices; and JACK, whose library prints
 * five lines whenever its server does not run. */
static const char *const UNLISTED[] = {"null",  "lavrate", "samplerate", "speexrate",
                                       "speex", "upmix",   "vdownmix",   "jack"};

static CardAbilities probe(const char *device, CardDirection direction) {
    CardAbilities abilities = {0};
    snd_pcm_t *pcm = NULL;
    snd_pcm_hw_params_t *space;
    snd_pcm_hw_params_alloca(&space);
    int code = negotiate_open(&pcm, device, direction);
    abilities.present = code != -ENOENT && code != -ENODEV && code != -EINVAL;
    if (code == 0) {
        code = snd_pcm_hw_params_any(pcm, space);
        abilities.sound_server = negotiate_is_sound_server(pcm);
        snd_pcm_close(pcm);
    }
    if (code < 0) {
        snprintf(abilities.problem, sizeof abilities.problem, "%s", negotiate_failure_text(code));
        return abilities;
    }
    unsigned low = 0, high = 0;
    snd_pcm_hw_params_get_channels_min(space, &low);
    snd_pcm_hw_params_get_channels_max(space, &high);
    abilities.min_channels = low;
    abilities.max_channels = high < MAX_CARD_CHANNELS ? high : MAX_CARD_CHANNELS;
    snd_pcm_hw_params_get_rate_min(space, &low, NULL);
    snd_pcm_hw_params_get_rate_max(space, &high, NULL);
    abilities.min_rate_hz = (int)low;
    abilities.max_rate_hz = high < MAX_CARD_RATE_HZ ? (int)high : MAX_CARD_RATE_HZ;
    return abilities;
}

static bool append(CardList *list, const char *device, const char *description, Error *error) {
    CardEntry *entries = reallocarray(list->entries, list->count + 1, sizeof *entries);
    if (!entries)
        return FAIL_MEMORY(error);
    list->entries = entries;
    CardEntry *entry = &entries[list->count++];
    text_copy_printable(entry->device, sizeof entry->device, device);
    text_copy_printable(entry->description, sizeof entry->description, description);
    entry->abilities[CARD_PLAYBACK] = probe(device, CARD_PLAYBACK);
    entry->abilities[CARD_CAPTURE] = probe(device, CARD_CAPTURE);
    return true;
}

/* By the card's identifier, which unlike its number survives a reboot and a new plugging-in. */
static bool append_card(CardList *list, int number, Error *error) {
    char name[128];
    snprintf(name, sizeof name, "hw:%d", number);
    snd_ctl_t *control = NULL;
    if (snd_ctl_open(&control, name, 0) < 0)
        return append(list, name, "", error);
    snd_ctl_card_info_t *card;
    snd_ctl_card_info_alloca(&card);
    bool listed = true;
    int device = -1;
    const bool known = snd_ctl_card_info(control, card) == 0;
    while (known && listed && snd_ctl_pcm_next_device(control, &device) == 0 && device >= 0) {
        snprintf(name, sizeof name, "hw:%s,%d", snd_ctl_card_info_get_id(card), device);
        listed = append(list, name, snd_ctl_card_info_get_name(card), error);
    }
    snd_ctl_close(control);
    return listed;
}

static bool is_worth_listing(const char *device) {
    for (size_t i = 0; i < COUNT_OF(UNLISTED); i++)
        if (strcmp(device, UNLISTED[i]) == 0)
            return false;
    return !strstr(device, "CARD=");
}

/* The configuration names devices for servers that may not run; those are left out. */
static bool append_hint(CardList *list, const void *hint, Error *error) {
    char *device = snd_device_name_get_hint(hint, "NAME");
    char *description = snd_device_name_get_hint(hint, "DESC");
    bool listed = true;
    if (device && is_worth_listing(device)) {
        listed = append(list, device, description ? description : "", error);
        const CardAbilities *abilities = listed ? list->entries[list->count - 1].abilities : NULL;
        if (abilities && !abilities[CARD_PLAYBACK].max_channels &&
            !abilities[CARD_CAPTURE].max_channels)
            list->count--;
    }
    free(device);
    free(description);
    return listed;
}

bool card_list_read(CardList *list, Error *error) {
    card_hush_thread();
    bool listed = true;
    for (int number = -1; listed && snd_card_next(&number) == 0 && number >= 0;)
        listed = append_card(list, number, error);
    void **hints = NULL;
    if (snd_device_name_hint(-1, "pcm", &hints) < 0)
        return listed;
    for (void **hint = hints; listed && *hint; hint++)
        listed = append_hint(list, *hint, error);
    snd_device_name_free_hint(hints);
    return listed;
}

bool card_list_add(CardList *list, const char *device, Error *error) {
    return append(list, device, "", error);
}

void card_list_clear(CardList *list) {
    free(list->entries);
    *list = (CardList){0};
}
