/* The verbs of the command line; each is defined in the file of its name. */
#ifndef WFSMIX_CLI_VERBS_H
#define WFSMIX_CLI_VERBS_H

#include "cli/verb.h"

extern const Verb verb_render, verb_play, verb_analyze, verb_batch, verb_export, verb_arrange,
    verb_inspect, verb_plot, verb_devices, verb_identify, verb_calibrate;

#endif
