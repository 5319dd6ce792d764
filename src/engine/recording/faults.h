/* Decides which microphones of a recording to use, and tells the user about the others. */
#ifndef WFSMIX_ENGINE_RECORDING_FAULTS_H
#define WFSMIX_ENGINE_RECORDING_FAULTS_H

#include "engine/recording/study.h"

/* Sets the study's states, working layout, antenna and trims. Fails if too few microphones work. */
bool faults_handle(Study *study, const Checkup *checkup, Error *error);

#endif
