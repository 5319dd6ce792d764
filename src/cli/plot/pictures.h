/* The pictures that `wfsmix plot` draws. */
#ifndef WFSMIX_CLI_PLOT_PICTURES_H
#define WFSMIX_CLI_PLOT_PICTURES_H

#include "cli/verb.h"
#include "io/plot/figure.h"

typedef struct PlotOptions {
    double azimuth_deg; /* NaN unless set */
    Pose at;            /* x is NaN unless set */
    bool plane;
    double frequency_hz; /* NaN unless set */
} PlotOptions;

typedef struct PlotRequest {
    const Settings *settings;
    const PlotOptions *options;
    const char *input;      /* NULL for a picture that takes none */
    char title[NAME_BYTES]; /* the input's short name */
    FigureFormat format;
    const Reporter *reporter;
} PlotRequest;

/* Returns the figure to finish. */
typedef Figure *Picture(const PlotRequest *request, Error *error);

/* Of one object on the array. */
Picture picture_field, picture_direction, picture_response;

/* Of an input. */
Picture picture_pan, picture_knob, picture_room;

#endif
