#include "dsp/kernels/resonator_vector.h"
