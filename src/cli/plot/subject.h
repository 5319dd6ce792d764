/* The object and the array that a picture of the sound field is about. */
#ifndef WFSMIX_CLI_PLOT_SUBJECT_H
#define WFSMIX_CLI_PLOT_SUBJECT_H

#include "cli/plot/pictures.h"
#include "io/plot/plan.h"
#include "render/array_traits.h"
#include "render/field_model.h"

typedef struct Subject {
    Array array;
    ArrayTraits traits;
    Driver *driver;
    Drive drive;
    Field field;       /* for the picture to use */
    char caption[256]; /* which object, on which array */
} Subject;

typedef Figure *SubjectPicture(const PlotRequest *request, Subject *subject, Error *error);

/* Reads the array, places the object and draws. An object out of reach gets a notice. */
Figure *subject_draw(SubjectPicture *draw, const PlotRequest *request, Error *error);

/* Whether a place lies behind the speaker that is nearest to it. */
bool array_hides(const Array *array, Point at);

/* The speakers, the audience and the object. */
void subject_mark(const Subject *subject, const Axes *axes);

#endif
