/* Remote control of a playing engine, by the web page, HTTP and OSC. */
#ifndef WFSMIX_CONTROL_CONTROL_H
#define WFSMIX_CONTROL_CONTROL_H

#include "engine/engine.h"
#include "engine/options.h"

/* Described by `control_options`. */
typedef struct ControlSettings {
    const char *http;        /* [HOST:]PORT, or NULL */
    const char *osc;         /* the same */
    const char *http_token;  /* NULL: a random one, and only off loopback */
    int osc_reply_port;      /* 0: the port that the query came from */
    double adm_distance_m;   /* what an ADM distance of 1 stands for */
    const char *save_folder; /* where the page's Save writes, or NULL */
} ControlSettings;

extern const Option control_options[];

typedef struct Control Control;

/* Listens on threads of its own. The engine, settings and reporter outlive it. */
Control *control_start(Engine *engine, const ControlSettings *settings, const Reporter *reporter,
                       Error *error);
void control_stop(Control *control); /* takes NULL */

/* What to open in a browser, with any token; NULL without HTTP. */
const char *control_page_address(const Control *control);

/* The ports in use, which the system picks where a setting asks for port 0; 0 if not listening. */
int control_http_port(const Control *control);
int control_osc_port(const Control *control);

#endif
