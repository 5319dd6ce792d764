#include "scene/array.h"

void array_init(Array *array) {
    *array = (Array){
        .audience_width_m = 1, .audience_depth_m = 1, .sound_speed_m_s = DEFAULT_SOUND_SPEED_M_S};
}

void array_init_reference(Array *array) {
    array_init(array);
    array->speaker_count = 34;
    for (int i = 0; i < 34; i++)
        array->speakers[i] =
            (Speaker){.channel = i + 1, .position = {(i - 16.5) * 0.085, 2}, .facing_deg = 180};
}

size_t array_channel_count(const Array *array) {
    return array->speaker_count ? (size_t)array->speakers[array->speaker_count - 1].channel : 0;
}
