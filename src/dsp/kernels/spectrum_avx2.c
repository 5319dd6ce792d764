#include "dsp/kernels/spectrum_vector.h"
