#include "dsp/kernels/probe_vector.h"
