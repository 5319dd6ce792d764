#include "dsp/kernels/tiles_vector.h"
