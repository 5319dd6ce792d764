#include "engine/room_map.h"

#include "engine/recording/study.h"

bool room_map_make(const char *path, const Settings *settings, const Reporter *reporter,
                   RoomMap *map, Error *error) {
    Study study = {.path = path, .settings = settings, .reporter = reporter};
    const bool done = study_run(&study, NULL, error);
    *map = study.room;
    return done;
}

void room_map_clear(RoomMap *map) {
    findings_clear(&map->findings);
}
