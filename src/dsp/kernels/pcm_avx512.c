#include "dsp/kernels/pcm_vector.h"
