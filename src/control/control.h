/* Remote control of a playing engine, by the web page, HTTP and OSC. */
#ifndef WFSMIX_CONTROL_CONTROL_H
#define WFSMIX_CONTROL_CONTROL_H

#include "engine/engine.h"
#include "engine/options.h"

/* Described by `control_options`. */
typedef struct ControlSettings {
    const char *http; /* [HOST:]PORT, or NULL */
    const char *osc;  /* the same */
    int osc_reply_port;
    double adm_distance_m;   /* what an ADM distance of 1 stands for */
    const char *save_folder; /* where the page's Save writes, or NULL */
} ControlSettings;

extern const Option control_options[];

typedef struct Control Control;

/* Listens on threads of its own. The engine, settings and reporter outlive it. */
Control *control_start(Engine *engine, const ControlSettings *settings, const Reporter *reporter,
                       Error *error);
void control_stop(Control *control);

/* What to open in a browser, with any token; NULL without HTTP. */
const char *control_page_address(const Control *control);

#endif
