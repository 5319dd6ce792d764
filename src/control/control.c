#include "control/control.h"

#include "control/osc/listener.h"
#include "control/web/server.h"

#include <stdlib.h>

#define FIELD(name) offsetof(ControlSettings, name)

const Option control_options[] = {
    {"http", 0, OPTION_TEXT, FIELD(http), "[HOST:]PORT", NULL, 0, 0,
     "serve the touch page and the HTTP API; on loopback unless a host is named"},
    {"http-token", 0, OPTION_TEXT, FIELD(http_token), "TEXT", NULL, 0, 0,
     "a fixed token for --http, so that the page's address survives a restart"},
    {"save", 0, OPTION_PATH, FIELD(save_folder), "DIR", NULL, 0, 0,
     "the folder where the page's Save button stores the scene"},
    {"osc", 0, OPTION_TEXT, FIELD(osc), "[HOST:]PORT", NULL, 0, 0,
     "take ADM-OSC over UDP, usually on 4001; on loopback unless a host is named"},
    {"osc-reply", 0, OPTION_INTEGER, FIELD(osc_reply_port), "PORT", "4002", 0, 65535,
     "the sender's port for answers to OSC queries; 0 for the port that it sent from"},
    {"adm-distance", 0, OPTION_NUMBER, FIELD(adm_distance_m), "M", "12", 0.1, MAX_DISTANCE_M,
     "the metres that an ADM distance of 1 stands for"},
    {0},
};

struct Control {
    WebServer *web;
    OscListener *osc;
};

Control *control_start(Engine *engine, const ControlSettings *settings, const Reporter *reporter,
                       Error *error) {
    Control *control = calloc(1, sizeof *control);
    if (!control) {
        error_set(error, "out of memory");
        return NULL;
    }
    if (settings->osc)
        control->osc = osc_listener_start(engine, settings, reporter, error);
    bool started = control->osc || !settings->osc;
    if (started && settings->http) {
        control->web = web_server_start(engine, settings, error);
        started = control->web;
    }
    if (!started) {
        control_stop(control);
        return NULL;
    }
    if (settings->save_folder && !settings->http)
        report_notice(reporter, "--save is for the page's Save button; add --http PORT");
    return control;
}

void control_stop(Control *control) {
    if (!control)
        return;
    web_server_stop(control->web);
    osc_listener_stop(control->osc);
    free(control);
}

const char *control_page_address(const Control *control) {
    return control->web ? web_server_address(control->web) : NULL;
}

int control_http_port(const Control *control) {
    return control->web ? web_server_port(control->web) : 0;
}

int control_osc_port(const Control *control) {
    return control->osc ? osc_listener_port(control->osc) : 0;
}
